/* What the traversal asks of each condition that an item must meet.
 *
 * Of each branch of a node a filter says "none" (not reaching), "all" (inside) or "some". It is
 * asked again only below "some", then in the same way about a leaf's blocks, and in the end about
 * the items of the blocks that are left. */
#ifndef CULL_FILTER_H
#define CULL_FILTER_H

#include "../index/item.h"

typedef struct {
  uint64_t tested, outside, inside;
} cull_stage_stats;

typedef struct {
  uint64_t nodes, blocks, items;
  uint64_t plane_tests; /* a point's distance to a plane, computed once, is one test */
  uint64_t occluded, polygons;
  cull_stage_stats stages[CULL_MAX_STAGES];
} cull_stats;

/* What a traversal and its filters share. All positions are relative to the index's origin. */
typedef struct {
  const cull_index *index;
  cull_stats *stats;  /* added to; may be NULL */
  cull_status status; /* a filter sets it to stop the traversal */
} cull_search;

typedef struct {
  cull_blocks items;
  uint32_t count;
  /* The blocks of outliers are blank, so no kernel can test them. */
  bool holds_outliers;
  const uint16_t
      *cut; /* for each plane, the blocks that it may cut; NULL if they were not tested */
  uint32_t first_slot;
} cull_batch;

/* What a filter may add to its verdict on a node. */
typedef struct {
  uint16_t cut[CULL_MAX_PLANES]; /* for each plane, the branches that still need it */
} cull_node_notes;

/* The first member of each kind of filter. `planes` has a bit for each plane that is still needed.
 */
typedef struct cull_filter {
  /* One of these may be NULL. The second, which needs only the boxes, serves blocks too. */
  cull_overlap (*test_node)(struct cull_filter *filter, const cull_node *node, unsigned branches,
                            uint64_t planes, cull_node_notes *notes);
  cull_overlap (*test_bounds)(struct cull_filter *filter, const cull_bounds *bounds, unsigned lanes,
                              uint64_t planes, cull_node_notes *notes);
  /* Drops the items of the open blocks that fail from `kept`. */
  void (*test_batch)(struct cull_filter *filter, const cull_batch *batch, uint64_t planes,
                     cull_selection *kept);
  cull_search *search;
  uint64_t planes; /* those to start with; 0 for a filter without any */
} cull_filter;

/* The nearest point that converts to floats. One that had to move is far beyond every stored item.
 */
CULL_INLINE cull_vec cull_within_floats(cull_vec point) {
  const double limit = 1e3 * CULL_FLOAT_RANGE;
  return cull_vec_max(cull_vec_all(-limit), cull_vec_min(point, cull_vec_all(limit)));
}

CULL_INLINE uint64_t cull_first_bits(int count) {
  return count >= 64 ? UINT64_MAX : ((uint64_t)1 << count) - 1;
}

CULL_INLINE cull_overlap cull_filter_test_node(cull_filter *filter, const cull_node *node,
                                               unsigned branches, uint64_t planes,
                                               cull_node_notes *notes) {
  return filter->test_node ? filter->test_node(filter, node, branches, planes, notes)
                           : filter->test_bounds(filter, &node->bounds, branches, planes, notes);
}

CULL_INLINE unsigned cull_batch_count_in(const cull_batch *batch, unsigned blocks) {
  unsigned last = (batch->count - 1) / CULL_LANES;
  return CULL_LANES * cull_count_bits(blocks) -
         (blocks >> last & 1) * ((0 - batch->count) % CULL_LANES);
}

/* The leaf's batch from `first_slot` on, with all its blocks open. */
CULL_INLINE void cull_batch_init(cull_batch *batch, const cull_index *index, const cull_node *node,
                                 unsigned branch, uint32_t first_slot) {
  uint32_t left = node->counts[branch] - first_slot;
  batch->count = left < CULL_BATCH_ITEMS ? left : CULL_BATCH_ITEMS;
  batch->first_slot = first_slot;
  batch->cut = NULL;
  batch->holds_outliers = branch == CULL_OUTLIER_BRANCH && node == &index->top;
  batch->items.columns = cull_columns_from(&node->columns[branch], first_slot / CULL_BATCH_ITEMS);
  batch->items.open = (1U << (batch->count + CULL_LANES - 1) / CULL_LANES) - 1;
  batch->items.magnitude = cull_node_magnitude(node, branch);
  batch->items.may_be_oriented = node->summaries[branch].has_oriented;
  batch->items.may_be_spheres = node->summaries[branch].has_spheres;
  batch->items.is_unordered =
      batch->holds_outliers || !cull_index_sorts(index, node->counts[branch]);
}

/* `slot` counts from the batch's start. */
CULL_INLINE void cull_batch_read(const cull_index *index, const cull_batch *batch, uint32_t slot,
                                 cull_stored *stored) {
  CULL_ASSERT(slot < batch->count);
  if (batch->holds_outliers)
    cull_stored_read_outlier(index, batch->first_slot + slot, stored);
  else
    cull_stored_read(index, &batch->items.columns, slot, stored);
}

/* A filter's test of one item, in double. */
typedef bool cull_exact_test(cull_filter *filter, cull_stored *item, uint32_t id);

/* Drops from `kept` the `unsure` items of these blocks that fail the test. */
CULL_INLINE void cull_filter_settle(cull_filter *filter, cull_exact_test *passes,
                                    const cull_batch *batch, uint32_t blocks,
                                    const cull_selection *unsure, cull_selection *kept) {
  for (; blocks; blocks &= blocks - 1) {
    unsigned block = cull_lowest_bit(blocks);
    for (unsigned lanes = unsure->lanes[block]; lanes; lanes &= lanes - 1) {
      unsigned lane = cull_lowest_bit(lanes), slot = block * CULL_LANES + lane;
      cull_stored item;
      cull_batch_read(filter->search->index, batch, slot, &item);
      if (!passes(filter, &item, batch->items.columns.ids[slot]))
        kept->lanes[block] &= (uint16_t) ~(1U << lane);
    }
  }
}

/* For a batch that no kernel can test: all that is kept is unsure. */
CULL_INLINE uint32_t cull_batch_doubt_all(const cull_batch *batch, const cull_selection *kept,
                                          cull_selection *unsure) {
  *unsure = *kept;
  return batch->items.open;
}

#endif
