/* The C side of cull/jit.lua: functions for LuaJIT's FFI, whose calls get compiled.
 *
 * Each takes the address of a userdata, and returns -1 for anything unusual; the ordinary method
 * then does the work, or says what is wrong. They have no checks of their own, but call those that
 * the ordinary methods call. Every number is an argument, since a finaliser could overwrite an
 * array between its filling and the call. */
#include "../arguments/read.h"
#include "../binding/out.h"
#include "../geometry/classify.h"
#include "../methods/mesh.h"
#include "../query/query.h"
#include "../query/raycast.h"
#include "../types/world2d.h"
#include "module.h"

static const cull_volume *volume_at(const void *object, cull_volume *storage) {
  return object ? cull_object_volume(cull_type_of_object(object), object, storage) : NULL;
}

static int classify(void *volume, void *target, bool outside_or_not) {
  cull_volume volume_storage, target_storage;
  const cull_volume *a = volume_at(volume, &volume_storage),
                    *b = volume_at(target, &target_storage);
  if (!a || !b) return -1;
  if (outside_or_not && a->kind != CULL_FRUSTUM) return cull_volume_intersects(a, b);
  return (int)cull_volume_classify(a, b);
}

static int set_shape(void *object, const cull_volume *shape) {
  if (!object || cull_type_of_object(object) != (cull_type)shape->kind) return -1;
  cull_volume *own = &((cull_shape_object *)object)->volume;
  if (shape->kind == CULL_BOX)
    own->box = shape->box;
  else
    own->sphere = shape->sphere;
  return 0;
}

static int set_sphere(void *object, double x, double y, double z, double radius) {
  cull_volume shape;
  cull_volume_set_sphere(&shape, (cull_sphere){cull_vec_make(x, y, z), radius + 0.0});
  return cull_sphere_check(&shape.sphere) ? -1 : set_shape(object, &shape);
}

static int set_box(void *object, double x0, double y0, double z0, double x1, double y1, double z1) {
  cull_volume shape;
  cull_volume_set_box(&shape, (cull_box){cull_vec_make(x0, y0, z0), cull_vec_make(x1, y1, z1)});
  return cull_box_check(&shape.box) ? -1 : set_shape(object, &shape);
}

/* `handle` is the number of the item's handle, or 0 to go by `item`. */
static uint32_t id_from(double item, uint32_t handle) {
  return handle ? CULL_FIRST_HANDLE + handle : cull_id_of_number(item);
}

/* NULL unless it can change just now. */
static cull_index *index_at(void *object) {
  bool is_index = object && cull_type_is_index(cull_type_of_object(object));
  return is_index && cull_keyed_can_change(object) ? &((cull_keyed *)object)->index : NULL;
}

static cull_world_object *world_at(void *object) {
  bool is_world = object && cull_type_of_object(object) == CULL_TYPE_WORLD2D;
  return is_world && cull_keyed_can_change(object) ? object : NULL;
}

/* The calls that change an item are for one that is there. */

static int move(void *object, double item, uint32_t handle, double x, double y, double z) {
  cull_index *index = index_at(object);

  return index && !cull_index_move(index, id_from(item, handle), cull_vec_make(x, y, z)) ? 0 : -1;
}

static int update(void *object, double item, uint32_t handle, void *shape_object) {
  cull_index *index = index_at(object);
  cull_volume storage;
  const cull_volume *shape = volume_at(shape_object, &storage);
  bool is_stored_as_it_is = shape && (shape->kind == CULL_BOX || shape->kind == CULL_SPHERE);
  return index && is_stored_as_it_is &&
                 !cull_index_update(index, id_from(item, handle), shape, NULL)
             ? 0
             : -1;
}

