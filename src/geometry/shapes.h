/* Boxes, spheres and oriented boxes, in world space. */
#ifndef CULL_SHAPES_H
#define CULL_SHAPES_H

#include "matrix.h"

/* Tests give way by this share of the distances involved, so that touching counts as visible. */
#define CULL_TOLERANCE 1e-10

/* A point is a box with min equal to max. Bounds may be infinite. */
typedef struct {
  cull_vec min, max;
} cull_box;

/* The radius may be infinite. */
typedef struct {
  cull_vec center;
  double radius;
} cull_sphere;

/* center + sum of axes[i] * t, for t in -1..1. The axes may be skewed or zero. */
typedef struct {
  cull_vec center, axes[3];
} cull_obb;

CULL_INLINE cull_box cull_box_around(cull_vec center, cull_vec half_size) {
  return (cull_box){cull_vec_sub(center, half_size), cull_vec_add(center, half_size)};
}

/* Flat, at z = 0. */
CULL_INLINE cull_box cull_box_from_rect(double x, double y, double width, double height) {
  return (cull_box){cull_vec_make(x, y, 0), cull_vec_make(x + width, y + height, 0)};
}

/* Merging anything into this gives that thing. */
CULL_INLINE cull_box cull_box_empty(void) {
  return (cull_box){cull_vec_all(CULL_INFINITY), cull_vec_all(-CULL_INFINITY)};
}

CULL_INLINE cull_box cull_box_everything(void) {
  return (cull_box){cull_vec_all(-CULL_INFINITY), cull_vec_all(CULL_INFINITY)};
}

CULL_INLINE cull_box cull_box_merge(const cull_box *a, const cull_box *b) {
  return (cull_box){cull_vec_min(a->min, b->min), cull_vec_max(a->max, b->max)};
}

CULL_INLINE void cull_box_include(cull_box *box, cull_vec point) {
  box->min = cull_vec_min(box->min, point);
  box->max = cull_vec_max(box->max, point);
}

CULL_INLINE cull_box cull_box_shifted(const cull_box *box, cull_vec by) {
  return (cull_box){cull_vec_add(box->min, by), cull_vec_add(box->max, by)};
}

CULL_INLINE cull_box cull_box_grown(const cull_box *box, double by) {
  return (cull_box){cull_vec_sub(box->min, cull_vec_all(by)),
                    cull_vec_add(box->max, cull_vec_all(by))};
}

CULL_INLINE cull_vec cull_box_half_size(const cull_box *box) {
  return cull_vec_scale(cull_vec_sub(box->max, box->min), 0.5);
}

CULL_INLINE bool cull_box_is_finite(const cull_box *box) {
  return cull_vec_magnitude(cull_box_half_size(box)) < CULL_INFINITY;
}

/* Bits 0, 1 and 2 of `which` choose max over min for x, y and z. */
CULL_INLINE cull_vec cull_box_corner(const cull_box *box, int which) {
  return cull_vec_make(which & 1 ? box->max.x : box->min.x, which & 2 ? box->max.y : box->min.y,
                       which & 4 ? box->max.z : box->min.z);
}

/* 0 for a point in the box. */
CULL_INLINE double cull_box_distance(const cull_box *box, cull_vec point) {
  return cull_vec_distance(cull_vec_max(box->min, cull_vec_min(point, box->max)), point);
}

CULL_PRIVATE cull_status cull_box_check(const cull_box *box);

/* From a corner within the limit, and a size that is within it too or infinite. */
CULL_INLINE cull_status cull_box_from_rect_checked(double x, double y, double width, double height,
                                                   cull_box *box) {
  *box = cull_box_from_rect(x, y, width, height);
  if (width < 0 || height < 0) return CULL_NEGATIVE_SIZE;
  cull_status status = cull_box_check(box);
  bool in_range = !isinf(x) && !isinf(y) && (width <= CULL_MAX_COORDINATE || isinf(width)) &&
                  (height <= CULL_MAX_COORDINATE || isinf(height));
  return in_range ? status : isnan(width) || isnan(height) ? CULL_NOT_A_NUMBER : CULL_OUT_OF_RANGE;
}
/* On an axis with one infinite bound this is the other bound; with two, 0. */
CULL_PRIVATE cull_vec cull_box_center(const cull_box *box);
/* The most that direction . (point - from) reaches in the box. */
CULL_PRIVATE double cull_box_support(const cull_box *box, cull_vec from, cull_vec direction);
CULL_PRIVATE cull_box cull_box_transformed(const cull_box *box, const cull_matrix *matrix);

CULL_PRIVATE cull_status cull_sphere_check(const cull_sphere *sphere);
/* The smallest sphere around both; glm_sphere_merge is loose. */
CULL_PRIVATE cull_sphere cull_sphere_merge(const cull_sphere *a, const cull_sphere *b);
/* glm_sphere_transform leaves the radius unscaled. */
CULL_PRIVATE cull_sphere cull_sphere_transformed(const cull_sphere *sphere,
                                                 const cull_matrix *matrix);
/* Holds all `count` (at least 1) points, and is within about 1% of the smallest that does. */
CULL_PRIVATE cull_sphere cull_sphere_around_points(const cull_vec *points, size_t count);

/* The box must be finite. */
CULL_PRIVATE cull_obb cull_obb_from_box(const cull_box *box);

CULL_INLINE cull_obb cull_obb_transformed(const cull_obb *obb, const cull_matrix *matrix) {
  return (cull_obb){cull_matrix_point(matrix, obb->center),
                    {cull_matrix_direction(matrix, obb->axes[0]),
                     cull_matrix_direction(matrix, obb->axes[1]),
                     cull_matrix_direction(matrix, obb->axes[2])}};
}

/* Of the box around it. */
CULL_INLINE cull_vec cull_obb_half_size(const cull_obb *obb) {
  return cull_vec_add(cull_vec_add(cull_vec_abs(obb->axes[0]), cull_vec_abs(obb->axes[1])),
                      cull_vec_abs(obb->axes[2]));
}

CULL_PRIVATE cull_vec cull_obb_corner(const cull_obb *obb, int which);
/* The most that direction . (point - center) reaches in the box. */
CULL_PRIVATE double cull_obb_reach(const cull_obb *obb, cull_vec direction);
/* From the centre to the farthest corner. */
CULL_PRIVATE double cull_obb_radius(const cull_obb *obb);
/* The box's point that is nearest to `point`, relative to `point`. */
CULL_PRIVATE cull_vec cull_obb_nearest(const cull_obb *obb, cull_vec point);
/* An oriented box that holds every point within `distance` of this one. */
CULL_PRIVATE cull_obb cull_obb_grown(const cull_obb *obb, double distance);

#endif
