#include "shape.h"

#include "../arguments/read.h"
#include "../binding/tables.h"

#include <stdio.h>

int cull_construct_shape(lua_State *L, cull_kind kind, cull_shape_reader *read, int at, int out) {
  cull_volume shape = {.kind = kind};
  read(L, &at, &shape);
  cull_read_end(L, at);
  cull_status status = cull_volume_check(&shape);
  if (status) cull_raise_status(L, status, lua_pushfstring(L, "the %s", cull_type_names[kind]));
  return cull_return_shape(L, out, &shape);
}

int cull_lua_shape_clone(lua_State *L) {
  cull_volume shape = cull_read_own_shape(L);
  return cull_return_shape(L, 0, &shape);
}

int cull_lua_shape_transformed(lua_State *L) {
  cull_volume shape = cull_read_own_shape(L), result;
  cull_matrix matrix = cull_read_affine(L, 2, "matrix", cull_read_layout(L, 3));
  cull_status status = cull_volume_transformed(&shape, &matrix, &result);
  cull_check_status(L, status, status == CULL_SINGULAR ? "matrix" : "the result");
  return cull_return_shape(L, 4, &result);
}

int cull_lua_shape_center(lua_State *L) {
  cull_volume shape = cull_read_own_shape(L);
  cull_vec center;
  cull_volume_eye(&shape, &center);
  return cull_return_vector(L, center);
}

int cull_lua_shape_corners(lua_State *L) {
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

int cull_lua_shape_merge(lua_State *L) {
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

int cull_lua_shape_grown(lua_State *L) {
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

int cull_lua_shape_tostring(lua_State *L) {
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
