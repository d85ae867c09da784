/* The items are halved again and again, at a multiple of sixteen, as in a k-d tree (Bentley,
 * "Multidimensional Binary Search Trees Used for Associative Searching", 1975). Their half sizes
 * count as three more dimensions, so that a long wall does not swell a block of small things. */
#include "order.h"

/* A word is a position along the dimension that is being split, and then a slot. */
#define SLOT_BITS 9
#define SLOT_MASK (CULL_MAX_SORTED - 1U)
#define STEPS 0x1p22F

typedef struct {
  vec4 at[2]; /* the centre and the half size; each fourth value is 0 */
} point;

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

/* Orders the words from `first` to `end`. */
static void split(point *points, uint32_t *words, unsigned first, unsigned end) {
  unsigned first_block = first / CULL_LANES,
           blocks = (end + CULL_LANES - 1) / CULL_LANES - first_block;
  if (blocks < 2 || first == end) return;
  point low = points[words[first] & SLOT_MASK], high = low;
  for (unsigned i = first + 1; i < end; i++) {
    point *next = &points[words[i] & SLOT_MASK];
    glm_vec4_minv(low.at[0], next->at[0], low.at[0]),
        glm_vec4_minv(low.at[1], next->at[1], low.at[1]);
    glm_vec4_maxv(high.at[0], next->at[0], high.at[0]),
        glm_vec4_maxv(high.at[1], next->at[1], high.at[1]);
  }
  unsigned widest = 0;
  float width = 0;
  for (unsigned i = 0; i < 7; i++) {
    float side = high.at[i / 4][i % 4] - low.at[i / 4][i % 4];
    if (side > width) width = side, widest = i;
  }
  const float start = low.at[widest / 4][widest % 4], scale = STEPS / glm_max(width, 1e-30F);
  for (unsigned i = first; i < end; i++) {
    uint32_t slot = words[i] & SLOT_MASK;
    words[i] = (uint32_t)(int32_t)((points[slot].at[widest / 4][widest % 4] - start) * scale)
                   << SLOT_BITS |
               slot;
  }
  unsigned middle = (first_block + (blocks + 1) / 2) * CULL_LANES;
  select_least(words + first, end - first, middle - first);
  split(points, words, first, middle);
  split(points, words, middle, end);
}

void cull_leaf_sort(cull_leaf *leaf, const cull_id_map *directory) {
  const unsigned count = leaf->count;
  CULL_ASSERT(count > 0 && count <= CULL_MAX_SORTED);
  cull_item items[CULL_MAX_SORTED];
  point points[CULL_MAX_SORTED];
  uint32_t words[CULL_MAX_SORTED];
  /* Two sets of blocks over one space cost a query more than one, which pays only if many are
   * still. */
  const bool parts_movers = 2 * cull_leaf_count_movers(leaf) <= count;
  unsigned still = 0, moving = count;
  for (unsigned slot = 0; slot < count; slot++) {
    items[slot] = cull_leaf_read(leaf, slot);
    CULL_PREFETCH(cull_id_map_at(directory, items[slot].id));
    glm_vec4(items[slot].center, 0, points[slot].at[0]);
    cull_item_reach(&items[slot], points[slot].at[1]);
    points[slot].at[1][3] = 0;
    bool moves = parts_movers && leaf->moved[slot / CULL_LANES] >> slot % CULL_LANES & 1;
    words[moves ? --moving : still++] = slot;
  }
  split(points, words, 0, still);
  split(points, words, still, count);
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
