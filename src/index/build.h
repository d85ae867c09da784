/* Builds a part of the tree from its items, top down. Bulk loading, splitting and merging are all
 * this one step, so a tree has much the same shape however it was filled. */
#ifndef CULL_BUILD_H
#define CULL_BUILD_H

#include "index.h"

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
