/* A set of ids, as a bitmap, for asking what was in view or in a band in the last
 * frame. Where the ids are thinly spread, only the words that have a bit are kept. */
#ifndef CULL_ID_SET_H
#define CULL_ID_SET_H

#include "workspace.h"

/* All zeros is an empty set. */
typedef struct {
  cull_array words; /* of uint64_t */
  /* Of uint32_t, rising: each word's position in the bitmap. None if all are kept. */
  cull_array numbers;
  size_t count; /* of ids */
} cull_id_set;

/* Makes it the set of these distinct ids. False when memory runs out, which leaves it unusable. */
CULL_PRIVATE bool cull_id_set_fill(cull_id_set *set, cull_memory *memory, cull_workspace *workspace,
                                   const cull_array *ids);
/* Integers and handles each count up from their own base. Interleaved, they fill one bitmap. */
CULL_INLINE uint32_t cull_id_bit(uint32_t id) {
  return id << 1 | id >> 31;
}

/* For a set that has `numbers`. */
CULL_PRIVATE bool cull_id_set_search(const cull_id_set *set, uint32_t id);

CULL_INLINE bool cull_id_set_has(const cull_id_set *set, uint32_t id) {
  const uint32_t bit = cull_id_bit(id);
  if (set->numbers.count) return cull_id_set_search(set, id);
  return bit / 64 < set->words.count && ((const uint64_t *)set->words.at)[bit / 64] >> bit % 64 & 1;
}
CULL_PRIVATE void cull_id_set_free(cull_id_set *set, cull_memory *memory);

#endif
