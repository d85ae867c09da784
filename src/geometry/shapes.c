#include "shapes.h"

static bool has_nan(cull_vec v) {
  return isnan(v.x) || isnan(v.y) || isnan(v.z);
}

cull_status cull_box_check(const cull_box *box) {
  if (has_nan(box->min) || has_nan(box->max)) return CULL_NOT_A_NUMBER;
  for (int axis = 0; axis < 3; axis++) {
    double low = box->min.at[axis], high = box->max.at[axis];
    if (low > high) return CULL_INVERTED_BOX;
    if (fabs(low) > CULL_MAX_COORDINATE && low != -CULL_INFINITY) return CULL_OUT_OF_RANGE;
    if (fabs(high) > CULL_MAX_COORDINATE && high != CULL_INFINITY) return CULL_OUT_OF_RANGE;
  }
  return CULL_OK;
}

cull_vec cull_box_center(const cull_box *box) {
  cull_vec center;
  for (int axis = 0; axis < 3; axis++) {
    double low = box->min.at[axis], high = box->max.at[axis];
    if (isinf(low))
      center.at[axis] = isinf(high) ? 0 : high;
    else
      center.at[axis] = isinf(high) ? low : (low + high) / 2;
  }
  return center;
}

double cull_box_support(const cull_box *box, cull_vec from, cull_vec direction) {
  double sum = 0;
  for (int axis = 0; axis < 3; axis++) {
    double weight = direction.at[axis];
    /* Skipping a zero weight keeps 0 * infinity out. */
    if (weight != 0) sum += weight * ((weight > 0 ? box->max : box->min).at[axis] - from.at[axis]);
  }
  return sum;
}

cull_box cull_box_transformed(const cull_box *box, const cull_matrix *matrix) {
  cull_box result;
  for (int axis = 0; axis < 3; axis++) {
    const cull_plane *row = &matrix->rows[axis];
    cull_vec zero = cull_vec_all(0);
    result.min.at[axis] =
        row->offset - cull_box_support(box, zero, cull_vec_scale(row->normal, -1));
    result.max.at[axis] = row->offset + cull_box_support(box, zero, row->normal);
  }
  return result;
}

cull_status cull_sphere_check(const cull_sphere *sphere) {
  if (has_nan(sphere->center) || isnan(sphere->radius)) return CULL_NOT_A_NUMBER;
  if (sphere->radius < 0) return CULL_NEGATIVE_RADIUS;
  bool radius_fits = sphere->radius <= CULL_MAX_COORDINATE || isinf(sphere->radius);
  return radius_fits && cull_vec_in_range(sphere->center) ? CULL_OK : CULL_OUT_OF_RANGE;
}

cull_sphere cull_sphere_merge(const cull_sphere *a, const cull_sphere *b) {
  cull_vec between = cull_vec_sub(b->center, a->center);
  double distance = cull_vec_length(between);
  if (distance + b->radius <= a->radius) return *a;
  if (distance + a->radius <= b->radius) return *b;
  double radius = (distance + a->radius + b->radius) / 2;
  cull_vec center = cull_vec_step(a->center, between, (radius - a->radius) / distance);
  /* Measured from the centre as it was rounded. */
  return (cull_sphere){center, cull_max(cull_vec_distance(center, a->center) + a->radius,
                                        cull_vec_distance(center, b->center) + b->radius)};
}

cull_sphere cull_sphere_transformed(const cull_sphere *sphere, const cull_matrix *matrix) {
  double least, most;
  cull_matrix_stretch(matrix, &least, &most);
  return (cull_sphere){cull_matrix_point(matrix, sphere->center),
                       most > 0 ? sphere->radius * most : 0};
}

static cull_vec farthest_point(const cull_vec *points, size_t count, cull_vec from) {
  size_t farthest = 0;
  double most = 0;
  for (size_t i = 0; i < count; i++) {
    cull_vec offset = cull_vec_sub(points[i], from);
    double squared = cull_vec_dot(offset, offset);
    if (squared > most) {
      most = squared;
      farthest = i;
    }
  }
  return points[farthest];
}

/* Yildirim, "Two Algorithms for the Minimum Enclosing Ball Problem", 2008: keep a sphere no larger
 * than the best, and pull it to the farthest point. */
cull_sphere cull_sphere_around_points(const cull_vec *points, size_t count) {
  cull_box bounds = cull_box_empty();
  for (size_t i = 0; i < count; i++) cull_box_include(&bounds, points[i]);
  cull_sphere best = {cull_box_center(&bounds), 0};
  cull_vec end = farthest_point(points, count, best.center);
  best.radius = cull_vec_distance(best.center, end);

  cull_vec center = cull_vec_scale(cull_vec_add(end, farthest_point(points, count, end)), 0.5);
  double lower_bound = cull_vec_distance(center, end);
  for (int round = 0; round < 200 && best.radius > lower_bound * 1.005; round++) {
    cull_vec farthest = farthest_point(points, count, center);
    double radius = cull_vec_distance(center, farthest);
    if (radius < best.radius) best = (cull_sphere){center, radius};
    if (radius <= lower_bound) break;
    double pull = (1 - (lower_bound / radius) * (lower_bound / radius)) / 2;
    center = cull_vec_step(center, cull_vec_sub(farthest, center), pull);
    lower_bound = sqrt((1 - pull) * (lower_bound * lower_bound + pull * radius * radius));
  }
  return best;
}
