/* A node of the tree. Quadtree and octree are one tree over different axes.
 *
 * A node divides its cell of space into sixteen, which is two levels of a quadtree or one and a
 * third of an octree, and tests them in one vector step. Each child hangs from a branch:
 *
 *     cells      0  1  2  3  4  5  6  7    8  9  10 11    12     13     14 15
 *              +------------------------+--------------+------+------+-------+   +------+
 *     branches |  0                     |  8           |  12  |  13  |  14   |   | OWN  |
 *              +--|---------------------+--|-----------+--|---+------+--|----+   +--|---+
 *               leaf                     leaf            node  (empty) leaf      leaf or node
 *
 * - A leaf covers an aligned span of 1, 2, 4, 8 or 16 cells, and its branch is the first of them.
 *   It is halved when it overflows, so leaves stay about half full or more.
 * - A leaf of one cell overflows into a node. That node's cell is the smallest that holds its
 *   items, which skips empty levels.
 * - An item goes by its centre, and each branch's bounds are fitted around its items.
 * - An item that would bloat a cell's bounds hangs from the node's OWN branch. When there are many,
 *   they get a subtree, which places them by their centres whatever their size. Going by centre and
 *   size is from Ulrich, "Loose Octrees", Game Programming Gems, 2000.
 * - Cells are fixed in space (see grid.h), so the tree grows by putting a node above its root. */
#ifndef CULL_NODE_H
#define CULL_NODE_H

#include "grid.h"
#include "leaf.h"

#define CULL_BRANCHES CULL_LANES
/* A query enters it whenever it enters the node. */
#define CULL_OWN CULL_BRANCHES
/* Levels fall on the way down, and start again once, at an OWN branch. */
#define CULL_MAX_TREE_DEPTH (2 * CULL_TOP_LEVEL + 4)

typedef union {
  struct cull_node *node;
  cull_leaf *leaf;
} cull_child;

typedef struct cull_node {
  cull_bounds bounds;
  uint32_t leaf_branches, node_branches;
  /* The branches whose boxes and summaries are out of date, and those with a leaf to be sorted. */
  uint32_t stale, unsorted;
  uint32_t counts[CULL_BRANCHES + 1]; /* items in and below each branch */
  cull_child children[CULL_BRANCHES + 1];
  /* Copies of the leaves' columns, so that a query need not touch the leaves themselves. */
  cull_columns columns[CULL_BRANCHES + 1];
  cull_summary summaries[CULL_BRANCHES + 1];
  uint8_t branch_of[CULL_BRANCHES + 1]; /* for each cell */
  uint8_t width[CULL_BRANCHES + 1];     /* for each branch, in cells */
  vec3 own_box[2];
  cull_cell cell;
  struct cull_node *parent;
  unsigned branch;
} cull_node;

/* The level of a node on this branch is below this. */
CULL_INLINE unsigned cull_node_level_limit(const cull_node *node, unsigned branch) {
  return node->cell.level + (branch == CULL_OWN ? 2U : 0U);
}

CULL_INLINE bool cull_node_has_leaf(const cull_node *node, unsigned branch) {
  return node->leaf_branches >> branch & 1;
}

CULL_INLINE bool cull_node_has_node(const cull_node *node, unsigned branch) {
  return node->node_branches >> branch & 1;
}

/* The branches that have a child, the node's own items aside. */
CULL_INLINE unsigned cull_node_occupied(const cull_node *node) {
  return (node->leaf_branches | node->node_branches) & CULL_ALL_LANES;
}

CULL_INLINE void cull_node_set_box(cull_node *node, unsigned branch, vec3 box[2]) {
  if (branch == CULL_OWN)
    memcpy(node->own_box, box, sizeof node->own_box);
  else
    cull_bounds_set(&node->bounds, branch, box[0], box[1]);
}

CULL_INLINE cull_box cull_node_branch_box(const cull_node *node, unsigned branch) {
  return cull_bounds_box(&node->bounds, branch);
}

/* At least |x| + |y| + |z|, for any point in the branch. */
CULL_INLINE float cull_node_magnitude(const cull_node *node, unsigned branch) {
  float sum = 0;
  CULL_UNROLLED for (int axis = 0; axis < 3; axis++) sum +=
      branch == CULL_OWN
          ? glm_max(-node->own_box[0][axis], node->own_box[1][axis])
          : glm_max(-node->bounds.rows[axis][branch], node->bounds.rows[axis + 3][branch]);
  return sum;
}

/* The items in and below these branches. */
CULL_INLINE size_t cull_node_count_in(const cull_node *node, unsigned branches) {
  size_t count = 0;
  for (branches &= node->leaf_branches | node->node_branches; branches; branches &= branches - 1)
    count += node->counts[cull_lowest_bit(branches)];
  return count;
}

/* An empty node with one branch for each cell. */
CULL_PRIVATE void cull_node_init(cull_node *node, const cull_cell *cell);
/* NULL when memory runs out. */
CULL_PRIVATE cull_node *cull_node_create(cull_memory *memory, const cull_cell *cell);
/* Frees everything in these branches, and leaves them empty. */
CULL_PRIVATE void cull_node_free_branches(cull_memory *memory, cull_node *node, unsigned branches);
/* Frees the node and all below it. */
CULL_PRIVATE void cull_node_free(cull_memory *memory, cull_node *node);

CULL_PRIVATE void cull_node_set_width(cull_node *node, unsigned branch, unsigned width);
/* These set the branch's child and count and mark it stale, and change nothing above the node. */
CULL_PRIVATE void cull_node_attach_leaf(cull_node *node, unsigned branch, cull_leaf *leaf);
CULL_PRIVATE void cull_node_attach_node(cull_node *node, unsigned branch, cull_node *child);
CULL_PRIVATE void cull_node_detach(cull_node *node, unsigned branch);

CULL_PRIVATE uint32_t cull_node_count(const cull_node *node, unsigned first_branch, unsigned width);
/* Marks the branch as stale, and those that lead to it. */
CULL_INLINE void cull_node_mark(cull_node *node, unsigned branch) {
  for (; node && !(node->stale >> branch & 1); branch = node->branch, node = node->parent)
    node->stale |= 1U << branch;
}

/* For after the item in this slot has come, gone or changed. */
CULL_INLINE void cull_leaf_mark(cull_leaf *leaf, uint32_t slot) {
  if (!leaf->stale) cull_node_mark(leaf->parent, leaf->branch);
  /* `centers` may have grown. */
  leaf->stale |= 1U << (slot >> leaf->stale_shift) | leaf->roaming;
}

/* The same for one that has moved, and is likely to again. */
CULL_INLINE void cull_leaf_mark_moved(cull_leaf *leaf, uint32_t slot) {
  cull_leaf_mark(leaf, slot);
  leaf->moved[slot % CULL_MAX_SORTED / CULL_LANES] |= (uint16_t)(1U << slot % CULL_LANES);
}

/* For after the leaf's storage may have been replaced. */
CULL_INLINE void cull_leaf_note_storage(cull_leaf *leaf) {
  leaf->parent->columns[leaf->branch] = leaf->columns;
  if (leaf->stale) cull_node_mark(leaf->parent, leaf->branch);
}
/* Recomputes the counts above a node, and marks the way to it as stale. */
CULL_PRIVATE void cull_node_recount_above(cull_node *node);

/* Calls `visit` on each leaf in and below these branches, until it returns false. */
typedef bool cull_leaf_visitor(void *context, cull_leaf *leaf);
CULL_PRIVATE bool cull_node_each_leaf(const cull_node *node, unsigned branches,
                                      cull_leaf_visitor *visit, void *context);

#endif
