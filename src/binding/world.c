/* cull.world2d, and the methods that change it. */
#include "world.h"

#include "bulk.h"
#include "read.h"

static int new_world(lua_State *L) {
  enum { ORDER, ORIGIN };
  static const char *const keys[] = {"order", "origin", NULL};
  static const char *const rules[] = {"added", "y", "none", NULL};
  int at = cull_read_options(L, 1, keys, 0);
  int rule =
      lua_isnil(L, at + ORDER) ? CULL_AS_ADDED : cull_read_choice(L, at + ORDER, "order", rules);
  cull_index_options options = {
      .axes = CULL_AXES_XY, .capacity = CULL_DEFAULT_CAPACITY, .max_depth = CULL_MAX_DEPTH};
  if (!lua_isnil(L, at + ORIGIN)) options.origin = cull_read_flat_vector(L, at + ORIGIN, "origin");
  cull_draw_order_init(&cull_push_index(L, CULL_TYPE_WORLD2D, &options)->order,
                       (cull_order_rule)rule);
  return 1;
}

static cull_index_object *check_world(lua_State *L) {
  return cull_check_self(L, CULL_TYPE_WORLD2D);
}

/* Raises unless `count` more sprites can be numbered. */
static void make_room_in_order(lua_State *L, cull_index_object *world, uint32_t count) {
  const cull_index *index = cull_index_for_writing(L, world);
  if (cull_draw_order_is_spent(&world->order, count) &&
      (cull_query_items(index, cull_workspace_of(L)) ||
       !cull_draw_order_renumber(&world->order, cull_workspace_of(L))))
    cull_raise_status(L, CULL_NO_MEMORY, NULL);
}

void cull_world_note_shape(cull_index_object *world, uint32_t id, const cull_volume *shape) {
  if (world->order.rule != CULL_BY_BOTTOM) return;
  cull_box box = cull_volume_bounding_box(shape);
  cull_draw_order_set_bottom(&world->order, id, box.min.y, box.max.y - box.min.y);
}

/* `layers_at` may be 0. */
static int store(lua_State *L, cull_change change, const cull_volume *shape, int layers_at) {
  cull_index_object *world = check_world(L);
  bool has_layers = layers_at && !lua_isnoneornil(L, layers_at);
  uint32_t layers = has_layers ? cull_read_layers(L, layers_at) : 0;
  make_room_in_order(L, world, 1);
  uint32_t id = cull_store_item(L, world, change, shape, has_layers ? &layers : NULL);
  if (change != CULL_UPDATE && !cull_draw_order_add(&world->order, &world->index.memory, id, 1)) {
    cull_drop_item(L, world, id);
    cull_raise_status(L, CULL_NO_MEMORY, NULL);
  }
  cull_world_note_shape(world, id, shape);
  return 0;
}

static int store_rect(lua_State *L, cull_change change) {
  check_world(L);
  cull_volume shape;
  cull_volume_set_box(&shape, cull_read_rect(L, 3));
  return store(L, change, &shape, 7);
}

static int world_add(lua_State *L) {
  return store_rect(L, CULL_ADD);
}

cull_status cull_world_move(cull_index_object *world, uint32_t id, double x, double y) {
  cull_index *index = &world->index;
  const cull_place *place = cull_directory_find(&index->directory, id);
  if (!place) return CULL_NO_SUCH_ITEM;
  cull_vec half = cull_shape_at(index, *place).half_size;
  /* Beside an infinite bound, the finite one is the centre. */
  cull_vec center =
      cull_vec_make(x + (isinf(half.x) ? 0 : half.x), y + (isinf(half.y) ? 0 : half.y), 0);
  cull_status status =
      cull_index_move_relative(index, *place, cull_vec_sub(center, index->options.origin));
  if (!status) cull_draw_order_set_bottom(&world->order, id, y, 2 * half.y);
  return status;
}

