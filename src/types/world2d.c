/* cull.world2d. */
#include "world2d.h"

#include "../arguments/read.h"
#include "../arguments/records.h"
#include "../methods/rays.h"
#include "../methods/request.h"
#include "../query/raycast.h"

static void empty(cull_keyed *keyed) {
  cull_container_empty(keyed);
  cull_draw_order_free(&((cull_world_object *)keyed)->order, &keyed->index.memory);
}

static void forget(cull_keyed *keyed, uint32_t id) {
  cull_draw_order_remove(&((cull_world_object *)keyed)->order, &keyed->index.memory, id);
}

static void note_moves(void *order, const cull_move *moves, size_t count) {
  for (size_t i = 0; i < count; i++)
    cull_draw_order_set_top(order, moves[i].id, moves[i].position.y);
}

static bool sort(const cull_keyed *keyed, cull_workspace *workspace) {
  return cull_draw_order_sort(&((const cull_world_object *)keyed)->order, workspace);
}

static const cull_keyed_traits traits = {.noun = "index",
                                         .size = sizeof(cull_world_object),
                                         .empty = empty,
                                         .forget = forget,
                                         .sort = sort};

static int new_world(lua_State *L) {
  enum { ORDER, ORIGIN };
  static const char *const keys[] = {"order", "origin", NULL};
  static const char *const rules[] = {"added", "y", "none", NULL};
  int at = cull_read_options(L, 1, keys, 0);
  int rule =
      lua_isnil(L, at + ORDER) ? CULL_AS_ADDED : cull_read_choice(L, at + ORDER, "order", rules);
  cull_index_options options = {.axes = CULL_AXES_XY,
                                .moves_by_corner = true,
                                .capacity = CULL_DEFAULT_CAPACITY,
                                .max_depth = CULL_MAX_DEPTH};
  if (!lua_isnil(L, at + ORIGIN)) options.origin = cull_read_flat_vector(L, at + ORIGIN, "origin");
  cull_world_object *world = cull_push_keyed(L, CULL_TYPE_WORLD2D, &traits, &options);
  cull_draw_order_init(&world->order, (cull_order_rule)rule);
  if (rule == CULL_BY_BOTTOM)
    world->container.keyed.index.observer = (cull_move_observer){note_moves, &world->order};
  return 1;
}

static cull_world_object *check_world(lua_State *L) {
  return cull_check_self(L, CULL_TYPE_WORLD2D);
}

/* Raises unless `count` more sprites can be numbered. */
static void make_room_in_order(lua_State *L, cull_world_object *world, uint32_t count) {
  const cull_index *index = cull_index_for_writing(L, &world->container.keyed);
  if (cull_draw_order_is_spent(&world->order, count) &&
      (cull_query_items(index, cull_workspace_of(L)) ||
       !cull_draw_order_renumber(&world->order, cull_workspace_of(L))))
    cull_raise_status(L, CULL_NO_MEMORY, NULL);
}

/* For after a sprite was given this box or oriented box. */
static void note_span(cull_world_object *world, uint32_t id, const cull_volume *shape,
                      double precision) {
  if (world->order.rule != CULL_BY_BOTTOM) return;
  cull_box box = cull_volume_bounding_box(shape);
  cull_draw_order_set_span(&world->order, id, box.min.y, box.max.y - box.min.y, precision);
}

cull_status cull_world_reshape(cull_world_object *world, uint32_t id, const cull_volume *shape,
                               double y) {
  cull_status status = cull_volume_check(shape);
  if (!status) status = cull_index_update(&world->container.keyed.index, id, shape, NULL);
  if (status) return status;
  note_span(world, id, shape, CULL_FROM_DOUBLES);
  cull_draw_order_set_own_y(&world->order, id, y);
  return CULL_OK;
}

