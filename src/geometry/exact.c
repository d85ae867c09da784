#include "exact.h"

#include "hull.h"
#include "mix.h"

#include <float.h>

/* Stands in for an infinite bound: above any coordinate, yet zero when multiplied by zero. */
#define ENDLESS 1e150

CULL_INLINE cull_vec times(cull_vec a, cull_vec b) {
  return cull_vec_make(a.x * b.x, a.y * b.y, a.z * b.z);
}

/* The plane's value at the box's corners farthest against and along its normal. */
CULL_INLINE void span_of(const cull_plane *plane, const cull_box *box, double *low, double *high) {
  cull_vec a = times(plane->normal, box->min), b = times(plane->normal, box->max);
  cull_vec least = cull_vec_min(a, b), most = cull_vec_max(a, b);
  *low = (least.x + least.y) + (least.z + plane->offset);
  *high = (most.x + most.y) + (most.z + plane->offset);
}

CULL_INLINE bool mix_rejects(cull_mix mix, const cull_box *box) {
  /* What is left of a cancelled axis would let an infinite box through. */
  for (int axis = 0; axis < 3; axis++)
    if (fabs(mix.plane.normal.at[axis]) <= 1e-14 * mix.weight) mix.plane.normal.at[axis] = 0;
  double low, high;
  span_of(&mix.plane, box, &low, &high);
  /* Tiny weights can leave a sum that underflow has made negative. */
  return high < -DBL_MIN;
}

static bool pair_rejects(const cull_plane *a, const cull_plane *b, const cull_box *box) {
  cull_mix mix;
  for (int axis = 0; axis < 3; axis++)
    if (cull_mix_without_axis(a, b, axis, &mix) && mix_rejects(mix, box)) return true;
  return false;
}

static bool triple_rejects(const cull_plane *a, const cull_plane *b, const cull_plane *c,
                           const cull_box *box) {
  cull_trio trio = cull_trio_make(a, b, c);
  cull_mix mix;
  for (int axis = 0; axis < 3; axis++)
    if (cull_mix_along_axis(&trio, axis, &mix) && mix_rejects(mix, box)) return true;
  return false;
}

static cull_verdict settle_box(const cull_plane *cutting, int count, const cull_box *box) {
  if (count < 2) return count ? CULL_INTERSECT : CULL_INSIDE;
  cull_vec center = cull_vec_scale(cull_vec_add(box->min, box->max), 0.5);
  int holding_center = 0;
  for (int i = 0; i < count; i++) holding_center += cull_plane_distance(&cutting[i], center) >= 0;
  if (holding_center == count) return CULL_INTERSECT;
  for (int i = 0; i < count; i++) {
    for (int j = i + 1; j < count; j++) {
      if (pair_rejects(&cutting[i], &cutting[j], box)) return CULL_OUTSIDE;
      for (int k = j + 1; k < count; k++)
        if (triple_rejects(&cutting[i], &cutting[j], &cutting[k], box)) return CULL_OUTSIDE;
    }
  }
  return CULL_INTERSECT;
}

/* Replaces infinite bounds, and returns the size of the largest finite one. */
static double make_finite(cull_box *box) {
  double magnitude = 0;
  for (int i = 0; i < 6; i++) {
    double *bound = &(i < 3 ? &box->min : &box->max)->at[i % 3];
    if (isinf(*bound))
      *bound = *bound > 0 ? ENDLESS : -ENDLESS;
    else
      magnitude = cull_max(magnitude, fabs(*bound));
  }
  return magnitude;
}

static cull_verdict classify_near_box(const cull_frustum *frustum, cull_box local) {
  double magnitude = cull_max(cull_vec_magnitude(local.min), cull_vec_magnitude(local.max));
  if (magnitude > ENDLESS) magnitude = make_finite(&local);
  double tolerance = CULL_TOLERANCE * magnitude;

  cull_plane cutting[CULL_MAX_PLANES];
  int count = 0;
  for (int i = 0; i < frustum->plane_count; i++) {
    const cull_plane *plane = &frustum->planes[i];
    double low, high;
    span_of(plane, &local, &low, &high);
    if (high < -tolerance) return CULL_OUTSIDE;
    if (low < -tolerance) cutting[count++] = (cull_plane){plane->normal, plane->offset + tolerance};
  }
  return settle_box(cutting, count, &local);
}

/* Most boxes are far from every plane, and their centres settle them with a single branch. */
cull_verdict cull_frustum_classify_box(const cull_frustum *frustum, const cull_box *box) {
  cull_box local = {cull_vec_sub(box->min, frustum->anchor),
                    cull_vec_sub(box->max, frustum->anchor)};
  cull_vec center = cull_vec_scale(cull_vec_add(local.min, local.max), 0.5);
  cull_vec half_size = cull_vec_sub(local.max, center);
  double reach = half_size.x + half_size.y + half_size.z, depth = CULL_INFINITY;
  reach += 4 * CULL_TOLERANCE * (cull_vec_magnitude(center) + reach);
  if (!isfinite(reach)) return classify_near_box(frustum, local);
  for (int i = 0; i < frustum->plane_count; i++)
    depth = cull_min(depth, cull_plane_distance(&frustum->planes[i], center));
  if (fabs(depth) <= reach) return classify_near_box(frustum, local);
  return depth < 0 ? CULL_OUTSIDE : CULL_INSIDE;
}

