/* What is shown is convex, so each side of its picture is set by one point: the end of an edge
 * between two planes, or, for a sphere, a point where a line of sight grazes the sphere or the
 * circle in which a plane cuts it. All such points are tried. */
#include "screen_rect.h"

/* All relative to the view's anchor. */
typedef struct {
  const cull_screen *screen;
  cull_plane planes[CULL_HULL_MAX_PLANES];
  int count;
  const cull_sphere *sphere; /* NULL unless the shape is a finite one */
  cull_box rect;
} outline;

/* `weight` is 1 for a point, and 0 for a direction. */
static void include(outline *self, cull_vec point, double weight) {
  const cull_plane *rows[3] = {&self->screen->x, &self->screen->y, &self->screen->w};
  cull_vec clip;
  for (int i = 0; i < 3; i++)
    clip.at[i] = cull_vec_dot(rows[i]->normal, point) + weight * rows[i]->offset;
  /* The eye itself has no place on the screen, and neither has the way that parallel lines of sight
   * go. */
  if (clip.z > 0 && cull_max(fabs(clip.x), fabs(clip.y)) <= 1.001 * clip.z)
    cull_box_include(&self->rect,
                     cull_vec_make((1 + clip.x / clip.z) / 2, (1 - clip.y / clip.z) / 2, 0));
}

static void include_edge(outline *self, cull_edge edge) {
  if (self->sphere) {
    const cull_vec offset = cull_vec_sub(self->sphere->center, edge.point);
    const double along = cull_vec_dot(offset, edge.direction), radius = self->sphere->radius,
                 aside = cull_vec_length(cull_vec_cross(offset, edge.direction));
    if (aside > radius) return;
    const double half_chord = sqrt((radius - aside) * (radius + aside));
    edge.start = cull_max(edge.start, along - half_chord);
    edge.end = cull_min(edge.end, along + half_chord);
    if (edge.start > edge.end) return;
  }
  const double ends[3] = {edge.start, edge.end, cull_clamp(0, edge.start, edge.end)};
  for (int i = 0; i < 3; i++) {
    if (isinf(ends[i]))
      include(self, cull_vec_scale(edge.direction, ends[i] < 0 ? -1 : 1), 0);
    else
      include(self, cull_vec_step(edge.point, edge.direction, ends[i]), 1);
  }
}

static void include_if_inside(outline *self, cull_vec point) {
  const double rounding = CULL_TOLERANCE * (cull_vec_magnitude(point) + self->sphere->radius);
  if (cull_vec_distance(point, self->sphere->center) > self->sphere->radius + rounding) return;
  for (int i = 0; i < self->count; i++)
    if (cull_plane_distance(&self->planes[i], point) < -rounding) return;
  include(self, point, 1);
}

/* For a ball, or with a `normal` for a disc. The planes `row - t * w` touch it where their distance
 * from its centre is its radius, which is a quadratic in t. */
static void include_grazing_points(outline *self, cull_sphere ball, cull_vec normal) {
  const cull_plane *w = &self->screen->w;
  const cull_vec w_slope = cull_vec_step(w->normal, normal, -cull_vec_dot(w->normal, normal));
  const double depth = cull_plane_distance(w, ball.center), square = ball.radius * ball.radius;
  include_if_inside(self, ball.center);
  for (int axis = 0; axis < 2; axis++) {
    const cull_plane *row = axis ? &self->screen->y : &self->screen->x;
    const cull_vec slope = cull_vec_step(row->normal, normal, -cull_vec_dot(row->normal, normal));
    const double place = cull_plane_distance(row, ball.center);
    const cull_vec skew = cull_vec_step(cull_vec_scale(slope, depth), w_slope, -place),
                   cross = cull_vec_cross(slope, w_slope);
    const double root =
        ball.radius *
        sqrt(cull_max(0, cull_vec_dot(skew, skew) - square * cull_vec_dot(cross, cross)));
    const double a = depth * depth - square * cull_vec_dot(w_slope, w_slope),
                 b = place * depth - square * cull_vec_dot(slope, w_slope),
                 c = place * place - square * cull_vec_dot(slope, slope),
                 q = b < 0 ? b - root : b + root;
    /* The roots are q / a and c / q. Neither is divided out, since `a` may be 0. */
    for (int i = 0; i < 2; i++) {
      cull_vec outwards = cull_vec_step(cull_vec_scale(slope, i ? q : a), w_slope, i ? -c : -q);
      if (cull_vec_normalize(&outwards) == 0) continue;
      include_if_inside(self, cull_vec_step(ball.center, outwards, ball.radius));
      include_if_inside(self, cull_vec_step(ball.center, outwards, -ball.radius));
    }
  }
}

