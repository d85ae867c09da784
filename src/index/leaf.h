/* A leaf: items side by side, as the kernels want them, with a box around each block of sixteen.
 * settle.h says when those boxes are fitted, and what keeps them small. */
#ifndef CULL_LEAF_H
#define CULL_LEAF_H

#include "../geometry/floats.h"
#include "../kernel/kernel.h"
#include "memory.h"

/* One item, relative to the index's origin. Keeping the size apart from the centre means that no
 * number of moves can change it. `extent` is as in cull_block. */
typedef struct {
  vec3 center, extent;
  uint32_t id, layers;
} cull_item;

/* What a filter needs, beside their box, to judge a group of items without looking at each. It may
 * be wider than the truth. A size is the square of the radius around an item's stored shape. */
typedef struct {
  float least_size, most_size;
  uint32_t any_layers, common_layers;
  bool has_spheres, has_oriented;
} cull_summary;

#define CULL_EMPTY_SUMMARY ((cull_summary){FLT_MAX, 0, 0, UINT32_MAX, false, false})

CULL_INLINE void cull_summary_include(cull_summary *summary, const cull_summary *other) {
  *summary = (cull_summary){glm_min(summary->least_size, other->least_size),
                            glm_max(summary->most_size, other->most_size),
                            summary->any_layers | other->any_layers,
                            summary->common_layers & other->common_layers,
                            summary->has_spheres | other->has_spheres,
                            summary->has_oriented | other->has_oriented};
}

CULL_INLINE cull_summary cull_summary_of(const cull_item *item) {
  float size = glm_vec3_norm2((float *)item->extent);
  return (cull_summary){size,
                        size,
                        item->layers,
                        item->layers,
                        cull_extent_is_sphere(item->extent),
                        cull_extent_is_oriented(item->extent)};
}

/* A longer leaf is left in the order that it has. */
#define CULL_MAX_SORTED 512

typedef struct cull_leaf {
  /* It holds the items' centres and lies in the leaf's cells, so a move within it needs no other
   * check. */
  vec3 centers[2];
  uint32_t stale; /* a bit for each run of slots whose boxes are out of date */
  uint32_t
      roaming; /* the blocks whose boxes hold their items anywhere in `centers`; see settle.h */
  uint16_t stale_shift; /* from a slot to its bit */
  uint16_t free_moves;  /* left before the roaming blocks are looked at again */
  cull_columns columns;
  uint16_t moved[CULL_MAX_SORTED /
                 CULL_LANES]; /* for each block, the lanes that have since it was sorted */
  uint32_t count, capacity;
  uint32_t churn;       /* changes since `centers` and `summary` were last tight */
  uint32_t idle_refits; /* of blocks that a sort would have spared */
  float sorted_overlap; /* see cull_leaf_refit; 0 before the first sort */
  unsigned branch;
  struct cull_node *parent;
  cull_summary summary;
} cull_leaf;

/* Half the size of the item's bounding box. */
CULL_INLINE void cull_item_reach(const cull_item *item, vec3 reach) {
  float radius = glm_max(-item->extent[0], 0);
  reach[0] = fabsf(item->extent[0]);
  reach[1] = item->extent[1] + radius;
  reach[2] = fabsf(item->extent[2]) + radius;
}

CULL_INLINE void cull_block_read(const cull_block *block, unsigned lane, cull_item *item) {
  item->center[0] = block->center[0][lane], item->extent[0] = block->extent[0][lane];
  item->center[1] = block->center[1][lane], item->extent[1] = block->extent[1][lane];
  item->center[2] = block->center[2][lane], item->extent[2] = block->extent[2][lane];
}

CULL_INLINE void cull_block_write(cull_block *block, unsigned lane, const cull_item *item) {
  block->center[0][lane] = item->center[0], block->extent[0][lane] = item->extent[0];
  block->center[1][lane] = item->center[1], block->extent[1][lane] = item->extent[1];
  block->center[2][lane] = item->center[2], block->extent[2][lane] = item->extent[2];
}

CULL_INLINE cull_item cull_leaf_read(const cull_leaf *leaf, uint32_t slot) {
  CULL_ASSERT(slot < leaf->capacity);
  cull_item item;
  cull_block_read(&leaf->columns.blocks[slot / CULL_LANES], slot % CULL_LANES, &item);
  item.id = leaf->columns.ids[slot];
  item.layers = leaf->columns.layers[slot];
  return item;
}

