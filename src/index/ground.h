/* Finds the ground of a quadtree's world from its data, and follows it when the data changes: the
 * first row of a map says little about the rest.
 *
 * The ground is the two axes that the tree splits, and a slab on the third that holds most items.
 * The tree cannot part items that differ only in height, so one that falls out of the world, or is
 * parked under it, would stretch its leaf's bounds. Items outside the slab are "aloft", above or
 * below, and go in an octree beside the quadtree. */
#ifndef CULL_GROUND_H
#define CULL_GROUND_H

#include "index.h"

/* The top node's branch for an item with this centre. */
CULL_INLINE unsigned cull_ground_root_for(const cull_index *index, const float *center) {
  float height = center[index->ground.up_axis];
  return height < index->ground.low || height > index->ground.high ? CULL_ALOFT_BRANCH
                                                                   : CULL_TREE_BRANCH;
}

CULL_INLINE bool cull_index_is_quadtree(const cull_index *index) {
  return index->options.axes != CULL_AXES_NONE && index->options.axes != CULL_AXES_XYZ;
}

/* For an empty index that is about to be built from these items. */
CULL_PRIVATE void cull_ground_find(cull_index *index, const cull_item *items, uint32_t count);
/* Does a bounded amount of work, which may move other items between leaves. */
CULL_PRIVATE void cull_ground_review(cull_index *index);

CULL_INLINE void cull_ground_note_change(cull_index *index) {
  if (index->ground.changes_until_review > 0)
    index->ground.changes_until_review--;
  else if (cull_index_is_quadtree(index))
    cull_ground_review(index);
}

#endif