/* `layers_at` may be 0. */
static uint32_t store(lua_State *L, cull_change change, const cull_volume *shape, int layers_at) {
  cull_world_object *world = check_world(L);
  bool has_layers = layers_at && !lua_isnoneornil(L, layers_at);
  uint32_t layers = has_layers ? cull_read_layers(L, layers_at) : 0;
  make_room_in_order(L, world, 1);
  uint32_t id =
      cull_store_item(L, &world->container.keyed, change, shape, has_layers ? &layers : NULL);
  if (change != CULL_UPDATE &&
      !cull_draw_order_add(&world->order, &world->container.keyed.index.memory, id, 1)) {
    cull_drop_item(L, &world->container.keyed, id);
    cull_raise_status(L, CULL_NO_MEMORY, NULL);
  }
  note_span(world, id, shape, CULL_FROM_DOUBLES);
  return id;
}

static int store_rect(lua_State *L, cull_change change) {
  check_world(L);
  cull_volume shape;
  cull_volume_set_box(&shape, cull_read_rect(L, 3));
  store(L, change, &shape, 7);
  return 0;
}

static int world_add(lua_State *L) {
  return store_rect(L, CULL_ADD);
}

static int world_update(lua_State *L) {
  if (!lua_isnoneornil(L, 5) || !lua_isnoneornil(L, 6)) return store_rect(L, CULL_UPDATE);
  cull_world_object *world = check_world(L);
  double x = cull_read_coordinate(L, 3, "x"), y = cull_read_coordinate(L, 4, "y");
  bool has_layers = !lua_isnoneornil(L, 7);
  uint32_t layers = has_layers ? cull_read_layers(L, 7) : 0;
  cull_index *index = cull_index_for_writing(L, &world->container.keyed);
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

enum { WIDTH, HEIGHT, X, Y, ANGLE, SCALE_X, SCALE_Y, ORIGIN_X, ORIGIN_Y, SHEAR_X, SHEAR_Y };

/* LÖVE shifts by the origin, shears, scales, turns and then moves. */
int cull_drawing_shape(double numbers[CULL_DRAWING_NUMBERS], cull_volume *shape) {
  CULL_UNROLLED for (int i = 0; i < CULL_DRAWING_NUMBERS; i++) {
    if (i >= ANGLE && numbers[i] == CULL_INFINITY)
      numbers[i] = i == SCALE_Y ? numbers[SCALE_X] : i == SCALE_X;
    if (!(fabs(numbers[i]) <= CULL_MAX_COORDINATE) || (i <= HEIGHT && numbers[i] < 0)) return i;
  }
  double cosine = cos(numbers[ANGLE]), sine = sin(numbers[ANGLE]);
  cull_vec right = cull_vec_scale(cull_vec_make(cosine, sine, 0), numbers[SCALE_X]),
           below = cull_vec_scale(cull_vec_make(-sine, cosine, 0), numbers[SCALE_Y]);
  cull_vec across = cull_vec_step(right, below, numbers[SHEAR_Y]),
           down = cull_vec_step(below, right, numbers[SHEAR_X]);
  cull_vec corner =
      cull_vec_step(cull_vec_make(numbers[X], numbers[Y], 0), across, -numbers[ORIGIN_X]);
  *shape =
      picture_shape(cull_vec_step(corner, down, -numbers[ORIGIN_Y]),
                    cull_vec_scale(across, numbers[WIDTH]), cull_vec_scale(down, numbers[HEIGHT]));
  return -1;
}

/* Reads the first `count` of the numbers, from argument 3 on. Any later one is 0. */
static cull_volume read_drawing(lua_State *L, int count, double numbers[CULL_DRAWING_NUMBERS]) {
  static const char *const names[] = {"w", "h", "x", "y", "r", "sx", "sy", "ox", "oy", "kx", "ky"};
  for (int i = 0; i < count; i++) {
    int type = lua_type(L, 3 + i);
    numbers[i] = type == LUA_TNUMBER ? lua_tonumber(L, 3 + i) : CULL_INFINITY;
    if (type > LUA_TNIL && numbers[i] == CULL_INFINITY) numbers[i] = NAN;
  }
  cull_volume shape;
  int wrong = cull_drawing_shape(numbers, &shape);
  if (wrong >= 0)
    cull_raise_expected(L, 3 + wrong, names[wrong],
                        wrong <= HEIGHT ? "a finite number that is not negative"
                                        : "a finite number, within 1e60");
  return shape;
}

static int world_place(lua_State *L) {
  cull_world_object *world = check_world(L);
  bool by_transform = cull_is_indexable(L, 5),
       is_object = by_transform && !(lua_istable(L, 5) && lua_rawlen(L, 5));
  double numbers[CULL_DRAWING_NUMBERS] = {0};
  cull_volume shape = read_drawing(L, by_transform ? X : CULL_DRAWING_NUMBERS, numbers);
  if (by_transform) {
    cull_matrix matrix = cull_read_transform(L, 5);
    numbers[Y] = matrix.rows[1].offset;
    shape = picture_shape(cull_matrix_point(&matrix, cull_vec_all(0)),
                          cull_matrix_direction(&matrix, cull_vec_make(numbers[WIDTH], 0, 0)),
                          cull_matrix_direction(&matrix, cull_vec_make(0, numbers[HEIGHT], 0)));
  }
  cull_check_status(L, cull_volume_check(&shape), "the placed picture");
  uint32_t id = store(L, CULL_ADD_OR_UPDATE, &shape, 0);
  /* A list is taken to hold doubles, and any other matrix float32, as a Transform does. */
  if (is_object) note_span(world, id, &shape, CULL_FROM_TRANSFORM);
  cull_draw_order_set_own_y(&world->order, id, numbers[Y]);
  return 0;
}

static int world_set_depth(lua_State *L) {
  cull_world_object *world = check_world(L);
  double depth = cull_read_between(L, 3, "depth", -CULL_INFINITY, CULL_INFINITY, "a number");
  const cull_index *index = cull_index_for_writing(L, &world->container.keyed);
  uint32_t id = cull_id_of(L, 1, 2);
  if (!cull_index_has(index, id)) cull_raise_for_item(L, CULL_NO_SUCH_ITEM);
  cull_draw_order_set_depth(&world->order, id, depth);
  return 0;
}

static int world_set_pivot(lua_State *L) {
  cull_world_object *world = check_world(L);
  const double pivot = lua_isnoneornil(L, 3) ? (double)NAN
                                             : cull_read_between(L, 3, "dy", -1e30, 1e30,
                                                                 "a number within 1e30, or nil");
  const cull_index *index = cull_index_for_writing(L, &world->container.keyed);
  const uint32_t id = cull_id_of(L, 1, 2);
  if (!cull_index_has(index, id)) cull_raise_for_item(L, CULL_NO_SUCH_ITEM);
  if (!cull_draw_order_set_pivot(&world->order, &world->container.keyed.index.memory, id,
                                 (float)pivot))
    cull_raise_status(L, CULL_NO_MEMORY, NULL);
  return 0;
}

static int world_depth(lua_State *L) {
  cull_world_object *world = check_world(L);
  const cull_index *index = cull_index_for_reading(L, &world->container.keyed);
  uint32_t id = cull_id_of(L, 1, 2);
  if (!cull_index_has(index, id)) return cull_return_nil(L);
  lua_pushnumber(L, ((const cull_sprite *)cull_id_map_at(&world->order.sprites, id))->depth);
  return 1;
}

static int world_set_rects(lua_State *L) {
  cull_world_object *world = check_world(L);
  cull_bulk_call call;
  cull_bulk_read(L, 2, CULL_RECTS, &call);
  const cull_records *records = &call.records;
  cull_index *index = &world->container.keyed.index;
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
    cull_draw_order_set_span(&world->order, records->first_id + i, rect[1], rect[3],
                             records->packed ? CULL_FROM_FLOATS : CULL_FROM_DOUBLES);
  }
  return 0;
}

