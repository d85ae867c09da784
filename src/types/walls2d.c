/* cull.walls2d: a quadtree of walls, whose keys are its items. */
#include "walls2d.h"

#include "../arguments/read.h"
#include "../arguments/tiles.h"
#include "../methods/keyed.h"

/* More than these are read into a userdata, which is garbage. */
#define FEW_POINTS 512

static void empty(cull_keyed *keyed) {
  cull_walls *walls = &((cull_walls_object *)keyed)->walls;
  if (walls->index) cull_walls_free(walls);
}

static void forget(cull_keyed *keyed, uint32_t id) {
  cull_walls_forget(&((cull_walls_object *)keyed)->walls, id);
}

static size_t tree_bytes(const cull_keyed *keyed) {
  return ((const cull_walls_object *)keyed)->walls.tree_bytes;
}

static const cull_keyed_traits traits = {.noun = "walls2d",
                                         .size = sizeof(cull_walls_object),
                                         .empty = empty,
                                         .forget = forget,
                                         .shared_bytes = tree_bytes};

static int new_walls(lua_State *L) {
  cull_read_end(L, 1);
  const cull_index_options options = {
      .axes = CULL_AXES_XY, .capacity = CULL_DEFAULT_CAPACITY, .max_depth = CULL_MAX_DEPTH};
  cull_walls_object *object = cull_push_keyed(L, CULL_TYPE_WALLS2D, &traits, &options);
  cull_walls_init(&object->walls, &object->keyed.index);
  return 1;
}

/* From points, or else from tiles. */
typedef struct {
  const cull_point *points;
  size_t count;
  bool closed;
  const cull_tiles *tiles;
} wall_source;

static int store(lua_State *L, const wall_source *source) {
  cull_walls_object *object = cull_check_self(L, CULL_TYPE_WALLS2D);
  cull_box bounds = cull_box_empty();
  for (size_t i = 0; i < source->count; i++) {
    if (!(fabs(source->points[i].x) <= CULL_MAX_WALL_COORDINATE &&
          fabs(source->points[i].y) <= CULL_MAX_WALL_COORDINATE))
      cull_raise(L, "the wall must lie within 1e15 of zero");
    cull_box_include(&bounds, cull_vec_make(source->points[i].x, source->points[i].y, 0));
  }
  const uint32_t id = cull_begin_store(L, &object->keyed);
  cull_index *index = &object->keyed.index;
  cull_wall wall = {.tree = NULL};
  const bool is_made = source->tiles ? cull_wall_from_tiles(&wall, &index->memory, source->tiles)
                                     : cull_wall_from_points(&wall, &index->memory, source->points,
                                                             source->count, source->closed);
  const cull_status status = is_made && cull_wall_finish(&wall, index, &bounds)
                                 ? cull_walls_put(&object->walls, id, &wall, &bounds)
                                 : CULL_NO_MEMORY;
  if (status) cull_wall_free(&wall, &index->memory);
  cull_end_store(L, &object->keyed, id, status);
  return 0;
}

static int store_points(lua_State *L, bool closed) {
  cull_read_end(L, 5);
  lua_settop(L, 4);
  const cull_points list = cull_read_flat_points(L, 3);
  if (list.count < 2U + closed || list.count > CULL_MAX_WALL_POINTS)
    cull_raise(L, "points must hold from %d to %d points, got %d", 2 + closed, CULL_MAX_WALL_POINTS,
               (int)list.count);
  const bool is_moved = !lua_isnil(L, 4);
  cull_matrix matrix;
  if (is_moved) matrix = cull_read_transform(L, 4);
  cull_point few[FEW_POINTS],
      *points = list.count <= FEW_POINTS ? few : cull_push_scratch(L, list.count, sizeof *points);
  for (size_t i = 0; i < list.count; i++) {
    cull_vec point = cull_read_flat_point(L, &list, i);
    if (is_moved) point = cull_matrix_point(&matrix, point);
    points[i] = (cull_point){point.x, point.y};
  }
  return store(L, &(wall_source){points, list.count, closed, NULL});
}

static int walls_place(lua_State *L) {
  cull_check_self(L, CULL_TYPE_WALLS2D);
  if (lua_type(L, 3) != LUA_TNUMBER) return store_points(L, true);
  const cull_box box = cull_read_rect(L, 3);
  cull_read_end(L, 7);
  const cull_point corners[4] = {{box.min.x, box.min.y},
                                 {box.max.x, box.min.y},
                                 {box.max.x, box.max.y},
                                 {box.min.x, box.max.y}};
  return store(L, &(wall_source){corners, 4, true, NULL});
}

static int walls_place_line(lua_State *L) {
  cull_check_self(L, CULL_TYPE_WALLS2D);
  return store_points(L, false);
}

static int walls_place_tiles(lua_State *L) {
  cull_check_self(L, CULL_TYPE_WALLS2D);
  cull_read_end(L, 4);
  const cull_tiles tiles = cull_read_tiles(L, 3);
  const cull_point corners[2] = {
      tiles.corner,
      {tiles.corner.x + tiles.columns * tiles.size.x, tiles.corner.y + tiles.rows * tiles.size.y}};
  return store(L, &(wall_source){corners, 2, true, &tiles});
}

static const luaL_Reg functions[] = {
    {"walls2d", new_walls},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    CULL_KEYED_METHODS,
    {"place", walls_place},
    {"place_line", walls_place_line},
    {"place_tiles", walls_place_tiles},
    {NULL, NULL},
};

const cull_class cull_walls2d_class = {functions, methods};
