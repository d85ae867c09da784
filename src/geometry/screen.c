#include "screen.h"

cull_status cull_screen_ray(const cull_frustum *view, double x, double y, cull_ray *ray) {
  if (!view->has_screen) return CULL_NO_SCREEN;
  if (view->may_face_back) return CULL_UNKNOWN_FACING;
  const cull_screen *screen = &view->screen;
  cull_plane column = cull_plane_mix(&screen->x, 1, &screen->w, 1 - 2 * x),
             row = cull_plane_mix(&screen->y, 1, &screen->w, 2 * y - 1),
             start = {screen->depth.normal, -screen->start};
  if (!cull_plane_normalize(&column) || !cull_plane_normalize(&row)) return CULL_SINGULAR;
  cull_vec direction = cull_vec_cross(column.normal, row.normal), offset = cull_vec_all(0);
  if (cull_vec_dot(direction, start.normal) < 0) direction = cull_vec_scale(direction, -1);
  if (cull_vec_normalize(&direction) == 0 ||
      (view->eye_kind == CULL_EYE_PARALLEL && !cull_planes_meet(&column, &row, &start, &offset)))
    return CULL_SINGULAR;
  /* Adding zero turns -0 into 0, which prints better. */
  *ray = (cull_ray){cull_vec_add(view->anchor, offset), cull_vec_add(direction, cull_vec_all(0))};
  return CULL_OK;
}

bool cull_screen_clip_ray(const cull_frustum *view, const cull_ray *ray, double *start,
                          double *end) {
  *start = view->eye_kind == CULL_EYE_PARALLEL ? -CULL_INFINITY : 0;
  *end = CULL_INFINITY;
  bool beside_a_plane = false;
  cull_vec origin = cull_vec_sub(ray->origin, view->anchor);
  for (int i = view->in_view_order ? CULL_NEAR : 0; i < view->plane_count; i++) {
    const cull_plane *plane = &view->planes[i];
    double margin = cull_frustum_margin_along(view, plane->normal);
    /* A side holds the lines of sight along it, give or take rounding. */
    if (fabs(cull_vec_dot(plane->normal, ray->direction)) < 1e-12)
      beside_a_plane |= cull_plane_distance(plane, origin) - margin <
                        -CULL_TOLERANCE * (cull_vec_magnitude(origin) + fabs(plane->offset));
    else if (!cull_ray_clip(ray, plane, 1, view->anchor, -margin, start, end))
      return false;
  }
  return !beside_a_plane;
}

bool cull_screen_project(const cull_frustum *view, cull_vec point, cull_vec *projected) {
  const cull_screen *screen = &view->screen;
  point = cull_vec_sub(point, view->anchor);
  double w = cull_plane_distance(&screen->w, point);
  *projected = cull_vec_make((1 + cull_plane_distance(&screen->x, point) / w) / 2,
                             (1 - cull_plane_distance(&screen->y, point) / w) / 2,
                             cull_plane_distance(&screen->depth, point));
  return w > 0;
}
