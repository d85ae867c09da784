/* The reader of a tile grid. It leaves on the stack what keeps the result alive. */
#ifndef CULL_ARGUMENTS_TILES_H
#define CULL_ARGUMENTS_TILES_H

#include "../binding/object.h"
#include "../sight/walls.h"

CULL_PRIVATE cull_tiles cull_read_tiles(lua_State *L, int at);

#endif
