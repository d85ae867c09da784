/* Levels of detail: the limits between a query's bands, and hysteresis around them. */
#ifndef CULL_BANDS_H
#define CULL_BANDS_H

#include "id_set.h"

#define CULL_MAX_THRESHOLDS (3 * (CULL_MAX_BANDS - 1))

typedef struct {
  bool by_size;
  int limit_count;
  double hysteresis;
  /* Rising distances, or falling shares of the screen's height. */
  double limits[CULL_MAX_BANDS - 1];
} cull_band_rule;

/* Which band each item was in last time. */
typedef struct {
  const cull_id_set *members; /* for each band */
  /* Whether an id still stands for the same item. */
  bool (*is_unchanged)(const void *context, uint32_t id);
  const void *context;
} cull_last_bands;

/* With hysteresis each limit has a threshold a little inside it, and one a little outside. The
 * traversal sorts items into the zones between all the thresholds. Most zones belong to one band,
 * and only an item in the others needs its last band looked up. */
typedef struct {
  int count;
  double values[CULL_MAX_THRESHOLDS]; /* in the order of the limits */
  /* For each limit, the positions in `values` of its three thresholds. */
  uint8_t inner[CULL_MAX_BANDS], middle[CULL_MAX_BANDS], outer[CULL_MAX_BANDS];
} cull_thresholds;

CULL_PRIVATE void cull_thresholds_find(const cull_band_rule *rule, cull_thresholds *thresholds);
/* Shares the items of one zone among the bands. False when memory runs out. */
CULL_PRIVATE bool cull_bands_take_zone(const cull_thresholds *thresholds, int zone,
                                       const cull_band *items, cull_last_bands last,
                                       cull_band *bands, int band_count, cull_memory *memory);

#endif
