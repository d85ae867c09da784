/* The one traversal, which every query and strategy goes through.
 *
 * An item is found if it passes all the filters of at least one chain, of which each volume has
 * one. Its band is the first whose
 * filter it passes too; if it passes none, it is in the band after them, or is dropped. On the way
 * down, the traversal carries only the chains, filters, planes and bands that are still undecided.
 * Where none is, a subtree's ids are copied without a look at its items. */
#ifndef CULL_TRAVERSE_H
#define CULL_TRAVERSE_H

#include "results.h"

#define CULL_MAX_CHAIN 5

typedef struct {
  cull_filter *filters[CULL_MAX_CHAIN]; /* in the order in which they are asked; one may have
                                                  planes */
  unsigned count;
} cull_filter_chain;

/* A NULL filter passes everything, and is left out. */
CULL_INLINE void cull_filter_chain_add(cull_filter_chain *chain, cull_filter *filter) {
  CULL_ASSERT(!filter || chain->count < CULL_MAX_CHAIN);
  if (filter) chain->filters[chain->count++] = filter;
}

typedef struct {
  cull_search *search;
  const cull_filter_chain *chains;
  int chain_count;
  cull_filter *const *band_filters; /* each passes all that the one before it does */
  int band_filter_count, band_count;
  cull_results *results;
  bool counts_visits; /* in the search's stats */
} cull_traversal;

/* Sets the search's status on failure. */
CULL_PRIVATE void cull_traverse(const cull_traversal *traversal, cull_workspace *workspace);

#endif