/* In its own axes an oriented box is the cube from -1 to 1. */
cull_verdict cull_frustum_classify_obb(const cull_frustum *frustum, const cull_obb *obb,
                                       double padding) {
  cull_vec center = cull_vec_sub(obb->center, frustum->anchor);
  double magnitude = cull_vec_magnitude(center);
  for (int i = 0; i < 3; i++) magnitude += cull_vec_magnitude(obb->axes[i]);
  padding += CULL_TOLERANCE * magnitude;

  cull_plane cutting[CULL_MAX_PLANES];
  int count = 0;
  for (int i = 0; i < frustum->plane_count; i++) {
    const cull_plane *plane = &frustum->planes[i];
    cull_plane local = {.offset = cull_plane_distance(plane, center) + padding};
    for (int axis = 0; axis < 3; axis++)
      local.normal.at[axis] = cull_vec_dot(plane->normal, obb->axes[axis]);
    double reach = fabs(local.normal.x) + fabs(local.normal.y) + fabs(local.normal.z);
    if (local.offset < -reach) return CULL_OUTSIDE;
    if (local.offset < reach && cull_plane_normalize(&local)) cutting[count++] = local;
  }
  cull_box cube = {cull_vec_all(-1), cull_vec_all(1)};
  return settle_box(cutting, count, &cube);
}

/* The planes below are relative to the sphere's centre. Each mix is the one whose normal points
 * from there to the nearest point of the planes' shared edge or corner. Its weights must sum to 1,
 * or its length can underflow to 0. */
static bool rejects_sphere(cull_plane mix, double radius) {
  return mix.offset + radius * cull_vec_length(mix.normal) < 0;
}

static bool edge_rejects(const cull_plane *a, const cull_plane *b, double radius) {
  double cosine = cull_vec_dot(a->normal, b->normal);
  double weight_a = cosine * b->offset - a->offset, weight_b = cosine * a->offset - b->offset;
  double sum = weight_a + weight_b;
  return weight_a > 0 && weight_b > 0 &&
         rejects_sphere(cull_plane_mix(a, weight_a / sum, b, weight_b / sum), radius);
}

static bool corner_rejects(const cull_plane *a, const cull_plane *b, const cull_plane *c,
                           double radius) {
  cull_trio trio = cull_trio_make(a, b, c);
  const cull_vec *across = trio.across;
  cull_vec corner = cull_vec_scale(across[0], -a->offset);
  corner = cull_vec_step(cull_vec_step(corner, across[1], -b->offset), across[2], -c->offset);
  cull_vec weights = cull_vec_make(cull_vec_dot(corner, across[0]), cull_vec_dot(corner, across[1]),
                                   cull_vec_dot(corner, across[2]));
  if (!(weights.x > 0 && weights.y > 0 && weights.z > 0)) return false;
  double sum = weights.x + weights.y + weights.z;
  for (int i = 0; i < 3; i++) weights.at[i] /= sum;
  return rejects_sphere(cull_trio_mix(&trio, weights), radius);
}

cull_verdict cull_frustum_classify_sphere(const cull_frustum *frustum, const cull_sphere *sphere) {
  double radius = sphere->radius;
  if (isinf(radius)) return frustum->plane_count ? CULL_INTERSECT : CULL_INSIDE;
  cull_vec center = cull_vec_sub(sphere->center, frustum->anchor);
  double tolerance = CULL_TOLERANCE * (cull_vec_magnitude(center) + radius);

  cull_plane cutting[CULL_MAX_PLANES];
  int count = 0;
  bool center_inside = true;
  for (int i = 0; i < frustum->plane_count; i++) {
    double distance = cull_plane_distance(&frustum->planes[i], center) + tolerance;
    if (distance < -radius) return CULL_OUTSIDE;
    if (distance < radius) cutting[count++] = (cull_plane){frustum->planes[i].normal, distance};
    center_inside &= distance >= 0;
  }
  for (int i = 0; i < count && !center_inside; i++) {
    for (int j = i + 1; j < count; j++) {
      if (edge_rejects(&cutting[i], &cutting[j], radius)) return CULL_OUTSIDE;
      for (int k = j + 1; k < count; k++)
        if (corner_rejects(&cutting[i], &cutting[j], &cutting[k], radius)) return CULL_OUTSIDE;
    }
  }
  return count ? CULL_INTERSECT : CULL_INSIDE;
}

bool cull_frustum_meets_frustum(const cull_frustum *a, const cull_frustum *b) {
  cull_plane joined[CULL_HULL_MAX_PLANES];
  cull_vec b_to_a = cull_vec_sub(a->anchor, b->anchor);
  int count = 0;
  for (int i = 0; i < a->plane_count; i++) joined[count++] = a->planes[i];
  for (int i = 0; i < b->plane_count; i++)
    joined[count++] = (cull_plane){b->planes[i].normal, cull_plane_distance(&b->planes[i], b_to_a)};
  for (int i = 0; i < count; i++)
    joined[i].offset += CULL_TOLERANCE * (fabs(joined[i].offset) + cull_vec_magnitude(b_to_a));
  return cull_planes_enclose_something(joined, count);
}
