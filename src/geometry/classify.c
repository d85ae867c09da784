#include "classify.h"

#include "exact.h"

static bool at_most(double distance, double limit) {
  return distance <= limit * (1 + CULL_TOLERANCE);
}

static bool boxes_meet(const cull_box *a, const cull_box *b) {
  cull_vec low = cull_vec_max(a->min, b->min), high = cull_vec_min(a->max, b->max);
  return low.x <= high.x && low.y <= high.y && low.z <= high.z;
}

static bool box_holds_box(const cull_box *outer, const cull_box *inner) {
  for (int axis = 0; axis < 3; axis++)
    if (inner->min.at[axis] < outer->min.at[axis] || inner->max.at[axis] > outer->max.at[axis])
      return false;
  return true;
}

/* The corners and endless directions of a volume with flat sides, relative to `from`. */
static void build_hull(const cull_volume *volume, cull_vec from, cull_hull *hull) {
  bool finite_box = volume->kind == CULL_BOX && cull_box_is_finite(&volume->box);
  if (finite_box || volume->kind == CULL_OBB) {
    hull->point_count = 8;
    hull->ray_count = 0;
    hull->blur = cull_vec_all(0);
    for (int i = 0; i < 8; i++)
      hull->points[i] = cull_vec_sub(
          finite_box ? cull_box_corner(&volume->box, i) : cull_obb_corner(&volume->obb, i), from);
    return;
  }
  cull_frustum storage;
  const cull_frustum *frustum = cull_volume_planes(volume, &storage);
  cull_hull_build(frustum->planes, frustum->plane_count, hull);
  cull_vec shift = cull_vec_sub(frustum->anchor, from);
  for (int i = 0; i < hull->point_count; i++)
    hull->points[i] = cull_vec_add(hull->points[i], shift);
}

/* Exact about "inside"; about "outside" only when one plane is enough to show it. */
static cull_verdict planes_classify_cone(const cull_frustum *frustum, const cull_cone *cone) {
  cull_vec apex = cull_vec_sub(cone->apex, frustum->anchor);
  double tolerance =
      CULL_TOLERANCE * (cull_vec_magnitude(apex) + (isinf(cone->range) ? 0 : cone->range));
  cull_verdict verdict = CULL_INSIDE;
  for (int i = 0; i < frustum->plane_count; i++) {
    const cull_plane *plane = &frustum->planes[i];
    double distance = cull_plane_distance(plane, apex) + tolerance;
    if (distance + cull_cone_reach(cone, plane->normal) < 0) return CULL_OUTSIDE;
    if (distance < cull_cone_reach(cone, cull_vec_scale(plane->normal, -1)))
      verdict = CULL_INTERSECT;
  }
  return verdict;
}

/* Whether the hull lies beyond the plane that touches a convex cone on the side of `towards`. */
static bool beyond_tangent(const cull_cone *cone, cull_vec towards, const cull_hull *hull) {
  cull_vec sideways = cull_vec_cross(cull_vec_cross(cone->axis, towards), cone->axis);
  double distance = cull_vec_length(towards);
  if (cone->cosine < 0 || cull_vec_normalize(&sideways) <= 1e-6 * distance) return false;
  cull_vec inward = cull_vec_step(cull_vec_scale(cone->axis, cone->sine), sideways, -cone->cosine);
  double farthest = 0;
  for (int i = 0; i < hull->point_count; i++)
    farthest = cull_max(farthest, cull_vec_magnitude(hull->points[i]));
  return cull_hull_support(hull, inward) < -10 * CULL_TOLERANCE * farthest;
}

/* The sphere around the box settles most boxes, for far less. */
static bool cone_meets_finite_box(const cull_cone *cone, const cull_box *box) {
  cull_vec center = cull_vec_scale(cull_vec_add(box->min, box->max), 0.5);
  cull_vec reach = cull_vec_max(cull_vec_sub(box->max, center), cull_vec_sub(center, box->min));
  cull_verdict verdict =
      cull_cone_classify_sphere(cone, &(cull_sphere){center, cull_vec_length(reach)});
  return verdict == CULL_INSIDE || (verdict == CULL_INTERSECT && cull_cone_meets_box(cone, box));
}