static int place(void *object, double item, uint32_t handle, void *model, bool row_major, double m1,
                 double m2, double m3, double m4, double m5, double m6, double m7, double m8,
                 double m9, double m10, double m11, double m12, double m13, double m14, double m15,
                 double m16) {
  const double numbers[16] = {m1, m2,  m3,  m4,  m5,  m6,  m7,  m8,
                              m9, m10, m11, m12, m13, m14, m15, m16};
  cull_index *index = index_at(object);
  const uint32_t id = id_from(item, handle);
  cull_volume storage, local, placed;
  const cull_volume *shape = volume_at(model, &storage);
  cull_mesh *mesh = model && cull_type_of_object(model) == CULL_TYPE_MESH
                        ? ((cull_mesh_object *)model)->mesh
                        : NULL;
  if (mesh) local = (cull_volume){.kind = CULL_OBB, .obb = mesh->box};
  cull_matrix matrix;
  if (!index ||
      !(mesh ? mesh->nodes && cull_index_has(index, id)
             : shape && cull_volume_as_model(shape, &local)) ||
      cull_matrix_from_affine(numbers, row_major, &matrix) ||
      cull_volume_transformed(&local, &matrix, &placed))
    return -1;
  return (mesh ? cull_index_place_mesh(index, id, &placed, &mesh->shared, &matrix, NULL)
               : cull_index_update(index, id, &placed, NULL))
             ? -1
             : 0;
}

static int move_sprite(void *object, double item, uint32_t handle, double x, double y) {
  cull_world_object *world = world_at(object);
  return world && !cull_world_move(world, id_from(item, handle), x, y) ? 0 : -1;
}

static int resize_sprite(void *object, double item, uint32_t handle, double x, double y,
                         double width, double height) {
  cull_world_object *world = world_at(object);
  cull_volume shape;
  shape.kind = CULL_BOX;
  return world && !cull_box_from_rect_checked(x, y, width, height, &shape.box) &&
                 !cull_world_reshape(world, id_from(item, handle), &shape, y)
             ? 0
             : -1;
}

static int place_sprite(void *object, double item, uint32_t handle, double width, double height,
                        double x, double y, double r, double sx, double sy, double ox, double oy,
                        double kx, double ky) {
  double numbers[CULL_DRAWING_NUMBERS] = {width, height, x, y, r, sx, sy, ox, oy, kx, ky};
  cull_world_object *world = world_at(object);
  cull_volume shape;
  return world && cull_drawing_shape(numbers, &shape) < 0 &&
                 !cull_world_reshape(world, id_from(item, handle), &shape, y)
             ? 0
             : -1;
}

static int buffer_length(void *object) {
  const cull_buffer_object *buffer = object;
  bool is_buffer = buffer && cull_type_of_object(buffer) == CULL_TYPE_BUFFER;
  return is_buffer && !buffer->owner.finalized ? (int)buffer->ids.count : -1;
}

static int buffer_item(void *object, double position) {
  int at = (int)cull_id_of_number(position);
  if (at == 0 || at > buffer_length(object)) return -1;
  return (int)((const uint32_t *)((const cull_buffer_object *)object)->ids.at)[at - 1];
}

/* The rest use the workspace, under a ticket; see cull_state. */

/* NULL if it is in use. */
static cull_workspace *take_workspace(cull_state *state, double ticket) {
  if (state->nesting) return NULL;
  state->ticket = ticket;
  state->filling = NULL;
  return &state->workspaces[0];
}

static cull_keyed *container_at(void *object) {
  return object && cull_type_is_container(cull_type_of_object(object)) &&
                 cull_keyed_can_change(object)
             ? object
             : NULL;
}

static const cull_volume *only_volume(void *volume, int position) {
  (void)position;
  return volume;
}

