/* The methods that every shape, frustum and camera has. */
#ifndef CULL_METHODS_VOLUME_H
#define CULL_METHODS_VOLUME_H

#include "../binding/object.h"

CULL_PRIVATE int cull_lua_classify(lua_State *L);
CULL_PRIVATE int cull_lua_intersects(lua_State *L);
CULL_PRIVATE int cull_lua_contains(lua_State *L);
CULL_PRIVATE int cull_lua_bounding_box(lua_State *L);
CULL_PRIVATE int cull_lua_bounding_sphere(lua_State *L);

/* clang-format off */
#define CULL_VOLUME_METHODS \
  {"classify", cull_lua_classify}, \
  {"intersects", cull_lua_intersects}, \
  {"contains", cull_lua_contains}, \
  {"bounding_box", cull_lua_bounding_box}, \
  {"bounding_sphere", cull_lua_bounding_sphere}
/* clang-format on */

#endif