static void include_sphere(outline *self) {
  const cull_sphere ball = *self->sphere;
  include_grazing_points(self, ball, cull_vec_all(0));
  for (int i = 0; i < self->count; i++) {
    const cull_vec normal = self->planes[i].normal;
    const double height = cull_plane_distance(&self->planes[i], ball.center);
    include_grazing_points(
        self,
        (cull_sphere){cull_vec_step(ball.center, normal, -height),
                      sqrt(cull_max(0, (ball.radius - height) * (ball.radius + height)))},
        normal);
  }
}

/* How far the shape reaches from `from` along a unit normal. */
static double support(const cull_volume *shape, cull_vec from, cull_vec normal) {
  if (shape->kind == CULL_BOX) return cull_box_support(&shape->box, from, normal);
  if (shape->kind == CULL_SPHERE)
    return cull_vec_dot(cull_vec_sub(shape->sphere.center, from), normal) + shape->sphere.radius;
  return cull_vec_dot(cull_vec_sub(shape->obb.center, from), normal) +
         cull_obb_reach(&shape->obb, normal);
}

/* Two that are all but the same would meet in an edge that is only rounding. */
static void keep_plane(outline *self, cull_plane plane) {
  for (cull_plane *kept = self->planes; kept < self->planes + self->count; kept++) {
    if (cull_vec_magnitude(cull_vec_sub(kept->normal, plane.normal)) > 1e-8) continue;
    if (plane.offset < kept->offset) *kept = plane;
    return;
  }
  self->planes[self->count++] = plane;
}

/* Keeps the plane if it cuts the shape. False if all of the shape is behind it. */
static bool cut_by(outline *self, cull_plane plane, const cull_volume *shape, cull_vec anchor) {
  if (!cull_plane_normalize(&plane)) return true;
  const double ahead = support(shape, anchor, plane.normal),
               behind = support(shape, anchor, cull_vec_scale(plane.normal, -1));
  if (behind > plane.offset) keep_plane(self, plane);
  return ahead + plane.offset >= -CULL_TOLERANCE * fabs(plane.offset);
}

static bool cut_by_view(outline *self, const cull_frustum *view, const cull_volume *shape) {
  const cull_screen *screen = &view->screen;
  for (int i = 0; i < view->plane_count; i++) {
    cull_plane plane = view->planes[i];
    plane.offset -= cull_frustum_margin_along(view, plane.normal);
    if (!cut_by(self, plane, shape, view->anchor)) return false;
  }
  for (int i = 0; i < 4; i++)
    if (!cut_by(self,
                cull_plane_mix(&screen->w, 1, i & 2 ? &screen->y : &screen->x, i & 1 ? -1 : 1),
                shape, view->anchor))
      return false;
  return true;
}

static void add_faces(outline *self, const cull_volume *shape, cull_vec anchor) {
  cull_frustum storage;
  const cull_frustum *faces = cull_volume_planes(shape, &storage);
  for (int i = 0; i < faces->plane_count; i++)
    self->planes[self->count++] =
        (cull_plane){faces->planes[i].normal,
                     cull_plane_distance(&faces->planes[i], cull_vec_sub(anchor, faces->anchor))};
}

bool cull_screen_rect(const cull_frustum *view, const cull_volume *shape, cull_box *rect) {
  CULL_ASSERT(view->has_screen);
  outline self;
  self.screen = &view->screen;
  self.count = 0;
  self.sphere = NULL;
  self.rect = cull_box_empty();
  if (!cut_by_view(&self, view, shape)) return false;
  cull_sphere ball;
  if (shape->kind == CULL_SPHERE) {
    ball = (cull_sphere){cull_vec_sub(shape->sphere.center, view->anchor), shape->sphere.radius};
    self.sphere = isinf(ball.radius) ? NULL : &ball;
    if (self.sphere) include_sphere(&self);
  } else if (self.count == 0 && (shape->kind == CULL_OBB || cull_box_is_finite(&shape->box))) {
    for (int i = 0; i < 8; i++)
      include(&self,
              cull_vec_sub(shape->kind == CULL_BOX ? cull_box_corner(&shape->box, i)
                                                   : cull_obb_corner(&shape->obb, i),
                           view->anchor),
              1);
  } else {
    add_faces(&self, shape, view->anchor);
  }
  for (int first = 0; first < self.count; first++) {
    for (int second = 0; second < first; second++) {
      cull_edge edge;
      if (cull_edge_find(self.planes, self.count, first, second, &edge)) include_edge(&self, edge);
    }
  }
  *rect = (cull_box){cull_vec_max(cull_vec_min(self.rect.min, cull_vec_all(1)), cull_vec_all(0)),
                     cull_vec_max(cull_vec_min(self.rect.max, cull_vec_all(1)), cull_vec_all(0))};
  return self.rect.min.x <= self.rect.max.x;
}
