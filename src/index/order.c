/* The items are halved again and again, at a multiple of sixteen, as in a k-d tree (Bentley,
 * "Multidimensional Binary Search Trees Used for Associative Searching", 1975). */
#include "order.h"

/* A word is a position along the axis that is being split, and then a slot. */
#define SLOT_BITS 9
#define SLOT_MASK (CULL_MAX_SORTED - 1U)
#define STEPS 0x1p22F

/* Puts the `wanted` least of some distinct words first (Hoare, "Algorithm 65: Find", 1961). The
 * partition has no branch that could be guessed wrong. */
static void select_least(uint32_t *words, unsigned count, unsigned wanted) {
  while (wanted > 0 && wanted < count) {
    /* The middle of three, or the greater of two, so that each side gets a word. */
    uint32_t a = words[0], b = words[count - 1], c = words[count / 2];
    uint32_t low = a < b ? a : b, high = a < b ? b : a;
    uint32_t pivot = count == 2 || c > high ? high : c < low ? low : c;
    unsigned below = 0;
    for (unsigned i = 0; i < count; i++) {
      uint32_t word = words[i];
      words[i] = words[below];
      words[below] = word;
      below += word < pivot;
    }
    if (wanted <= below)
      count = below;
    else
      words += below, count -= below, wanted -= below;
  }
}

/* Orders the words from `first` to `end`. `worth` weighs the width along each axis. */
static void split(vec4 *centers, float *worth, uint32_t *words, unsigned first, unsigned end) {
  unsigned first_block = first / CULL_LANES,
           blocks = (end + CULL_LANES - 1) / CULL_LANES - first_block;
  if (blocks < 2 || first == end) return;
  vec4 low, high;
  glm_vec4_broadcast(FLT_MAX, low);
  glm_vec4_broadcast(-FLT_MAX, high);
  for (unsigned i = first; i < end; i++) {
    glm_vec4_minv(low, centers[words[i] & SLOT_MASK], low);
    glm_vec4_maxv(high, centers[words[i] & SLOT_MASK], high);
  }
  glm_vec4_sub(high, low, high);
  vec3 gains;
  glm_vec3_mul(high, worth, gains);
  const int axis = gains[0] >= gains[1] && gains[0] >= gains[2] ? 0 : gains[1] >= gains[2] ? 1 : 2;
  const float start = low[axis], scale = STEPS / glm_max(high[axis], 1e-30F);
  for (unsigned i = first; i < end; i++) {
    uint32_t slot = words[i] & SLOT_MASK;
    words[i] = (uint32_t)(int32_t)((centers[slot][axis] - start) * scale) << SLOT_BITS | slot;
  }
  unsigned middle = (first_block + (blocks + 1) / 2) * CULL_LANES;
  select_least(words + first, end - first, middle - first);
  split(centers, worth, words, first, middle);
  split(centers, worth, words, middle, end);
}

void cull_leaf_sort(cull_leaf *leaf, const cull_id_map *directory) {
  const unsigned count = leaf->count;
  CULL_ASSERT(count > 0 && count <= CULL_MAX_SORTED);
  cull_item items[CULL_MAX_SORTED];
  vec4 centers[CULL_MAX_SORTED];
  uint32_t words[CULL_MAX_SORTED];
  /* Two sets of blocks over one space cost a query more than one, which pays only if many are
   * still. */
  const bool parts_movers = 2 * cull_leaf_count_movers(leaf) <= count;
  unsigned still = 0, moving = count;
  vec3 reach, worth = GLM_VEC3_ZERO_INIT;
  for (unsigned slot = 0; slot < count; slot++) {
    items[slot] = cull_leaf_read(leaf, slot);
    CULL_PREFETCH(cull_id_map_at(directory, items[slot].id));
    glm_vec4(items[slot].center, 0, centers[slot]);
    cull_item_reach(&items[slot], reach);
    glm_vec3_add(worth, reach, worth);
    bool moves = parts_movers && leaf->moved[slot / CULL_LANES] >> slot % CULL_LANES & 1;
    words[moves ? --moving : still++] = slot;
  }
  /* Parting long items along their length gains little. A query adds its own size to theirs, which
   * is taken to be a share of the leaf's. */
  glm_vec3_sub(leaf->centers[1], leaf->centers[0], reach);
  const float query_size = glm_vec3_max(reach) / 16 + 1e-30F;
  for (int axis = 0; axis < 3; axis++)
    worth[axis] = query_size / (query_size + worth[axis] / (float)count);
  split(centers, worth, words, 0, still);
  split(centers, worth, words, still, count);
  for (unsigned slot = 0; slot < count; slot++) {
    const cull_item *item = &items[words[slot] & SLOT_MASK];
    cull_leaf_write(leaf, slot, item);
    ((cull_location *)cull_id_map_at(directory, item->id))->slot = slot;
  }
  memset(leaf->moved, 0, sizeof leaf->moved);
  leaf->idle_refits = 0;
  leaf->stale = UINT32_MAX;
  vec3 box[2];
  leaf->sorted_overlap = cull_leaf_refit(leaf, box);
}
