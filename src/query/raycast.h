/* What a ray hits. Of several items that are equally near, the lowest id comes first. */
#ifndef CULL_RAYCAST_H
#define CULL_RAYCAST_H

#include "../geometry/ray.h"
#include "../index/index.h"
#include "workspace.h"

typedef struct {
  cull_ray ray;
  double start, end; /* the part that counts; `start` may be negative, and either infinite */
  uint32_t layers;
} cull_ray_query;

typedef struct {
  uint32_t id;            /* 0 if nothing is hit */
  double distance;        /* from the ray's origin */
  uint32_t triangle;      /* from 1; 0 for any shape but a mesh */
  cull_vec point, normal; /* only if they are asked for */
} cull_hit;

CULL_PRIVATE void cull_raycast_nearest(const cull_index *index, const cull_ray_query *query,
                                       bool wants_surface, cull_hit *hit);
/* Leaves the ids in the workspace's first band, nearest first. */
CULL_PRIVATE cull_status cull_raycast_all(const cull_index *index, const cull_ray_query *query,
                                          cull_workspace *workspace);

#endif
