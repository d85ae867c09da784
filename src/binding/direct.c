/* The C side of cull/jit.lua: functions for LuaJIT's FFI, whose calls get compiled.
 *
 * Each takes the address of a userdata, and returns -1 for anything unusual; the ordinary method
 * then does the work, or says what is wrong. */
#include "../geometry/classify.h"
#include "out.h"
#include "world.h"

static const cull_volume *volume_at(const void *object, cull_volume *storage) {
  return object ? cull_object_volume(cull_type_of_object(object), object, storage) : NULL;
}

static int direct_classify(const void *volume, const void *target, bool outside_or_not) {
  cull_volume volume_storage, target_storage;
  const cull_volume *a = volume_at(volume, &volume_storage),
                    *b = volume_at(target, &target_storage);
  if (!a || !b) return -1;
  if (outside_or_not && a->kind != CULL_FRUSTUM) return cull_volume_intersects(a, b);
  return (int)cull_volume_classify(a, b);
}

/* `handle` is the number of the item's handle, or 0 to go by `item`. */
static uint32_t id_from(double item, uint32_t handle) {
  return handle ? CULL_FIRST_HANDLE + handle : cull_id_of_number(item);
}

static bool can_change(const cull_index_object *object, bool as_world) {
  if (!object) return false;
  cull_type type = cull_type_of_object(object);
  return (as_world ? type == CULL_TYPE_WORLD2D : cull_type_is_index(type)) && !object->finalized &&
         !object->running_queries;
}

static int direct_move(cull_index_object *object, double item, uint32_t handle, double x, double y,
                       double z) {
  cull_vec position = cull_vec_make(x, y, z);
  if (!can_change(object, false) || !cull_vec_in_range(position)) return -1;
  return cull_index_move(&object->index, id_from(item, handle), position) ? -1 : 0;
}

static int update(cull_index_object *object, uint32_t id, const cull_volume *shape) {
  return cull_volume_check(shape) || cull_index_update(&object->index, id, shape, NULL) ? -1 : 0;
}

/* For a box, and an item that is there. */
static int direct_place(cull_index_object *object, double item, uint32_t handle,
                        const cull_shape_object *bounds, const double *numbers, bool row_major) {
  cull_matrix matrix = cull_matrix_from_numbers(numbers, row_major);
  if (!can_change(object, false) || !bounds || cull_type_of_object(bounds) != CULL_TYPE_BOX ||
      !cull_box_is_finite(&bounds->volume.box) || !cull_matrix_is_affine(&matrix))
    return -1;
  cull_obb local = cull_obb_from_box(&bounds->volume.box);
  cull_volume placed;
  placed.kind = CULL_OBB;
  placed.obb = cull_obb_transformed(&local, &matrix);
  return update(object, id_from(item, handle), &placed);
}

static int direct_move_sprite(cull_index_object *world, double item, uint32_t handle, double x,
                              double y) {
  if (!can_change(world, true) || !cull_vec_in_range(cull_vec_make(x, y, 0))) return -1;
  return cull_world_move(world, id_from(item, handle), x, y) ? -1 : 0;
}

/* For a sprite that is there. */
static int direct_place_sprite(cull_index_object *world, double item, uint32_t handle,
                               const double *numbers) {
  cull_drawing drawing;
  memcpy(&drawing, numbers, sizeof drawing);
  bool sound = can_change(world, true) && drawing.width >= 0 && drawing.height >= 0;
  for (size_t i = 0; i < sizeof drawing / sizeof *numbers; i++)
    sound &= fabs(numbers[i]) <= CULL_MAX_COORDINATE;
  if (!sound) return -1;
  cull_volume shape = cull_drawing_shape(&drawing);
  if (update(world, id_from(item, handle), &shape)) return -1;
  cull_world_note_shape(world, id_from(item, handle), &shape);
  return 0;
}

static int direct_buffer_length(const cull_buffer_object *buffer) {
  if (!buffer || cull_type_of_object(buffer) != CULL_TYPE_BUFFER || buffer->owner.finalized)
    return -1;
  return (int)buffer->ids.count;
}

static int direct_buffer_item(const cull_buffer_object *buffer, double position) {
  int at = (int)cull_id_of_number(position);
  if (at == 0 || at > direct_buffer_length(buffer)) return -1;
  return (int)((const uint32_t *)buffer->ids.at)[at - 1];
}

/* Copies the filler's next ids, from position `first`, counted from 0. */
static void direct_read_ids(const cull_state *state, uint32_t first, uint32_t *ids,
                            uint32_t count) {
  const cull_array *source = state->filling;
  if (source && (uint64_t)first + count <= source->count)
    memcpy(ids, (const uint32_t *)source->at + first, count * sizeof *ids);
}

/* Their addresses as bytes, since not every pointer fits LuaJIT's light userdata. */
static int direct_functions(lua_State *L) {
  typedef void (*function)(void);
  const function functions[] = {(function)direct_classify,     (function)direct_move,
                                (function)direct_place,        (function)direct_move_sprite,
                                (function)direct_place_sprite, (function)direct_buffer_length,
                                (function)direct_buffer_item,  (function)direct_read_ids};
  lua_pushlstring(L, (const char *)functions, sizeof functions);
  return 1;
}

static int set_filler(lua_State *L) {
  lua_settop(L, 1);
  if (!lua_isfunction(L, 1)) cull_raise_expected(L, 1, "the filler", "a function");
  lua_rawseti(L, CULL_SHARED, CULL_SHARED_FILLER);
  cull_state_of(L)->has_filler = true;
  return 0;
}

const luaL_Reg cull_direct_functions[] = {
    {"direct_functions", direct_functions}, {"set_filler", set_filler}, {NULL, NULL}};
