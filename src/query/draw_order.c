#include "draw_order.h"

#include "sort.h"

/* A pass over this many words of a bitmap costs about as much as sorting one sprite. */
#define WORDS_PER_SPRITE 3
/* Comparing every pair is quickest up to this many. */
#define FEW 32
#define STEPS 0x1p25

CULL_INLINE cull_sprite *sprite_of(const cull_draw_order *order, uint32_t id) {
  return cull_id_map_at(&order->sprites, id);
}

void cull_draw_order_init(cull_draw_order *order, cull_order_rule rule) {
  *order = (cull_draw_order){.rule = rule, .pivots.value_size = sizeof(float)};
  order->sprites.value_size =
      rule == CULL_BY_BOTTOM ? sizeof(cull_sprite) : offsetof(cull_sprite, top);
}

void cull_draw_order_free(cull_draw_order *order, cull_memory *memory) {
  cull_id_map_free(&order->sprites, memory);
  cull_id_map_free(&order->pivots, memory);
  order->last_serial = order->with_depth = 0;
}

bool cull_draw_order_add(cull_draw_order *order, cull_memory *memory, uint32_t first,
                         uint32_t count) {
  if (cull_id_map_range_length(&order->sprites, first, count) == count) return true;
  if (!cull_id_map_insert_range(&order->sprites, memory, first, count)) return false;
  for (uint32_t id = first; id - first < count; id++)
    if (!sprite_of(order, id)->serial) sprite_of(order, id)->serial = ++order->last_serial;
  return true;
}

void cull_draw_order_remove(cull_draw_order *order, cull_memory *memory, uint32_t id) {
  if (!cull_id_map_find(&order->sprites, id)) return;
  cull_draw_order_set_depth(order, id, 0);
  cull_draw_order_set_pivot(order, memory, id, NAN);
  cull_id_map_erase(&order->sprites, memory, id);
}

void cull_draw_order_set_depth(cull_draw_order *order, uint32_t id, double depth) {
  cull_sprite *sprite = sprite_of(order, id);
  order->with_depth += (uint32_t)(depth != 0) - (uint32_t)(sprite->depth != 0);
  sprite->depth = depth;
}

bool cull_draw_order_set_pivot(cull_draw_order *order, cull_memory *memory, uint32_t id,
                               float pivot) {
  float *held = cull_id_map_find(&order->pivots, id);
  if (isnan(pivot)) {
    if (held) cull_id_map_erase(&order->pivots, memory, id);
    return true;
  }
  if (!held) held = cull_id_map_insert(&order->pivots, memory, id, 1);
  if (held) *held = pivot;
  return held != NULL;
}

/* Serials are distinct, so in a bitmap of them a sprite's position is the number of bits below its
 * own. */
static bool sort_by_serial(const cull_draw_order *order, cull_workspace *workspace, uint32_t *ids,
                           size_t count) {
  size_t word_count = order->last_serial / 64 + 1;
  bool by_bitmap = word_count <= WORDS_PER_SPRITE * count;
  uint64_t *words = cull_workspace_take(workspace, &workspace->words, count, sizeof *words);
  uint64_t *spare = cull_workspace_take(workspace, &workspace->spare_words,
                                        by_bitmap ? 2 * word_count : count, sizeof *spare);
  if (!words || !spare) return false;
  const cull_draw_order copy = *order;
  for (size_t i = 0; i < count; i++)
    words[i] = (uint64_t)sprite_of(&copy, ids[i])->serial << 32 | ids[i];
  if (!by_bitmap) {
    cull_sort_words(words, spare, count);
    for (size_t i = 0; i < count; i++) ids[i] = (uint32_t)words[i];
    return true;
  }
  uint64_t *bits = memset(spare, 0, word_count * sizeof *bits), *below = spare + word_count,
           total = 0;
  for (size_t i = 0; i < count; i++) bits[words[i] >> 38] |= (uint64_t)1 << (words[i] >> 32) % 64;
  for (size_t at = 0; at < word_count; at++) {
    below[at] = total;
    total += cull_count_bits(bits[at]);
  }
  for (size_t i = 0; i < count; i++) {
    uint64_t at = words[i] >> 38, lower = ((uint64_t)1 << (words[i] >> 32) % 64) - 1;
    ids[below[at] + cull_count_bits(bits[at] & lower)] = (uint32_t)words[i];
  }
  return true;
}

typedef struct {
  double bottom;
  float rounding;
  uint32_t serial, id;
} edge;

/* Edges that are equal on paper, such as 16 and 10.3 + 5.7, must tie. */
CULL_INLINE bool is_before(const edge *a, const edge *b) {
  bool ties = fabs(a->bottom - b->bottom) <= (double)a->rounding + b->rounding;
  return ties ? a->serial < b->serial : a->bottom < b->bottom;
}

/* A merge sort, which needs no ties to be transitive. The low half of a word is its edge's
 * position. */
