#include "volume.h"

#include "corners.h"

const cull_frustum *cull_volume_planes(const cull_volume *volume, cull_frustum *storage) {
  switch (volume->kind) {
  case CULL_FRUSTUM: return volume->frustum;
  case CULL_PLANE: cull_frustum_from_half_space(&volume->plane, storage); return storage;
  case CULL_OBB: cull_frustum_from_obb(&volume->obb, storage); return storage;
  case CULL_BOX: cull_frustum_from_box(&volume->box, storage); return storage;
  default: return NULL;
  }
}

bool cull_volume_eye(const cull_volume *volume, cull_vec *eye) {
  switch (volume->kind) {
  case CULL_CONE: *eye = volume->cone.apex; return true;
  case CULL_OBB: *eye = volume->obb.center; return true;
  case CULL_BOX: *eye = cull_box_center(&volume->box); return true;
  case CULL_SPHERE: *eye = volume->sphere.center; return true;
  case CULL_FRUSTUM:
    *eye = volume->frustum->anchor;
    return volume->frustum->eye_kind != CULL_EYE_NONE;
  default: *eye = cull_vec_scale(volume->plane.normal, -volume->plane.offset); return false;
  }
}

static cull_box planes_bounding_box(const cull_volume *volume) {
  cull_frustum storage;
  const cull_frustum *frustum = cull_volume_planes(volume, &storage);
  cull_hull hull;
  cull_hull_build(frustum->planes, frustum->plane_count, &hull);
  cull_box box;
  for (int axis = 0; axis < 3; axis++) {
    box.min.at[axis] = -cull_hull_support(&hull, cull_vec_scale(cull_vec_axis(axis), -1));
    box.max.at[axis] = cull_hull_support(&hull, cull_vec_axis(axis));
  }
  return cull_box_shifted(&box, frustum->anchor);
}

cull_box cull_volume_bounding_box(const cull_volume *volume) {
  cull_box box;
  switch (volume->kind) {
  case CULL_BOX: return volume->box;
  case CULL_SPHERE:
    return cull_box_around(volume->sphere.center, cull_vec_all(volume->sphere.radius));
  case CULL_OBB: return cull_box_around(volume->obb.center, cull_obb_half_size(&volume->obb));
  case CULL_CONE:
    for (int axis = 0; axis < 3; axis++) {
      box.min.at[axis] = -cull_cone_reach(&volume->cone, cull_vec_scale(cull_vec_axis(axis), -1));
      box.max.at[axis] = cull_cone_reach(&volume->cone, cull_vec_axis(axis));
    }
    return cull_box_shifted(&box, volume->cone.apex);
  default: return planes_bounding_box(volume);
  }
}

static cull_vec mean_of(const cull_vec *points, int count) {
  cull_vec mean = cull_vec_all(0);
  for (int i = 0; i < count; i++) mean = cull_vec_step(mean, points[i], 1.0 / count);
  return mean;
}

static double farthest_from(cull_vec center, const cull_vec *points, int count) {
  double radius = 0;
  for (int i = 0; i < count; i++) radius = cull_max(radius, cull_vec_distance(center, points[i]));
  return radius;
}

/* The smallest sphere of a symmetric view has its centre on the line between the middles of its
 * ends, as far from the near corners as from the far ones, or else on the far end. */
static cull_vec center_on_axis(const cull_vec corners[8]) {
  cull_vec start = mean_of(corners, 4), end = mean_of(corners + 4, 4);
  double start_radius = farthest_from(start, corners, 4);
  double end_radius = farthest_from(end, corners + 4, 4);
  cull_vec axis = cull_vec_sub(end, start);
  double squared = cull_max(cull_vec_dot(axis, axis), DBL_MIN);
  double share = 0.5 + (end_radius * end_radius - start_radius * start_radius) / (2 * squared);
  return cull_vec_step(start, axis, cull_clamp(share, 0, 1));
}

static cull_sphere frustum_bounding_sphere(const cull_frustum *frustum) {
  cull_hull hull;
  cull_hull_build(frustum->planes, frustum->plane_count, &hull);
  if (hull.ray_count || !hull.point_count) return (cull_sphere){frustum->anchor, CULL_INFINITY};
  cull_sphere sphere = cull_sphere_around_points(hull.points, (size_t)hull.point_count);
  cull_vec corners[8];
  if (frustum->plane_count == 6 && cull_view_corners(frustum, 8, corners)) {
    cull_vec center = center_on_axis(corners);
    double radius = farthest_from(center, hull.points, hull.point_count);
    if (radius <= sphere.radius * (1 + 1e-12)) sphere = (cull_sphere){center, radius};
  }
  sphere.center = cull_vec_add(sphere.center, frustum->anchor);
  sphere.radius += DBL_EPSILON * cull_vec_magnitude(sphere.center);
  return sphere;
}