/* A query without options, into `buffer` if there is one. Returns the count. */
static int run_query(cull_state *state, double ticket, cull_keyed *keyed, const cull_volume *volume,
                     cull_buffer_object *buffer) {
  cull_workspace *workspace = keyed && volume ? take_workspace(state, ticket) : NULL;
  if (!workspace ||
      (buffer && (buffer_length(buffer) < 0 || keyed->handles.used || keyed->traits->sort)))
    return -1;
  cull_query query = cull_query_default();
  query.volume_at = only_volume;
  query.context = (void *)volume;
  query.volume_count = 1;
  query.destination = buffer ? &buffer->ids : NULL;
  query.destination_memory = buffer ? &buffer->owner.memory : NULL;
  cull_index_settle(&keyed->index);
  if (cull_query_run(&keyed->index, &query, workspace) ||
      (keyed->traits->sort && !keyed->traits->sort(keyed, workspace)))
    return -1;
  state->filling = buffer ? &buffer->ids : cull_query_result(workspace, 0);
  return (int)state->filling->count;
}

static int query(void *state, double ticket, void *object, void *volume, void *buffer) {
  cull_volume storage;
  return run_query(state, ticket, container_at(object), volume_at(volume, &storage), buffer);
}

static int query_rect(void *state, double ticket, void *object, double x, double y, double width,
                      double height) {
  cull_box rect;
  if (!world_at(object) || cull_box_from_rect_checked(x, y, width, height, &rect)) return -1;
  cull_volume area = cull_world_area(rect);
  return run_query(state, ticket, object, &area, NULL);
}

static int query_circle(void *state, double ticket, void *object, double x, double y,
                        double radius) {
  cull_volume circle;
  cull_volume_set_sphere(&circle, (cull_sphere){cull_vec_make(x, y, 0), radius + 0.0});
  return world_at(object) && !cull_sphere_check(&circle.sphere)
             ? run_query(state, ticket, object, &circle, NULL)
             : -1;
}

/* Writes the id, the distance and, if it is asked to, the triangle, the point and the normal. They
 * are good for as long as the ticket is. */
static int raycast(void *state, double ticket, void *object, double x, double y, double z,
                   double dx, double dy, double dz, double max_distance, double layers,
                   bool wants_surface, double *results) {
  cull_index *index = index_at(object);
  cull_ray_query ray = {
      {cull_vec_make(x, y, z), cull_vec_make(dx, dy, dz)}, 0, max_distance + 0.0, 0};
  if (!index || !cull_vec_in_range(ray.ray.origin) || !cull_vec_in_range(ray.ray.direction) ||
      cull_vec_normalize(&ray.ray.direction) == 0 || !cull_is_distance(max_distance) ||
      !cull_layers_from_number(layers, &ray.layers) || !take_workspace(state, ticket))
    return -1;
  cull_hit hit;
  cull_index_settle(index);
  cull_raycast_nearest(index, &ray, wants_surface, &hit);
  results[0] = hit.id;
  results[1] = hit.distance;
  if (!hit.id || !wants_surface) return 0;
  results[2] = hit.triangle;
  memcpy(results + 3, hit.point.at, sizeof hit.point);
  memcpy(results + 6, hit.normal.at, sizeof hit.normal);
  return 0;
}

static int holds_ticket(void *state, double ticket) {
  return ((const cull_state *)state)->ticket == ticket ? 0 : -1;
}

/* Copies the ticket's next ids, from position `first`, counted from 0. */
static int read_ids(void *state_object, double ticket, uint32_t first, void *ids, uint32_t count) {
  const cull_state *state = state_object;
  if (state->ticket != ticket || !state->filling || (uint64_t)first + count > state->filling->count)
    return -1;
  if (count) memcpy(ids, (const uint32_t *)state->filling->at + first, count * sizeof(uint32_t));
  return 0;
}

/* Makes room to list this many moves. */
static int begin_sync(void *state, double ticket, uint32_t count) {
  cull_workspace *workspace = count <= CULL_MAX_ITEMS ? take_workspace(state, ticket) : NULL;
  return workspace && cull_workspace_take(workspace, &workspace->moves, count, sizeof(cull_move))
             ? 0
             : -1;
}