CULL_INLINE void cull_leaf_write_center(cull_leaf *leaf, uint32_t slot, const float *center) {
  CULL_ASSERT(slot < leaf->count);
  cull_block *block = &leaf->columns.blocks[slot / CULL_LANES];
  block->center[0][slot % CULL_LANES] = center[0];
  block->center[1][slot % CULL_LANES] = center[1];
  block->center[2][slot % CULL_LANES] = center[2];
}

CULL_INLINE void cull_leaf_write(cull_leaf *leaf, uint32_t slot, const cull_item *item) {
  CULL_ASSERT(slot < leaf->capacity);
  cull_block_write(&leaf->columns.blocks[slot / CULL_LANES], slot % CULL_LANES, item);
  leaf->columns.ids[slot] = item->id;
  leaf->columns.layers[slot] = item->layers;
}

/* Without branches, unlike glm_aabb_point. False for NaN. */
CULL_INLINE bool cull_leaf_covers(const cull_leaf *leaf, const float *center) {
  const float *low = leaf->centers[0], *high = leaf->centers[1];
  return (center[0] >= low[0]) & (center[0] <= high[0]) & (center[1] >= low[1]) &
         (center[1] <= high[1]) & (center[2] >= low[2]) & (center[2] <= high[2]);
}

CULL_INLINE void cull_leaf_include_center(cull_leaf *leaf, const float *center) {
  glm_vec3_minv(leaf->centers[0], (float *)center, leaf->centers[0]);
  glm_vec3_maxv(leaf->centers[1], (float *)center, leaf->centers[1]);
}

/* NULL when memory runs out. */
CULL_PRIVATE cull_leaf *cull_leaf_create(cull_memory *memory, uint32_t capacity);
CULL_PRIVATE void cull_leaf_free(cull_memory *memory, cull_leaf *leaf);
/* These two may move `columns`. Reserving returns false when memory runs out. */
CULL_PRIVATE bool cull_leaf_reserve(cull_memory *memory, cull_leaf *leaf, uint32_t extra);
CULL_PRIVATE void cull_leaf_trim(cull_memory *memory, cull_leaf *leaf);
/* Needs room. Leaves `centers` and `summary` alone. */
CULL_PRIVATE void cull_leaf_append(cull_leaf *leaf, const cull_item *item);
/* Grows `centers` and `summary` around the item. */
CULL_PRIVATE void cull_leaf_include(cull_leaf *leaf, const cull_item *item);
/* Recomputes those two. The leaf must not be empty, for this and the next. */
CULL_PRIVATE void cull_leaf_tighten(cull_leaf *leaf);
/* Fits the stale boxes, and gives the one around them all. Returns how much the blocks overlap: the
 * sum of their boxes' sides over that of the whole's. With `may_roam`, a block of items that move
 * and that spans most of the leaf gets the box of a roaming one. */
CULL_PRIVATE float cull_leaf_refit(cull_leaf *leaf, bool may_roam, vec3 box[2]);
/* Grows `box` around all sixteen. */
CULL_PRIVATE void cull_bounds_merge(const cull_bounds *bounds, vec3 box[2]);

CULL_INLINE cull_box cull_bounds_box(const cull_bounds *bounds, unsigned lane) {
  const float(*rows)[CULL_LANES] = bounds->rows;
  return (cull_box){cull_vec_make(rows[0][lane], rows[1][lane], rows[2][lane]),
                    cull_vec_make(rows[3][lane], rows[4][lane], rows[5][lane])};
}

/* The same for all sixteen, as if they were items. */
CULL_INLINE void cull_bounds_as_block(const cull_bounds *bounds, cull_block *restrict block) {
  for (int axis = 0; axis < 3; axis++) {
    for (int lane = 0; lane < CULL_LANES; lane++) {
      float low = bounds->rows[axis][lane] / 2, high = bounds->rows[axis + 3][lane] / 2;
      block->center[axis][lane] = high + low;
      block->extent[axis][lane] = glm_max(high - low, 0);
    }
  }
}

CULL_INLINE void cull_bounds_set(cull_bounds *bounds, unsigned lane, const float *low,
                                 const float *high) {
  CULL_UNROLLED for (int axis = 0; axis < 3; axis++) {
    bounds->rows[axis][lane] = low[axis];
    bounds->rows[axis + 3][lane] = high[axis];
  }
}

/* Makes it a box that reaches nothing. */
CULL_INLINE void cull_bounds_unset(cull_bounds *bounds, unsigned lane) {
  cull_bounds_set(bounds, lane, (vec3){FLT_MAX, FLT_MAX, FLT_MAX},
                  (vec3){-FLT_MAX, -FLT_MAX, -FLT_MAX});
}

#endif
