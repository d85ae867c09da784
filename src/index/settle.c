#include "settle.h"

#include "item.h"
#include "moves.h"
#include "order.h"

/* Times the overlap that the last sort left; and where most items move, so that no sort lasts. */
#define LOOSEST 1.25F
#define LOOSEST_IN_MOTION 1.75F
/* About a fifth of what a sort costs. */
#define MOST_IDLE_REFITS 128

/* Of these stale blocks, those that the items which move would not fill if they were together. */
static unsigned count_idle_refits(uint32_t stale, unsigned movers) {
  unsigned blocks = stale == UINT32_MAX ? 0 : cull_count_bits(stale),
           needed = movers / CULL_LANES + 2;
  return movers > 0 && blocks > needed ? blocks - needed : 0;
}

void cull_settle_leaf(const cull_index *index, cull_leaf *leaf) {
  if (cull_leaf_holds_outliers(leaf)) {
    leaf->stale = 0;
    return;
  }
  cull_node *node = leaf->parent;
  const uint32_t stale = leaf->stale;
  if (leaf->churn > leaf->count / 2) cull_leaf_tighten(leaf);
  vec3 box[2];
  const bool sorts = leaf->count > CULL_LANES && cull_index_sorts(index, leaf->count);
  const unsigned movers = sorts ? cull_leaf_count_movers(leaf) : 0;
  const float overlap = cull_leaf_refit(leaf, sorts && 4 * movers <= leaf->count, box);
  cull_node_set_box(node, leaf->branch, box);
  if (!sorts) return;
  const bool in_motion = 2 * movers > leaf->count;
  if (!in_motion) leaf->idle_refits += count_idle_refits(stale, movers);
  /* An overlap that has halved says that the leaf is no longer what was sorted. */
  if (overlap > (in_motion ? LOOSEST_IN_MOTION : LOOSEST) * leaf->sorted_overlap ||
      2 * overlap < leaf->sorted_overlap || leaf->idle_refits > MOST_IDLE_REFITS)
    node->unsorted |= 1U << leaf->branch;
}

static void refit(const cull_index *index, cull_node *node) {
  CULL_EACH_BIT (branch, node->stale) {
    if (cull_node_has_leaf(node, branch)) {
      cull_leaf *leaf = node->children[branch].leaf;
      if (leaf->stale) cull_settle_leaf(index, leaf);
      node->summaries[branch] = leaf->summary;
      continue;
    }
    cull_node *child = node->children[branch].node;
    refit(index, child);
    vec3 box[2];
    memcpy(box, child->own_box, sizeof box);
    cull_bounds_merge(&child->bounds, box);
    cull_node_set_box(node, branch, box);
    cull_summary summary = CULL_EMPTY_SUMMARY;
    CULL_EACH_BIT (below, child->leaf_branches | child->node_branches)
      cull_summary_include(&summary, &child->summaries[below]);
    node->summaries[branch] = summary;
    node->unsorted = (node->unsorted & ~(1U << branch)) | (unsigned)(child->unsorted != 0)
                                                              << branch;
  }
  node->stale = 0;
}

/* Each time from another branch on, so that none waits for ever. False when the credit runs out. */
static bool sort_leaves(cull_index *index, cull_node *node) {
  unsigned later = node->unsorted & UINT32_MAX << index->settle_count % (CULL_BRANCHES + 1);
  while (node->unsorted) {
    unsigned branch =
        cull_lowest_bit(node->unsorted & later ? node->unsorted & later : node->unsorted);
    cull_child child = node->children[branch];
    if (cull_node_has_node(node, branch)) {
      if (!sort_leaves(index, child.node)) return false;
    } else if (cull_index_sorts(index, child.leaf->count)) {
      if (index->sort_credit < child.leaf->count) return false;
      index->sort_credit -= child.leaf->count;
      cull_leaf_sort(child.leaf, &index->directory);
    }
    node->unsorted ^= 1U << branch;
  }
  return true;
}

void cull_index_settle(cull_index *index) {
  if (cull_index_is_settled(index)) return;
  cull_index_apply_moves(index);
  refit(index, &index->top);
  sort_leaves(index, &index->top);
  index->settle_count++;
  if (index->sort_credit > CULL_MAX_SORTED) index->sort_credit = CULL_MAX_SORTED;
}
