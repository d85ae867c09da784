#include "probe.h"

#include "../index/settle.h"
#include "filters.h"

/* The lanes that are still to be visited, and how near each is. */
typedef struct {
  unsigned lanes;
  float entries[CULL_LANES];
} waiting;

/* A lone box is not worth a test, since what is in it gets its own. */
CULL_INLINE bool skips_test(const cull_probe *probe, unsigned lanes, waiting *found) {
  found->lanes = lanes;
  if (probe->fits_floats && lanes & (lanes - 1)) return false;
  memset(found->entries, 0, sizeof found->entries);
  return true;
}

/* False when none is left within reach. */
CULL_INLINE bool take_nearest(const cull_probe *probe, waiting *found, unsigned *nearest) {
  if (!found->lanes) return false;
  *nearest = cull_lowest_bit(found->lanes);
  CULL_EACH_BIT (lane, found->lanes & (found->lanes - 1))
    *nearest = found->entries[lane] < found->entries[*nearest] ? lane : *nearest;
  found->lanes ^= 1U << *nearest;
  return found->entries[*nearest] <= probe->test.reach;
}

CULL_INLINE void visit_block(cull_probe *probe, const cull_columns *columns, uint32_t first,
                             uint32_t count) {
  waiting items;
  if (!skips_test(probe, cull_first_lanes(count - first), &items))
    items.lanes &= probe->index->kernel->probe_items[probe->kind](
        &probe->test, &columns->blocks[first / CULL_LANES], items.entries);
  for (unsigned lane; take_nearest(probe, &items, &lane);)
    if (columns->layers[first + lane] & probe->layers)
      probe->try_item(probe, columns, first + lane);
}

static void visit_leaf(cull_probe *probe, const cull_columns *columns, uint32_t count) {
  for (uint32_t first = 0; first < count; first += CULL_BATCH_ITEMS) {
    waiting blocks;
    if (!skips_test(probe, cull_first_lanes((count - first + CULL_LANES - 1) / CULL_LANES),
                    &blocks))
      blocks.lanes &= probe->index->kernel->probe_bounds[probe->kind](
          &probe->test, &columns->bounds[first / CULL_BATCH_ITEMS], blocks.entries);
    for (unsigned block; take_nearest(probe, &blocks, &block);)
      visit_block(probe, columns, first + block * CULL_LANES, count);
  }
}

static void visit_node(cull_probe *probe, const cull_node *node);

CULL_INLINE void visit_branch(cull_probe *probe, const cull_node *node, unsigned branch) {
  if (!(node->summaries[branch].any_layers & probe->layers)) return;
  if (cull_node_has_node(node, branch))
    visit_node(probe, node->children[branch].node);
  else
    visit_leaf(probe, &node->columns[branch], node->counts[branch]);
}

static void visit_node(cull_probe *probe, const cull_node *node) {
  /* The top node's own are the outliers. */
  if (node->counts[CULL_OWN] && node->parent) visit_branch(probe, node, CULL_OWN);
  waiting branches;
  if (!skips_test(probe, cull_node_occupied(node), &branches))
    branches.lanes &= probe->index->kernel->probe_bounds[probe->kind](&probe->test, &node->bounds,
                                                                      branches.entries);
  for (unsigned branch; take_nearest(probe, &branches, &branch);) visit_branch(probe, node, branch);
}

void cull_probe_run(cull_probe *probe, cull_vec point, double reach) {
  const cull_index *index = probe->index;
  CULL_ASSERT(cull_index_is_settled(index));
  probe->fits_floats = cull_vec_magnitude(point) <= CULL_SQUARE_RANGE;
  if (probe->fits_floats) cull_vec_to_floats(point, probe->test.point);
  probe->test.slack = cull_slack_at(point);
  cull_probe_set_reach(probe, reach);
  const cull_columns *outliers = &index->top.columns[CULL_OUTLIER_BRANCH];
  for (uint32_t slot = 0; slot < index->outliers.count; slot++)
    if (outliers->layers[slot] & probe->layers) probe->try_item(probe, outliers, slot);
  visit_node(probe, &index->top);
}
