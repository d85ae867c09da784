/* What spheres, boxes, oriented boxes, cones and planes share. */
#ifndef CULL_METHODS_SHAPE_H
#define CULL_METHODS_SHAPE_H

#include "volume.h"

CULL_INLINE cull_volume *cull_check_shape(lua_State *L, cull_type type) {
  return &((cull_shape_object *)cull_check_self(L, type))->volume;
}

typedef void cull_shape_reader(lua_State *L, int *at, cull_volume *shape);

/* Reads a shape from argument `at` on, into the object at `out` or a new one, and returns 1. */
CULL_PRIVATE int cull_construct_shape(lua_State *L, cull_kind kind, cull_shape_reader *read, int at,
                                      int out);

/* For the types that list them. */
CULL_PRIVATE int cull_lua_shape_center(lua_State *L);
CULL_PRIVATE int cull_lua_shape_corners(lua_State *L);
CULL_PRIVATE int cull_lua_shape_merge(lua_State *L);
CULL_PRIVATE int cull_lua_shape_grown(lua_State *L);

CULL_PRIVATE int cull_lua_shape_clone(lua_State *L);
CULL_PRIVATE int cull_lua_shape_transformed(lua_State *L);
CULL_PRIVATE int cull_lua_shape_tostring(lua_State *L);

/* clang-format off */
#define CULL_SHAPE_METHODS \
  CULL_VOLUME_METHODS, \
  {"clone", cull_lua_shape_clone}, \
  {"transformed", cull_lua_shape_transformed}, \
  {"__tostring", cull_lua_shape_tostring}
/* clang-format on */

#endif
