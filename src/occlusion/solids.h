/* The triangles of boxes and of terrain. */
#ifndef CULL_SOLIDS_H
#define CULL_SOLIDS_H

#include "polygons.h"

/* The corners of each face of a box whose axes are right-handed, numbered as by cull_obb_corner.
 * Faces come low then high for each axis, and run anticlockwise from outside. */
CULL_PRIVATE const uint8_t cull_box_faces[6][4];

CULL_PRIVATE void cull_box_triangles(const cull_obb *box, cull_vec vertices[8],
                                     uint32_t indices[36]);

typedef struct {
  const double *heights;
  uint32_t columns, rows, step; /* at least 2, 2 and 1 */
  double spacing;
} cull_terrain;

/* How many of the columns or rows are kept: every `step`th, and the last. */
CULL_INLINE uint32_t cull_terrain_kept(uint32_t count, uint32_t step) {
  return (count - 2) / step + 2;
}

/* Needs room for a vertex for each kept height, and six indices for each cell between them. Returns
 * how many triangles there are: the cells around a height of NaN have none, and the step must then
 * be 1. */
CULL_PRIVATE uint32_t cull_terrain_triangles(const cull_terrain *terrain, cull_vec *vertices,
                                             uint32_t *indices);

#endif
