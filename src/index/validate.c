/* Checks every invariant of an index, the slow way. */
#include "item.h"
#include "settle.h"

static bool box_holds(const cull_box *outer, const cull_box *inner) {
  cull_box both = cull_box_merge(outer, inner);
  for (int axis = 0; axis < 3; axis++)
    if (both.min.at[axis] != outer->min.at[axis] || both.max.at[axis] != outer->max.at[axis])
      return false;
  return true;
}

typedef struct {
  uint32_t hidden, oriented, meshes;
} tally;

static bool summary_holds(cull_summary outer, const cull_summary *inner) {
  return outer.least_size <= inner->least_size && outer.most_size >= inner->most_size &&
         !(inner->any_layers & ~outer.any_layers) &&
         !(outer.common_layers & ~inner->common_layers) &&
         outer.has_spheres >= inner->has_spheres && outer.has_oriented >= inner->has_oriented;
}

static const char *check_leaf(const cull_index *index, const cull_node *node, unsigned branch,
                              const cull_box *bounds, tally *counts) {
  const cull_leaf *leaf = node->children[branch].leaf;
  if (leaf->parent != node || leaf->branch != branch) return "a leaf does not know its place";
  if (leaf->count != node->counts[branch] || leaf->count > leaf->capacity)
    return "a leaf's count is wrong";
  if (memcmp(&leaf->columns, &node->columns[branch], sizeof leaf->columns) != 0)
    return "a node has stale columns";
  bool outliers = cull_leaf_holds_outliers(leaf);
  if (!outliers && !summary_holds(node->summaries[branch], &leaf->summary))
    return "a leaf is outside its summary";
  if (leaf->stale && !outliers) return "a leaf is stale";
  if (leaf->count == 0 && !outliers) return "a leaf is empty";
  for (uint32_t slot = 0; slot < leaf->count; slot++) {
    cull_item item = cull_leaf_read(leaf, slot);
    const cull_location *location = cull_directory_find(&index->directory, item.id);
    if (!location || location->leaf != leaf || location->slot != slot)
      return "the directory lost an item";
    counts->hidden += item.layers == 0;
    cull_shape shape = outliers ? *cull_outlier_at(index, slot) : cull_shape_from_item(&item);
    counts->oriented += shape.kind == CULL_ITEM_ORIENTED;
    const cull_placement *placement = cull_id_map_find(&index->placements, leaf->columns.ids[slot]);
    counts->meshes += shape.kind == CULL_ITEM_ORIENTED && placement && placement->mesh;
    if ((shape.kind == CULL_ITEM_ORIENTED) != !!cull_id_map_find(&index->orientations, item.id))
      return "an item and its orientation have parted";
    if (outliers) continue;
    /* A compiler may fuse the sum of a size in one place and not in another. */
    cull_leaf grown = *leaf;
    grown.summary.least_size = grown.summary.least_size * 0.999F - FLT_MIN;
    grown.summary.most_size = grown.summary.most_size * 1.001F + FLT_MIN;
    cull_summary own = cull_summary_of(&item);
    if (!cull_leaf_covers(leaf, item.center) || !summary_holds(grown.summary, &own))
      return "an item is outside its leaf's centres or summary";
    double magnitude = cull_vec_magnitude(shape.center) + cull_vec_magnitude(shape.half_size);
    cull_box box = cull_box_grown(&shape.box, cull_max(0, CULL_ITEM_PADDING * magnitude - 1e-36));
    if (!box_holds(bounds, &box)) return "an item is outside a box above it";
    cull_box block = cull_bounds_box(&leaf->columns.bounds[slot / CULL_BATCH_ITEMS],
                                     slot % CULL_BATCH_ITEMS / CULL_LANES);
    if (!box_holds(&block, &box)) return "an item is outside its block's box";
  }
  return NULL;
}

static const char *check_branches(const cull_node *node) {
  if (node->stale) return "a node is stale";
  if (node->unsorted & ~(node->leaf_branches | node->node_branches))
    return "an empty branch waits to be sorted";
  if (node->leaf_branches & node->node_branches) return "a branch has two children";
  unsigned starts = 1U << CULL_OWN;
  for (unsigned branch = 0; branch < CULL_BRANCHES; branch += node->width[branch]) {
    unsigned width = node->width[branch];
    if (width == 0 || width & (width - 1) || branch % width)
      return "a span of cells is not aligned";
    if (width > 1 && cull_node_has_node(node, branch)) return "a node covers several cells";
    for (unsigned cell = branch; cell < branch + width; cell++)
      if (node->branch_of[cell] != branch) return "a cell leads to the wrong branch";
    starts |= 1U << branch;
  }
  return (node->leaf_branches | node->node_branches) & ~starts ? "a child is in mid-span" : NULL;
}

static const char *check_node(const cull_index *index, const cull_node *node,
                              const cull_box *bounds, tally *counts) {
  const char *fault = check_branches(node);
  for (unsigned branch = 0; branch <= CULL_OWN && !fault; branch++) {
    if (!cull_node_has_leaf(node, branch) && !cull_node_has_node(node, branch)) {
      if (node->counts[branch] || node->children[branch].leaf)
        return "an empty branch holds something";
      continue;
    }
    cull_box box = branch == CULL_OWN ? *bounds : cull_node_branch_box(node, branch);
    if (!box_holds(bounds, &box)) return "a box is outside the one above it";
    if (cull_node_has_leaf(node, branch)) {
      fault = check_leaf(index, node, branch, &box, counts);
      continue;
    }
    const cull_node *child = node->children[branch].node;
    if (child->parent != node || child->branch != branch) return "a node does not know its place";
    if (child->cell.level >= cull_node_level_limit(node, branch)) return "levels do not fall";
    if (child->cell.takes_any_size != (branch == CULL_OWN || node->cell.takes_any_size))
      return "a node has the wrong rule for sizes";
    for (unsigned below = 0; below <= CULL_OWN; below++)
      if (!summary_holds(node->summaries[branch], &child->summaries[below]))
        return "a summary is outside the one above it";
    if (!node->counts[branch] ||
        cull_node_count(child, 0, CULL_BRANCHES + 1) != node->counts[branch])
      return "a node's count is wrong";
    fault = check_node(index, child, &box, counts);
  }
  return fault;
}

const char *cull_index_validate(const cull_index *index) {
  if (!cull_index_is_settled(index)) return "it is not settled";
  tally counts = {0, 0, 0};
  cull_box everything = cull_box_everything();
  const char *fault = check_node(index, &index->top, &everything, &counts);
  if (fault) return fault;
  if (cull_node_count(&index->top, 0, CULL_BRANCHES + 1) != cull_index_count(index))
    return "the tree and the directory differ in count";
  if (index->outliers.count != index->top.counts[CULL_OUTLIER_BRANCH])
    return "outliers are out of step";
  if (counts.oriented != index->orientations.count) return "an orientation has no item";
  if (counts.meshes != index->placements.count) return "a mesh has no item";
  return counts.hidden == index->hidden_count ? NULL : "the count of hidden items is wrong";
}
