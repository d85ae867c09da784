/* The nearest of many walls in each direction of one quarter. */
#ifndef CULL_SIGHT_ENVELOPE_H
#define CULL_SIGHT_ENVELOPE_H

#include "walls.h"

/* A wall as the eye sees it. Its turns may pass 0 or 4. */
typedef struct {
  double start, end;
  cull_point nearness;            /* as cull_sector's `wall` */
  double near_square, far_square; /* of the distances to its points */
  bool is_sliver;
} cull_arc;

#define CULL_NO_ARC UINT32_MAX

/* A run of turns, from the last one's end. They are counted from the start of the quarter. */
typedef struct {
  double end;
  uint32_t arc;
} cull_span;

/* Sets the workspace's `envelope` to the spans from 0 to 1 of the quarter, which is below 4, among
 * its `arcs`. False when memory runs out. */
CULL_PRIVATE bool cull_envelope_find(cull_workspace *workspace, unsigned quarter);

#endif
