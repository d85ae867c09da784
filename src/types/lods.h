/* The method of an index that a cull.lods is for. */
#ifndef CULL_TYPES_LODS_H
#define CULL_TYPES_LODS_H

#include "../binding/object.h"

CULL_PRIVATE int cull_lua_query_lods(lua_State *L);

#endif
