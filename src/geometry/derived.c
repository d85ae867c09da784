#include "derived.h"

#include "hull.h"

/* How far from flat and convex a polygon may be, as a share of its size: float32 mesh data. */
#define POLYGON_NOISE 1e-3

typedef struct {
  cull_vec points[CULL_MAX_PLANES]; /* relative to the frustum's anchor */
  int count;
  cull_vec center, normal; /* the points wind anticlockwise about the normal */
  double size;
} polygon;

/* How far `point` is inside the polygon's sides, measured in the polygon's plane. */
static double depth_within(const polygon *shape, cull_vec point) {
  double least = CULL_INFINITY;
  for (int i = 0; i < shape->count; i++) {
    cull_vec from = shape->points[i], to = shape->points[(i + 1) % shape->count];
    cull_vec inward = cull_vec_cross(shape->normal, cull_vec_sub(to, from));
    if (cull_vec_normalize(&inward) > 1e-9 * shape->size)
      least = cull_min(least, cull_vec_dot(inward, cull_vec_sub(point, from)));
  }
  return least;
}

static bool measure_polygon(polygon *shape) {
  shape->center = shape->normal = cull_vec_all(0);
  shape->size = 0;
  for (int i = 0; i < shape->count; i++)
    shape->center = cull_vec_step(shape->center, shape->points[i], 1.0 / shape->count);
  for (int i = 0; i < shape->count; i++) {
    cull_vec from = cull_vec_sub(shape->points[i], shape->center);
    cull_vec to = cull_vec_sub(shape->points[(i + 1) % shape->count], shape->center);
    shape->normal = cull_vec_add(shape->normal, cull_vec_cross(from, to));
    shape->size = cull_max(shape->size, cull_vec_length(from));
  }
  if (cull_vec_normalize(&shape->normal) <= 1e-12 * shape->size * shape->size) return false;
  double noise = POLYGON_NOISE * shape->size;
  for (int i = 0; i < shape->count; i++) {
    double height = cull_vec_dot(shape->normal, cull_vec_sub(shape->points[i], shape->center));
    if (fabs(height) > noise || depth_within(shape, shape->points[i]) < -noise) return false;
  }
  return true;
}

/* The plane with this normal that has the whole polygon just inside. */
static cull_plane plane_around(const polygon *shape, cull_vec normal, const cull_frustum *frustum) {
  double least = CULL_INFINITY;
  for (int i = 0; i < shape->count; i++)
    least = cull_min(least, cull_vec_dot(normal, shape->points[i]));
  return (cull_plane){normal, cull_frustum_margin_along(frustum, normal) - least};
}

static bool touches(const cull_plane *plane, const cull_hull *hull) {
  for (int i = 0; i < hull->point_count; i++) {
    double scale = cull_vec_magnitude(hull->points[i]) + fabs(plane->offset);
    if (cull_plane_distance(plane, hull->points[i]) <= 1e-9 * scale) return true;
  }
  return false;
}

static cull_status append_unique(cull_frustum *frustum, const cull_plane *plane) {
  for (int i = 0; i < frustum->plane_count; i++) {
    cull_plane *twin = &frustum->planes[i];
    if (cull_vec_magnitude(cull_vec_sub(twin->normal, plane->normal)) > 1e-14) continue;
    twin->offset = cull_min(twin->offset, plane->offset);
    return CULL_OK;
  }
  if (frustum->plane_count == CULL_MAX_PLANES) return CULL_TOO_MANY_PLANES;
  frustum->planes[frustum->plane_count++] = *plane;
  return CULL_OK;
}

static void begin_derived(const cull_frustum *frustum, cull_frustum *result) {
  cull_frustum_copy(frustum, result);
  result->plane_count = 0;
  result->in_view_order = false;
}

/* Keeping only the planes that touch the volume lets portals be chained without end. */
static cull_status keep_touching(const cull_plane *planes, int count, cull_frustum *result) {
  cull_hull hull;
  cull_hull_build(planes, count, &hull);
  cull_status status = hull.point_count ? CULL_OK : CULL_EMPTY_VOLUME;
  for (int i = 0; i < count && !status; i++)
    if (touches(&planes[i], &hull)) status = append_unique(result, &planes[i]);
  return status;
}

/* Parallel lines of sight have no apex to end at, so this cuts off those that would pass through
 * the door before sight begins. It adds at most one plane, and is false if no line is left. */
