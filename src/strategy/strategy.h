/* Strategies: the published culling tests, as stages that stand in for a query's exact test.
 *
 * The methods come from Dion Picco's "Frustum Culling", Lighthouse3D's tutorial, Inigo Quilez's
 * articles, and Assarsson and Moeller's "Optimized View Frustum Culling Algorithms". */
#ifndef CULL_STRATEGY_H
#define CULL_STRATEGY_H

#include "../query/query.h"

typedef enum {
  CULL_STAGE_EYE_INSIDE,
  CULL_STAGE_BOUNDING_SPHERE,
  CULL_STAGE_BOUNDING_CONE,
  CULL_STAGE_BOUNDING_BOX,
  CULL_STAGE_SPHERE,
  CULL_STAGE_RADAR,
  CULL_STAGE_BOX_CORNERS,
  CULL_STAGE_BOX_PN,
  CULL_STAGE_FRUSTUM_CORNERS,
  CULL_STAGE_EXACT,
  CULL_STAGE_SCRIPT
} cull_stage;

/* Bytes only, so that two can be compared with memcmp. */
typedef struct {
  uint8_t stage_count, stages[CULL_MAX_STAGES];
  bool inherit_inside, plane_masks, plane_coherence, motion_coherence;
} cull_strategy;

typedef enum {
  CULL_SAYS_NOTHING,
  CULL_SAYS_OUTSIDE,
  CULL_SAYS_INSIDE,
  CULL_SAYS_STOP /* a script failed */
} cull_ruling;

/* Runs the strategy's stage at `position` on a world box. `id` is 0 unless it is an item's. */
typedef struct {
  cull_ruling (*run)(void *context, int position, const cull_box *box, uint32_t id);
  void *context;
} cull_script;

/* What the coherence switches remember of one index. All zeros is empty. */
typedef struct {
  struct cull_hint *hints;
  uint32_t item_slots, node_slots;
  struct cull_odometer *odometer;
} cull_coherence;

typedef struct {
  cull_filter_maker maker;
  const cull_strategy *strategy;
  cull_script script;
  cull_coherence *coherence; /* NULL for a query inside another's callback */
  cull_memory *memory;       /* its owner */
} cull_strategy_filters;

/* Fills in `maker`, once the rest is set, and returns it for a query's `volume_filters`. */
CULL_PRIVATE const cull_filter_maker *cull_strategy_filters_init(cull_strategy_filters *filters);
/* The strategy's answer for one shape. Neither volume may change meanwhile. */
CULL_PRIVATE cull_ruling cull_strategy_classify(const cull_strategy *strategy, cull_script script,
                                                const cull_kernel *kernel,
                                                const cull_volume *volume,
                                                const cull_volume *target);
CULL_PRIVATE void cull_coherence_free(cull_coherence *coherence, cull_memory *memory);

#endif
