/* The picture of a convex solid: one outline, and a plane for each face that is seen. */
#ifndef CULL_OCCLUSION_SILHOUETTE_H
#define CULL_OCCLUSION_SILHOUETTE_H

#include "polygons.h"
#include "projection.h"

typedef struct {
  cull_raster_polygon outline; /* it has no facets if it is off the screen */
  cull_raster_polygon faces[CULL_MAX_FACETS];
} cull_silhouette;

/* `fronts` has a bit for each of the solid's polygons, from `first` on, that is to be drawn, and
 * `winding` is the way that they turn on the screen. False if they must be drawn one by one. */
CULL_PRIVATE bool cull_project_solid(const cull_projection *projection, const cull_polygon_set *set,
                                     uint32_t first, unsigned fronts, double winding,
                                     cull_silhouette *picture);

#endif
