/* Scratch memory that is kept from query to query, so that a steady frame allocates none. Any
 * number of indexes may share one, but a query inside another's callback needs its own. */
#ifndef CULL_WORKSPACE_H
#define CULL_WORKSPACE_H

#include "../index/memory.h"

/* One of a query's lists of results. */
typedef struct {
  cull_array ids;  /* of uint32_t */
  cull_array keys; /* of float, one for each id, while the list waits to be sorted */
} cull_band;

/* All zeros, apart from `memory.ledger`, is an empty one. The arrays keep no counts between uses.
 */
typedef struct {
  cull_memory memory;
  cull_array bands;                           /* of cull_band; `count` is how many are set up */
  cull_array volumes, band_filters, verdicts; /* the traversal's */
  cull_array custom_filters;                  /* for whoever supplies a query's volume filters */
  cull_array moves;                           /* of cull_move, for sync */
  cull_array sightings, changes;              /* a tracker's */
  cull_array words, spare_words, sort_keys;   /* the sorts' */
  cull_array near_edges, arcs, envelope;      /* sight's */
} cull_workspace;

/* Room for `count` elements, whose contents are lost. NULL when memory runs out. */
CULL_INLINE void *cull_workspace_take(cull_workspace *workspace, cull_array *array, size_t count,
                                      size_t element_size) {
  if (count >= SIZE_MAX / 4 / element_size) return NULL;
  return cull_array_reserve(&workspace->memory, array, count * element_size + 1, 1) ? array->at
                                                                                    : NULL;
}

/* The first `count` bands, emptied. NULL when memory runs out. */
CULL_PRIVATE cull_band *cull_workspace_bands(cull_workspace *workspace, int count);
/* It is then empty, and still usable. */
CULL_PRIVATE void cull_workspace_free(cull_workspace *workspace);

#endif
