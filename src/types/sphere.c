/* cull.sphere. */
#include "../arguments/read.h"
#include "../methods/shape.h"

#define POINTS_ON_STACK 1024

static void read_sphere(lua_State *L, int *at, cull_volume *shape) {
  bool has_numbers = lua_type(L, *at) == LUA_TNUMBER;
  shape->sphere.center = cull_read_vector(L, at, "center");
  if (has_numbers && lua_isnoneornil(L, *at))
    cull_raise(L, "radius is missing: a centre takes three numbers, so write x, y, z, radius");
  shape->sphere.radius = cull_read_distance(L, (*at)++, "radius");
}

static int new_sphere(lua_State *L) {
  return cull_construct_shape(L, CULL_SPHERE, read_sphere, 1, 0);
}

static int sphere_from_points(lua_State *L) {
  lua_settop(L, 2);
  cull_points points = cull_read_points(L, 1, 1, CULL_MAX_POINTS);
  if (points.count > SIZE_MAX / sizeof(cull_vec)) cull_raise_status(L, CULL_NO_MEMORY, NULL);
  cull_vec few[POINTS_ON_STACK];
  cull_vec *copy =
      points.count <= POINTS_ON_STACK ? few : cull_push_scratch(L, points.count, sizeof *few);
  for (size_t i = 0; i < points.count; i++) copy[i] = cull_read_point(L, &points, "point", i);
  cull_volume shape = {.kind = CULL_SPHERE,
                       .sphere = cull_sphere_around_points(copy, points.count)};
  return cull_return_shape(L, 2, &shape);
}

static int sphere_set(lua_State *L) {
  cull_check_shape(L, CULL_TYPE_SPHERE);
  return cull_construct_shape(L, CULL_SPHERE, read_sphere, 2, 1);
}

static int sphere_radius(lua_State *L) {
  return cull_return_number(L, cull_check_shape(L, CULL_TYPE_SPHERE)->sphere.radius);
}

static const luaL_Reg functions[] = {
    {"sphere", new_sphere},
    {"sphere_from_points", sphere_from_points},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    CULL_SHAPE_METHODS,
    {"set", sphere_set},
    {"radius", sphere_radius},
    {"center", cull_lua_shape_center},
    {"merge", cull_lua_shape_merge},
    {"grown", cull_lua_shape_grown},
    {NULL, NULL},
};

const cull_class cull_sphere_class = {functions, methods};
