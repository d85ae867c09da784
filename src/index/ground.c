#include "ground.h"

#include "tree.h"

#define SAMPLES 32
/* Items carried to the tree where they now belong, with each change. */
#define CARRIED 16
/* Leaves looked at for such items, with each change. */
#define AUDITED 4

/* Distinct centres, so that a pool parked on one spot counts once. */
typedef struct {
  float along[3][SAMPLES];
  int count;
} samples;

static void add_sample(samples *centers, const float *center) {
  for (int i = 0; i < centers->count; i++)
    if (centers->along[0][i] == center[0] && centers->along[1][i] == center[1] &&
        centers->along[2][i] == center[2])
      return;
  for (int axis = 0; axis < 3; axis++) centers->along[axis][centers->count] = center[axis];
  centers->count++;
}

static void sort_floats(float *values, int count) {
  for (int sorted = 1; sorted < count; sorted++) {
    float value = values[sorted];
    int at = sorted;
    for (; at > 0 && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}

/* The typical range of a quarter of the values. Unlike their whole range, it ignores the gap to a
 * cluster that lies far off, however many are in it. Sorts `values`. */
static float spread_of(float *values, int count) {
  sort_floats(values, count);
  float ranges[SAMPLES] = {0};
  int step = (count + 2) / 4;
  for (int i = 0; i + step < count; i++) ranges[i] = values[i + step] - values[i];
  sort_floats(ranges, count - step);
  return ranges[(count - step) / 2];
}

/* Leaves out the thinnest axis, if that is `advantage` times thinner than the one left out now. */
static void fit_ground(cull_index *index, samples *centers, float advantage) {
  if (centers->count < 2) return;
  vec3 spread;
  for (int axis = 0; axis < 3; axis++)
    spread[axis] = spread_of(centers->along[axis], centers->count);
  unsigned up = cull_lowest_bit(~(unsigned)index->options.axes), thinnest = up;
  for (unsigned axis = 0; axis < 3; axis++)
    if (spread[axis] < spread[thinnest]) thinnest = axis;
  if (index->options.picks_axes && spread[thinnest] * advantage < spread[up]) up = thinnest;
  index->options.axes = (cull_axes)(7U & ~(1U << up));
  /* Four times the world's thickness, or an eighth of its width. */
  float reach = glm_max(16 * spread[up], glm_vec3_max(spread) / 2),
        middle = centers->along[up][centers->count / 2];
  bool known = centers->count > SAMPLES / 4;
  index->ground.up_axis = up;
  index->ground.low = known ? middle - reach : -INFINITY;
  index->ground.high = known ? middle + reach : INFINITY;
}

/* Golden-ratio steps, since even ones would fall in step with the rows of a grid. */
static uint32_t sample_position(uint32_t sample, uint32_t count) {
  return (uint32_t)((uint64_t)(uint32_t)(sample * 0x9E3779B9U) * count >> 32);
}

static bool wants_sample(const samples *centers, uint32_t tries) {
  return centers->count < SAMPLES && tries < 8 * SAMPLES;
}

void cull_ground_find(cull_index *index, const cull_item *items, uint32_t count) {
  if (!cull_index_is_quadtree(index) || count <= index->options.capacity) return;
  samples centers = {.count = 0};
  for (uint32_t i = 0; wants_sample(&centers, i); i++)
    add_sample(&centers, items[sample_position(i, count)].center);
  fit_ground(index, &centers, 1);
  index->ground.changes_until_review = count / 4;
}

/* The item at this position, counting through the leaves in order. `root` gets the top's branch. */
static cull_location location_at(const cull_node *node, uint32_t position, unsigned *root) {
  for (;;) {
    unsigned branch = 0;
    for (; position >= node->counts[branch]; branch++) position -= node->counts[branch];
    if (!node->parent) *root = branch;
    if (!cull_node_has_node(node, branch))
      return (cull_location){node->children[branch].leaf, position};
    node = node->children[branch].node;
  }
}

static uint32_t count_in_trees(const cull_index *index) {
  return cull_node_count(&index->top, 0, CULL_ROOT_COUNT);
}

/* False if it stays where it is. */
static bool carry(cull_index *index, cull_location location) {
  cull_item item = cull_leaf_read(location.leaf, location.slot);
  /* Or the leaf would go on taking moves to where this item is. */
  location.leaf->churn = location.leaf->count;
  if (!cull_tree_relocate(index, location, &item)) return false;
  cull_tree_split_if_full(index, item.id);
  return true;
}

/* Carries one item that is on the wrong side of the slab, or else steps back past one leaf. */
static bool audit_step(cull_index *index) {
  uint32_t *position = &index->ground.left_to_audit;
  if (*position > count_in_trees(index)) *position = count_in_trees(index);
  if (*position == 0) return false;
  unsigned root = CULL_TREE_BRANCH;
  cull_location location = location_at(&index->top, *position - 1, &root);
  bool all_within = cull_ground_root_for(index, location.leaf->centers[0]) == CULL_TREE_BRANCH &&
                    cull_ground_root_for(index, location.leaf->centers[1]) == CULL_TREE_BRANCH;
  if (root == CULL_TREE_BRANCH && all_within) {
    *position -= location.slot + 1;
    return false;
  }
  for (int looks = 0; looks < CULL_DEFAULT_CAPACITY; looks++) {
    cull_item item = cull_leaf_read(location.leaf, location.slot);
    --*position;
    if (cull_ground_root_for(index, item.center) != root) {
      bool carried = carry(index, location);
      /* One that comes down joins the items before this position, which all move up by one. */
      *position += carried && root == CULL_ALOFT_BRANCH;
      return carried;
    }
    if (location.slot-- == 0) break;
  }
  return false;
}

static void resample(cull_index *index) {
  cull_node *top = &index->top;
  uint32_t count = count_in_trees(index);
  index->ground.changes_until_review = count / 4 + SAMPLES;
  if (count < 4) return;
  samples centers = {.count = 0};
  for (uint32_t i = 0; wants_sample(&centers, i); i++) {
    unsigned root;
    cull_location location = location_at(top, sample_position(i, count), &root);
    cull_item item = cull_leaf_read(location.leaf, location.slot);
    add_sample(&centers, item.center);
  }
  cull_axes old_axes = index->options.axes;
  fit_ground(index, &centers, 3);
  if (count <= index->options.capacity) {
    index->ground.low = -INFINITY;
    index->ground.high = INFINITY;
  }
  if (index->options.axes != old_axes && cull_node_has_node(top, CULL_TREE_BRANCH)) {
    cull_node *root = top->children[CULL_TREE_BRANCH].node;
    cull_node_detach(top, CULL_TREE_BRANCH);
    cull_node_attach_node(top, CULL_RETIRED_BRANCH, root);
  }
  index->ground.left_to_audit = count;
  index->ground.changes_until_review = 0;
}

void cull_ground_review(cull_index *index) {
  const cull_node *top = &index->top;
  if (top->counts[CULL_RETIRED_BRANCH] > 0) {
    unsigned root;
    for (int i = 0; i < CARRIED && top->counts[CULL_RETIRED_BRANCH] > 0; i++)
      if (!carry(index, location_at(top, count_in_trees(index) - 1, &root))) return;
  } else if (index->ground.left_to_audit > 0) {
    for (int carried = 0, passed = 0; carried < CARRIED && passed < AUDITED;)
      audit_step(index) ? carried++ : passed++;
    if (index->ground.left_to_audit == 0)
      index->ground.changes_until_review = count_in_trees(index) / 4 + SAMPLES;
  } else {
    resample(index);
  }
}
