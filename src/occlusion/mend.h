/* Closes the pixels that polygons cover together without sharing an edge. */
#ifndef CULL_OCCLUSION_MEND_H
#define CULL_OCCLUSION_MEND_H

#include "occlusion.h"

/* The most that a map keeps for this, in bytes: so much for each pixel, and at least so much. */
#define CULL_NOTED_FOR_PIXEL 64
#define CULL_LEAST_NOTED 1048576

/* Drawing goes between these two. Nothing is mended until it has ended. */
CULL_PRIVATE void cull_mend_begin(cull_depth_map *map);
CULL_PRIVATE void cull_mend_end(cull_depth_map *map);
/* Draws the polygon, and sets whether it showed. `faces`, one for each of its facets, are what is
 * noted of it. False when memory runs out. */
CULL_PRIVATE bool cull_mend_draw(cull_occlusion *occlusion, cull_depth_map *map,
                                 const cull_raster_polygon *polygon,
                                 const cull_raster_polygon *faces, bool *showed);

#endif
