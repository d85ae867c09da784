/* Finds which triangles share edges. Half-edge 3t + i runs from corner i of triangle t to its next.
 */
#ifndef CULL_ADJACENCY_H
#define CULL_ADJACENCY_H

#include "polygons.h"

CULL_INLINE uint32_t cull_next_half_edge(uint32_t edge) {
  return edge % 3 == 2 ? edge - 2 : edge + 1;
}

/* Gives each half-edge one that runs the other way between the same places, or CULL_NO_NEIGHBOR.
 * Then each index is that of the first vertex in its place. False when memory runs out.
 *
 * Edges are paired by index first, and only those left open by position. So solids that merely
 * touch stay apart, and a surface whose vertices were split for its normals is joined. */
CULL_PRIVATE bool cull_find_twins(cull_triangles triangles, cull_memory *memory, uint32_t *twins);

#endif
