/* Readers of vectors, lists of points and volumes. */
#include "read.h"

#define A_VECTOR "a vector: {x, y, z}, or a value with .x, .y and .z"
#define FOR_2D " (for 2D, give z = 0, or see cull.world2d)"

int cull_getter(lua_State *L) {
  lua_settop(L, 2);
  lua_gettable(L, 1);
  return 1;
}

bool cull_get(lua_State *L, int object) {
  if (lua_istable(L, object)) {
    lua_pushvalue(L, -1);
    lua_rawget(L, object);
    if (!lua_isnil(L, -1) || !lua_getmetatable(L, object)) {
      lua_remove(L, -2);
      return true;
    }
    lua_pop(L, 2);
  }
  cull_check_nesting(L);
  lua_rawgeti(L, CULL_SHARED, CULL_SHARED_GETTER);
  lua_pushvalue(L, object);
  lua_pushvalue(L, -3);
  bool got = cull_call(L, 2, 1);
  lua_remove(L, -2);
  return got;
}

bool cull_is_indexable(lua_State *L, int at) {
  int type = lua_type(L, at);
  return type == LUA_TTABLE || type == LUA_TUSERDATA || type == LUA_TLIGHTUSERDATA ||
         type == CULL_TCDATA;
}

/* Takes the number on top, if it is one. */
static bool pop_number(lua_State *L, double *value) {
  bool is_number = lua_type(L, -1) == LUA_TNUMBER;
  *value = lua_tonumber(L, -1);
  lua_pop(L, 1);
  return is_number;
}

static bool read_run(lua_State *L, int table, size_t first, cull_vec *vector) {
  bool numbers = true;
  for (size_t axis = 0; axis < 3; axis++)
    numbers &= cull_rawgeti(L, table, first + axis) == LUA_TNUMBER;
  *vector = cull_vec_make(lua_tonumber(L, -3), lua_tonumber(L, -2), lua_tonumber(L, -1));
  lua_pop(L, 3);
  return numbers;
}

static bool read_fields(lua_State *L, int at, const char *name, bool by_name, cull_vec *vector) {
  for (int axis = 0; axis < 3; axis++) {
    if (by_name)
      lua_pushlstring(L, &"xyz"[axis], 1);
    else
      lua_pushinteger(L, axis + 1);
    if (!cull_get(L, at))
      cull_raise(L, "%s must be " A_VECTOR "; reading it raised: %s", name,
                 lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : luaL_typename(L, -1));
    if (!pop_number(L, &vector->at[axis])) return false;
  }
  return true;
}

bool cull_to_vector(lua_State *L, int at, const char *name, bool may_be_longer, cull_vec *vector) {
  bool is_table = lua_istable(L, at);
  if (is_table && read_run(L, at, 1, vector)) {
    if (may_be_longer || lua_rawlen(L, at) == 3) return true;
    return read_fields(L, at, name, true, vector);
  }
  return cull_is_indexable(L, at) && (read_fields(L, at, name, true, vector) ||
                                      (is_table && read_fields(L, at, name, false, vector)));
}

static cull_vec within_range(lua_State *L, cull_vec vector, const char *name) {
  if (!cull_vec_in_range(vector))
    cull_raise_status(L, cull_sphere_check(&(cull_sphere){vector, 0}), name);
  return vector;
}

/* By its position or else its name. */
static bool read_component(lua_State *L, int at, int axis, double *value) {
  if (lua_istable(L, at)) {
    lua_rawgeti(L, at, axis + 1);
    if (pop_number(L, value)) return true;
  }
  lua_pushlstring(L, &"xyz"[axis], 1);
  bool got = cull_get(L, at);
  return pop_number(L, value) && got;
}

/* What to add to the complaint about a value that is no vector. */
static const char *advice_for(lua_State *L, int at) {
  void *object;
  cull_type type = cull_to_object(L, at, &object);
  if (type == CULL_TYPE_MESH) return "; a mesh goes to place, or give its bounding_box";
  if (type == CULL_TYPE_OCCLUDER) return "; an occluder only hides, and a cull.mesh is hit too";
  double value;
  bool is_2d = cull_is_indexable(L, at) && read_component(L, at, 0, &value) &&
               read_component(L, at, 1, &value) && !read_component(L, at, 2, &value);
  return is_2d ? "; z is missing" FOR_2D : "";
}

CULL_NORETURN static void refuse(lua_State *L, int at, const char *name, bool as_volume) {
  const char *advice = advice_for(L, at);
  void *object;
  cull_raise(L, "%s must be %s, got %s%s%s", name,
             as_volume ? "a cull shape, frustum or camera, or a point {x, y, z}" : A_VECTOR,
             cull_describe(L, at), advice,
             as_volume && cull_to_object(L, at, &object) == CULL_TYPE_NONE &&
                     cull_is_indexable(L, at)
                 ? ". If it is a Transform, a matrix or another "
                   "library's camera, make a cull.frustum from it"
                 : "");
}

