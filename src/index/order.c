/* The items are halved again and again, at a multiple of sixteen, as in a k-d tree (Bentley,
 * "Multidimensional Binary Search Trees Used for Associative Searching", 1975). */
#include "order.h"

#define KEY_BITS 14

/* The highest key that has no more than `wanted` below it, found bit by bit. Counting takes no
 * branch and no store, and the compiler does it in vectors. `keys` is padded to whole blocks. */
static int16_t find_pivot(const int16_t *keys, unsigned count, unsigned wanted, unsigned *below) {
  int16_t pivot = 0;
  *below = 0;
  for (int bit = KEY_BITS - 1; bit >= 0 && *below != wanted; bit--) {
    const int16_t tried = (int16_t)(pivot | 1 << bit);
    int16_t counts[CULL_LANES / 2] = {0}, total = 0;
    for (size_t first = 0; first < count; first += CULL_LANES / 2)
      for (size_t i = 0; i < CULL_LANES / 2; i++)
        counts[i] = (int16_t)(counts[i] + (keys[first + i] < tried));
    for (size_t i = 0; i < CULL_LANES / 2; i++) total = (int16_t)(total + counts[i]);
    pivot = (int16_t)((unsigned)total <= wanted ? tried : pivot);
    *below = (unsigned)total <= wanted ? (unsigned)total : *below;
  }
  return pivot;
}

/* Puts the `wanted` least along the best axis first. `worth` weighs the width along each. */
CULL_NOINLINE static void halve(vec4 *centers, float *worth, uint16_t *slots, unsigned count,
                                unsigned wanted) {
  vec4 low, high;
  glm_vec4_broadcast(FLT_MAX, low);
  glm_vec4_broadcast(-FLT_MAX, high);
  for (unsigned i = 0; i < count; i++) {
    glm_vec4_minv(low, centers[slots[i]], low);
    glm_vec4_maxv(high, centers[slots[i]], high);
  }
  vec3 widths, gains;
  glm_vec3_sub(high, low, widths);
  glm_vec3_mul(widths, worth, gains);
  const int axis = gains[0] >= gains[1] && gains[0] >= gains[2] ? 0 : gains[1] >= gains[2] ? 1 : 2;
  const float start = low[axis], scale = ((1 << KEY_BITS) - 2) / glm_max(widths[axis], 1e-30F);
  int16_t keys[CULL_MAX_SORTED + CULL_LANES];
  for (unsigned i = 0; i < count; i++)
    keys[i] = (int16_t)((centers[slots[i]][axis] - start) * scale);
  for (size_t i = 0; i < CULL_LANES; i++) keys[count + i] = INT16_MAX;
  unsigned below;
  const int16_t pivot = find_pivot(keys, count, wanted, &below);
  uint16_t parted[CULL_MAX_SORTED];
  for (unsigned i = 0, left = 0, ties = wanted - below; i < count; i++) {
    const unsigned takes_tie = (keys[i] == pivot) & (ties > 0),
                   goes_left = (keys[i] < pivot) | takes_tie;
    parted[(wanted + i - left) ^ (((wanted + i - left) ^ left) & (0 - goes_left))] = slots[i];
    left += goes_left;
    ties -= takes_tie;
  }
  memcpy(slots, parted, count * sizeof *slots);
}

/* Orders the slots from `first` to `end`. */
static void split(vec4 *centers, float *worth, uint16_t *slots, unsigned first, unsigned end) {
  const unsigned first_block = first / CULL_LANES,
                 blocks = (end + CULL_LANES - 1) / CULL_LANES - first_block;
  if (blocks < 2 || first == end) return;
  const unsigned middle = (first_block + (blocks + 1) / 2) * CULL_LANES;
  halve(centers, worth, slots + first, end - first, middle - first);
  split(centers, worth, slots, first, middle);
  split(centers, worth, slots, middle, end);
}

void cull_leaf_sort(cull_leaf *leaf, const cull_id_map *directory) {
  const unsigned count = leaf->count;
  CULL_ASSERT(count > 0 && count <= CULL_MAX_SORTED);
  cull_item items[CULL_MAX_SORTED];
  vec4 centers[CULL_MAX_SORTED];
  uint16_t slots[CULL_MAX_SORTED];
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
    slots[moves ? --moving : still++] = (uint16_t)slot;
  }
  /* Parting long items along their length gains little. A query adds its own size to theirs, which
   * is taken to be a share of the leaf's. */
  glm_vec3_sub(leaf->centers[1], leaf->centers[0], reach);
  const float query_size = glm_vec3_max(reach) / 16 + 1e-30F;
  for (int axis = 0; axis < 3; axis++)
    worth[axis] = query_size / (query_size + worth[axis] / (float)count);
  split(centers, worth, slots, 0, still);
  split(centers, worth, slots, still, count);
  for (unsigned slot = 0; slot < count; slot++) {
    const cull_item *item = &items[slots[slot]];
    cull_leaf_write(leaf, slot, item);
    ((cull_location *)cull_id_map_at(directory, item->id))->slot = slot;
  }
  memset(leaf->moved, 0, sizeof leaf->moved);
  leaf->idle_refits = 0;
  leaf->stale = UINT32_MAX;
  vec3 box[2];
  leaf->sorted_overlap = cull_leaf_refit(leaf, false, box);
}
