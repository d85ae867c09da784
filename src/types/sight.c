/* cull.sight. */
#include "sight.h"

#include "../arguments/read.h"
#include "../binding/tables.h"

const cull_sight *cull_sight_refresh(lua_State *L, cull_sight_object *object) {
  cull_check_alive(L, object);
  const cull_walls *walls = object->walls ? &object->walls->walls : NULL;
  if (walls) cull_index_for_querying(L, &object->walls->keyed);
  if (object->is_current && (!walls || walls->version == object->walls_version))
    return &object->sight;
  object->walls_version = walls ? walls->version : 0;
  object->is_current =
      cull_sight_look(&object->sight, &object->owner.memory, walls, cull_workspace_of(L));
  if (!object->is_current) cull_raise_status(L, CULL_NO_MEMORY, NULL);
  return &object->sight;
}

static cull_sight_object *check_sight(lua_State *L) {
  return cull_check_alive(L, cull_check_self(L, CULL_TYPE_SIGHT));
}

/* Changes the sight at `self` by the options at `at`. */
static void apply_options(lua_State *L, int self, int at) {
  enum { WALLS, RANGE, HALF_ANGLE };
  static const char *const keys[] = {"walls", "range", "half_angle", NULL};
  const int options = cull_read_options(L, at, keys, 0);
  cull_sight_object *object = lua_touserdata(L, self);
  void *walls = NULL;
  if (lua_toboolean(L, options + WALLS) &&
      cull_to_object(L, options + WALLS, &walls) != CULL_TYPE_WALLS2D)
    cull_raise_expected(L, options + WALLS, "walls", "made by cull.walls2d, or false");
  const double range = lua_isnil(L, options + RANGE)
                           ? object->sight.range
                           : cull_read_distance(L, options + RANGE, "range");
  const double half_angle = lua_isnil(L, options + HALF_ANGLE)
                                ? object->sight.half_angle
                                : cull_read_angle(L, options + HALF_ANGLE, "half_angle");
  if (!lua_isnil(L, options + WALLS)) {
    lua_getuservalue(L, self);
    lua_pushvalue(L, options + WALLS);
    lua_rawseti(L, -2, 1);
    object->walls = walls;
  }
  object->sight.range = range;
  object->sight.half_angle = half_angle;
  object->is_current = false;
  lua_settop(L, self);
}

static int new_sight(lua_State *L) {
  cull_read_end(L, 2);
  lua_settop(L, 1);
  lua_createtable(L, 1, 0);
  cull_sight_object *object = cull_push_owner(L, CULL_TYPE_SIGHT, sizeof *object);
  lua_insert(L, 2);
  lua_setuservalue(L, 2);
  object->sight.range = CULL_INFINITY;
  object->sight.half_angle = CULL_PI;
  apply_options(L, 2, 1);
  return 1;
}

static int sight_set(lua_State *L) {
  check_sight(L);
  if (!lua_istable(L, 2)) cull_raise_expected(L, 2, "options", "a table");
  apply_options(L, 1, 2);
  return 1;
}

static double read_place(lua_State *L, int at, const char *name) {
  return cull_read_between(L, at, name, -CULL_MAX_WALL_COORDINATE, CULL_MAX_WALL_COORDINATE,
                           "a number within 1e15");
}

static int sight_look(lua_State *L) {
  cull_sight_object *object = check_sight(L);
  const double x = read_place(L, 2, "x"), y = read_place(L, 3, "y");
  const double angle =
      lua_isnoneornil(L, 4) ? object->sight.angle : cull_read_coordinate(L, 4, "angle");
  cull_sight *sight = &object->sight;
  object->is_current &= x == sight->position.x && y == sight->position.y &&
                        (angle == sight->angle || sight->half_angle >= CULL_PI);
  sight->position = (cull_point){x, y};
  sight->angle = angle;
  lua_settop(L, 1);
  return 1;
}

static int sight_position(lua_State *L) {
  const cull_point position = check_sight(L)->sight.position;
  lua_pushnumber(L, position.x);
  lua_pushnumber(L, position.y);
  return 2;
}

static int sight_intersects(lua_State *L) {
  cull_sight_object *object = check_sight(L);
  cull_volume shape;
  void *rect;
  if (cull_to_object(L, 2, &rect) == CULL_TYPE_BOX) {
    shape = ((const cull_shape_object *)rect)->volume;
  } else if (lua_type(L, 2) != LUA_TNUMBER) {
    cull_raise_expected(L, 2, "the target", "x, y, or a cull.rect, or x, y, w, h");
  } else if (lua_isnoneornil(L, 4) && lua_isnoneornil(L, 5)) {
    const cull_vec point = cull_read_xy(L, 2, "x", "y");
    cull_volume_set_box(&shape, (cull_box){point, point});
  } else {
    cull_volume_set_box(&shape, cull_read_rect(L, 2));
  }
  lua_pushboolean(L, cull_sight_sees(cull_sight_refresh(L, object), &shape, cull_vec_all(0), 0));
  return 1;
}

typedef struct {
  lua_State *L;
  int table;
  size_t count;
} corner_list;

static void put_corner(void *context, cull_point corner) {
  corner_list *list = context;
  lua_pushnumber(list->L, corner.x);
  cull_rawseti(list->L, list->table, list->count + 1);
  lua_pushnumber(list->L, corner.y);
  cull_rawseti(list->L, list->table, list->count + 2);
  list->count += 2;
}

static int sight_polygon(lua_State *L) {
  cull_sight_object *object = check_sight(L);
  cull_push_table(L, 2);
  corner_list list = {L, lua_gettop(L), 0};
  const size_t last_length = cull_last_length(L, list.table);
  if (!cull_sight_outline(cull_sight_refresh(L, object), put_corner, &list))
    cull_raise(L, "what is seen has no end, since range is endless and a side is open; give a "
                  "range, or wall the eye in");
  cull_end_list(L, list.table, list.count, last_length);
  return 1;
}

static int sight_tostring(lua_State *L) {
  const cull_sight *sight = &((cull_sight_object *)cull_check_self(L, CULL_TYPE_SIGHT))->sight;
  lua_pushfstring(L, "cull.sight{range = %f, half_angle = %f} at %f, %f", sight->range,
                  sight->half_angle, sight->position.x, sight->position.y);
  return 1;
}

static int sight_finalize(lua_State *L) {
  cull_sight_object *object = cull_check_self(L, CULL_TYPE_SIGHT);
  cull_array_free(&object->owner.memory, &object->sight.sectors);
  cull_close_owner(&object->owner);
  return 0;
}

static const luaL_Reg functions[] = {
    {"sight", new_sight},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    {"set", sight_set},           {"look", sight_look},
    {"position", sight_position}, {"intersects", sight_intersects},
    {"polygon", sight_polygon},   {"__tostring", sight_tostring},
    {"__gc", sight_finalize},     {NULL, NULL},
};

const cull_class cull_sight_class = {functions, methods};