CULL_INLINE cull_vec read_any(lua_State *L, int *at, const char *name, bool as_volume) {
  cull_vec vector;
  int first = *at;
  if (lua_type(L, first) != LUA_TNUMBER) {
    if (!cull_to_vector(L, first, name, false, &vector)) refuse(L, first, name, as_volume);
    *at += 1;
    return vector;
  }
  for (int axis = 1; axis < 3; axis++)
    if (lua_type(L, first + axis) != LUA_TNUMBER)
      cull_raise(L, "%s must be a vector or three numbers, got %s for %c%s", name,
                 cull_describe(L, first + axis), "xyz"[axis], axis == 2 ? FOR_2D : "");
  *at += 3;
  return cull_vec_make(lua_tonumber(L, first), lua_tonumber(L, first + 1),
                       lua_tonumber(L, first + 2));
}

cull_vec cull_read_bound(lua_State *L, int *at, const char *name) {
  cull_vec vector = read_any(L, at, name, false);
  if (isnan(vector.x) || isnan(vector.y) || isnan(vector.z))
    cull_raise_status(L, CULL_NOT_A_NUMBER, name);
  return vector;
}

cull_vec cull_read_vector(lua_State *L, int *at, const char *name) {
  return within_range(L, read_any(L, at, name, false), name);
}

cull_vec cull_read_direction(lua_State *L, int *at, const char *name) {
  cull_vec vector = cull_read_vector(L, at, name);
  if (cull_vec_normalize(&vector) == 0) cull_raise(L, "%s is zero; it must have a direction", name);
  return vector;
}

cull_vec cull_read_vector_option(lua_State *L, int at, const char *name) {
  if (lua_type(L, at) == LUA_TNUMBER) cull_raise_expected(L, at, name, A_VECTOR);
  return cull_read_vector(L, &at, name);
}

cull_points cull_read_points(lua_State *L, int at, size_t least, size_t most) {
  if (!lua_istable(L, at))
    cull_raise_expected(L, at, "points", "a list of vectors or a flat list of numbers");
  cull_points points = {at, cull_rawgeti(L, at, 1) == LUA_TNUMBER, (size_t)lua_rawlen(L, at)};
  lua_pop(L, 1);
  if (points.flat && points.count % 3)
    cull_raise_expected(L, at, "points", "three numbers for each point");
  if (points.flat) points.count /= 3;
  if (points.count < least || points.count > most)
    cull_raise(L, "points must hold from %d to %d points, got %s", (int)least, (int)most,
               cull_describe(L, at));
  return points;
}

cull_vec cull_read_point(lua_State *L, const cull_points *points, const char *noun, size_t which) {
  cull_vec point;
  bool is_vector;
  if (points->flat) {
    is_vector = read_run(L, points->at, 3 * which + 1, &point);
  } else {
    (void)cull_rawgeti(L, points->at, which + 1);
    int at = lua_gettop(L);
    is_vector = cull_to_vector(L, at, "each of points", true, &point);
    if (!is_vector) refuse(L, at, lua_pushfstring(L, "%s %d", noun, (int)which + 1), false);
    lua_pop(L, 1);
  }
  if (is_vector && cull_vec_in_range(point)) return point;
  const char *name = lua_pushfstring(L, "%s %d", noun, (int)which + 1);
  if (!is_vector) cull_raise(L, "%s must be three numbers", name);
  return within_range(L, point, name);
}

const cull_volume *cull_read_volume(lua_State *L, int *at, const char *name, cull_volume *storage) {
  const cull_volume *volume = cull_to_volume(L, *at, storage);
  if (volume) {
    *at += 1;
    return volume;
  }
  cull_vec point = within_range(L, read_any(L, at, name, true), name);
  cull_volume_set_box(storage, (cull_box){point, point});
  return storage;
}

cull_vec cull_read_flat_vector(lua_State *L, int at, const char *name) {
  cull_vec vector = cull_vec_all(0);
  for (int axis = 0; axis < 2; axis++)
    if (!cull_is_indexable(L, at) || !read_component(L, at, axis, &vector.at[axis]))
      cull_raise_expected(L, at, name, "{x, y}, or a value with .x and .y");
  return within_range(L, vector, name);
}

cull_vec cull_read_xy(lua_State *L, int at, const char *x_name, const char *y_name) {
  double x = cull_read_coordinate(L, at, x_name);
  return cull_vec_make(x, cull_read_coordinate(L, at + 1, y_name), 0);
}

cull_points cull_read_flat_points(lua_State *L, int at) {
  const size_t length = lua_istable(L, at) ? (size_t)lua_rawlen(L, at) : 0;
  const bool flat = length > 0 && cull_rawgeti(L, at, 1) == LUA_TNUMBER;
  if (length == 0 || length > CULL_MAX_POINTS || (flat && length % 2))
    cull_raise_expected(L, at, "points", "a flat list of x, y, or a list of one or more {x, y}");
  lua_pop(L, 1);
  return (cull_points){at, flat, flat ? length / 2 : length};
}

cull_vec cull_read_flat_point(lua_State *L, const cull_points *points, size_t which) {
  const int top = lua_gettop(L);
  (void)cull_rawgeti(L, points->at, points->flat ? 2 * which + 1 : which + 1);
  (void)cull_rawgeti(L, points->at, 2 * which + 2);
  cull_vec point =
      points->flat ? cull_vec_all(0) : cull_read_flat_vector(L, top + 1, "each of points");
  for (int axis = 0; points->flat && axis < 2; axis++)
    point.at[axis] = cull_read_coordinate(L, top + 1 + axis, "each of points");
  lua_settop(L, top);
  return point;
}