static int world_rect(lua_State *L) {
  cull_index *index = cull_index_for_reading(L, &check_world(L)->container.keyed);
  cull_index_apply_moves(index);
  const cull_location *location = cull_directory_find(&index->directory, cull_id_of(L, 1, 2));
  if (!location) return cull_return_nil(L);
  cull_shape shape = cull_shape_at(index, *location);
  for (int axis = 0; axis < 2; axis++)
    lua_pushnumber(L, shape.box.min.at[axis] + index->options.origin.at[axis]);
  for (int axis = 0; axis < 2; axis++) lua_pushnumber(L, 2 * shape.half_size.at[axis]);
  return 4;
}

#define USAGE "out and then options last, with nil for a new out"

static void put_in_order(cull_request *request, const cull_out *outs) {
  (void)outs;
  cull_container_sort(request->L, &request->container->keyed);
}

static cull_world_object *begin(lua_State *L, int out_at) {
  cull_world_object *world = cull_check_self(L, CULL_TYPE_WORLD2D);
  cull_end_with_options(L, out_at + 1, USAGE);
  return world;
}

static int return_sprites(lua_State *L, cull_request *request, int out_at) {
  request->query.layers = cull_read_layers_option(L, out_at + 1);
  cull_out out = cull_read_last_out(L, out_at, "out", USAGE);
  return cull_return_out(L, out_at, cull_request_fill(request, &out, put_in_order));
}

