/* Each sort takes two counting passes over as many leading bits as will part nearly all of its
 * values. What still shares those bits is then sorted a group at a time, and most groups are pairs.
 */
#include "sort.h"

#include "../geometry/floats.h"

#define WIDEST_DIGIT 11
/* An insertion sort is quickest up to this many. */
#define FEW 20
/* A position shares 32 bits with a digit. */
#define POSITION_BITS (32 - WIDEST_DIGIT)

typedef uint32_t counters[1 << WIDEST_DIGIT];

/* Two digits of this width have some sixteen values for each element. */
static unsigned digit_bits(size_t count) {
  unsigned bits = (cull_highest_bit(count) + 5) / 2;
  return bits < WIDEST_DIGIT ? bits : WIDEST_DIGIT;
}

CULL_INLINE void counts_to_starts(uint32_t *low, uint32_t *high, unsigned bits) {
  uint32_t low_start = 0, high_start = 0;
  for (uint32_t digit = 0; digit < 1U << bits; digit++) {
    uint32_t low_count = low[digit], high_count = high[digit];
    low[digit] = low_start;
    high[digit] = high_start;
    low_start += low_count;
    high_start += high_count;
  }
}

CULL_INLINE void insertion_sort(uint64_t *words, size_t count) {
  for (size_t sorted = 1; sorted < count; sorted++) {
    uint64_t word = words[sorted];
    size_t at = sorted;
    for (; at > 0 && words[at - 1] > word; at--) words[at] = words[at - 1];
    words[at] = word;
  }
}

/* Apart from its caller, which recurses, because of the counters' size. */
CULL_NOINLINE static void sort_by_two_digits(uint64_t *words, uint64_t *spare, size_t count,
                                             uint64_t least, unsigned shift, unsigned bits) {
  counters low, high;
  uint32_t mask = (1U << bits) - 1;
  memset(low, 0, sizeof *low << bits);
  memset(high, 0, sizeof *high << bits);
  for (size_t i = 0; i < count; i++) {
    uint64_t digits = (words[i] - least) >> shift;
    low[digits & mask]++;
    high[digits >> bits]++;
  }
  counts_to_starts(low, high, bits);
  for (size_t i = 0; i < count; i++) spare[low[(words[i] - least) >> shift & mask]++] = words[i];
  for (size_t i = 0; i < count; i++) words[high[(spare[i] - least) >> shift >> bits]++] = spare[i];
}

void cull_sort_words(uint64_t *words, uint64_t *spare, size_t count) {
  if (count <= FEW) {
    insertion_sort(words, count);
    return;
  }
  uint64_t least = UINT64_MAX, most = 0;
  for (size_t i = 0; i < count; i++) {
    least = words[i] < least ? words[i] : least;
    most = words[i] > most ? words[i] : most;
  }
  unsigned bits = digit_bits(count), range_bits = cull_highest_bit((most - least) | 1) + 1;
  unsigned shift = range_bits > 2 * bits ? range_bits - 2 * bits : 0;
  sort_by_two_digits(words, spare, count, least, shift, bits);
  for (size_t at = 1; at < count; at++) {
    if (words[at - 1] <= words[at]) continue;
    uint64_t digits = (words[at] - least) >> shift;
    size_t start = at - 1;
    while (start > 0 && (words[start - 1] - least) >> shift == digits) start--;
    while (at + 1 < count && (words[at + 1] - least) >> shift == digits) at++;
    cull_sort_words(words + start, spare, at + 1 - start);
  }
}

static bool take_words(cull_workspace *workspace, size_t count, uint64_t **words,
                       uint64_t **spare) {
  *words = cull_workspace_take(workspace, &workspace->words, count, sizeof **words);
  *spare = cull_workspace_take(workspace, &workspace->spare_words, count, sizeof **spare);
  return *words && *spare;
}

/* Distances crowd into their last few octaves, so digits come from even steps and not from bits. */
typedef struct {
  float least, scale;
} steps;

CULL_INLINE uint32_t step_of(steps grid, float key) {
  return (uint32_t)(int32_t)((key - grid.least) * grid.scale);
}

static steps steps_over(float *keys, size_t count, unsigned bits) {
  vec4 least[2], most[2];
  glm_vec4_copy(keys + count - 8, least[0]), glm_vec4_copy(keys + count - 4, least[1]);
  memcpy(most, least, sizeof most);
  for (size_t i = 0; i + 8 <= count; i += 8) {
    glm_vec4_minv(least[0], keys + i, least[0]), glm_vec4_minv(least[1], keys + i + 4, least[1]);
    glm_vec4_maxv(most[0], keys + i, most[0]), glm_vec4_maxv(most[1], keys + i + 4, most[1]);
  }
  float low = glm_min(glm_vec4_min(least[0]), glm_vec4_min(least[1]));
  double range = (double)glm_max(glm_vec4_max(most[0]), glm_vec4_max(most[1])) - low;
  return (steps){low, (float)(((1U << bits) - 2) / cull_max(range, 1e-30))};
}

