/* Spheres, boxes, oriented boxes, cones and planes: their constructors and getters. */
#include "read.h"
#include "tables.h"

#include <stdio.h>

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
  double x = cull_read_coordinate(L, *at, "x"), y = cull_read_coordinate(L, *at + 1, "y");
  double width = cull_read_distance(L, *at + 2, "w"), height = cull_read_distance(L, *at + 3, "h");
  shape->box = (cull_box){cull_vec_make(x, y, 0), cull_vec_make(x + width, y + height, 0)};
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

static cull_volume *self_of(lua_State *L, cull_type type) {
  return &((cull_shape_object *)cull_check_self(L, type))->volume;
}

static cull_volume any_self(lua_State *L) {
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
  cull_kind kind = any_self(L).kind;
  return construct(L, kind, kind == CULL_BOX && has_four_numbers(L, 2) ? read_rect : readers[kind],
                   2, 1);
}

static int shape_clone(lua_State *L) {
  cull_volume shape = any_self(L);
  return cull_return_shape(L, 0, &shape);
}

static int shape_transformed(lua_State *L) {
  cull_volume shape = any_self(L), result;
  cull_matrix matrix = cull_read_affine(L, 2, "matrix", cull_read_layout(L, 3));
  cull_status status = cull_volume_transformed(&shape, &matrix, &result);
  cull_check_status(L, status, status == CULL_SINGULAR ? "matrix" : "the result");
  return cull_return_shape(L, 4, &result);
}

static int shape_center(lua_State *L) {
  cull_volume shape = any_self(L);
  cull_vec center;
  cull_volume_eye(&shape, &center);
  return cull_return_vector(L, center);
}

static int shape_corners(lua_State *L) {
  cull_volume shape = any_self(L);
  if (shape.kind != CULL_BOX && shape.kind != CULL_OBB) cull_raise_bad_self(L, "box or obb");
  double corners[8 * 3];
  for (int i = 0; i < 8; i++) {
    cull_vec corner =
        shape.kind == CULL_BOX ? cull_box_corner(&shape.box, i) : cull_obb_corner(&shape.obb, i);
    memcpy(&corners[(size_t)i * 3], corner.at, sizeof corner.at);
  }
  return cull_return_rows(L, 2, corners, 8, 3);
}

static int shape_merge(lua_State *L) {
  cull_volume shape = any_self(L), storage;
  int at = 2;
  const cull_volume *other = cull_read_volume(L, &at, "other", &storage);
  if (shape.kind == CULL_BOX) {
    cull_box box = cull_volume_bounding_box(other);
    shape.box = cull_box_merge(&shape.box, &box);
  } else if (shape.kind == CULL_SPHERE) {
    cull_sphere sphere = cull_volume_bounding_sphere(other);
    shape.sphere = cull_sphere_merge(&shape.sphere, &sphere);
  } else {
    cull_raise_bad_self(L, "box or sphere");
  }
  return cull_return_shape(L, at, &shape);
}

typedef char vector_text[96];

static const char *format_vector(cull_vec vector, vector_text text) {
  (void)snprintf(text, sizeof(vector_text), "{%.14g, %.14g, %.14g}", vector.x, vector.y, vector.z);
  return text;
}

static int shape_tostring(lua_State *L) {
  cull_volume shape = any_self(L);
  vector_text a, b, c, d;
  switch (shape.kind) {
  case CULL_SPHERE:
    lua_pushfstring(L, "cull.sphere(%s, %f)", format_vector(shape.sphere.center, a),
                    shape.sphere.radius);
    break;
  case CULL_BOX:
    lua_pushfstring(L, "cull.box(%s, %s)", format_vector(shape.box.min, a),
                    format_vector(shape.box.max, b));
    break;
  case CULL_OBB:
    lua_pushfstring(L, "cull.obb(center %s, axes %s, %s, %s)", format_vector(shape.obb.center, a),
                    format_vector(shape.obb.axes[0], b), format_vector(shape.obb.axes[1], c),
                    format_vector(shape.obb.axes[2], d));
    break;
  case CULL_CONE:
    lua_pushfstring(L, "cull.cone(%s, %s, %f, %f)", format_vector(shape.cone.apex, a),
                    format_vector(shape.cone.axis, b), shape.cone.half_angle, shape.cone.range);
    break;
  default:
    lua_pushfstring(L, "cull.plane(%s, %f)", format_vector(shape.plane.normal, a),
                    shape.plane.offset);
  }
  return 1;
}