static bool cone_meets(const cull_cone *cone, const cull_volume *other) {
  if (other->kind == CULL_BOX && cull_box_is_finite(&other->box))
    return cone_meets_finite_box(cone, &other->box);
  if (other->kind == CULL_OBB) return cull_cone_meets_obb(cone, &other->obb, 0);
  cull_sphere around_other = cull_volume_bounding_sphere(other);
  if (cull_cone_classify_sphere(cone, &around_other) == CULL_OUTSIDE) return false;
  if (other->kind == CULL_SPHERE) return true;
  if (other->kind == CULL_CONE) {
    cull_sphere around_cone = cull_cone_bounding_sphere(cone);
    return cull_cone_classify_sphere(&other->cone, &around_cone) != CULL_OUTSIDE;
  }
  cull_frustum storage;
  const cull_frustum *planes = cull_volume_planes(other, &storage);
  if (planes_classify_cone(planes, cone) == CULL_OUTSIDE) return false;
  if (cull_frustum_classify_sphere(planes, &(cull_sphere){cone->apex, cone->range}) == CULL_OUTSIDE)
    return false;
  cull_hull hull;
  build_hull(other, cone->apex, &hull);
  return !beyond_tangent(cone, cull_vec_sub(around_other.center, cone->apex), &hull);
}

/* For targets that cull_frustum_classify_* serves. */
static cull_verdict planes_classify(const cull_frustum *frustum, const cull_volume *target) {
  if (target->kind == CULL_BOX) return cull_frustum_classify_box(frustum, &target->box);
  if (target->kind == CULL_SPHERE) return cull_frustum_classify_sphere(frustum, &target->sphere);
  return cull_frustum_classify_obb(frustum, &target->obb, 0);
}

static bool planes_meet(const cull_volume *flat_sided, const cull_volume *other) {
  cull_frustum storage, other_storage;
  const cull_frustum *planes = cull_volume_planes(flat_sided, &storage);
  if (other->kind >= CULL_OBB) return planes_classify(planes, other) != CULL_OUTSIDE;
  return cull_frustum_meets_frustum(planes, cull_volume_planes(other, &other_storage));
}

bool cull_volume_intersects(const cull_volume *a, const cull_volume *b) {
  if (a->kind > b->kind) {
    const cull_volume *first = b;
    b = a;
    a = first;
  }
  switch (a->kind) {
  case CULL_CONE: return cone_meets(&a->cone, b);
  case CULL_SPHERE:
    return at_most(cull_vec_distance(a->sphere.center, b->sphere.center),
                   a->sphere.radius + b->sphere.radius);
  case CULL_BOX:
    /* By hand: glm_aabb_sphere picks the wrong face on one side in cglm 0.8.8. */
    if (b->kind == CULL_BOX) return boxes_meet(&a->box, &b->box);
    return at_most(cull_box_distance(&a->box, b->sphere.center), b->sphere.radius);
  default: return planes_meet(a, b);
  }
}

bool cull_volume_meets_obb(const cull_volume *volume, const cull_obb *obb, double padding) {
  if (volume->kind == CULL_CONE) return cull_cone_meets_obb(&volume->cone, obb, padding);
  if (volume->kind == CULL_SPHERE)
    return at_most(cull_vec_length(cull_obb_nearest(obb, volume->sphere.center)),
                   volume->sphere.radius + padding);
  cull_frustum storage;
  return cull_frustum_classify_obb(cull_volume_planes(volume, &storage), obb, padding) !=
         CULL_OUTSIDE;
}

