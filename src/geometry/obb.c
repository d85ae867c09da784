/* Oriented boxes, which may be sheared or flat. */
#include "shapes.h"

cull_obb cull_obb_from_box(const cull_box *box) {
  cull_vec center = cull_vec_scale(cull_vec_add(box->min, box->max), 0.5);
  cull_vec half = cull_vec_max(cull_vec_sub(box->max, center), cull_vec_sub(center, box->min));
  return (cull_obb){
      center,
      {cull_vec_make(half.x, 0, 0), cull_vec_make(0, half.y, 0), cull_vec_make(0, 0, half.z)}};
}

cull_vec cull_obb_corner(const cull_obb *obb, int which) {
  cull_vec offset = cull_vec_all(0);
  for (int i = 0; i < 3; i++) offset = cull_vec_step(offset, obb->axes[i], which >> i & 1 ? 1 : -1);
  return cull_vec_add(obb->center, offset);
}

double cull_obb_reach(const cull_obb *obb, cull_vec direction) {
  double sum = 0;
  for (int i = 0; i < 3; i++) sum += fabs(cull_vec_dot(obb->axes[i], direction));
  return sum;
}

double cull_obb_radius(const cull_obb *obb) {
  double most = 0;
  for (int signs = 0; signs < 4; signs++) {
    cull_vec corner = cull_vec_step(obb->axes[0], obb->axes[1], signs & 1 ? 1 : -1);
    corner = cull_vec_step(corner, obb->axes[2], signs & 2 ? 1 : -1);
    most = cull_max(most, cull_vec_dot(corner, corner));
  }
  return sqrt(most);
}

/* Slides along each axis in turn. That ends at once where the axes are at right angles, as they
 * nearly always are; false if it does not. */
static bool slide_to_nearest(const cull_obb *obb, cull_vec *offset) {
  double shares[3] = {0, 0, 0}, squares[3], scale = cull_vec_dot(*offset, *offset);
  for (int i = 0; i < 3; i++) scale += squares[i] = cull_vec_dot(obb->axes[i], obb->axes[i]);
  for (int round = 0; round < 4; round++) {
    double moved = 0;
    for (int i = 0; i < 3; i++) {
      if (squares[i] < DBL_MIN) continue;
      double share =
          cull_clamp(shares[i] - cull_vec_dot(*offset, obb->axes[i]) / squares[i], -1, 1);
      double step = share - shares[i];
      *offset = cull_vec_step(*offset, obb->axes[i], step);
      moved += step * step * squares[i];
      shares[i] = share;
    }
    if (moved <= 1e-29 * scale) return true;
  }
  return false;
}

/* The nearest point of the corner, edge, face or interior that is centred at `offset` and spans
 * these axes, if it lies within that part; otherwise some other point of it. */
static cull_vec nearest_within(cull_vec offset, const cull_vec *axes, int count) {
  cull_vec upright[3];
  for (int i = 0; i < count; i++) {
    upright[i] = axes[i];
    for (int k = 0; k < i; k++)
      upright[i] = cull_vec_step(upright[i], upright[k], -cull_vec_dot(upright[i], upright[k]));
    if (cull_vec_normalize(&upright[i]) <= 1e-13 * cull_vec_length(axes[i])) return offset;
  }
  for (int i = count - 1; i >= 0; i--) {
    double share = -cull_vec_dot(offset, upright[i]) / cull_vec_dot(axes[i], upright[i]);
    offset = cull_vec_step(offset, axes[i], cull_clamp(share, -1, 1));
  }
  return offset;
}

cull_vec cull_obb_nearest(const cull_obb *obb, cull_vec point) {
  cull_vec center = cull_vec_sub(obb->center, point), best = center;
  if (slide_to_nearest(obb, &best)) return best;
  /* Each axis is at one end, at the other, or free: 27 parts in all. */
  for (int part = 0; part < 27; part++) {
    cull_vec offset = center, free[3];
    int count = 0;
    for (int i = 0, digits = part; i < 3; i++, digits /= 3) {
      offset = cull_vec_step(offset, obb->axes[i], digits % 3 - 1);
      if (digits % 3 == 1) free[count++] = obb->axes[i];
    }
    offset = nearest_within(offset, free, count);
    if (cull_vec_dot(offset, offset) < cull_vec_dot(best, best)) best = offset;
  }
  return best;
}

/* Unit directions for the three axes. Where those are nearly in one plane or line, the longest keep
 * theirs and the others stand at right angles to them. */
static void spanning_directions(const cull_obb *obb, cull_vec directions[3]) {
  int order[3] = {0, 1, 2};
  double lengths[3];
  for (int i = 0; i < 3; i++) {
    directions[i] = obb->axes[i];
    lengths[i] = cull_vec_normalize(&directions[i]);
    for (int at = i; at > 0 && lengths[order[at - 1]] < lengths[i]; at--) {
      order[at] = order[at - 1];
      order[at - 1] = i;
    }
  }
  cull_vec *first = &directions[order[0]], *second = &directions[order[1]],
           *third = &directions[order[2]];
  if (lengths[order[0]] == 0) *first = cull_vec_axis(order[0]);
  if (cull_vec_length(cull_vec_cross(*first, *second)) < 0.1)
    *second = cull_vec_perpendicular(*first);
  cull_vec normal = cull_vec_cross(*first, *second);
  cull_vec_normalize(&normal);
  if (fabs(cull_vec_dot(normal, *third)) < 0.1) *third = normal;
}

cull_obb cull_obb_grown(const cull_obb *obb, double distance) {
  if (distance == 0) return *obb;
  cull_obb grown = {.center = obb->center};
  cull_vec directions[3];
  spanning_directions(obb, directions);
  for (int i = 0; i < 3; i++) {
    cull_vec normal = cull_vec_cross(directions[(i + 1) % 3], directions[(i + 2) % 3]);
    cull_vec_normalize(&normal);
    double height = cull_obb_reach(obb, normal) + distance;
    grown.axes[i] =
        cull_vec_scale(directions[i], height / fabs(cull_vec_dot(normal, directions[i])));
  }
  return grown;
}
