/* A change writes its item and marks the way to it as stale. The boxes are brought up to date once,
 * before the next query, however many changes there were.
 *
 * A block's box is small only while its items are neighbours. Moves let them drift apart, a new
 * item joins the last block, and one of the last items fills any gap. So each refit measures how
 * much a leaf's blocks overlap, and the leaf is sorted again when that has grown enough. A sort
 * also puts the items that move into blocks of their own, which leaves the rest with nothing to
 * refit. Where they are few, such a block spans the leaf anyway. It is then made to "roam": it gets
 * a box that holds its items wherever they are in the leaf, and their moves mark nothing.
 *
 * Sorting is paid for by credit that the changes earn, so its cost for each change is bounded under
 * any history. A leaf that has to wait gives the same answers, more slowly. */
#ifndef CULL_INDEX_SETTLE_H
#define CULL_INDEX_SETTLE_H

#include "index.h"

/* In items that may be sorted: for a move, and for filling or emptying a slot. */
#define CULL_CREDIT_FOR_MOVE 1
#define CULL_CREDIT_FOR_SLOT 8

CULL_INLINE bool cull_index_is_settled(const cull_index *index) {
  return !index->top.stale && !index->moves.count;
}

/* Must come between any change and a query. It may reorder items, but never fails. */
CULL_PRIVATE void cull_index_settle(cull_index *index);
/* The part of that for one leaf, which may be done early. */
CULL_PRIVATE void cull_settle_leaf(const cull_index *index, cull_leaf *leaf);

#endif
