#include "corners.h"

bool cull_view_corners(const cull_frustum *frustum, int count, cull_vec *corners) {
  const cull_plane *planes = frustum->planes;
  if (!frustum->in_view_order) return false;
  for (int i = 0; i < count; i++) {
    if (!cull_planes_meet(&planes[CULL_LEFT + (i & 1)], &planes[CULL_BOTTOM + (i >> 1 & 1)],
                          &planes[CULL_NEAR + (i >> 2)], &corners[i]))
      return false;
    double noise = 1e-6 * (cull_vec_magnitude(corners[i]) + cull_vec_magnitude(frustum->anchor));
    for (int k = 0; k < frustum->plane_count; k++)
      if (cull_plane_distance(&planes[k], corners[i]) < -noise) return false;
  }
  return true;
}

/* A bit for each plane through the point. Where planes meet at a shallow angle, rounding smears
 * their corner along them, so corners and edges are told apart by this and not by distance. */
static uint64_t planes_through(const cull_frustum *frustum, cull_vec point) {
  double noise = 1e-11 * cull_vec_magnitude(point) + 2e-14 * cull_vec_magnitude(frustum->anchor);
  uint64_t planes = 0;
  for (int i = 0; i < frustum->plane_count; i++)
    planes |= (uint64_t)(cull_plane_distance(&frustum->planes[i], point) <= noise) << i;
  return planes;
}

static bool nested(uint64_t a, uint64_t b) {
  return (a & b) == a || (a & b) == b;
}

/* Appends the set unless it is there, give or take some planes. */
static bool append_if_new(uint64_t *sets, int *count, uint64_t planes) {
  for (int i = 0; i < *count; i++)
    if (nested(sets[i], planes)) return false;
  sets[(*count)++] = planes;
  return true;
}

static void drop_repeats(const cull_frustum *frustum, cull_hull *hull) {
  uint64_t seen[CULL_HULL_CAPACITY];
  int kept = 0;
  for (int i = 0; i < hull->point_count; i++)
    if (append_if_new(seen, &kept, planes_through(frustum, hull->points[i])))
      hull->points[kept - 1] = hull->points[i];
  hull->point_count = kept;
}

static bool joins_two_corners(const cull_frustum *frustum, const cull_edge *edge) {
  return isinf(edge->end - edge->start) ||
         !nested(planes_through(frustum, cull_vec_step(edge->point, edge->direction, edge->start)),
                 planes_through(frustum, cull_vec_step(edge->point, edge->direction, edge->end)));
}

/* Where a view's corner ends up when it is followed along its side edge for ever. */
static cull_vec corner_at_infinity(const cull_frustum *frustum, int which, cull_vec near_corner) {
  cull_vec along = cull_vec_cross(frustum->planes[CULL_LEFT + (which & 1)].normal,
                                  frustum->planes[CULL_BOTTOM + (which >> 1)].normal);
  double sign = cull_vec_dot(along, frustum->planes[CULL_NEAR].normal) > 0 ? 1 : -1;
  for (int axis = 0; axis < 3; axis++)
    if (fabs(along.at[axis]) > 1e-12) near_corner.at[axis] = along.at[axis] * sign * CULL_INFINITY;
  return near_corner;
}

void cull_frustum_corners(const cull_frustum *frustum, cull_hull *hull) {
  int finite_count = frustum->plane_count == 6 ? 8 : 4;
  if (cull_view_corners(frustum, finite_count, hull->points)) {
    hull->point_count = 8;
    for (int i = finite_count; i < 8; i++)
      hull->points[i] = corner_at_infinity(frustum, i - 4, hull->points[i - 4]);
  } else {
    cull_hull_build(frustum->planes, frustum->plane_count, hull);
    drop_repeats(frustum, hull);
  }
  for (int i = 0; i < hull->point_count; i++)
    hull->points[i] = cull_vec_add(hull->points[i], frustum->anchor);
}

int cull_frustum_edges(const cull_frustum *frustum, double reach,
                       cull_vec ends[CULL_MAX_EDGES][2]) {
  uint64_t seen[CULL_MAX_EDGES];
  int count = 0;
  for (int first = 0; first < frustum->plane_count; first++) {
    for (int second = first + 1; second < frustum->plane_count && count < CULL_MAX_EDGES;
         second++) {
      cull_edge edge;
      if (!cull_edge_find(frustum->planes, frustum->plane_count, first, second, &edge) ||
          !joins_two_corners(frustum, &edge))
        continue;
      double inner = isinf(edge.start) ? (isinf(edge.end) ? 0 : edge.end - 1 - fabs(edge.end))
                     : isinf(edge.end) ? edge.start + 1 + fabs(edge.start)
                                       : (edge.start + edge.end) / 2;
      if (!append_if_new(seen, &count,
                         planes_through(frustum, cull_vec_step(edge.point, edge.direction, inner))))
        continue;
      if (isinf(edge.start)) edge.start = isinf(edge.end) ? -reach / 2 : edge.end - reach;
      if (isinf(edge.end)) edge.end = edge.start + reach;
      cull_vec point = cull_vec_add(edge.point, frustum->anchor);
      ends[count - 1][0] = cull_vec_step(point, edge.direction, edge.start);
      ends[count - 1][1] = cull_vec_step(point, edge.direction, edge.end);
    }
  }
  return count;
}
