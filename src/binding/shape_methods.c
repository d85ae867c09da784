/* The methods of spheres, boxes, oriented boxes, cones and planes. */
#include "read.h"
#include "tables.h"

#include <stdio.h>

static cull_volume *self_of(lua_State *L, cull_type type) {
  return &((cull_shape_object *)cull_check_self(L, type))->volume;
}

static int shape_clone(lua_State *L) {
  cull_volume shape = cull_read_own_shape(L);
  return cull_return_shape(L, 0, &shape);
}

static int shape_transformed(lua_State *L) {
  cull_volume shape = cull_read_own_shape(L), result;
  cull_matrix matrix = cull_read_affine(L, 2, "matrix", cull_read_layout(L, 3));
  cull_status status = cull_volume_transformed(&shape, &matrix, &result);
  cull_check_status(L, status, status == CULL_SINGULAR ? "matrix" : "the result");
  return cull_return_shape(L, 4, &result);
}

static int shape_center(lua_State *L) {
  cull_volume shape = cull_read_own_shape(L);
  cull_vec center;
  cull_volume_eye(&shape, &center);
  return cull_return_vector(L, center);
}

static int shape_corners(lua_State *L) {
  cull_volume shape = cull_read_own_shape(L);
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
  cull_volume shape = cull_read_own_shape(L), storage;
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

static int shape_grown(lua_State *L) {
  cull_volume shape = cull_read_own_shape(L);
  double distance = cull_read_distance(L, 2, "distance");
  if (shape.kind == CULL_BOX)
    shape.box = cull_box_grown(&shape.box, distance);
  else if (shape.kind == CULL_SPHERE)
    shape.sphere.radius += distance;
  else if (shape.kind == CULL_OBB)
    shape.obb = cull_obb_grown(&shape.obb, distance);
  else
    cull_raise_bad_self(L, "box, obb or sphere");
  return cull_return_shape(L, 3, &shape);
}

typedef char vector_text[96];

static const char *format_vector(cull_vec vector, vector_text text) {
  (void)snprintf(text, sizeof(vector_text), "{%.14g, %.14g, %.14g}", vector.x, vector.y, vector.z);
  return text;
}

static int shape_tostring(lua_State *L) {
  cull_volume shape = cull_read_own_shape(L);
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

const luaL_Reg cull_shape_methods[] = {{"clone", shape_clone},
                                       {"transformed", shape_transformed},
                                       {"__tostring", shape_tostring},
                                       {NULL, NULL}};
const luaL_Reg cull_sphere_methods[] = {{"center", shape_center},
                                        {"radius", sphere_radius},
                                        {"merge", shape_merge},
                                        {"grown", shape_grown},
                                        {NULL, NULL}};
const luaL_Reg cull_box_methods[] = {{"min", box_min},           {"max", box_max},
                                     {"center", shape_center},   {"size", box_size},
                                     {"corners", shape_corners}, {"merge", shape_merge},
                                     {"grown", shape_grown},     {NULL, NULL}};
const luaL_Reg cull_obb_methods[] = {
    {"center", shape_center}, {"corners", shape_corners}, {"grown", shape_grown}, {NULL, NULL}};
const luaL_Reg cull_cone_methods[] = {{"apex", cone_apex},
                                      {"axis", cone_axis},
                                      {"half_angle", cone_half_angle},
                                      {"range", cone_range},
                                      {NULL, NULL}};
const luaL_Reg cull_plane_methods[] = {
    {"distance", plane_distance}, {"normal", plane_normal}, {"offset", plane_offset}, {NULL, NULL}};
