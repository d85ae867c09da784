/* Asking an index what is in some volumes: from a plain request to filters, a traversal and lists.
 */
#ifndef CULL_QUERY_H
#define CULL_QUERY_H

#include "../occlusion/occlusion.h"
#include "bands.h"
#include "filter.h"

typedef enum { CULL_UNSORTED, CULL_NEAR_FIRST, CULL_FAR_FIRST } cull_order;

/* Stands in for the exact test of each volume. */
typedef struct cull_filter_maker {
  size_t size; /* of the storage for one filter */
  /* The volume is a copy relative to the index's origin, which outlasts the filter. */
  cull_filter *(*make)(const struct cull_filter_maker *maker, void *storage, cull_search *search,
                       const cull_volume *volume, int volume_count);
} cull_filter_maker;

typedef struct {
  /* Hands over each volume in turn, before any callback runs. */
  const cull_volume *(*volume_at)(void *context, int position);
  void *context;
  int volume_count;
  uint32_t layers;
  double max_distance, min_size; /* infinity and 0 turn them off */
  cull_order order;
  /* Band i takes the items within limit i that no earlier band took. There may be one band more
   * than there are limits. */
  const cull_band_rule *band_rule;
  int band_count;
  cull_last_bands last_bands;              /* needed with hysteresis */
  const cull_filter_maker *volume_filters; /* may be NULL */
  cull_occlusion *occlusion;               /* may be NULL */
  cull_stats *stats;                       /* added to; may be NULL */
  /* If set, a query without bands or order fills this array in place of the workspace's. */
  cull_array *destination;
  cull_memory *destination_memory;
  bool gives_sightings; /* in the workspace, and no ids; see sightings.h */
} cull_query;

CULL_INLINE cull_query cull_query_default(void) {
  return (cull_query){.layers = UINT32_MAX, .max_distance = CULL_INFINITY, .band_count = 1};
}

/* Each of these leaves its results in the workspace's first bands. A destination is left as it was
 * by a fault in the request, and empty by one on the way. */
CULL_PRIVATE cull_status cull_query_run(const cull_index *index, const cull_query *query,
                                        cull_workspace *workspace);
CULL_PRIVATE cull_status cull_query_items(const cull_index *index, cull_workspace *workspace);

typedef enum { CULL_SKIP, CULL_ACCEPT, CULL_DESCEND, CULL_STOP } cull_step;
typedef cull_step cull_guide(void *context, const cull_box *box, unsigned depth, uint32_t count);
/* Shows the tree itself to a callback, node by node, and takes what that accepts. */
CULL_PRIVATE cull_status cull_query_walk(const cull_index *index, cull_guide *guide, void *context,
                                         cull_workspace *workspace);

CULL_INLINE const cull_array *cull_query_result(const cull_workspace *workspace, int band) {
  CULL_ASSERT((size_t)band < workspace->bands.count);
  return &((const cull_band *)workspace->bands.at)[band].ids;
}

#endif