static bool planes_hold(const cull_volume *volume, const cull_volume *target) {
  cull_frustum storage;
  const cull_frustum *frustum = cull_volume_planes(volume, &storage);
  if (target->kind >= CULL_OBB) return planes_classify(frustum, target) == CULL_INSIDE;
  if (target->kind == CULL_CONE) return planes_classify_cone(frustum, &target->cone) == CULL_INSIDE;
  cull_hull hull;
  build_hull(target, frustum->anchor, &hull);
  double magnitude = 0;
  for (int i = 0; i < hull.point_count; i++)
    magnitude = cull_max(magnitude, cull_vec_magnitude(hull.points[i]));
  for (int i = 0; i < frustum->plane_count; i++) {
    const cull_plane *plane = &frustum->planes[i];
    if (cull_hull_support(&hull, cull_vec_scale(plane->normal, -1)) >
        plane->offset + CULL_TOLERANCE * magnitude)
      return false;
  }
  return true;
}

static bool sphere_holds(const cull_sphere *sphere, const cull_volume *target) {
  if (isinf(sphere->radius)) return true;
  if (target->kind == CULL_BOX) {
    cull_vec farthest = cull_vec_max(cull_vec_sub(target->box.max, sphere->center),
                                     cull_vec_sub(sphere->center, target->box.min));
    return at_most(cull_vec_length(farthest), sphere->radius);
  }
  if (target->kind == CULL_SPHERE || target->kind == CULL_CONE) {
    cull_sphere inner = cull_volume_bounding_sphere(target);
    return at_most(cull_vec_distance(inner.center, sphere->center) + inner.radius, sphere->radius);
  }
  cull_hull hull;
  build_hull(target, sphere->center, &hull);
  for (int i = 0; i < hull.point_count; i++)
    if (!at_most(cull_vec_length(hull.points[i]), sphere->radius)) return false;
  return hull.ray_count == 0;
}

static bool cone_holds_cone(const cull_cone *outer, const cull_cone *inner) {
  double spread = cull_vec_angle(outer->axis, inner->axis) + inner->half_angle;
  double apart = cull_vec_distance(outer->apex, inner->apex);
  return (outer->cosine >= 0 || apart == 0) && spread <= outer->half_angle + CULL_TOLERANCE &&
         at_most(apart + inner->range, outer->range) &&
         cull_cone_classify_sphere(outer, &(cull_sphere){inner->apex, 0}) == CULL_INSIDE;
}

static bool cone_holds(const cull_cone *cone, const cull_volume *target) {
  cull_sphere around = cull_volume_bounding_sphere(target);
  if (cull_cone_classify_sphere(cone, &around) == CULL_INSIDE) return true;
  if (target->kind == CULL_CONE) return cone_holds_cone(cone, &target->cone);
  if (target->kind == CULL_SPHERE || (cone->cosine < 0 && cone->half_angle < CULL_PI)) return false;
  cull_hull hull;
  build_hull(target, cone->apex, &hull);
  cull_cone at_origin = *cone;
  at_origin.apex = cull_vec_all(0);
  if (hull.ray_count && !isinf(cone->range)) return false;
  for (int i = 0; i < hull.point_count + hull.ray_count; i++) {
    cull_vec point = i < hull.point_count ? hull.points[i] : hull.rays[i - hull.point_count];
    if (cull_cone_classify_sphere(&at_origin, &(cull_sphere){point, 0}) != CULL_INSIDE)
      return false;
  }
  return true;
}

static bool holds(const cull_volume *volume, const cull_volume *target) {
  if (volume->kind == CULL_SPHERE) return sphere_holds(&volume->sphere, target);
  if (volume->kind == CULL_CONE) return cone_holds(&volume->cone, target);
  if (volume->kind == CULL_BOX && target->kind == CULL_BOX)
    return box_holds_box(&volume->box, &target->box);
  return planes_hold(volume, target);
}

cull_verdict cull_volume_classify(const cull_volume *volume, const cull_volume *target) {
  if (volume->kind == CULL_FRUSTUM && target->kind >= CULL_OBB)
    return planes_classify(volume->frustum, target);
  if (!cull_volume_intersects(volume, target)) return CULL_OUTSIDE;
  return holds(volume, target) ? CULL_INSIDE : CULL_INTERSECT;
}