static int world_update(lua_State *L) {
  if (!lua_isnoneornil(L, 5) || !lua_isnoneornil(L, 6)) return store_rect(L, CULL_UPDATE);
  cull_index_object *world = check_world(L);
  double x = cull_read_coordinate(L, 3, "x"), y = cull_read_coordinate(L, 4, "y");
  bool has_layers = !lua_isnoneornil(L, 7);
  uint32_t layers = has_layers ? cull_read_layers(L, 7) : 0;
  cull_index *index = cull_index_for_writing(L, world);
  uint32_t id = cull_id_of(L, 1, 2);
  cull_status status = cull_world_move(world, id, x, y);
  if (!status && has_layers) status = cull_index_set_layers(index, id, layers);
  if (status) cull_raise_for_item(L, status);
  return 0;
}

/* Takes where the picture's corner lands, and its two sides. An upright one stays a plain box. */
static cull_volume picture_shape(cull_vec corner, cull_vec across, cull_vec down) {
  cull_volume shape = {.kind = CULL_OBB};
  corner.z = across.z = down.z = 0;
  cull_vec opposite = cull_vec_add(corner, cull_vec_add(across, down));
  if (across.y == 0 && down.x == 0)
    cull_volume_set_box(&shape,
                        (cull_box){cull_vec_min(corner, opposite), cull_vec_max(corner, opposite)});
  else
    shape.obb =
        (cull_obb){cull_vec_scale(cull_vec_add(corner, opposite), 0.5),
                   {cull_vec_scale(across, 0.5), cull_vec_scale(down, 0.5), cull_vec_all(0)}};
  return shape;
}

/* LÖVE shifts by the origin, shears, scales, turns and then moves. */
cull_volume cull_drawing_shape(const cull_drawing *drawing) {
  double cosine = cos(drawing->angle), sine = sin(drawing->angle);
  cull_vec right = cull_vec_scale(cull_vec_make(cosine, sine, 0), drawing->scale_x),
           below = cull_vec_scale(cull_vec_make(-sine, cosine, 0), drawing->scale_y);
  cull_vec across = cull_vec_step(right, below, drawing->shear_y),
           down = cull_vec_step(below, right, drawing->shear_x);
  cull_vec corner =
      cull_vec_step(cull_vec_make(drawing->x, drawing->y, 0), across, -drawing->origin_x);
  return picture_shape(cull_vec_step(corner, down, -drawing->origin_y),
                       cull_vec_scale(across, drawing->width),
                       cull_vec_scale(down, drawing->height));
}

static double read_optional(lua_State *L, int at, const char *name, double otherwise) {
  return lua_isnoneornil(L, at) ? otherwise : cull_read_coordinate(L, at, name);
}

static cull_volume read_picture(lua_State *L) {
  const char *expected = "a finite number that is not negative";
  cull_drawing drawing;
  drawing.width = cull_read_between(L, 3, "w", 0, CULL_MAX_COORDINATE, expected);
  drawing.height = cull_read_between(L, 4, "h", 0, CULL_MAX_COORDINATE, expected);
  if (cull_is_indexable(L, 5)) {
    cull_matrix matrix = cull_read_affine(L, 5, "the transform", CULL_COLUMN_MAJOR);
    return picture_shape(cull_matrix_point(&matrix, cull_vec_all(0)),
                         cull_matrix_direction(&matrix, cull_vec_make(drawing.width, 0, 0)),
                         cull_matrix_direction(&matrix, cull_vec_make(0, drawing.height, 0)));
  }
  drawing.x = cull_read_coordinate(L, 5, "x");
  drawing.y = cull_read_coordinate(L, 6, "y");
  drawing.angle = read_optional(L, 7, "r", 0);
  drawing.scale_x = read_optional(L, 8, "sx", 1);
  drawing.scale_y = read_optional(L, 9, "sy", drawing.scale_x);
  drawing.origin_x = read_optional(L, 10, "ox", 0);
  drawing.origin_y = read_optional(L, 11, "oy", 0);
  drawing.shear_x = read_optional(L, 12, "kx", 0);
  drawing.shear_y = read_optional(L, 13, "ky", 0);
  return cull_drawing_shape(&drawing);
}

