#include "tree.h"

#include "build.h"
#include "ground.h"
#include "settle.h"

cull_leaf *cull_tree_reserve(cull_index *index, cull_node *node, unsigned branch, uint32_t extra) {
  CULL_ASSERT(!cull_node_has_node(node, branch));
  cull_leaf *leaf = node->children[branch].leaf;
  if (!leaf) {
    leaf = cull_leaf_create(&index->memory, extra);
    if (!leaf) return NULL;
    cull_node_attach_leaf(node, branch, leaf);
    cull_node_recount_above(node);
    return leaf;
  }
  if (!cull_leaf_reserve(&index->memory, leaf, extra)) return NULL;
  cull_leaf_note_storage(leaf);
  return leaf;
}

/* Puts a node around both `child` and a key that lies outside it: how the tree grows. */
static cull_node *widen(cull_index *index, cull_node *child, const cull_key *key) {
  cull_node *parent = child->parent;
  unsigned branch = child->branch;
  cull_cell cell = cull_cell_around((cull_axes)child->cell.axes, &child->cell.corner, key);
  if (cell.level >= cull_node_level_limit(parent, branch) || cell.level <= child->cell.level)
    return child;
  if (child->cell.takes_any_size) cull_cell_take_any_size(&cell);
  cull_node *node = cull_node_create(&index->memory, &cell);
  if (!node) return NULL;
  unsigned child_branch = cull_cell_child(&cell, &child->cell.corner);
  for (unsigned width = CULL_BRANCHES / 2; width > 0; width /= 2)
    cull_node_set_width(node, (child_branch ^ width) & ~(width - 1), width);
  cull_node_attach_node(node, child_branch, child);
  cull_node_attach_node(parent, branch, node);
  cull_node_recount_above(parent);
  index->may_be_too_deep = index->options.max_depth < CULL_TOP_LEVEL;
  return node;
}

cull_leaf *cull_tree_find_room(cull_index *index, const cull_item *item) {
  cull_key key = cull_key_of(item->center);
  cull_node *node = &index->top;
  unsigned branch = cull_ground_root_for(index, item->center);
  while (cull_node_has_node(node, branch)) {
    node = node->children[branch].node;
    if (!cull_cell_holds(&node->cell, &key)) node = widen(index, node, &key);
    if (!node) return NULL;
    const cull_cell *cell = &node->cell;
    unsigned child = cell->split ? cull_cell_child_by_trait(cell, item->id, item->extent)
                                 : cull_cell_child(cell, &key);
    branch = cull_cell_finds_large(cell, item->extent) ? CULL_OWN : node->branch_of[child];
  }
  return cull_tree_reserve(index, node, branch, 1);
}

static void count_upwards(const cull_leaf *leaf, uint32_t change) {
  unsigned branch = leaf->branch;
  for (cull_node *node = leaf->parent; node; branch = node->branch, node = node->parent)
    node->counts[branch] += change;
}

void cull_tree_append(cull_index *index, cull_leaf *leaf, const cull_item *item) {
  CULL_ASSERT(cull_index_has(index, item->id));
  *cull_directory_find(&index->directory, item->id) = (cull_location){leaf, leaf->count};
  cull_leaf_append(leaf, item);
  count_upwards(leaf, 1);
  cull_leaf_include(leaf, item);
  cull_leaf_mark(leaf, leaf->count - 1);
  index->sort_credit += CULL_CREDIT_FOR_SLOT;
}

/* Makes leaves of the nodes that growth at the root has pushed down to max_depth. */
static void flatten_below(cull_index *index, cull_node *node, unsigned child_depth) {
  for (unsigned branches = node->node_branches; branches; branches &= branches - 1) {
    unsigned branch = cull_lowest_bit(branches);
    if (child_depth < index->options.max_depth)
      flatten_below(index, node->children[branch].node, child_depth + 1);
    else
      cull_build_again(index, node, branch, 1);
  }
}

static void split_above(cull_index *index, uint32_t id, bool leniently) {
  if (index->may_be_too_deep) {
    index->may_be_too_deep = false;
    flatten_below(index, &index->top, 0);
  }
  cull_leaf *leaf = cull_directory_find(&index->directory, id)->leaf;
  cull_node *node = leaf->parent;
  uint32_t capacity = cull_build_capacity(index, node);
  if (leaf->count <= capacity + (leniently ? capacity / 2 : 0)) return;
  unsigned width = node->width[leaf->branch];
  if (width > 1 || cull_build_can_deepen(index, node, leaf->branch))
    cull_build_again(index, node, leaf->branch, width);
}

void cull_tree_split_if_full(cull_index *index, uint32_t id) {
  split_above(index, id, false);
}

void cull_tree_fill_gap(cull_index *index, cull_location location) {
  CULL_ASSERT(location.slot < location.leaf->count);
  cull_leaf *leaf = location.leaf;
  uint32_t last = --leaf->count;
  count_upwards(leaf, (uint32_t)-1);
  cull_leaf_mark(leaf, last);
  if (location.slot == last) return;
  cull_leaf_mark(leaf, location.slot);
  cull_item moved = cull_leaf_read(leaf, last);
  cull_leaf_write(leaf, location.slot, &moved);
  cull_directory_find(&index->directory, moved.id)->slot = location.slot;
}

