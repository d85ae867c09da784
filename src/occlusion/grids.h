/* Merges the cells of flat grids, as voxels and tiles leave them, into large quads. */
#ifndef CULL_OCCLUSION_GRIDS_H
#define CULL_OCCLUSION_GRIDS_H

#include "polygons.h"

/* The set's corners must refer to `vertices`. Polygons keep their order. False when memory runs
 * out. */
CULL_PRIVATE bool cull_merge_grids(cull_polygon_set *set, const cull_vec *vertices,
                                   cull_memory *memory);

#endif