static int world_place(lua_State *L) {
  check_world(L);
  cull_volume shape = read_picture(L);
  cull_check_status(L, cull_volume_check(&shape), "the placed picture");
  return store(L, CULL_ADD_OR_UPDATE, &shape, 0);
}

static int world_set_depth(lua_State *L) {
  cull_index_object *world = check_world(L);
  double depth = cull_read_between(L, 3, "depth", -CULL_INFINITY, CULL_INFINITY, "a number");
  const cull_index *index = cull_index_for_writing(L, world);
  uint32_t id = cull_id_of(L, 1, 2);
  if (!cull_index_has(index, id)) cull_raise_for_item(L, CULL_NO_SUCH_ITEM);
  cull_draw_order_set_depth(&world->order, id, depth);
  return 0;
}

static int world_depth(lua_State *L) {
  cull_index_object *world = check_world(L);
  const cull_index *index = cull_index_for_reading(L, world);
  uint32_t id = cull_id_of(L, 1, 2);
  if (!cull_index_has(index, id)) return cull_return_nil(L);
  lua_pushnumber(L, ((const cull_sprite *)cull_id_map_at(&world->order.sprites, id))->depth);
  return 1;
}

static int world_set_layers(lua_State *L) {
  cull_index_object *world = check_world(L);
  uint32_t layers = cull_read_layers(L, 3);
  cull_index *index = cull_index_for_writing(L, world);
  cull_status status = cull_index_set_layers(index, cull_id_of(L, 1, 2), layers);
  if (status) cull_raise_for_item(L, status);
  return 0;
}

static int world_set_rects(lua_State *L) {
  cull_index_object *world = check_world(L);
  cull_bulk_call call;
  cull_bulk_read(L, 2, CULL_RECTS, &call);
  const cull_records *records = &call.records;
  cull_index *index = &world->index;
  make_room_in_order(L, world, records->count);
  uint32_t culprit = 0;
  cull_status status =
      cull_draw_order_add(&world->order, &index->memory, records->first_id, records->count)
          ? cull_index_set_records(index, records, &culprit)
          : CULL_NO_MEMORY;
  for (uint32_t i = 0; i < records->count && status; i++)
    if (!cull_index_has(index, records->first_id + i))
      cull_draw_order_remove(&world->order, &index->memory, records->first_id + i);
  if (status) cull_bulk_raise(&call, status, culprit);
  for (uint32_t i = 0; i < records->count && world->order.rule == CULL_BY_BOTTOM; i++) {
    double rect[CULL_WIDEST_RECORD];
    cull_records_read(records, i, 1, rect);
    cull_draw_order_set_bottom(&world->order, records->first_id + i, rect[1], rect[3]);
  }
  return 0;
}

static int world_rect(lua_State *L) {
  const cull_index *index = cull_index_for_reading(L, check_world(L));
  const cull_place *place = cull_directory_find(&index->directory, cull_id_of(L, 1, 2));
  if (!place) return cull_return_nil(L);
  cull_shape shape = cull_shape_at(index, *place);
  for (int axis = 0; axis < 2; axis++)
    lua_pushnumber(L, shape.box.min.at[axis] + index->options.origin.at[axis]);
  for (int axis = 0; axis < 2; axis++) lua_pushnumber(L, 2 * shape.half_size.at[axis]);
  return 4;
}

const luaL_Reg cull_world_functions[] = {{"world2d", new_world}, {NULL, NULL}};
const luaL_Reg cull_world_methods[] = {{"add", world_add},
                                       {"update", world_update},
                                       {"place", world_place},
                                       {"set_depth", world_set_depth},
                                       {"depth", world_depth},
                                       {"set_layers", world_set_layers},
                                       {"set_rects", world_set_rects},
                                       {"rect", world_rect},
                                       {NULL, NULL}};
