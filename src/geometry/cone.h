/* A spot light's reach: the points within `half_angle` of the axis and `range` of the apex. */
#ifndef CULL_CONE_H
#define CULL_CONE_H

#include "shapes.h"

typedef struct {
  cull_vec apex, axis; /* the axis has length 1 */
  double half_angle;   /* 0 to pi; above pi / 2 the cone is not convex */
  double range;        /* may be infinite */
  double sine, cosine; /* of the half-angle */
} cull_cone;

CULL_PRIVATE cull_cone cull_cone_make(cull_vec apex, cull_vec axis, double half_angle,
                                      double range);
/* The most that direction . (point - apex) reaches in the cone, for a unit direction. */
CULL_PRIVATE double cull_cone_reach(const cull_cone *cone, cull_vec direction);
CULL_PRIVATE cull_sphere cull_cone_bounding_sphere(const cull_cone *cone);
CULL_PRIVATE cull_cone cull_cone_transformed(const cull_cone *cone, const cull_matrix *matrix);
/* Exact. */
CULL_PRIVATE cull_verdict cull_cone_classify_sphere(const cull_cone *cone,
                                                    const cull_sphere *sphere);
/* Exact. The box must be finite. */
CULL_PRIVATE bool cull_cone_meets_box(const cull_cone *cone, const cull_box *box);
/* Exact, for the box grown by `padding`. */
CULL_PRIVATE bool cull_cone_meets_obb(const cull_cone *cone, const cull_obb *obb, double padding);

#endif
