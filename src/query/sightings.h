/* What a query found, as a mask for each block. From one frame to the next most blocks hold the
 * same ids, so a tracker finds what came and went by comparing masks, at a cost that grows with the
 * blocks in view and not with the items. */
#ifndef CULL_QUERY_SIGHTINGS_H
#define CULL_QUERY_SIGHTINGS_H

#include "../kernel/kernel.h"
#include "workspace.h"

/* One batch of a leaf. It is good until the index changes. */
typedef struct {
  const uint32_t *ids;
  unsigned blocks; /* a bit for each that has any lane kept */
  cull_selection kept;
} cull_sighting;

/* A copy of a query's sightings. All zeros is an empty one. */
typedef struct {
  cull_array batches, blocks;
} cull_snapshot;

/* Fills `after` from the workspace's sightings, and sets `gained` and `lost` to the ids that are in
 * only one of the two, in rising order. False when memory runs out, which leaves `before` good. */
CULL_PRIVATE bool cull_snapshot_advance(cull_snapshot *before, cull_snapshot *after,
                                        cull_workspace *workspace, cull_memory *memory,
                                        cull_array *gained, cull_array *lost);
/* Sets `ids` to all that it holds. False when memory runs out. */
CULL_PRIVATE bool cull_snapshot_list(const cull_snapshot *snapshot, cull_memory *memory,
                                     cull_array *ids);
CULL_PRIVATE void cull_snapshot_free(cull_snapshot *snapshot, cull_memory *memory);

#endif
