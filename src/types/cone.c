/* cull.cone. */
#include "../arguments/read.h"
#include "../methods/shape.h"

static void read_cone(lua_State *L, int *at, cull_volume *shape) {
  cull_vec apex = cull_read_vector(L, at, "apex");
  cull_vec axis = cull_read_direction(L, at, "axis");
  double half_angle = cull_read_angle(L, *at, "half_angle");
  double range =
      lua_isnoneornil(L, *at + 1) ? CULL_INFINITY : cull_read_distance(L, *at + 1, "range");
  shape->cone = cull_cone_make(apex, axis, half_angle, range);
  *at += 2;
}

static int new_cone(lua_State *L) {
  return cull_construct_shape(L, CULL_CONE, read_cone, 1, 0);
}

static int cone_set(lua_State *L) {
  cull_check_shape(L, CULL_TYPE_CONE);
  return cull_construct_shape(L, CULL_CONE, read_cone, 2, 1);
}

static int cone_apex(lua_State *L) {
  return cull_return_vector(L, cull_check_shape(L, CULL_TYPE_CONE)->cone.apex);
}

static int cone_axis(lua_State *L) {
  return cull_return_vector(L, cull_check_shape(L, CULL_TYPE_CONE)->cone.axis);
}

static int cone_half_angle(lua_State *L) {
  return cull_return_number(L, cull_check_shape(L, CULL_TYPE_CONE)->cone.half_angle);
}

static int cone_range(lua_State *L) {
  return cull_return_number(L, cull_check_shape(L, CULL_TYPE_CONE)->cone.range);
}

static const luaL_Reg functions[] = {
    {"cone", new_cone},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    CULL_SHAPE_METHODS,
    {"set", cone_set},
    {"apex", cone_apex},
    {"axis", cone_axis},
    {"half_angle", cone_half_angle},
    {"range", cone_range},
    {NULL, NULL},
};

const cull_class cull_cone_class = {functions, methods};
