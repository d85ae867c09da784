/* The methods of every holder of keyed items. */
#ifndef CULL_METHODS_KEYED_H
#define CULL_METHODS_KEYED_H

#include "../binding/keyed.h"

CULL_PRIVATE int cull_lua_keyed_remove(lua_State *L);
CULL_PRIVATE int cull_lua_keyed_clear(lua_State *L);
CULL_PRIVATE int cull_lua_keyed_has(lua_State *L);
CULL_PRIVATE int cull_lua_keyed_memory(lua_State *L);
CULL_PRIVATE int cull_lua_keyed_length(lua_State *L);
CULL_PRIVATE int cull_lua_keyed_tostring(lua_State *L);
CULL_PRIVATE int cull_lua_keyed_finalize(lua_State *L);

/* clang-format off */
#define CULL_KEYED_METHODS \
  {"remove", cull_lua_keyed_remove}, \
  {"clear", cull_lua_keyed_clear}, \
  {"has", cull_lua_keyed_has}, \
  {"memory", cull_lua_keyed_memory}, \
  {"__len", cull_lua_keyed_length}, \
  {"__tostring", cull_lua_keyed_tostring}, \
  {"__gc", cull_lua_keyed_finalize}
/* clang-format on */

#endif
