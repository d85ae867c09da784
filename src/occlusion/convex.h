/* Finds a mesh's closed convex solids, which silhouette.c draws whole. */
#ifndef CULL_OCCLUSION_CONVEX_H
#define CULL_OCCLUSION_CONVEX_H

#include "polygons.h"

#define CULL_MAX_SOLID_FACES 24

/* Sets `part_count` and `parts`. Polygons that are connected must be next to each other. False
 * when memory runs out. */
CULL_PRIVATE bool cull_find_solids(cull_polygon_set *set, cull_memory *memory);

#endif
