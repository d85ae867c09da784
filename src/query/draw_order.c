#include "draw_order.h"

#include "sort.h"

#include <math.h>

/* A pass over this many words of a bitmap costs about as much as sorting one sprite. */
#define WORDS_PER_SPRITE 3
/* Comparing every pair is quickest up to this many. */
#define FEW 16

CULL_INLINE cull_sprite *sprite_of(const cull_draw_order *order, uint32_t id) {
  return cull_id_map_at(&order->sprites, id);
}

void cull_draw_order_init(cull_draw_order *order, cull_order_rule rule) {
  *order = (cull_draw_order){.rule = rule};
  order->sprites.value_size =
      rule == CULL_BY_BOTTOM ? sizeof(cull_sprite) : offsetof(cull_sprite, top);
}

void cull_draw_order_free(cull_draw_order *order, cull_memory *memory) {
  cull_id_map_free(&order->sprites, memory);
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
  cull_id_map_erase(&order->sprites, memory, id);
}

void cull_draw_order_set_depth(cull_draw_order *order, uint32_t id, double depth) {
  cull_sprite *sprite = sprite_of(order, id);
  order->with_depth += (uint32_t)(depth != 0) - (uint32_t)(sprite->depth != 0);
  sprite->depth = depth;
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

/* Edges that are equal on paper, such as 16 and 10.3 + 5.7, must tie. So the sum is rounded to 40
 * bits, and to no finer than 2^-30. */
CULL_INLINE double bottom_of(const cull_sprite *sprite) {
  double bottom = sprite->top + sprite->height;
  if (fabs(bottom) < 0x1p10) return (bottom + 0x1.8p22) - 0x1.8p22;
  uint64_t bits;
  memcpy(&bits, &bottom, sizeof bits);
  bits = (bits + 0x1000) & ~(uint64_t)0x1FFF;
  memcpy(&bottom, &bits, sizeof bits);
  return bottom;
}

CULL_INLINE uint32_t *write_key(uint32_t *row, double key) {
  uint64_t bits = cull_double_order(key);
  row[0] = (uint32_t)(bits >> 32);
  row[1] = (uint32_t)bits;
  return row + 2;
}

typedef struct {
  double depth, bottom;
  uint32_t serial, id;
} drawn;

CULL_INLINE bool is_before(const drawn *a, const drawn *b) {
  return (a->depth < b->depth) |
         ((a->depth == b->depth) &
          ((a->bottom < b->bottom) | ((a->bottom == b->bottom) & (a->serial < b->serial))));
}

/* Each sprite's position is the number that come before it, which takes no branch to count. */
static void sort_few(const cull_draw_order *order, uint32_t *ids, uint32_t count) {
  drawn list[FEW];
  for (uint32_t i = 0; i < count; i++) {
    const cull_sprite *sprite = sprite_of(order, ids[i]);
    list[i] = (drawn){sprite->depth, order->rule == CULL_BY_BOTTOM ? bottom_of(sprite) : 0,
                      order->rule == CULL_ANY_ORDER ? i : sprite->serial, ids[i]};
  }
  uint32_t positions[FEW] = {0};
  for (uint32_t i = 1; i < count; i++) {
    uint32_t position = 0;
    for (uint32_t j = 0; j < i; j++) {
      bool is_first = is_before(&list[i], &list[j]);
      positions[j] += is_first;
      position += !is_first;
    }
    positions[i] = position;
  }
  for (uint32_t i = 0; i < count; i++) ids[positions[i]] = list[i].id;
}

bool cull_draw_order_sort(const cull_draw_order *order, cull_workspace *workspace) {
  const cull_array *list = &((cull_band *)workspace->bands.at)->ids;
  uint32_t *ids = list->at;
  if (list->count < 2) return true;
  if (list->count <= FEW) {
    sort_few(order, ids, (uint32_t)list->count);
    return true;
  }
  if (order->rule != CULL_ANY_ORDER && !sort_by_serial(order, workspace, ids, list->count))
    return false;
  bool by_bottom = order->rule == CULL_BY_BOTTOM;
  unsigned width = (order->with_depth ? 2U : 0U) + (by_bottom ? 2U : 0U);
  if (width == 0) return true;
  uint32_t *rows = cull_workspace_take(workspace, &workspace->sort_keys, list->count * width,
                                       sizeof *rows),
           *row = rows;
  if (!rows) return false;
  for (size_t i = 0; i < list->count; i++) {
    const cull_sprite *sprite = sprite_of(order, ids[i]);
    if (order->with_depth) row = write_key(row, sprite->depth);
    if (by_bottom) row = write_key(row, bottom_of(sprite));
  }
  return cull_sort_by_rows(workspace, ids, list->count, rows, width);
}

bool cull_draw_order_renumber(cull_draw_order *order, cull_workspace *workspace) {
  const cull_array *list = &((cull_band *)workspace->bands.at)->ids;
  uint32_t *ids = list->at;
  if (list->count && !sort_by_serial(order, workspace, ids, list->count)) return false;
  for (order->last_serial = 0; order->last_serial < list->count; order->last_serial++)
    sprite_of(order, ids[order->last_serial])->serial = order->last_serial + 1;
  return true;
}
