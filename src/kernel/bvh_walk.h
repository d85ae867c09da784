/* The nodes that mesh/bvh.c builds, and a line's way through them. */
#ifndef CULL_KERNEL_BVH_WALK_H
#define CULL_KERNEL_BVH_WALK_H

#include "kernel.h"

#define CULL_BVH_DEPTH 20
#define CULL_BVH_LEAF 0x80000000U

/* A child is the position of a node, or a leaf: a run of up to 127 triangles. */
typedef struct {
  cull_bounds bounds;
  uint32_t children[CULL_LANES];
} cull_bvh_node;

CULL_INLINE uint32_t cull_bvh_leaf(uint32_t first, uint32_t count) {
  return CULL_BVH_LEAF | count << 24 | first;
}

CULL_INLINE uint32_t cull_bvh_leaf_first(uint32_t leaf) {
  return leaf & 0xFFFFFF;
}

CULL_INLINE uint32_t cull_bvh_leaf_count(uint32_t leaf) {
  return (leaf ^ CULL_BVH_LEAF) >> 24;
}

typedef struct {
  float entry;
  uint32_t child;
} cull_bvh_stop;

typedef struct cull_bvh_walk {
  const cull_bvh_node *nodes;
  /* On each axis: 1 / the line's direction; and the rows of the sides at which it enters and leaves
   * a box, with where it is at 0 of each, give or take the slack. */
  float inverse[3], offsets[2][3];
  unsigned rows[2][3];
  float start, end; /* the part of the line that counts; `end` may be drawn in on the way */
  unsigned count;
  cull_bvh_stop stops[CULL_BVH_DEPTH * CULL_LANES]; /* still to come, the nearest last */
} cull_bvh_walk;

CULL_INLINE void cull_bvh_begin(cull_bvh_walk *walk, const cull_bvh_node *nodes) {
  walk->nodes = nodes;
  walk->count = 1;
  walk->stops[0] = (cull_bvh_stop){-FLT_MAX, 0};
}

/* The line is at `place` at step 0, and moves by `speed`, at most 1, with each. The boxes count as
 * larger by `slack`, which must cover rounding. */
CULL_INLINE void cull_bvh_set_axis(cull_bvh_walk *walk, unsigned axis, double place, double speed,
                                   double slack) {
  /* The slack hides so slight a slope, and a finite inverse keeps 0 * infinity out. */
  const float size = 1 / (fabsf((float)speed) + 1e-9F),
              inverse = walk->inverse[axis] = copysignf(size, (float)speed);
  const unsigned falls = inverse < 0;
  walk->rows[0][axis] = axis + 3 * falls;
  walk->rows[1][axis] = axis + 3 - 3 * falls;
  walk->offsets[0][axis] = -(float)place * inverse - (float)slack * size;
  walk->offsets[1][axis] = -(float)place * inverse + (float)slack * size;
}

#endif