static bool cut_off_behind(const cull_frustum *frustum, const polygon *shape, cull_plane *planes,
                           int *count) {
  cull_plane ahead = {frustum->screen.depth.normal, -frustum->screen.start};
  cull_plane_normalize(&ahead);
  ahead.offset += cull_frustum_margin_along(frustum, ahead.normal) +
                  CULL_TOLERANCE * (shape->size + cull_vec_magnitude(shape->center));
  int behind = 0;
  double warp = 0;
  cull_plane door = {shape->normal, -cull_vec_dot(shape->normal, shape->center)};
  for (int i = 0; i < shape->count; i++) {
    behind += cull_plane_distance(&ahead, shape->points[i]) < 0;
    warp = cull_max(warp, fabs(cull_plane_distance(&door, shape->points[i])));
  }
  double slope =
      cull_vec_dot(ahead.normal, frustum->forward) / cull_vec_dot(door.normal, frustum->forward);
  cull_plane cut = cull_plane_mix(&ahead, 1, &door, -slope);
  cut.offset += warp * fabs(slope);
  if (behind > 0 && cull_vec_length(cut.normal) > 1e-9 && cull_plane_normalize(&cut))
    planes[(*count)++] = cut;
  return behind < shape->count;
}

cull_status cull_frustum_portal(const cull_frustum *frustum, const cull_vec *points, int count,
                                cull_frustum *result) {
  CULL_ASSERT(count >= 3 && count <= CULL_MAX_PLANES);
  cull_status status = cull_frustum_check_eye(frustum);
  if (status) return status;
  polygon shape = {.count = count};
  for (int i = 0; i < count; i++) shape.points[i] = cull_vec_sub(points[i], frustum->anchor);
  if (!measure_polygon(&shape)) return CULL_BAD_POLYGON;

  bool parallel = frustum->eye_kind == CULL_EYE_PARALLEL;
  double facing = cull_vec_dot(shape.normal, parallel ? frustum->forward : shape.center);
  if (!parallel && fabs(facing) <= 1e-6 * shape.size &&
      depth_within(&shape, cull_vec_all(0)) >= -1e-6 * shape.size) {
    /* Standing in the doorway, the eye sees both rooms. */
    cull_frustum_copy(frustum, result);
    return CULL_OK;
  }
  if (fabs(facing) <= 1e-14 * (parallel ? 1 : cull_vec_length(shape.center)))
    return CULL_EMPTY_VOLUME;
  double side = facing > 0 ? 1 : -1;

  cull_plane planes[CULL_HULL_MAX_PLANES];
  int plane_count = 0;
  for (int i = 0; i < count; i++) {
    cull_vec along = cull_vec_sub(shape.points[(i + 1) % count], shape.points[i]);
    cull_vec normal = cull_vec_cross(parallel ? frustum->forward : shape.points[i], along);
    if (cull_vec_length(along) > 1e-9 * shape.size && cull_vec_normalize(&normal) > 0)
      planes[plane_count++] = plane_around(&shape, cull_vec_scale(normal, side), frustum);
  }
  planes[plane_count++] = plane_around(&shape, cull_vec_scale(shape.normal, side), frustum);
  if (parallel && !frustum->is_2d && !cut_off_behind(frustum, &shape, planes, &plane_count))
    return CULL_EMPTY_VOLUME;
  for (int i = 0; i < frustum->plane_count; i++) planes[plane_count++] = frustum->planes[i];
  begin_derived(frustum, result);
  return keep_touching(planes, plane_count, result);
}

cull_status cull_frustum_shadow_casters(const cull_frustum *frustum, cull_vec light,
                                        cull_frustum *result) {
  const cull_plane *planes = frustum->planes;
  begin_derived(frustum, result);
  result->screen.is_picture = false;
  cull_status status = CULL_OK;
  /* The sweep leaves through each plane that the light enters by. The others stay, and each edge
   * between the two kinds becomes a plane along the light. */
  for (int kept = 0; kept < frustum->plane_count && !status; kept++) {
    double exit_slope = -cull_vec_dot(planes[kept].normal, light);
    if (exit_slope < -1e-14) continue;
    status = append_unique(result, &planes[kept]);
    for (int lit = 0; lit < frustum->plane_count && exit_slope > 0 && !status; lit++) {
      double entry_slope = cull_vec_dot(planes[lit].normal, light);
      cull_edge edge;
      if (entry_slope <= 1e-14 || !cull_edge_find(planes, frustum->plane_count, kept, lit, &edge) ||
          !cull_edge_has_length(&edge))
        continue;
      cull_plane outline = cull_plane_mix(&planes[kept], entry_slope, &planes[lit], exit_slope);
      if (cull_plane_normalize(&outline)) status = append_unique(result, &outline);
    }
  }
  return status;
}
