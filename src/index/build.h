/* Builds a part of the tree from its items, top down. Bulk loading, splitting and merging are all
 * this one step, so a tree has much the same shape however it was filled. */
#ifndef CULL_BUILD_H
#define CULL_BUILD_H

#include "index.h"

/* What a leaf of this node holds before it splits. Splitting by id helps no query, so it waits. */
CULL_INLINE uint32_t cull_build_capacity(const cull_index *index, const cull_node *node) {
  bool waits = node->cell.split == CULL_BY_ID && index->options.capacity < CULL_DEFAULT_CAPACITY;
  return waits ? CULL_DEFAULT_CAPACITY : index->options.capacity;
}

/* Whether the leaf on this branch may become a node itself. */
CULL_PRIVATE bool cull_build_can_deepen(const cull_index *index, const cull_node *node,
                                        unsigned branch);
/* Replaces what is in `width` cells from `branch` by a tree of `items`, which it shuffles. Their
 * ids must be in the directory. False, with nothing changed, when memory runs out. */
CULL_PRIVATE bool cull_build_from(cull_index *index, cull_node *node, unsigned branch,
                                  unsigned width, cull_item *items, uint32_t count);
/* The same, from the items that are in those cells now. */
CULL_PRIVATE bool cull_build_again(cull_index *index, cull_node *node, unsigned branch,
                                   unsigned width);

#endif
