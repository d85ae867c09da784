/* A container's rays, and its nearest item. */
#ifndef CULL_METHODS_RAYS_H
#define CULL_METHODS_RAYS_H

#include "container.h"

CULL_PRIVATE int cull_lua_raycast(lua_State *L);
CULL_PRIVATE int cull_lua_raycast_all(lua_State *L);
CULL_PRIVATE int cull_lua_pick(lua_State *L);
CULL_PRIVATE int cull_lua_nearest(lua_State *L);
/* A 2D world's. */
CULL_PRIVATE int cull_lua_flat_raycast(lua_State *L);
CULL_PRIVATE int cull_lua_flat_nearest(lua_State *L);

#endif