static void sort_exactly(const edge *edges, uint64_t *words, uint64_t *spare, size_t count) {
  if (count < 2) return;
  const size_t half = count / 2;
  sort_exactly(edges, words, spare, half);
  sort_exactly(edges, words + half, spare, count - half);
  for (size_t i = 0; i < half; i++) spare[i] = words[i];
  for (size_t left = 0, right = half; left < half;) {
    size_t to = left + right - half;
    bool takes_right =
        right < count && is_before(&edges[(uint32_t)words[right]], &edges[(uint32_t)spare[left]]);
    words[to] = takes_right ? words[right++] : spare[left++];
  }
}

/* Each word's position is the number of those below it, which takes no branch to count. */
static void sort_few(uint64_t *words, uint32_t count) {
  int32_t keys[FEW], positions[FEW] = {0};
  for (uint32_t i = 0; i < FEW; i++) keys[i] = INT32_MAX;
  for (uint32_t i = 0; i < count; i++) keys[i] = (int32_t)((words[i] >> 32) * FEW + i);
  for (uint32_t first = 0; first < count; first += 8)
    for (uint32_t other = 0; other < count; other++)
      for (size_t i = first; i < first + (size_t)8; i++) positions[i] += keys[other] < keys[i];
  for (uint32_t i = 0; i < count; i++) words[positions[i]] = (uint64_t)(keys[i] / FEW) << 32 | i;
}

/* By even steps from the highest edge to the lowest, and then exactly where those are close. */
static bool sort_by_bottom(const cull_draw_order *order, cull_workspace *workspace, uint32_t *ids,
                           uint32_t count) {
  edge *edges = cull_workspace_take(workspace, &workspace->sort_keys, count, sizeof *edges);
  uint64_t *words = cull_workspace_take(workspace, &workspace->words, count, sizeof *words);
  uint64_t *spare = cull_workspace_take(workspace, &workspace->spare_words, count, sizeof *spare);
  if (!edges || !words || !spare) return false;
  const cull_draw_order copy = *order;
  double least = DBL_MAX, most = -DBL_MAX, loosest = 0;
  for (uint32_t i = 0; i < count; i++) {
    const cull_sprite *sprite = sprite_of(&copy, ids[i]);
    double bottom = cull_min(sprite->top + sprite->height, 1e300);
    double rounding = sprite->rounding + 0x1p-48 * cull_min(fabs(sprite->top), 1e30);
    const float *pivot = copy.pivots.count ? cull_id_map_find(&copy.pivots, ids[i]) : NULL;
    if (pivot) {
      bottom = sprite->top + sprite->own_y + *pivot;
      rounding += 0x1p-23 * (fabsf(sprite->own_y) + fabsf(*pivot));
    }
    edges[i] = (edge){bottom, (float)rounding, sprite->serial, ids[i]};
    least = cull_min(least, bottom), most = cull_max(most, bottom),
    loosest = cull_max(loosest, rounding);
  }
  const double scale = STEPS / cull_max(most - least, 1e-200);
  for (uint32_t i = 0; i < count; i++)
    words[i] = (uint64_t)(int64_t)((edges[i].bottom - least) * scale) << 32 | i;
  if (count <= FEW)
    sort_few(words, count);
  else
    cull_sort_words(words, spare, count);
  const uint64_t close = (uint64_t)(int64_t)cull_min(2 + 2 * loosest * scale, 2 * STEPS);
  for (uint32_t start = 0, end; start < count; start = end) {
    for (end = start + 1; end < count && (words[end] >> 32) - (words[end - 1] >> 32) <= close;)
      end++;
    if (end - start > 1) sort_exactly(edges, words + start, spare, end - start);
  }
  for (uint32_t i = 0; i < count; i++) ids[i] = edges[(uint32_t)words[i]].id;
  return true;
}

/* Keeps the order at each depth. */
static bool sort_by_depth(const cull_draw_order *order, cull_workspace *workspace, uint32_t *ids,
                          size_t count) {
  uint32_t *rows = cull_workspace_take(workspace, &workspace->sort_keys, 2 * count, sizeof *rows);
  if (!rows) return false;
  for (size_t i = 0; i < count; i++) {
    uint64_t bits = cull_double_order(sprite_of(order, ids[i])->depth);
    rows[2 * i] = (uint32_t)(bits >> 32);
    rows[2 * i + 1] = (uint32_t)bits;
  }
  return cull_sort_by_rows(workspace, ids, count, rows, 2);
}

bool cull_draw_order_sort(const cull_draw_order *order, cull_workspace *workspace) {
  const cull_array *list = &((cull_band *)workspace->bands.at)->ids;
  uint32_t *ids = list->at, count = (uint32_t)list->count;
  if (count < 2) return true;
  return (order->rule != CULL_AS_ADDED || sort_by_serial(order, workspace, ids, count)) &&
         (order->rule != CULL_BY_BOTTOM || sort_by_bottom(order, workspace, ids, count)) &&
         (!order->with_depth || sort_by_depth(order, workspace, ids, count));
}

bool cull_draw_order_renumber(cull_draw_order *order, cull_workspace *workspace) {
  const cull_array *list = &((cull_band *)workspace->bands.at)->ids;
  uint32_t *ids = list->at;
  if (list->count && !sort_by_serial(order, workspace, ids, list->count)) return false;
  for (order->last_serial = 0; order->last_serial < list->count; order->last_serial++)
    sprite_of(order, ids[order->last_serial])->serial = order->last_serial + 1;
  return true;
}
