/* Spheres, boxes, oriented boxes, cones and planes: their constructors, and `set`. */
#include "read.h"

#define MAX_POINTS 268435456
#define POINTS_ON_STACK 1024

static void read_sphere(lua_State *L, int *at, cull_volume *shape) {
  bool has_numbers = lua_type(L, *at) == LUA_TNUMBER;
  shape->sphere.center = cull_read_vector(L, at, "center");
  if (has_numbers && lua_isnoneornil(L, *at))
    cull_raise(L, "radius is missing: a centre takes three numbers, so write x, y, z, radius");
  shape->sphere.radius = cull_read_distance(L, (*at)++, "radius");
}

static bool has_four_numbers(lua_State *L, int at) {
  for (int i = 0; i < 4; i++)
    if (lua_type(L, at + i) != LUA_TNUMBER) return false;
  return lua_isnoneornil(L, at + 4);
}

static void read_rect(lua_State *L, int *at, cull_volume *shape) {
  shape->box = cull_read_rect(L, *at);
  *at += 4;
}

static void read_box(lua_State *L, int *at, cull_volume *shape) {
  if (has_four_numbers(L, *at))
    cull_raise(L, "min and max take three numbers each; for x, y, w, h use cull.rect");
  shape->box.min = cull_read_bound(L, at, "min");
  shape->box.max = cull_read_bound(L, at, "max");
}

static void read_obb(lua_State *L, int *at, cull_volume *shape) {
  cull_volume storage;
  const cull_volume *source = cull_to_volume(L, *at, &storage);
  if (!source || source->kind != CULL_BOX) cull_raise_expected(L, *at, "box", "a cull box");
  if (!cull_box_is_finite(&source->box)) cull_raise(L, "box must be finite to be oriented");
  cull_obb upright = cull_obb_from_box(&source->box);
  cull_matrix matrix = cull_read_affine(L, *at + 1, "matrix", cull_read_layout(L, *at + 2));
  shape->obb = cull_obb_transformed(&upright, &matrix);
  *at += 3;
}

static void read_cone(lua_State *L, int *at, cull_volume *shape) {
  cull_vec apex = cull_read_vector(L, at, "apex");
  cull_vec axis = cull_read_direction(L, at, "axis");
  double half_angle = cull_read_angle(L, *at, "half_angle");
  double range =
      lua_isnoneornil(L, *at + 1) ? CULL_INFINITY : cull_read_distance(L, *at + 1, "range");
  shape->cone = cull_cone_make(apex, axis, half_angle, range);
  *at += 2;
}

static void read_plane(lua_State *L, int *at, cull_volume *shape) {
  cull_plane *plane = &shape->plane;
  if (has_four_numbers(L, *at)) {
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

typedef void shape_reader(lua_State *L, int *at, cull_volume *shape);

/* Reads a shape from argument `at` on, into the object at `out` or a new one. */
static int construct(lua_State *L, cull_kind kind, shape_reader *read, int at, int out) {
  cull_volume shape = {.kind = kind};
  read(L, &at, &shape);
  cull_read_end(L, at);
  cull_status status = cull_volume_check(&shape);
  if (status) cull_raise_status(L, status, lua_pushfstring(L, "the %s", cull_type_names[kind]));
  return cull_return_shape(L, out, &shape);
}

static int new_sphere(lua_State *L) {
  return construct(L, CULL_SPHERE, read_sphere, 1, 0);
}

static int new_box(lua_State *L) {
  return construct(L, CULL_BOX, read_box, 1, 0);
}

static int new_rect(lua_State *L) {
  return construct(L, CULL_BOX, read_rect, 1, 0);
}

static int new_obb(lua_State *L) {
  return construct(L, CULL_OBB, read_obb, 1, 0);
}

static int new_cone(lua_State *L) {
  return construct(L, CULL_CONE, read_cone, 1, 0);
}

static int new_plane(lua_State *L) {
  return construct(L, CULL_PLANE, read_plane, 1, 0);
}

static int box_from_points(lua_State *L) {
  cull_points points = cull_read_points(L, 1, 1, MAX_POINTS);
  cull_volume shape = {.kind = CULL_BOX, .box = cull_box_empty()};
  for (size_t i = 0; i < points.count; i++)
    cull_box_include(&shape.box, cull_read_point(L, &points, i));
  return cull_return_shape(L, 2, &shape);
}

static int rect_from_points(lua_State *L) {
  const char *expected = "a flat list of x, y, or a list of one or more {x, y}";
  size_t length = lua_istable(L, 1) ? (size_t)lua_rawlen(L, 1) : 0;
  lua_settop(L, 2);
  bool flat = length > 0 && cull_rawgeti(L, 1, 1) == LUA_TNUMBER;
  if (length == 0 || length > MAX_POINTS || (flat && length % 2))
    cull_raise_expected(L, 1, "points", expected);
  cull_volume shape = {.kind = CULL_BOX, .box = cull_box_empty()};
  for (size_t i = 1; i <= length; i += flat ? 2 : 1) {
    lua_settop(L, 2);
    (void)cull_rawgeti(L, 1, i);
    (void)cull_rawgeti(L, 1, i + 1);
    cull_vec point = flat ? cull_vec_all(0) : cull_read_flat_vector(L, 3, "each of points");
    for (int axis = 0; flat && axis < 2; axis++)
      point.at[axis] = cull_read_coordinate(L, 3 + axis, "each of points");
    cull_box_include(&shape.box, point);
  }
  return cull_return_shape(L, 2, &shape);
}

static int sphere_from_points(lua_State *L) {
  lua_settop(L, 2);
  cull_points points = cull_read_points(L, 1, 1, MAX_POINTS);
  if (points.count > SIZE_MAX / sizeof(cull_vec)) cull_raise_status(L, CULL_NO_MEMORY, NULL);
  cull_vec few[POINTS_ON_STACK];
  cull_vec *copy =
      points.count <= POINTS_ON_STACK ? few : lua_newuserdata(L, points.count * sizeof *few);
  for (size_t i = 0; i < points.count; i++) copy[i] = cull_read_point(L, &points, i);
  cull_volume shape = {.kind = CULL_SPHERE,
                       .sphere = cull_sphere_around_points(copy, points.count)};
  return cull_return_shape(L, 2, &shape);
}

cull_volume cull_read_own_shape(lua_State *L) {
  cull_volume storage;
  const cull_volume *shape = cull_to_volume(L, 1, &storage);
  if (!shape || shape->kind == CULL_FRUSTUM) cull_raise_bad_self(L, "shape");
  return *shape;
}

static int shape_set(lua_State *L) {
  static shape_reader *const readers[] = {[CULL_CONE] = read_cone,
                                          [CULL_PLANE] = read_plane,
                                          [CULL_OBB] = read_obb,
                                          [CULL_BOX] = read_box,
                                          [CULL_SPHERE] = read_sphere};
  cull_kind kind = cull_read_own_shape(L).kind;
  return construct(L, kind, kind == CULL_BOX && has_four_numbers(L, 2) ? read_rect : readers[kind],
                   2, 1);
}

const luaL_Reg cull_shape_setters[] = {{"set", shape_set}, {NULL, NULL}};
const luaL_Reg cull_shape_functions[] = {{"sphere", new_sphere},
                                         {"box", new_box},
                                         {"rect", new_rect},
                                         {"obb", new_obb},
                                         {"cone", new_cone},
                                         {"plane", new_plane},
                                         {"box_from_points", box_from_points},
                                         {"rect_from_points", rect_from_points},
                                         {"sphere_from_points", sphere_from_points},
                                         {NULL, NULL}};
