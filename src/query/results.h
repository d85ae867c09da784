/* Where a traversal puts the items that pass: a list of ids for each band, and their sort keys. */
#ifndef CULL_RESULTS_H
#define CULL_RESULTS_H

#include "filter.h"
#include "workspace.h"

typedef struct {
  cull_search *search;
  cull_memory *memory; /* owns the bands' arrays */
  cull_band *bands;
  cull_array *sightings; /* of cull_sighting, to fill in place of the bands; or NULL */
  bool has_keys;
  cull_key_rule rule;
  cull_vec eye, direction; /* the rule's, in double */
} cull_results;

/* From now on each id gets a key. `direction` is NULL to sort by distance, and `sign` -1 for far
 * first. */
CULL_PRIVATE void cull_results_add_keys(cull_results *results, cull_vec eye,
                                        const cull_vec *direction, float sign);
/* All that is kept must be in open blocks. */
CULL_PRIVATE void cull_results_take(cull_results *results, int band, const cull_batch *batch,
                                    const cull_selection *kept);
/* Takes everything in and below these branches. There must be no keys. */
CULL_PRIVATE void cull_results_take_branches(cull_results *results, int band, const cull_node *node,
                                             unsigned branches);

#endif
