/* Where a ray enters a shape. A ray that starts inside enters at distance 0. */
#ifndef CULL_RAY_H
#define CULL_RAY_H

#include "frustum.h"

typedef struct {
  cull_vec origin, direction; /* the direction has length 1 */
} cull_ray;

CULL_INLINE bool cull_ray_hits_box(const cull_ray *ray, const cull_box *box, double *distance) {
  double enter = 0, leave = CULL_INFINITY;
  for (int axis = 0; axis < 3; axis++) {
    double low = box->min.at[axis] - ray->origin.at[axis];
    double high = box->max.at[axis] - ray->origin.at[axis];
    double speed = ray->direction.at[axis];
    if (speed == 0) {
      if (low > 0 || high < 0) return false;
    } else {
      enter = cull_max(enter, (speed > 0 ? low : high) / speed);
      leave = cull_min(leave, (speed > 0 ? high : low) / speed);
    }
  }
  *distance = enter > 0 ? enter : 0;
  return enter <= leave * (1 + CULL_TOLERANCE);
}

/* The part of the ray's line that is inside planes which are moved outwards by `padding`. It
 * narrows `enter` and `leave`, and is false if nothing is left. */
CULL_INLINE bool cull_ray_clip(const cull_ray *ray, const cull_plane *planes, int count,
                               cull_vec anchor, double padding, double *enter, double *leave) {
  cull_vec origin = cull_vec_sub(ray->origin, anchor);
  for (int i = 0; i < count; i++) {
    double height = cull_plane_distance(&planes[i], origin) + padding;
    double speed = cull_vec_dot(planes[i].normal, ray->direction);
    if (speed > 0) *enter = cull_max(*enter, -height / speed);
    if (speed < 0) *leave = cull_min(*leave, -height / speed);
    if (speed == 0 && height < 0) return false;
  }
  return *enter <= *leave + CULL_TOLERANCE * fabs(*leave);
}

CULL_INLINE bool cull_ray_hits_planes(const cull_ray *ray, const cull_frustum *planes,
                                      double padding, double *distance) {
  double leave = CULL_INFINITY;
  *distance = 0;
  return cull_ray_clip(ray, planes->planes, planes->plane_count, planes->anchor, padding, distance,
                       &leave);
}

CULL_INLINE bool cull_ray_hits_sphere(const cull_ray *ray, const cull_sphere *sphere,
                                      double *distance) {
  cull_vec offset = cull_vec_sub(sphere->center, ray->origin);
  double along = cull_vec_dot(offset, ray->direction);
  double aside = cull_vec_length(cull_vec_cross(offset, ray->direction));
  double half_chord = sqrt(cull_max(0, (sphere->radius - aside) * (sphere->radius + aside)));
  *distance = along > half_chord ? along - half_chord : 0;
  return aside <= sphere->radius + CULL_TOLERANCE * fabs(along) && along + half_chord >= 0;
}

#endif
