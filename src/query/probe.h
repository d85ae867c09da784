/* The walk for rays and for the nearest item. It takes branches, blocks and items nearest first,
 * and passes over all that lies beyond its reach, which each item that is found may shorten. */
#ifndef CULL_QUERY_PROBE_H
#define CULL_QUERY_PROBE_H

#include "../index/item.h"

typedef struct cull_probe {
  const cull_index *index;
  cull_probe_kind kind;
  uint32_t layers;
  bool fits_floats; /* if not, every item is tried */
  cull_test test;
  /* `columns` is a node's own copy for a leaf. */
  void (*try_item)(struct cull_probe *probe, const cull_columns *columns, uint32_t slot);
} cull_probe;

CULL_INLINE bool cull_probe_is_at_outliers(const cull_probe *probe, const cull_columns *columns) {
  return columns == &probe->index->top.columns[CULL_OUTLIER_BRANCH];
}

CULL_INLINE void cull_probe_read(const cull_probe *probe, const cull_columns *columns,
                                 uint32_t slot, cull_stored *item) {
  if (cull_probe_is_at_outliers(probe, columns))
    cull_stored_read_outlier(probe->index, slot, item);
  else
    cull_stored_read(probe->index, columns, slot, item);
}

CULL_INLINE void cull_probe_set_reach(cull_probe *probe, double reach) {
  probe->test.reach = (float)cull_min(reach, 10 * CULL_FLOAT_RANGE);
}

/* `point` is relative to the index's origin. A ray's probe needs its `test.vector` too. */
CULL_PRIVATE void cull_probe_run(cull_probe *probe, cull_vec point, double reach);

#endif
