/* Draws a large terrain at the detail that the view needs. */
#ifndef CULL_OCCLUSION_RELIEF_H
#define CULL_OCCLUSION_RELIEF_H

#include "occlusion.h"
#include "solids.h"

/* Keeps nothing of a terrain that has a step, and only the size of one that is small or has holes.
 * False when memory runs out. */
CULL_PRIVATE bool cull_mesh_keep_relief(cull_mesh *mesh, const cull_terrain *terrain);

CULL_INLINE bool cull_relief_has_holes(const cull_mesh *mesh) {
  const cull_relief *relief = &mesh->relief;
  return relief->columns > 0 &&
         mesh->triangle_count != (size_t)2 * (relief->columns - 1) * (relief->rows - 1);
}

/* `projection` is for the space of the mesh's polygons. Unless this is true, they must be drawn
 * instead. */
CULL_PRIVATE bool cull_relief_suits(const cull_mesh *mesh, const cull_projection *projection);
/* False when memory runs out. */
CULL_PRIVATE bool cull_relief_draw(cull_occlusion *occlusion, cull_depth_map *map,
                                   const cull_mesh *mesh, const cull_projection *projection);

#endif
