#include "cone.h"

#include "ray.h"

cull_cone cull_cone_make(cull_vec apex, cull_vec axis, double half_angle, double range) {
  return (cull_cone){apex, axis, half_angle, range, sin(half_angle), cos(half_angle)};
}

/* A vector from the apex, in the plane through it and the axis, turned so that the cone's side
 * lies along `along`. `beyond` is positive outside the side. */
typedef struct {
  double along, beyond;
  bool within_angle;
} side_view;

CULL_INLINE side_view view_from_side(const cull_cone *cone, cull_vec offset) {
  double height = cull_vec_dot(offset, cone->axis);
  double width = cull_vec_length(cull_vec_cross(offset, cone->axis));
  side_view view = {height * cone->cosine + width * cone->sine,
                    width * cone->cosine - height * cone->sine, false};
  /* A half-angle of 0 has `beyond` zero behind the apex too. */
  view.within_angle = view.beyond < 0 || (view.beyond == 0 && view.along >= 0);
  return view;
}

double cull_cone_reach(const cull_cone *cone, cull_vec direction) {
  side_view view = view_from_side(cone, direction);
  double share = view.within_angle ? 1 : view.along;
  /* A side at right angles to the direction must not turn rounding into an infinite reach. */
  return share > 4 * DBL_EPSILON && cone->range > 0 ? share * cone->range : 0;
}

cull_sphere cull_cone_bounding_sphere(const cull_cone *cone) {
  if (isinf(cone->range) || cone->cosine <= 0) return (cull_sphere){cone->apex, cone->range};
  bool narrow = cone->half_angle < CULL_PI / 4;
  double depth = narrow ? cone->range / (2 * cone->cosine) : cone->range * cone->cosine;
  return (cull_sphere){cull_vec_step(cone->apex, cone->axis, depth),
                       narrow ? depth : cone->range * cone->sine};
}

cull_cone cull_cone_transformed(const cull_cone *cone, const cull_matrix *matrix) {
  double least, most;
  cull_matrix_stretch(matrix, &least, &most);
  cull_vec axis = cull_matrix_direction(matrix, cone->axis);
  double half_angle = CULL_PI;
  if (cull_vec_normalize(&axis) == 0) {
    axis = cone->axis;
  } else if (least > 0) {
    /* Wielandt's inequality: tan(angle / 2) grows by at most the condition number. */
    half_angle = 2 * atan(most / least * tan(cone->half_angle / 2));
  }
  return cull_cone_make(cull_matrix_point(matrix, cone->apex), axis, half_angle,
                        most > 0 ? cone->range * most : 0);
}

cull_verdict cull_cone_classify_sphere(const cull_cone *cone, const cull_sphere *sphere) {
  bool all_around = cone->half_angle >= CULL_PI;
  if (isinf(sphere->radius)) return all_around && isinf(cone->range) ? CULL_INSIDE : CULL_INTERSECT;
  cull_vec offset = cull_vec_sub(sphere->center, cone->apex);
  double distance = cull_vec_length(offset);
  double tolerance = CULL_TOLERANCE * (distance + sphere->radius);
  side_view view = view_from_side(cone, offset);

  double gap = distance - cone->range;
  if (!view.within_angle && !all_around) {
    double past_end = view.along - cull_clamp(view.along, 0, cone->range);
    gap = sqrt(past_end * past_end + view.beyond * view.beyond);
  }
  if (gap > sphere->radius + tolerance) return CULL_OUTSIDE;

  double clearance = cone->range - distance;
  if (!all_around) {
    double to_side = view.along < 0 ? distance : fabs(view.beyond);
    clearance = cull_min(clearance, view.within_angle ? to_side : -to_side);
  }
  return clearance >= sphere->radius - tolerance ? CULL_INSIDE : CULL_INTERSECT;
}

static bool holds_offset(const cull_cone *cone, cull_vec offset) {
  return view_from_side(cone, offset).within_angle;
}

/* Whether an edge enters the cone. It runs from `start` to `end` along the unit `direction`,
 * counted from `foot`, which is its line's nearest point to the apex. */
static bool edge_enters(const cull_cone *cone, cull_vec foot, cull_vec direction, double start,
                        double end) {
  double squared = cull_vec_dot(foot, foot), room = cone->range * cone->range - squared;
  if (room < 0) return false;
  double low = cull_max(start, -sqrt(room)), high = cull_min(end, sqrt(room));
  if (low > high) return false;
  /* Along a line, the angle to the cone's axis turns round only once. */
  double height = cull_vec_dot(foot, cone->axis), slope = cull_vec_dot(direction, cone->axis);
  double turn = height > 0 ? cull_clamp(slope * squared / height, low, high) : low;
  const double candidates[3] = {turn, low, high};
  for (int i = 0; i < 3; i++)
    if (holds_offset(cone, cull_vec_step(foot, direction, candidates[i]))) return true;
  return false;
}

