/* What the coherence switches remember of each item and branch, in a table beside the index.
 *
 * Plane coherence keeps the plane that last rejected a shape. Motion coherence skips a rejected
 * shape until the planes can have reached it. Two shapes may share a hint, which only saves less.
 *
 * An odometer adds up how far any plane has turned and moved from each query to the next, whichever
 * camera made them. A cut, a zoom or another camera is a long step, so none needs detecting. */
#ifndef CULL_COHERENCE_H
#define CULL_COHERENCE_H

#include "cascade.h"

typedef struct cull_hint {
  /* These count only while `shape` still matches the stored one. */
  double turn_limit, travel_limit;
  float shape[6];
  uint8_t plane;
} cull_hint;

typedef struct cull_odometer {
  double turn, travel;
  cull_strategy strategy;
  cull_frustum last; /* anchored at the eye */
} cull_odometer;

/* Sizes the table for the index. False when memory runs out. */
CULL_PRIVATE bool cull_coherence_prepare(cull_coherence *coherence, cull_memory *memory,
                                         const cull_index *index);
/* Counts the step to the cascade's volume, which must have planes. NULL when memory runs out. */
CULL_PRIVATE const cull_odometer *
cull_odometer_advance(cull_coherence *coherence, cull_memory *memory, const cull_cascade *cascade);

/* Integers count up from the table's start, and handles down from its end. */
CULL_INLINE cull_hint *cull_item_hint(const cull_coherence *coherence, uint32_t id) {
  return &coherence->hints[(id >= CULL_FIRST_HANDLE ? ~id : id) & (coherence->item_slots - 1)];
}

/* One for each of the node's branches. */
CULL_PRIVATE cull_hint *cull_node_hints(const cull_coherence *coherence, const cull_node *node);

/* A plane gains at most travel + turn * (radius + travel) on the shape; each gets half the gap. */
CULL_INLINE void cull_hint_set_limits(cull_hint *hint, const cull_odometer *odometer, double gap,
                                      double radius) {
  double allowance = 0.499 * gap;
  hint->travel_limit = odometer->travel + allowance;
  hint->turn_limit = odometer->turn + allowance / (radius + allowance);
}

CULL_INLINE bool cull_hint_still_outside(const cull_hint *hint, const cull_odometer *odometer) {
  return odometer->travel < hint->travel_limit && odometer->turn < hint->turn_limit;
}

#endif
