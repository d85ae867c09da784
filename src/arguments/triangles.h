/* Readers of geometry. They leave on the stack what keeps the result alive. */
#ifndef CULL_ARGUMENTS_TRIANGLES_H
#define CULL_ARGUMENTS_TRIANGLES_H

#include "../binding/object.h"
#include "../occlusion/solids.h"

#define CULL_TRIANGLE_KEYS "vertices", "indices", "winding", "stride", "offset", "index_type"
#define CULL_TRIANGLE_KEY_COUNT 6

/* From the values of those keys, in that order from `options` on. */
CULL_PRIVATE cull_triangles cull_read_triangles(lua_State *L, int options);
/* From those of heights, columns, spacing and step. */
CULL_PRIVATE cull_triangles cull_read_terrain(lua_State *L, int options, cull_terrain *ground);

#endif