/* The line on the cone's side that leans most towards the unit `normal`. */
static cull_ray leaning_side(const cull_cone *cone, cull_vec normal) {
  cull_vec lean = cull_vec_cross(cull_vec_cross(cone->axis, normal), cone->axis);
  if (cull_vec_normalize(&lean) == 0) lean = cull_vec_perpendicular(cone->axis);
  return (cull_ray){.direction =
                        cull_vec_step(cull_vec_scale(cone->axis, cone->cosine), lean, cone->sine)};
}

/* Of the points that box and cone share, the nearest to the apex is the box's own nearest point,
 * or lies on one of its edges, or is where the cone's side first meets a face. */
bool cull_cone_meets_box(const cull_cone *cone, const cull_box *box) {
  cull_box local = cull_box_shifted(box, cull_vec_scale(cone->apex, -1));
  double magnitude = cull_max(cull_vec_magnitude(local.min), cull_vec_magnitude(local.max));
  cull_vec tolerance = cull_vec_all(CULL_TOLERANCE * magnitude);
  local = (cull_box){cull_vec_sub(local.min, tolerance), cull_vec_add(local.max, tolerance)};

  cull_vec nearest = cull_vec_max(local.min, cull_vec_min(cull_vec_all(0), local.max));
  if (cull_vec_length(nearest) > cone->range) return false;
  if (holds_offset(cone, nearest)) return true;
  for (int axis = 0; axis < 3; axis++) {
    cull_vec direction = cull_vec_axis(axis);
    for (int corner = 0; corner < 8; corner++) {
      if (corner >> axis & 1) continue;
      cull_vec foot = cull_box_corner(&local, corner);
      foot.at[axis] = 0;
      if (edge_enters(cone, foot, direction, local.min.at[axis], local.max.at[axis])) return true;
    }
    for (int sign = -1; sign <= 1; sign += 2) {
      cull_ray side = leaning_side(cone, cull_vec_scale(direction, sign));
      double distance;
      if (cull_ray_hits_box(&side, &local, &distance) && distance <= cone->range) return true;
    }
  }
  return false;
}

/* As for a box. A flat box cannot be grown evenly, so the cone widens to allow for the padding. */
bool cull_cone_meets_obb(const cull_cone *cone, const cull_obb *obb, double padding) {
  cull_obb local = *obb;
  local.center = cull_vec_sub(obb->center, cone->apex);
  double radius = cull_obb_radius(obb);
  cull_verdict verdict =
      cull_cone_classify_sphere(cone, &(cull_sphere){obb->center, radius + padding});
  if (verdict != CULL_INTERSECT) return verdict == CULL_INSIDE;
  padding += CULL_TOLERANCE * (cull_vec_magnitude(local.center) + radius);
  cull_vec nearest = cull_obb_nearest(&local, cull_vec_all(0));
  double distance = cull_vec_length(nearest);
  if (distance <= padding || distance > cone->range + padding) return distance <= padding;
  double half_angle = cone->half_angle + asin(padding / distance);
  if (half_angle >= CULL_PI) return true;
  cull_cone wider = cull_cone_make(cull_vec_all(0), cone->axis, half_angle, cone->range + padding);
  if (holds_offset(&wider, nearest)) return true;

  for (int axis = 0; axis < 3; axis++) {
    cull_vec direction = local.axes[axis];
    double length = 2 * cull_vec_normalize(&direction);
    for (int corner = 0; corner < 8 && length > 0; corner++) {
      if (corner >> axis & 1) continue;
      cull_vec from = cull_obb_corner(&local, corner);
      double start = cull_vec_dot(from, direction);
      if (edge_enters(&wider, cull_vec_step(from, direction, -start), direction, start,
                      start + length))
        return true;
    }
  }
  cull_frustum faces;
  cull_frustum_from_obb(&local, &faces);
  for (int face = 0; face < faces.plane_count; face++) {
    cull_ray side = leaning_side(&wider, faces.planes[face].normal);
    if (cull_ray_hits_planes(&side, &faces, 0, &distance) && distance <= wider.range) return true;
  }
  return false;
}