static int return_sprites_in(lua_State *L, const cull_volume *volume, int out_at) {
  cull_request request;
  cull_request_begin(L, &request, 1, volume);
  return return_sprites(L, &request, out_at);
}

static int world_query(lua_State *L) {
  begin(L, 3);
  cull_request request;
  cull_request_read(L, &request, 1, 2, 0);
  return return_sprites(L, &request, 3);
}

static int world_query_rect(lua_State *L) {
  begin(L, 6);
  cull_volume area = cull_world_area(cull_read_rect(L, 2));
  return return_sprites_in(L, &area, 6);
}

static int world_query_point(lua_State *L) {
  begin(L, 4);
  cull_vec point = cull_read_xy(L, 2, "x", "y");
  cull_volume area = cull_world_area((cull_box){point, point});
  return return_sprites_in(L, &area, 4);
}

static int world_query_circle(lua_State *L) {
  begin(L, 5);
  cull_vec center = cull_read_xy(L, 2, "x", "y");
  return return_sprites_in(
      L,
      &(cull_volume){.kind = CULL_SPHERE, .sphere = {center, cull_read_distance(L, 4, "radius")}},
      5);
}

static int world_query_segment(lua_State *L) {
  cull_world_object *world = begin(L, 6);
  cull_ray_query query = {.ray.origin = cull_read_xy(L, 2, "x0", "y0")};
  query.ray.direction = cull_vec_sub(cull_read_xy(L, 4, "x1", "y1"), query.ray.origin);
  query.end = cull_vec_normalize(&query.ray.direction);
  if (query.end == 0) query.ray.direction = cull_vec_axis(0);
  query.layers = cull_read_layers_option(L, 7);
  cull_out out = cull_read_last_out(L, 6, "out", USAGE);
  cull_check_status(L,
                    cull_raycast_all(cull_index_for_querying(L, &world->container.keyed), &query,
                                     cull_workspace_of(L)),
                    NULL);
  return cull_return_out(L, 6, cull_write_outs(L, &out, 1, 1, false));
}

static const luaL_Reg functions[] = {
    {"world2d", new_world},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    CULL_CONTAINER_METHODS,
    {"add", world_add},
    {"update", world_update},
    {"place", world_place},
    {"set_depth", world_set_depth},
    {"depth", world_depth},
    {"set_pivot", world_set_pivot},
    {"set_rects", world_set_rects},
    {"rect", world_rect},
    {"query", world_query},
    {"query_rect", world_query_rect},
    {"query_point", world_query_point},
    {"query_circle", world_query_circle},
    {"query_segment", world_query_segment},
    {"raycast", cull_lua_flat_raycast},
    {"nearest", cull_lua_flat_nearest},
    {NULL, NULL},
};

const cull_class cull_world2d_class = {functions, methods};