/* Merges the largest part of the tree around this branch that would half fill a leaf. */
static bool merge_around(cull_index *index, cull_node *node, unsigned branch) {
  uint32_t limit = index->options.capacity / 2;
  if (node->counts[branch] > limit) return false;
  bool merges = false;
  while (node->parent && node->parent->counts[node->branch] <= limit) {
    branch = node->branch;
    node = node->parent;
    merges = true;
  }
  unsigned width = node->width[branch];
  uint32_t count = node->counts[branch];
  for (; node->parent && branch != CULL_OWN && width < CULL_BRANCHES; width *= 2) {
    uint32_t beside = cull_node_count(node, branch ^ width, width);
    if (count + beside > limit) break;
    count += beside;
    branch &= ~width;
    merges = true;
  }
  return merges && cull_build_again(index, node, branch, width);
}

/* Takes out a node that holds nothing but one other node. */
static void skip_if_idle(cull_index *index, cull_node *node) {
  unsigned branches = node->node_branches;
  if (!node->parent || node->branch == CULL_OWN || node->leaf_branches ||
      !cull_node_occupied(node) || branches & (branches - 1))
    return;
  cull_node *child = node->children[cull_lowest_bit(branches)].node;
  cull_node_detach(node, child->branch);
  cull_node_attach_node(node->parent, node->branch, child);
  cull_node_recount_above(node->parent);
  cull_node_free(&index->memory, node);
}

/* Whatever fills a gap stretches the box of that block. So the gap is first passed to the nearest
 * of the leaf's last items. Returns where it is then. */
static cull_location pass_gap_on(cull_index *index, cull_location gap) {
  cull_leaf *leaf = gap.leaf;
  if (gap.slot + CULL_LANES >= leaf->count || !cull_index_sorts(index, leaf->count)) return gap;
  cull_item gone = cull_leaf_read(leaf, gap.slot);
  uint32_t nearest = leaf->count - 1;
  float least = INFINITY;
  for (uint32_t slot = leaf->count - CULL_LANES; slot < leaf->count; slot++) {
    const cull_block *block = &leaf->columns.blocks[slot / CULL_LANES];
    float distance = 0;
    CULL_UNROLLED for (int axis = 0; axis < 3; axis++) distance +=
        fabsf(block->center[axis][slot % CULL_LANES] - gone.center[axis]);
    nearest = distance < least ? slot : nearest;
    least = glm_min(distance, least);
  }
  cull_item item = cull_leaf_read(leaf, nearest);
  cull_leaf_write(leaf, gap.slot, &item);
  cull_leaf_mark(leaf, gap.slot);
  cull_directory_find(&index->directory, item.id)->slot = gap.slot;
  return (cull_location){leaf, nearest};
}

void cull_tree_vacate(cull_index *index, cull_location location) {
  cull_leaf *leaf = location.leaf;
  cull_node *node = leaf->parent;
  unsigned branch = leaf->branch;
  cull_tree_fill_gap(index, pass_gap_on(index, location));
  index->sort_credit += CULL_CREDIT_FOR_SLOT;
  if (leaf->count == 0) {
    cull_node_free_branches(&index->memory, node, 1U << branch);
    while (node->parent && node->parent->counts[node->branch] == 0) {
      branch = node->branch;
      node = node->parent;
      cull_node_free_branches(&index->memory, node, 1U << branch);
    }
    cull_node_recount_above(node);
    if (!merge_around(index, node, branch)) skip_if_idle(index, node);
  } else if (!merge_around(index, node, branch)) {
    cull_leaf_trim(&index->memory, leaf);
    cull_leaf_note_storage(leaf);
    leaf->churn++;
  }
}

bool cull_tree_in_cells(const cull_index *index, const cull_leaf *leaf, const float *center) {
  const cull_node *node = leaf->parent;
  unsigned root = cull_ground_root_for(index, center);
  if (!node->parent) return root == leaf->branch;
  bool is_aloft = node->cell.axes == CULL_AXES_XYZ && index->options.axes != CULL_AXES_XYZ;
  if (is_aloft != (root == CULL_ALOFT_BRANCH)) return false;
  cull_key key = cull_key_of(center);
  return cull_cell_holds(&node->cell, &key) &&
         (leaf->branch == CULL_OWN || node->cell.split ||
          node->branch_of[cull_cell_child(&node->cell, &key)] == leaf->branch);
}

bool cull_tree_relocate(cull_index *index, cull_location location, const cull_item *item) {
  cull_leaf *leaf = cull_tree_find_room(index, item);
  if (!leaf || leaf == location.leaf) return false;
  cull_tree_append(index, leaf, item);
  cull_tree_vacate(index, location);
  /* Items that drift would in time take every leaf past its capacity, and halve it for good. */
  split_above(index, item->id, true);
  return true;
}

bool cull_tree_size_suits(const cull_leaf *leaf, const float *extent) {
  const cull_node *node = leaf->parent;
  if (!node->parent) return true;
  bool is_large = leaf->branch == CULL_OWN || node->cell.takes_any_size;
  while (node->cell.takes_any_size) node = node->parent;
  return cull_cell_finds_large(&node->cell, extent) == is_large &&
         !cull_cell_finds_large(&node->parent->cell, extent);
}

void cull_tree_replace(cull_index *index, cull_location location, const cull_item *item) {
  CULL_ASSERT(location.leaf->columns.ids[location.slot] == item->id);
  cull_leaf *leaf = location.leaf;
  bool stays =
      cull_tree_size_suits(leaf, item->extent) &&
      (cull_leaf_covers(leaf, item->center) || cull_tree_in_cells(index, leaf, item->center));
  if (!stays && cull_tree_relocate(index, location, item)) return;
  cull_leaf_write(leaf, location.slot, item);
  cull_leaf_include(leaf, item);
  cull_leaf_mark_moved(leaf, location.slot);
  leaf->churn++;
  index->sort_credit += CULL_CREDIT_FOR_MOVE;
}