static int list_move(void *state_object, double ticket, uint32_t position, uint32_t handle,
                     double x, double y, double z) {
  cull_state *state = state_object;
  const cull_move move = {cull_vec_make(x, y, z), CULL_FIRST_HANDLE + handle};
  if (state->ticket != ticket || !handle || !cull_vec_in_range(move.position)) return -1;
  ((cull_move *)state->workspaces[0].moves.at)[position] = move;
  return 0;
}

static int end_sync(void *state_object, double ticket, void *object, uint32_t count) {
  cull_state *state = state_object;
  return state->ticket == ticket && container_at(object) &&
                 !cull_index_move_all(&((cull_keyed *)object)->index, state->workspaces[0].moves.at,
                                      count)
             ? 0
             : -1;
}

/* The one list of them, which the compiler checks here and the FFI reads as text. */
#define ITEM void *, double, uint32_t
#define TICKET void *, double
#define FOUR double, double, double, double
/* clang-format off */
#define EACH_FUNCTION(DO) \
  DO(classify, void *, void *, bool) \
  DO(move, ITEM, double, double, double) \
  DO(place, ITEM, void *, bool, FOUR, FOUR, FOUR, FOUR) \
  DO(move_sprite, ITEM, double, double) \
  DO(resize_sprite, ITEM, FOUR) \
  DO(place_sprite, ITEM, FOUR, FOUR, double, double, double) \
  DO(buffer_length, void *) \
  DO(buffer_item, void *, double) \
  DO(set_sphere, void *, FOUR) \
  DO(set_box, void *, FOUR, double, double) \
  DO(update, ITEM, void *) \
  DO(query, TICKET, void *, void *, void *) \
  DO(query_rect, TICKET, void *, FOUR) \
  DO(query_circle, TICKET, void *, double, double, double) \
  DO(raycast, TICKET, void *, FOUR, FOUR, bool, double *) \
  DO(holds_ticket, TICKET) \
  DO(read_ids, TICKET, uint32_t, void *, uint32_t) \
  DO(begin_sync, TICKET, uint32_t) \
  DO(list_move, TICKET, uint32_t, uint32_t, double, double, double) \
  DO(end_sync, TICKET, void *, uint32_t)
/* clang-format on */
#define AS_FIELD(name, ...) int (*name)(__VA_ARGS__); /* NOLINT(bugprone-macro-parentheses) */
#define AS_ADDRESS(name, ...) name,
#define QUOTED(...) #__VA_ARGS__
#define AS_TEXT(name, ...) "int (*" #name ")(" QUOTED(__VA_ARGS__) ");"

/* Returns a struct's declaration; its bytes, since not every pointer fits a light userdata; and the
 * state. */
static int ffi_functions(lua_State *L) {
  const struct { EACH_FUNCTION(AS_FIELD) } functions = {EACH_FUNCTION(AS_ADDRESS)};
  lua_pushstring(L, "struct {" EACH_FUNCTION(AS_TEXT) "}");
  lua_pushlstring(L, (const char *)&functions, sizeof functions);
  lua_pushvalue(L, CULL_STATE);
  return 3;
}

static void keep_function(lua_State *L, int position) {
  lua_settop(L, 1);
  if (!lua_isfunction(L, 1)) cull_raise_expected(L, 1, "the argument", "a function");
  lua_rawseti(L, CULL_SHARED, position);
}

static int set_filler(lua_State *L) {
  keep_function(L, CULL_SHARED_FILLER);
  cull_state_of(L)->has_filler = true;
  return 0;
}

static int set_struct_test(lua_State *L) {
  keep_function(L, CULL_SHARED_IS_STRUCT);
  return 0;
}

const luaL_Reg cull_ffi_functions[] = {
    {"ffi_functions", ffi_functions},
    {"set_filler", set_filler},
    {"set_struct_test", set_struct_test},
    {NULL, NULL},
};