/* Leaves the keys' positions in `order`, sorted by step. */
static void order_by_step(const float *keys, uint32_t count, steps grid, unsigned bits,
                          uint32_t *order, uint32_t *spare) {
  counters low, high;
  uint32_t mask = (1U << bits) - 1;
  memset(low, 0, sizeof *low << bits);
  memset(high, 0, sizeof *high << bits);
  for (uint32_t i = 0; i < count; i++) {
    uint32_t step = order[i] = step_of(grid, keys[i]);
    low[step & mask]++;
    high[step >> bits]++;
  }
  counts_to_starts(low, high, bits);
  for (uint32_t i = 0; i < count; i++)
    spare[low[order[i] & mask]++] = order[i] >> bits << POSITION_BITS | i;
  for (uint32_t i = 0; i < count; i++)
    order[high[spare[i] >> POSITION_BITS]++] = spare[i] & ((1U << POSITION_BITS) - 1);
}

CULL_INLINE uint64_t word_of(const cull_band *band, size_t position) {
  return (uint64_t)cull_float_order(((const float *)band->keys.at)[position]) << 32 |
         ((const uint32_t *)band->ids.at)[position];
}

bool cull_sort_band(cull_workspace *workspace, cull_band *band) {
  CULL_ASSERT(band->keys.count == band->ids.count);
  size_t count = band->ids.count;
  uint32_t *ids = band->ids.at;
  float *keys = band->keys.at;
  uint64_t *words, *spare;
  if (count < 2) return true;
  if (!take_words(workspace, count, &words, &spare)) return false;
  if (count <= FEW || count > 1U << POSITION_BITS) {
    for (size_t i = 0; i < count; i++) words[i] = word_of(band, i);
    cull_sort_words(words, spare, count);
    for (size_t i = 0; i < count; i++) ids[i] = (uint32_t)words[i];
    return true;
  }
  uint32_t *order = cull_workspace_take(workspace, &workspace->sort_keys, 2 * count, sizeof *order);
  if (!order) return false;
  uint32_t *sorted = order + count;
  unsigned bits = digit_bits(2 * count);
  steps grid = steps_over(keys, count, 2 * bits);
  order_by_step(keys, (uint32_t)count, grid, bits, order, sorted);
  float last = -INFINITY;
  for (size_t at = 0; at < count; at++) {
    float key = keys[order[at]];
    sorted[at] = ids[order[at]];
    if (key <= last) {
      uint32_t step = step_of(grid, key);
      size_t start = at - 1;
      while (start > 0 && step_of(grid, keys[order[start - 1]]) == step) start--;
      while (at + 1 < count && step_of(grid, keys[order[at + 1]]) == step) at++;
      for (size_t i = start; i <= at; i++) words[i - start] = word_of(band, order[i]);
      cull_sort_words(words, spare, at + 1 - start);
      for (size_t i = start; i <= at; i++) sorted[i] = (uint32_t)words[i - start];
    }
    last = key;
  }
  memcpy(ids, sorted, count * sizeof *ids);
  return true;
}

/* The low half of each word is a row's number. */
static void sort_rows(uint64_t *words, uint64_t *spare, size_t count, const uint32_t *rows,
                      unsigned width, unsigned column) {
  uint32_t differing = 0, first = rows[(size_t)(uint32_t)words[0] * width + column];
  for (size_t i = 0; i < count; i++) {
    uint32_t row = (uint32_t)words[i], key = rows[(size_t)row * width + column];
    words[i] = (uint64_t)key << 32 | row;
    differing |= key ^ first;
  }
  if (differing) cull_sort_words(words, spare, count);
  for (size_t start = 0, end; start < count && column + 1 < width; start = end) {
    for (end = start + 1; end < count && words[end] >> 32 == words[start] >> 32;) end++;
    if (end - start > 1) sort_rows(words + start, spare, end - start, rows, width, column + 1);
  }
}

bool cull_sort_by_rows(cull_workspace *workspace, uint32_t *ids, size_t count, const uint32_t *rows,
                       unsigned width) {
  uint64_t *words, *spare;
  if (count < 2) return true;
  if (!take_words(workspace, count, &words, &spare)) return false;
  for (size_t i = 0; i < count; i++) words[i] = i;
  sort_rows(words, spare, count, rows, width, 0);
  memcpy(spare, ids, count * sizeof *ids);
  for (size_t i = 0; i < count; i++)
    memcpy(&ids[i], (const char *)spare + (uint32_t)words[i] * sizeof *ids, sizeof *ids);
  return true;
}