cull_sphere cull_volume_bounding_sphere(const cull_volume *volume) {
  cull_sphere sphere = {.radius = CULL_INFINITY};
  cull_volume_eye(volume, &sphere.center);
  switch (volume->kind) {
  case CULL_SPHERE: return volume->sphere;
  case CULL_CONE: return cull_cone_bounding_sphere(&volume->cone);
  case CULL_FRUSTUM: return frustum_bounding_sphere(volume->frustum);
  case CULL_BOX:
    sphere.radius = cull_vec_length(cull_vec_max(cull_vec_sub(volume->box.max, sphere.center),
                                                 cull_vec_sub(sphere.center, volume->box.min)));
    return sphere;
  case CULL_OBB: sphere.radius = cull_obb_radius(&volume->obb); return sphere;
  default: return sphere;
  }
}

double cull_shape_distance(const cull_volume *shape, cull_vec point) {
  if (shape->kind == CULL_BOX) return cull_box_distance(&shape->box, point);
  if (shape->kind == CULL_OBB) return cull_vec_length(cull_obb_nearest(&shape->obb, point));
  return cull_max(0, cull_vec_distance(shape->sphere.center, point) - shape->sphere.radius);
}

cull_status cull_volume_check(const cull_volume *volume) {
  bool fits = true;
  switch (volume->kind) {
  case CULL_BOX: return cull_box_check(&volume->box);
  case CULL_SPHERE: return cull_sphere_check(&volume->sphere);
  case CULL_CONE: return cull_sphere_check(&(cull_sphere){volume->cone.apex, volume->cone.range});
  case CULL_PLANE: fits = fabs(volume->plane.offset) <= CULL_MAX_COORDINATE; break;
  case CULL_OBB:
    fits = cull_vec_in_range(
        cull_vec_add(cull_vec_abs(volume->obb.center), cull_obb_half_size(&volume->obb)));
    break;
  default: break;
  }
  return fits ? CULL_OK : CULL_OUT_OF_RANGE;
}

cull_status cull_volume_transformed(const cull_volume *volume, const cull_matrix *matrix,
                                    cull_volume *result) {
  CULL_ASSERT(volume->kind != CULL_FRUSTUM);
  cull_matrix inverse;
  result->kind = volume->kind;
  switch (volume->kind) {
  case CULL_BOX: result->box = cull_box_transformed(&volume->box, matrix); break;
  case CULL_SPHERE: result->sphere = cull_sphere_transformed(&volume->sphere, matrix); break;
  case CULL_OBB: result->obb = cull_obb_transformed(&volume->obb, matrix); break;
  case CULL_CONE: result->cone = cull_cone_transformed(&volume->cone, matrix); break;
  default:
    if (!cull_matrix_invert(matrix, &inverse)) return CULL_SINGULAR;
    result->plane = (cull_plane){
        cull_matrix_pull_normal(&inverse, volume->plane.normal),
        cull_plane_distance(&volume->plane, cull_matrix_point(&inverse, cull_vec_all(0)))};
    if (!cull_plane_normalize(&result->plane)) return CULL_SINGULAR;
  }
  return cull_volume_check(result);
}

cull_cone cull_frustum_bounding_cone(const cull_frustum *frustum) {
  cull_hull hull;
  cull_hull_build(frustum->planes, frustum->plane_count, &hull);
  /* The mean direction to the corners is the line of sight when the view is symmetric. */
  cull_vec axis = cull_vec_all(0);
  int count = hull.point_count + hull.ray_count;
  for (int i = 0; i < count; i++) {
    cull_vec direction = i < hull.point_count ? hull.points[i] : hull.rays[i - hull.point_count];
    if (cull_vec_normalize(&direction) > 0) axis = cull_vec_add(axis, direction);
  }
  if (cull_vec_normalize(&axis) == 0) axis = cull_vec_make(0, 0, -1);
  double half_angle = 0;
  for (int i = 0; i < count; i++) {
    cull_vec direction = i < hull.point_count ? hull.points[i] : hull.rays[i - hull.point_count];
    half_angle = cull_max(half_angle, cull_vec_angle(axis, direction));
  }
  /* Past a right angle the cone is not convex, and holding the corners would prove nothing. */
  if (half_angle >= CULL_PI / 2 || !hull.point_count) half_angle = CULL_PI;
  double range = farthest_from(cull_vec_all(0), hull.points, hull.point_count);
  if (hull.ray_count || !hull.point_count) range = CULL_INFINITY;
  return cull_cone_make(frustum->anchor, axis, half_angle, range);
}
