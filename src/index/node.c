#include "node.h"

static void set_branch_box(cull_node *node, unsigned branch, vec3 box[2]) {
  for (int row = 0; row < 6; row++) node->bounds.rows[row][branch] = box[row / 3][row % 3];
}

void cull_node_detach(cull_node *node, unsigned branch) {
  vec3 nothing[2];
  glm_aabb_invalidate(nothing);
  if (branch != CULL_OWN) set_branch_box(node, branch, nothing);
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
  node->summaries[branch] = leaf->summary;
  if (branch == CULL_OWN || leaf->count == 0) return;
  vec3 box[2];
  cull_leaf_box(leaf, box);
  set_branch_box(node, branch, box);
}

static void box_of_node(cull_node *node, vec3 box[2]) {
  for (int axis = 0; axis < 3; axis++) {
    float *low = node->bounds.rows[axis], *high = node->bounds.rows[axis + 3];
    vec4 least, most;
    glm_vec4_minv(low, low + 4, least);
    glm_vec4_maxv(high, high + 4, most);
    for (int branch = 8; branch < CULL_BRANCHES; branch += 4) {
      glm_vec4_minv(least, low + branch, least);
      glm_vec4_maxv(most, high + branch, most);
    }
    box[0][axis] = glm_vec4_min(least);
    box[1][axis] = glm_vec4_max(most);
  }
  if (node->counts[CULL_OWN] == 0) return;
  vec3 own[2];
  if (cull_node_has_node(node, CULL_OWN))
    box_of_node(node->children[CULL_OWN].node, own);
  else
    cull_leaf_box(node->children[CULL_OWN].leaf, own);
  glm_aabb_merge(box, own, box);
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
  cull_summary summary = CULL_EMPTY_SUMMARY;
  for (unsigned below = child->leaf_branches | child->node_branches; below; below &= below - 1)
    cull_summary_include(&summary, &child->summaries[cull_lowest_bit(below)]);
  node->summaries[branch] = summary;
  if (branch == CULL_OWN) return;
  vec3 box[2];
  box_of_node(child, box);
  set_branch_box(node, branch, box);
}

/* Returns whether the branch's box had to grow. */
static bool grow_branch(cull_node *node, unsigned branch, vec3 box[2]) {
  bool grew = false;
  for (int axis = 0; axis < 3; axis++) {
    float *low = &node->bounds.rows[axis][branch], *high = &node->bounds.rows[axis + 3][branch];
    grew |= (box[0][axis] < *low) | (box[1][axis] > *high);
    *low = glm_min(*low, box[0][axis]);
    *high = glm_max(*high, box[1][axis]);
  }
  return grew;
}

void cull_node_grow_above(const cull_leaf *leaf) {
  vec3 box[2];
  cull_leaf_box(leaf, box);
  unsigned branch = leaf->branch;
  for (cull_node *node = leaf->parent; node; branch = node->branch, node = node->parent) {
    bool grew = cull_summary_include(&node->summaries[branch], &leaf->summary);
    if (branch != CULL_OWN && !grow_branch(node, branch, box) && !grew) return;
  }
}

void cull_node_refit_above(cull_node *node) {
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
