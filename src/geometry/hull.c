#include "hull.h"

#include <string.h>

/* Unit vectors whose cross or dot product is below this are parallel or at right angles. */
#define ANGLE_NOISE 1e-12
#define DISTANCE_NOISE 4e-15
/* Points that differ by less than this share of their size are merged. */
#define SAME_POINT 1e-12

bool cull_edge_find(const cull_plane *planes, int count, int first, int second, cull_edge *edge) {
  const cull_plane *a = &planes[first], *b = &planes[second];
  cull_vec direction = cull_vec_cross(a->normal, b->normal);
  double sine = cull_vec_normalize(&direction);
  if (sine < ANGLE_NOISE) return false;
  cull_vec across = cull_plane_mix(a, b->offset, b, -a->offset).normal;
  *edge = (cull_edge){cull_vec_scale(cull_vec_cross(across, direction), 1 / sine), direction,
                      -CULL_INFINITY, CULL_INFINITY};
  double scale = cull_vec_magnitude(edge->point) / sine;
  for (int i = 0; i < count && edge->start <= edge->end; i++) {
    if (i == first || i == second) continue;
    double slope = cull_vec_dot(planes[i].normal, direction);
    double room = cull_plane_distance(&planes[i], edge->point) +
                  DISTANCE_NOISE * (scale + fabs(planes[i].offset));
    if (slope > ANGLE_NOISE)
      edge->start = cull_max(edge->start, -room / slope);
    else if (slope < -ANGLE_NOISE)
      edge->end = cull_min(edge->end, -room / slope);
    else if (room < 0)
      return false;
  }
  return edge->start <= edge->end;
}

bool cull_edge_has_length(const cull_edge *edge) {
  double scale = cull_vec_magnitude(edge->point) + cull_min(fabs(edge->start), fabs(edge->end));
  return isinf(edge->end - edge->start) || edge->end - edge->start > SAME_POINT * scale;
}

/* False if there is no room. */
static bool add_unique(cull_vec *list, int *count, cull_vec entry, cull_vec *blur) {
  double same = SAME_POINT * cull_vec_magnitude(entry);
  for (int i = 0; i < *count; i++) {
    cull_vec apart = cull_vec_abs(cull_vec_sub(list[i], entry));
    if (cull_vec_magnitude(apart) > same) continue;
    if (blur) *blur = cull_vec_max(*blur, apart);
    return true;
  }
  if (*count == CULL_HULL_CAPACITY) return false;
  list[(*count)++] = entry;
  return true;
}

static bool add_end(cull_hull *hull, const cull_edge *edge, double at) {
  if (isinf(at))
    return add_unique(hull->rays, &hull->ray_count,
                      cull_vec_scale(edge->direction, at > 0 ? 1 : -1), NULL);
  return add_unique(hull->points, &hull->point_count,
                    cull_vec_step(edge->point, edge->direction, at), &hull->blur);
}

/* The directions along which no plane changes: 3 without planes, 2 for a slab, 1 for a tube. */
static int find_free_directions(const cull_plane *planes, int count, cull_vec free[3]) {
  for (int axis = 0; axis < 3; axis++) free[axis] = cull_vec_axis(axis);
  if (count == 0) return 3;
  double widest = 0;
  for (int i = 1; i < count; i++) {
    cull_vec direction = cull_vec_cross(planes[0].normal, planes[i].normal);
    double sine = cull_vec_normalize(&direction);
    if (sine > widest) {
      widest = sine;
      free[0] = direction;
    }
  }
  if (widest < ANGLE_NOISE) {
    free[0] = cull_vec_perpendicular(planes[0].normal);
    free[1] = cull_vec_cross(planes[0].normal, free[0]);
    return 2;
  }
  for (int i = 0; i < count; i++)
    if (fabs(cull_vec_dot(planes[i].normal, free[0])) > ANGLE_NOISE) return 0;
  return 1;
}

static void add_line(cull_hull *hull, cull_vec direction) {
  hull->rays[hull->ray_count++] = direction;
  hull->rays[hull->ray_count++] = cull_vec_scale(direction, -1);
}

static void become_everything(cull_hull *hull) {
  hull->point_count = 1;
  hull->points[0] = cull_vec_all(0);
  hull->ray_count = 0;
  for (int axis = 0; axis < 3; axis++) add_line(hull, cull_vec_axis(axis));
}

void cull_hull_build(const cull_plane *planes, int count, cull_hull *hull) {
  CULL_ASSERT(count <= CULL_HULL_MAX_PLANES);
  /* A volume that holds whole lines has no corners, so take a cross-section of it. */
  cull_plane closed[CULL_HULL_MAX_PLANES + 6];
  memcpy(closed, planes, (size_t)count * sizeof *planes);
  cull_vec free[3];
  int free_count = find_free_directions(planes, count, free);
  hull->point_count = hull->ray_count = 0;
  hull->blur = cull_vec_all(0);
  for (int i = 0; i < free_count; i++) add_line(hull, free[i]);
  for (int i = 0; i < hull->ray_count; i++) closed[count++] = (cull_plane){hull->rays[i], 0};

  for (int first = 0; first < count; first++) {
    for (int second = first + 1; second < count; second++) {
      cull_edge edge;
      if (!cull_edge_find(closed, count, first, second, &edge)) continue;
      bool whole_line = isinf(edge.start) && isinf(edge.end);
      if (!add_end(hull, &edge, edge.start) || !add_end(hull, &edge, edge.end) ||
          (whole_line && !add_end(hull, &edge, 0))) {
        become_everything(hull);
        return;
      }
    }
  }
}

double cull_hull_support(const cull_hull *hull, cull_vec direction) {
  for (int i = 0; i < hull->ray_count; i++)
    if (cull_vec_dot(hull->rays[i], direction) > ANGLE_NOISE) return CULL_INFINITY;
  /* Rounding can hide every point of a sliver; nothing is known about it then. */
  double most = hull->point_count ? -CULL_INFINITY : CULL_INFINITY;
  for (int i = 0; i < hull->point_count; i++)
    most = cull_max(most, cull_vec_dot(hull->points[i], direction) +
                              DISTANCE_NOISE * cull_vec_magnitude(hull->points[i]));
  return most + cull_vec_dot(cull_vec_abs(direction), hull->blur);
}

bool cull_planes_enclose_something(const cull_plane *planes, int count) {
  cull_hull hull;
  cull_hull_build(planes, count, &hull);
  return hull.point_count > 0;
}
