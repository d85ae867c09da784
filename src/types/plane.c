/* cull.plane. */
#include "../arguments/read.h"
#include "../methods/shape.h"

static void read_plane(lua_State *L, int *at, cull_volume *shape) {
  cull_plane *plane = &shape->plane;
  if (cull_has_four_numbers(L, *at)) {
    plane->normal = cull_read_vector(L, at, "normal");
    plane->offset = cull_read_coordinate(L, (*at)++, "d");
  } else {
    cull_vec point = cull_read_vector(L, at, "point");
    plane->normal = cull_read_vector(L, at, "normal");
    if (!lua_isnoneornil(L, *at)) {
      cull_vec first_side = cull_vec_sub(plane->normal, point);
      cull_vec second_side = cull_vec_sub(cull_read_vector(L, at, "third point"), point);
      plane->normal = cull_vec_cross(first_side, second_side);
      double area = cull_vec_length(plane->normal);
      if (area <= 1e-14 * cull_vec_length(first_side) * cull_vec_length(second_side))
        cull_raise(L, "the three points lie on one line; they must make a triangle");
    }
    plane->offset = -cull_vec_dot(plane->normal, point);
  }
  if (!cull_plane_normalize(plane)) cull_raise(L, "normal is zero; it must have a direction");
}

static int new_plane(lua_State *L) {
  return cull_construct_shape(L, CULL_PLANE, read_plane, 1, 0);
}

static int plane_set(lua_State *L) {
  cull_check_shape(L, CULL_TYPE_PLANE);
  return cull_construct_shape(L, CULL_PLANE, read_plane, 2, 1);
}

static int plane_distance(lua_State *L) {
  const cull_plane *plane = &cull_check_shape(L, CULL_TYPE_PLANE)->plane;
  int at = 2;
  return cull_return_number(L, cull_plane_distance(plane, cull_read_vector(L, &at, "point")));
}

static int plane_normal(lua_State *L) {
  return cull_return_vector(L, cull_check_shape(L, CULL_TYPE_PLANE)->plane.normal);
}

static int plane_offset(lua_State *L) {
  return cull_return_number(L, cull_check_shape(L, CULL_TYPE_PLANE)->plane.offset);
}

static const luaL_Reg functions[] = {
    {"plane", new_plane},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    CULL_SHAPE_METHODS,       {"set", plane_set},       {"distance", plane_distance},
    {"normal", plane_normal}, {"offset", plane_offset}, {NULL, NULL},
};

const cull_class cull_plane_class = {functions, methods};
