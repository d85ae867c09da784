/* Puts single items into the tree and takes them out, splitting and merging as it goes. */
#ifndef CULL_TREE_H
#define CULL_TREE_H

#include "index.h"

/* Enters a new id in the directory, with a location that is never followed, until its item has a
 * slot. `range_length` is as for cull_id_map_insert. False when memory runs out. */
CULL_INLINE bool cull_tree_enter(cull_index *index, uint32_t id, uint32_t range_length) {
  cull_location *location = cull_id_map_insert(&index->directory, &index->memory, id, range_length);
  if (location) *location = (cull_location){(cull_leaf *)(void *)&index->top, 0};
  return location != NULL;
}

/* The branch's leaf, made if need be, with room for more. NULL when memory runs out. */
CULL_PRIVATE cull_leaf *cull_tree_reserve(cull_index *index, cull_node *node, unsigned branch,
                                          uint32_t extra);
/* The leaf where the item belongs, with room for it; no item changes its location. An append must
 * follow. NULL when memory runs out. */
CULL_PRIVATE cull_leaf *cull_tree_find_room(cull_index *index, const cull_item *item);
/* The item's id must be in the directory, which is pointed at the new slot. */
CULL_PRIVATE void cull_tree_append(cull_index *index, cull_leaf *leaf, const cull_item *item);
/* Splits the leaf that holds this item, and cuts off what is below max_depth, where needed. */
CULL_PRIVATE void cull_tree_split_if_full(cull_index *index, uint32_t id);
/* Moves the leaf's last item into the slot. */
CULL_PRIVATE void cull_tree_fill_gap(cull_index *index, cull_location location);
/* The same, then shrinks and merges what has become sparse. */
CULL_PRIVATE void cull_tree_vacate(cull_index *index, cull_location location);
/* Whether an item with this centre is in the leaf's cells. */
CULL_PRIVATE bool cull_tree_in_cells(const cull_index *index, const cull_leaf *leaf,
                                     const float *center);
/* Whether an item with this extent is of the size that the leaf is for. */
CULL_PRIVATE bool cull_tree_size_suits(const cull_leaf *leaf, const float *extent);
/* Gives the item at `location` a new shape, and another leaf if it needs one. Never fails. */
CULL_PRIVATE void cull_tree_replace(cull_index *index, cull_location location,
                                    const cull_item *item);
/* Moves the item to the leaf where it belongs. False if it is there, or memory runs out. */
CULL_PRIVATE bool cull_tree_relocate(cull_index *index, cull_location location,
                                     const cull_item *item);

#endif
