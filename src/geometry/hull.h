/* From planes to the edges, points and endless directions of the volume that they bound. */
#ifndef CULL_HULL_H
#define CULL_HULL_H

#include "matrix.h"

/* Enough to join two frusta, or a frustum and a portal. */
#define CULL_HULL_MAX_PLANES (2 * CULL_MAX_PLANES + 2)
#define CULL_HULL_CAPACITY (2 * CULL_HULL_MAX_PLANES)

/* point + direction * t, for t from `start` to `end`; either may be infinite. */
typedef struct {
  cull_vec point, direction;
  double start, end;
} cull_edge;

/* The volume is every mix of the points plus any positive amounts of the rays. */
typedef struct {
  int point_count; /* 0 for an empty volume */
  int ray_count;
  /* How far a merged point may be from the one kept. That can be a long needle's whole width. */
  cull_vec blur;
  cull_vec points[CULL_HULL_CAPACITY];
  cull_vec rays[CULL_HULL_CAPACITY];
} cull_hull;

/* All take unit normals. Rounding errs towards a larger volume. */

/* The edge that two of the planes share; false if they share none. */
CULL_PRIVATE bool cull_edge_find(const cull_plane *planes, int count, int first, int second,
                                 cull_edge *edge);
/* False where the planes only touch, as opposite sides do at a pyramid's tip. */
CULL_PRIVATE bool cull_edge_has_length(const cull_edge *edge);
CULL_PRIVATE void cull_hull_build(const cull_plane *planes, int count, cull_hull *hull);
/* The most that direction . point reaches in the volume. */
CULL_PRIVATE double cull_hull_support(const cull_hull *hull, cull_vec direction);
CULL_PRIVATE bool cull_planes_enclose_something(const cull_plane *planes, int count);

#endif
