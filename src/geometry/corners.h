/* A frustum's corners and edges, each once. */
#ifndef CULL_CORNERS_H
#define CULL_CORNERS_H

#include "frustum.h"
#include "hull.h"

/* The first `count` corners of a view, relative to its anchor; false if its planes do not make
 * those. */
CULL_PRIVATE bool cull_view_corners(const cull_frustum *frustum, int count, cull_vec *corners);
/* World corners, in `hull->points`. A view has eight: near then far, each bottom left, bottom
 * right, top left, top right. Those of an infinite far plane have infinite coordinates. */
CULL_PRIVATE void cull_frustum_corners(const cull_frustum *frustum, cull_hull *hull);

#define CULL_MAX_EDGES (3 * CULL_MAX_PLANES)
/* Both ends of each edge, and how many there are. An endless edge is cut to `reach`. */
CULL_PRIVATE int cull_frustum_edges(const cull_frustum *frustum, double reach,
                                    cull_vec ends[CULL_MAX_EDGES][2]);

#endif
