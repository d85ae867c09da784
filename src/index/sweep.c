#include "sweep.h"

#include "item.h"
#include "tree.h"

typedef struct {
  cull_index *index;
  const float *centers;
  uint32_t first_id, count;
} sweep;

static bool list_stray(cull_index *index, uint32_t id) {
  if (!cull_array_reserve(&index->memory, &index->strays, 1, sizeof id)) return false;
  ((uint32_t *)index->strays.at)[index->strays.count++] = id;
  return true;
}

static bool sweep_leaf(const sweep *job, cull_leaf *leaf) {
  bool outliers = cull_leaf_holds_outliers(leaf), listed = true;
  for (uint32_t slot = 0; slot < leaf->count && listed; slot++) {
    uint32_t id = leaf->columns.ids[slot], record = id - job->first_id;
    if (record >= job->count) continue;
    const float *center = job->centers + (size_t)record * 3;
    if (cull_leaf_covers(leaf, center) ||
        (!outliers && !isnan(center[0]) && cull_tree_in_cells(job->index, leaf, center)))
      cull_leaf_write_center(leaf, slot, center);
    else
      listed = list_stray(job->index, id);
  }
  if (!outliers) cull_leaf_tighten_centers(leaf);
  return listed;
}

static bool sweep_node(const sweep *job, cull_node *node) {
  bool listed = true;
  for (unsigned branches = node->leaf_branches | node->node_branches; branches && listed;
       branches &= branches - 1) {
    unsigned branch = cull_lowest_bit(branches);
    cull_child child = node->children[branch];
    if (cull_node_has_node(node, branch)) {
      listed = sweep_node(job, child.node);
      cull_node_attach_node(node, branch, child.node);
    } else {
      listed = sweep_leaf(job, child.leaf);
      cull_node_attach_leaf(node, branch, child.leaf);
    }
  }
  return listed;
}

bool cull_sweep_positions(cull_index *index, const float *centers, uint32_t first_id,
                          uint32_t count) {
  index->strays.count = 0;
  return sweep_node(&(sweep){index, centers, first_id, count}, &index->top);
}
