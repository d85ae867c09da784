/* A leaf: items side by side, as the kernels want them. */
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
} cull_summary;

#define CULL_EMPTY_SUMMARY ((cull_summary){FLT_MAX, 0, 0, UINT32_MAX})

/* Returns whether it changed. */
CULL_INLINE bool cull_summary_include(cull_summary *summary, const cull_summary *other) {
  bool changes = (other->least_size < summary->least_size) |
                 (other->most_size > summary->most_size) |
                 (((other->any_layers & ~summary->any_layers) |
                   (summary->common_layers & ~other->common_layers)) != 0);
  *summary = (cull_summary){glm_min(summary->least_size, other->least_size),
                            glm_max(summary->most_size, other->most_size),
                            summary->any_layers | other->any_layers,
                            summary->common_layers & other->common_layers};
  return changes;
}

typedef struct cull_leaf {
  /* Bounds in two parts, so that an item moving within `centers` changes nothing else. */
  vec3 centers[2];
  float drift_left; /* how far items may move, all told, before `centers` is worth recomputing */
  uint32_t count;
  cull_columns columns;
  vec3 reach;
  uint32_t capacity;
  uint32_t churn; /* changes since the bounds were last tight */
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

/* How far the item in this slot is from `center`, along the three axes together. */
CULL_INLINE float cull_leaf_step_to(const cull_leaf *leaf, uint32_t slot, const float *center) {
  const cull_block *block = &leaf->columns.blocks[slot / CULL_LANES];
  unsigned lane = slot % CULL_LANES;
  return fabsf(center[0] - block->center[0][lane]) + fabsf(center[1] - block->center[1][lane]) +
         fabsf(center[2] - block->center[2][lane]);
}

/* NULL when memory runs out. */
CULL_PRIVATE cull_leaf *cull_leaf_create(cull_memory *memory, uint32_t capacity);
CULL_PRIVATE void cull_leaf_free(cull_memory *memory, cull_leaf *leaf);
/* These two may move `columns`. Reserving returns false when memory runs out. */
CULL_PRIVATE bool cull_leaf_reserve(cull_memory *memory, cull_leaf *leaf, uint32_t extra);
CULL_PRIVATE void cull_leaf_trim(cull_memory *memory, cull_leaf *leaf);
/* Needs room. Leaves the bounds alone. */
CULL_PRIVATE void cull_leaf_append(cull_leaf *leaf, const cull_item *item);
/* Grows the bounds around the item, and returns whether they had to. */
CULL_PRIVATE bool cull_leaf_include(cull_leaf *leaf, const cull_item *item);
/* Whether the bounds are likely to shrink much without this item. */
CULL_PRIVATE bool cull_leaf_rests_on(const cull_leaf *leaf, const cull_item *item);
/* Recomputes all the bounds, or only what moves can change. The leaf must not be empty. */
CULL_PRIVATE void cull_leaf_tighten(cull_leaf *leaf);
CULL_PRIVATE void cull_leaf_tighten_centers(cull_leaf *leaf);
/* The box around the items, padded as cull_bounds requires. */
CULL_PRIVATE void cull_leaf_box(const cull_leaf *leaf, vec3 box[2]);

#endif
