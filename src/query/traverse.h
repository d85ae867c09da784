/* The one traversal, which every query, strategy and ray goes through.
 *
 * An item is found if it passes all the filters of at least one view. Its band is the first whose
 * filter it passes too; if it passes none, it is in the band after them, or is dropped. On the way
 * down, the traversal carries only the views, filters, planes and bands that are still undecided.
 * Where none is, a subtree's ids are copied without a look at its items. */
#ifndef CULL_TRAVERSE_H
#define CULL_TRAVERSE_H

#include "results.h"

#define CULL_MAX_VIEW_FILTERS 5

typedef struct {
  cull_filter *filters[CULL_MAX_VIEW_FILTERS]; /* in the order in which they are asked; one may have
                                                  planes */
  unsigned count;
} cull_view;

/* A NULL filter passes everything, and is left out. */
CULL_INLINE void cull_view_add(cull_view *view, cull_filter *filter) {
  if (filter) view->filters[view->count++] = filter;
}

typedef struct {
  cull_search *search;
  const cull_view *views;
  int view_count;
  cull_filter *const *band_filters; /* each passes all that the one before it does */
  int band_filter_count, band_count;
  cull_results *results; /* NULL if the last filter takes what it wants by itself */
  bool counts_visits;    /* in the search's stats */
  /* If set, there is one view, whose last filter notes entries. Branches are visited near first,
   * and not at all beyond this distance, which that filter may shorten as it goes. */
  const double *horizon;
} cull_traversal;

/* Sets the search's status on failure. */
CULL_PRIVATE void cull_traverse(const cull_traversal *traversal, cull_workspace *workspace);

#endif
