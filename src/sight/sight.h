/* What an eye sees among walls: a fan of sectors, each of which ends at one wall or at none.
 *
 * Directions are given as turns: a quarter of the circle is 1, from +x towards +y, and within a
 * quarter the direction (1 - t, t) has turn t. One divided by the distance to a wall, counted in
 * such directions, is then linear in t. That is called nearness, as in a depth buffer. */
#ifndef CULL_SIGHT_SIGHT_H
#define CULL_SIGHT_SIGHT_H

#include "../query/query.h"
#include "walls.h"

/* All relative to the eye. None spans more than one quarter. */
typedef struct {
  double start, end;      /* turns */
  cull_point first, last; /* the directions of those */
  cull_point wall;        /* its nearness in a direction is the dot product; zero for no wall */
  double reach;           /* no point of the sector is farther, the range included */
  bool is_sliver;         /* it ends at a wall that is edge on, and has no width on paper */
} cull_sector;

typedef struct {
  cull_point position;
  double angle, half_angle, range;
  /* What cull_sight_look found. */
  cull_point eye;     /* the position, or a hair off the solid that this is on */
  cull_array sectors; /* of cull_sector, with no gaps, from a turn below 4 */
  cull_box bounds;    /* around all that is seen */
} cull_sight;

CULL_INLINE double cull_turn_of(cull_point direction) {
  const double share = direction.y / (fabs(direction.x) + fabs(direction.y));
  return direction.x < 0 ? 2 - share : direction.y < 0 ? 4 + share : share;
}

/* Turned by so many quarters. */
CULL_INLINE cull_point cull_point_turned(cull_point point, unsigned quarters) {
  const cull_point once = quarters & 1 ? (cull_point){-point.y, point.x} : point;
  return quarters & 2 ? (cull_point){-once.x, -once.y} : once;
}

/* Finds the sectors. `walls` may be NULL. False when memory runs out. */
CULL_PRIVATE bool cull_sight_look(cull_sight *sight, cull_memory *memory, const cull_walls *walls,
                                  cull_workspace *workspace);

/* The rest need the sectors. */

/* Whether any of a flat box or oriented box is seen, give or take `padding`. It is relative to
 * `origin`. */
CULL_PRIVATE bool cull_sight_sees(const cull_sight *sight, const cull_volume *shape,
                                  cull_vec origin, double padding);
/* Gives `put` each corner of what is seen. False, before any, if that has no end. */
CULL_PRIVATE bool cull_sight_outline(const cull_sight *sight,
                                     void (*put)(void *context, cull_point corner), void *context);

/* Stands in for the test of a query's one volume. */
typedef struct {
  cull_filter_maker maker;
  const cull_sight *sight;
} cull_sight_filters;

CULL_PRIVATE const cull_filter_maker *cull_sight_filters_init(cull_sight_filters *storage,
                                                              const cull_sight *sight);

#endif
