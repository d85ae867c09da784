#include "node.h"

void cull_node_detach(cull_node *node, unsigned branch) {
  if (branch == CULL_OWN)
    glm_aabb_invalidate(node->own_box);
  else
    cull_bounds_unset(&node->bounds, branch);
  node->stale &= ~(1U << branch);
  node->unsorted &= ~(1U << branch);
  node->leaf_branches &= ~(1U << branch);
  node->node_branches &= ~(1U << branch);
  node->children[branch].leaf = NULL;
  node->counts[branch] = 0;
  node->summaries[branch] = CULL_EMPTY_SUMMARY;
}

void cull_node_set_width(cull_node *node, unsigned branch, unsigned width) {
  CULL_ASSERT(width > 0 && branch % width == 0 && branch + width <= CULL_BRANCHES + 1);
  node->width[branch] = (uint8_t)width;
  memset(&node->branch_of[branch], (int)branch, width);
}

void cull_node_init(cull_node *node, const cull_cell *cell) {
  memset(node, 0, sizeof *node);
  node->cell = *cell;
  for (unsigned branch = 0; branch <= CULL_OWN; branch++) {
    cull_node_detach(node, branch);
    node->width[branch] = 1;
    node->branch_of[branch] = (uint8_t)branch;
  }
}

cull_node *cull_node_create(cull_memory *memory, const cull_cell *cell) {
  cull_node *node = cull_memory_allocate_aligned(memory, sizeof *node);
  if (node) cull_node_init(node, cell);
  return node;
}

void cull_node_free_branches(cull_memory *memory, cull_node *node, unsigned branches) {
  for (branches &= node->leaf_branches | node->node_branches; branches; branches &= branches - 1) {
    unsigned branch = cull_lowest_bit(branches);
    if (cull_node_has_node(node, branch))
      cull_node_free(memory, node->children[branch].node);
    else
      cull_leaf_free(memory, node->children[branch].leaf);
    cull_node_detach(node, branch);
  }
}

void cull_node_free(cull_memory *memory, cull_node *node) {
  cull_node_free_branches(memory, node, ~0U);
  cull_memory_free_aligned(memory, node, sizeof *node);
}

void cull_node_attach_leaf(cull_node *node, unsigned branch, cull_leaf *leaf) {
  CULL_ASSERT(!cull_node_has_node(node, branch));
  leaf->parent = node;
  leaf->branch = branch;
  node->children[branch].leaf = leaf;
  node->leaf_branches |= 1U << branch;
  node->columns[branch] = leaf->columns;
  node->counts[branch] = leaf->count;
  node->stale |= 1U << branch;
}

uint32_t cull_node_count(const cull_node *node, unsigned first_branch, unsigned width) {
  uint32_t count = 0;
  for (unsigned branch = first_branch; branch < first_branch + width; branch++)
    count += node->counts[branch];
  return count;
}

void cull_node_attach_node(cull_node *node, unsigned branch, cull_node *child) {
  CULL_ASSERT(!cull_node_has_leaf(node, branch));
  child->parent = node;
  child->branch = branch;
  node->children[branch].node = child;
  node->node_branches |= 1U << branch;
  node->counts[branch] = cull_node_count(child, 0, CULL_BRANCHES + 1);
  node->stale |= 1U << branch;
}

void cull_node_recount_above(cull_node *node) {
  for (; node->parent; node = node->parent) cull_node_attach_node(node->parent, node->branch, node);
}

bool cull_node_each_leaf(const cull_node *node, unsigned branches, cull_leaf_visitor *visit,
                         void *context) {
  for (branches &= node->leaf_branches | node->node_branches; branches; branches &= branches - 1) {
    unsigned branch = cull_lowest_bit(branches);
    cull_child child = node->children[branch];
    if (!(cull_node_has_node(node, branch) ? cull_node_each_leaf(child.node, ~0U, visit, context)
                                           : visit(context, child.leaf)))
      return false;
  }
  return true;
}