static int return_number(lua_State *L, double value) {
  lua_pushnumber(L, value);
  return 1;
}

static int sphere_radius(lua_State *L) {
  return return_number(L, self_of(L, CULL_TYPE_SPHERE)->sphere.radius);
}

static int box_min(lua_State *L) {
  return cull_return_vector(L, self_of(L, CULL_TYPE_BOX)->box.min);
}

static int box_max(lua_State *L) {
  return cull_return_vector(L, self_of(L, CULL_TYPE_BOX)->box.max);
}

static int box_size(lua_State *L) {
  const cull_box *box = &self_of(L, CULL_TYPE_BOX)->box;
  return cull_return_vector(L, cull_vec_sub(box->max, box->min));
}

static int cone_apex(lua_State *L) {
  return cull_return_vector(L, self_of(L, CULL_TYPE_CONE)->cone.apex);
}

static int cone_axis(lua_State *L) {
  return cull_return_vector(L, self_of(L, CULL_TYPE_CONE)->cone.axis);
}

static int cone_half_angle(lua_State *L) {
  return return_number(L, self_of(L, CULL_TYPE_CONE)->cone.half_angle);
}

static int cone_range(lua_State *L) {
  return return_number(L, self_of(L, CULL_TYPE_CONE)->cone.range);
}

static int plane_distance(lua_State *L) {
  const cull_plane *plane = &self_of(L, CULL_TYPE_PLANE)->plane;
  int at = 2;
  return return_number(L, cull_plane_distance(plane, cull_read_vector(L, &at, "point")));
}

static int plane_normal(lua_State *L) {
  return cull_return_vector(L, self_of(L, CULL_TYPE_PLANE)->plane.normal);
}

static int plane_offset(lua_State *L) {
  return return_number(L, self_of(L, CULL_TYPE_PLANE)->plane.offset);
}

const luaL_Reg cull_shape_functions[] = {{"sphere", new_sphere},
                                         {"box", new_box},
                                         {"rect", new_rect},
                                         {"obb", new_obb},
                                         {"cone", new_cone},
                                         {"plane", new_plane},
                                         {"box_from_points", box_from_points},
                                         {"sphere_from_points", sphere_from_points},
                                         {NULL, NULL}};
const luaL_Reg cull_shape_methods[] = {{"set", shape_set},
                                       {"clone", shape_clone},
                                       {"transformed", shape_transformed},
                                       {"__tostring", shape_tostring},
                                       {NULL, NULL}};
const luaL_Reg cull_sphere_methods[] = {
    {"center", shape_center}, {"radius", sphere_radius}, {"merge", shape_merge}, {NULL, NULL}};
const luaL_Reg cull_box_methods[] = {
    {"min", box_min},   {"max", box_max},           {"center", shape_center},
    {"size", box_size}, {"corners", shape_corners}, {"merge", shape_merge},
    {NULL, NULL}};
const luaL_Reg cull_obb_methods[] = {
    {"center", shape_center}, {"corners", shape_corners}, {NULL, NULL}};
const luaL_Reg cull_cone_methods[] = {{"apex", cone_apex},
                                      {"axis", cone_axis},
                                      {"half_angle", cone_half_angle},
                                      {"range", cone_range},
                                      {NULL, NULL}};
const luaL_Reg cull_plane_methods[] = {
    {"distance", plane_distance}, {"normal", plane_normal}, {"offset", plane_offset}, {NULL, NULL}};
