#include "id_set.h"

#include "sort.h"

/* Clearing this many words costs about as much as sorting one id. */
#define WORDS_PER_ID 8

CULL_INLINE uint32_t number_at(const cull_id_set *set, size_t at) {
  return at < set->numbers.count ? ((const uint32_t *)set->numbers.at)[at] : UINT32_MAX;
}

/* At least the highest bit. In eights, so that the compiler uses vectors. */
static uint32_t highest_bit(const uint32_t *ids, size_t count) {
  uint32_t partial[8] = {0}, all = 0;
  size_t at = 0;
  for (; at + 8 <= count; at += 8)
    for (size_t i = 0; i < 8; i++) partial[i] |= ids[at + i];
  for (; at < count; at++) all |= ids[at];
  for (size_t i = 0; i < 8; i++) all |= partial[i];
  return cull_id_bit(all);
}

static bool fill_thinly(cull_id_set *set, cull_memory *memory, cull_workspace *workspace,
                        const uint32_t *ids) {
  uint64_t *spare =
      cull_workspace_take(workspace, &workspace->spare_words, set->count, sizeof *spare);
  if (!spare || !cull_array_reserve(memory, &set->words, set->count, sizeof(uint64_t)) ||
      !cull_array_reserve(memory, &set->numbers, set->count, sizeof(uint32_t)))
    return false;
  uint64_t *words = set->words.at;
  uint32_t *numbers = set->numbers.at;
  for (size_t i = 0; i < set->count; i++) words[i] = cull_id_bit(ids[i]);
  cull_sort_words(words, spare, set->count);
  size_t used = 0;
  for (size_t i = 0; i < set->count; i++) {
    uint32_t bit = (uint32_t)words[i];
    if (used == 0 || numbers[used - 1] != bit / 64) {
      numbers[used] = bit / 64;
      words[used++] = 0;
    }
    words[used - 1] |= (uint64_t)1 << bit % 64;
  }
  set->words.count = set->numbers.count = used;
  return true;
}

bool cull_id_set_fill(cull_id_set *set, cull_memory *memory, cull_workspace *workspace,
                      const cull_array *ids) {
  const uint32_t *list = ids->at;
  size_t count = ids->count, word_count = highest_bit(list, count) / 64 + 1;
  set->words.count = set->numbers.count = 0;
  set->count = count;
  if (count == 0) return true;
  if (word_count > WORDS_PER_ID * count) return fill_thinly(set, memory, workspace, list);
  if (!cull_array_reserve(memory, &set->words, word_count, sizeof(uint64_t))) return false;
  uint64_t *words = memset(set->words.at, 0, word_count * sizeof *words);
  for (size_t i = 0; i < count; i++)
    words[cull_id_bit(list[i]) / 64] |= (uint64_t)1 << cull_id_bit(list[i]) % 64;
  set->words.count = word_count;
  return true;
}

bool cull_id_set_search(const cull_id_set *set, uint32_t id) {
  uint32_t bit = cull_id_bit(id);
  size_t at = 0;
  for (size_t end = set->numbers.count; at < end;) {
    size_t middle = at + (end - at) / 2;
    if (number_at(set, middle) < bit / 64)
      at = middle + 1;
    else
      end = middle;
  }
  return number_at(set, at) == bit / 64 && ((const uint64_t *)set->words.at)[at] >> bit % 64 & 1;
}

void cull_id_set_free(cull_id_set *set, cull_memory *memory) {
  cull_array_free(memory, &set->words);
  cull_array_free(memory, &set->numbers);
  set->count = 0;
}
