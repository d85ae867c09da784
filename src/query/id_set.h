/* A set of ids, as a bitmap: what a tracker, or a band with hysteresis, remembers of the last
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
CULL_PRIVATE bool cull_id_set_has(const cull_id_set *set, uint32_t id);
CULL_PRIVATE void cull_id_set_free(cull_id_set *set, cull_memory *memory);

#endif
