#include "frustum.h"

#include "hull.h"

#include <string.h>

/* A bound on the rounding in a short sum of products, as a share of its largest term. */
#define ROUNDING (4 * DBL_EPSILON)

static void begin(cull_frustum *frustum, cull_vec anchor, cull_eye_kind eye_kind) {
  memset(frustum, 0, offsetof(cull_frustum, planes));
  frustum->anchor = anchor;
  frustum->eye_kind = eye_kind;
}

static void append(cull_frustum *frustum, cull_vec normal, double offset) {
  CULL_ASSERT(frustum->plane_count < CULL_MAX_PLANES);
  frustum->planes[frustum->plane_count++] = (cull_plane){normal, offset};
}

void cull_frustum_copy(const cull_frustum *source, cull_frustum *destination) {
  memmove(destination, source,
          offsetof(cull_frustum, planes) + (size_t)source->plane_count * sizeof(cull_plane));
}

void cull_frustum_add_margin(cull_frustum *frustum, double margin) {
  cull_frustum_note_margin(frustum, margin);
  for (int i = 0; i < frustum->plane_count; i++) frustum->planes[i].offset += margin;
}

cull_plane cull_frustum_world_plane(const cull_frustum *frustum, int which) {
  const cull_plane *plane = &frustum->planes[which];
  return (cull_plane){plane->normal, plane->offset - cull_vec_dot(plane->normal, frustum->anchor)};
}

/* How far rounding can move the plane's value at `point`. */
static double rounding_at(const cull_plane *plane, cull_vec point) {
  return ROUNDING * cull_vec_dot(cull_vec_abs(plane->normal), cull_vec_abs(point));
}

static void append_world_plane(cull_frustum *frustum, const cull_plane *plane) {
  append(frustum, plane->normal,
         cull_plane_distance(plane, frustum->anchor) + rounding_at(plane, frustum->anchor));
}

void cull_frustum_move_eye(cull_frustum *frustum, cull_vec eye) {
  CULL_ASSERT(frustum->eye_kind == CULL_EYE_PARALLEL);
  cull_vec step = cull_vec_sub(eye, frustum->anchor);
  cull_screen *screen = &frustum->screen;
  for (int i = 0; i < frustum->plane_count; i++) {
    cull_plane *plane = &frustum->planes[i];
    plane->offset = cull_plane_distance(plane, step) + rounding_at(plane, step);
  }
  screen->x.offset = cull_plane_distance(&screen->x, step);
  screen->y.offset = cull_plane_distance(&screen->y, step);
  screen->near_plane.offset = cull_plane_distance(&screen->near_plane, step);
  screen->end -= cull_plane_distance(&screen->depth, step);
  if (!frustum->is_2d)
    screen->start = cull_min(0, screen->start - cull_plane_distance(&screen->depth, step));
  frustum->anchor = eye;
}

/* The plane w_share * w + sign * row, moved outwards by what cancels in that sum. False if it lies
 * at infinity. */
static bool clip_plane(const cull_plane *w, double w_share, const cull_plane *row, double sign,
                       cull_vec anchor, cull_plane *plane) {
  *plane = cull_plane_mix(w, w_share, row, sign);
  double terms = w_share * cull_vec_length(w->normal) + cull_vec_length(row->normal);
  double length = cull_vec_length(plane->normal);
  plane->offset = cull_plane_distance(plane, anchor);
  if (length <= ROUNDING * terms) return false;
  plane->offset += w_share * rounding_at(w, anchor) + rounding_at(row, anchor) +
                   4 * ROUNDING * terms / length * fabs(plane->offset);
  return cull_plane_normalize(plane);
}

static cull_status find_eye(const cull_matrix *clip, cull_depth_range depth,
                            cull_frustum *frustum) {
  const cull_plane *x = &clip->rows[0], *y = &clip->rows[1], *z = &clip->rows[2];
  const cull_plane *w = &clip->rows[3];
  cull_vec eye;
  /* An orthographic matrix that went through a float32 inverse has noise where w's normal is. */
  bool parallel = cull_vec_length(w->normal) <= 1e-9 * cull_vec_length(x->normal);
  if (!parallel && cull_planes_meet(x, y, w, &eye)) {
    if (fabs(cull_plane_distance(z, eye)) <= rounding_at(z, eye) / 4) return CULL_SINGULAR;
    begin(frustum, eye, CULL_EYE_POINT);
    frustum->forward = w->normal;
  } else {
    double near_depth = depth == CULL_DEPTH_SIGNED ? -1 : depth == CULL_DEPTH_REVERSED;
    cull_plane near_plane = cull_plane_mix(z, 1, w, -near_depth);
    if (!cull_planes_meet(x, y, &near_plane, &eye) || w->offset == 0) return CULL_SINGULAR;
    if (cull_plane_distance(w, eye) <= 0) return CULL_EMPTY_VOLUME;
    begin(frustum, eye, CULL_EYE_PARALLEL);
    frustum->forward = cull_vec_cross(x->normal, y->normal);
    if ((cull_vec_dot(frustum->forward, z->normal) < 0) != (depth == CULL_DEPTH_REVERSED))
      frustum->forward = cull_vec_scale(frustum->forward, -1);
  }
  if (cull_vec_normalize(&frustum->forward) == 0) return CULL_SINGULAR;
  return cull_vec_in_range(eye) ? CULL_OK : CULL_OUT_OF_RANGE;
}

static cull_status append_depth_planes(const cull_matrix *clip, cull_depth_range depth,
                                       cull_frustum *frustum) {
  const cull_plane *z = &clip->rows[2], *w = &clip->rows[3];
  cull_plane ends[2];
  bool finite[2] = {clip_plane(w, depth == CULL_DEPTH_SIGNED, z, 1, frustum->anchor, &ends[0]),
                    clip_plane(w, 1, z, -1, frustum->anchor, &ends[1])};
  /* In perspective the near plane is the one that has the eye outside, whatever `depth` says. */
  int nearer = frustum->eye_kind == CULL_EYE_POINT ? ends[1].offset < ends[0].offset
                                                   : depth == CULL_DEPTH_REVERSED;
  if (!finite[nearer]) return CULL_EMPTY_VOLUME;
  append(frustum, ends[nearer].normal, ends[nearer].offset);
  if (finite[!nearer]) append(frustum, ends[!nearer].normal, ends[!nearer].offset);
  return CULL_OK;
}

/* Rejects a depth range that lies wholly behind the eye, without the hull in the common case. */
static bool encloses_something(const cull_frustum *frustum) {
  const cull_plane *near_plane = &frustum->planes[CULL_NEAR];
  double slope = cull_vec_dot(near_plane->normal, frustum->forward);
  if (slope > 0 && near_plane->offset <= 0) {
    cull_vec on_near_plane = cull_vec_scale(frustum->forward, -near_plane->offset / slope);
    bool inside = true;
    for (int i = 0; i < frustum->plane_count; i++)
      if (i != CULL_NEAR && cull_plane_distance(&frustum->planes[i], on_near_plane) < 0)
        inside = false;
    if (inside) return true;
  }
  return cull_planes_enclose_something(frustum->planes, frustum->plane_count);
}

/* The anchor is on the line of sight through the screen's middle, so x and y are 0 there. */
static void set_screen(cull_frustum *frustum, const cull_matrix *clip) {
  const cull_plane *w = &clip->rows[3];
  bool parallel = frustum->eye_kind == CULL_EYE_PARALLEL;
  double scale =
      1 / (parallel ? cull_plane_distance(w, frustum->anchor) : cull_vec_length(w->normal));
  cull_plane depth = {frustum->forward, 0}, one = {cull_vec_all(0), 1};
  frustum->screen = (cull_screen){{cull_vec_scale(clip->rows[0].normal, scale), 0},
                                  {cull_vec_scale(clip->rows[1].normal, scale), 0},
                                  parallel ? one : depth,
                                  depth,
                                  .near_plane = one,
                                  .end = CULL_INFINITY};
  frustum->has_screen = true;
}

cull_status cull_frustum_from_matrix(const cull_matrix *clip, cull_depth_range depth,
                                     cull_frustum *frustum) {
  cull_status status = find_eye(clip, depth, frustum);
  if (status) return status;
  const cull_plane *w = &clip->rows[3];
  for (int side = CULL_LEFT; side <= CULL_TOP; side++) {
    cull_plane plane;
    if (!clip_plane(w, 1, &clip->rows[side / 2], side % 2 ? -1 : 1, frustum->anchor, &plane))
      return CULL_SINGULAR;
    append(frustum, plane.normal, plane.offset);
  }
  status = append_depth_planes(clip, depth, frustum);
  if (status) return status;

  /* The part of y along the line of sight only shifts the picture. */
  double zoom = cull_vec_length(cull_vec_cross(clip->rows[1].normal, frustum->forward));
  if (zoom == 0) return CULL_SINGULAR;
  frustum->screen_height = (cull_plane){cull_vec_scale(w->normal, 2 / zoom),
                                        cull_plane_distance(w, frustum->anchor) * 2 / zoom};
  set_screen(frustum, clip);
  frustum->in_view_order = frustum->screen.is_picture = true;
  frustum->screen.near_plane = frustum->planes[CULL_NEAR];
  if (frustum->plane_count > CULL_FAR &&
      cull_vec_dot(frustum->planes[CULL_FAR].normal, frustum->forward) < 1e-9 - 1)
    frustum->screen.end = frustum->planes[CULL_FAR].offset;
  return encloses_something(frustum) ? CULL_OK : CULL_EMPTY_VOLUME;
}

cull_status cull_frustum_from_view(const cull_matrix *projection, const cull_matrix *view,
                                   cull_depth_range depth, cull_frustum *frustum) {
  cull_frustum seen;
  cull_status status = cull_frustum_from_matrix(projection, depth, &seen);
  if (status) return status;
  /* The view matrix says where an orthographic camera stands; its projection does not. */
  if (seen.eye_kind == CULL_EYE_PARALLEL) cull_frustum_move_eye(&seen, cull_vec_all(0));
  return cull_frustum_to_local(&seen, view, frustum);
}

cull_status cull_frustum_from_screen(const cull_matrix *transform, cull_viewport viewport,
                                     cull_frustum *frustum) {
  const double corner[2] = {viewport.x, viewport.y}, size[2] = {viewport.width, viewport.height};
  cull_plane middle[2], ground = {cull_vec_axis(2), 0};
  for (int i = 0; i < 2; i++)
    middle[i] = (cull_plane){transform->rows[i].normal,
                             transform->rows[i].offset - corner[i] - size[i] / 2};
  cull_vec center;
  if (!cull_planes_meet(&middle[0], &middle[1], &ground, &center)) return CULL_SINGULAR;
  if (!cull_vec_in_range(center)) return CULL_OUT_OF_RANGE;
  begin(frustum, center, CULL_EYE_PARALLEL);
  for (int side = 0; side < 4; side++) {
    cull_plane plane = cull_plane_mix(&middle[side / 2], side % 2 ? -1 : 1, &ground, 0);
    plane.offset += size[side / 2] / 2;
    cull_plane_normalize(&plane);
    append_world_plane(frustum, &plane);
  }
  frustum->forward = cull_vec_make(0, 0, -1);
  frustum->is_2d = true;
  /* A screen of no size is taken to be a speck, which keeps these rows finite. */
  cull_matrix clip = {{{cull_vec_scale(middle[0].normal, 2 / cull_max(size[0], 1e-30)), 0},
                       {cull_vec_scale(middle[1].normal, -2 / cull_max(size[1], 1e-30)), 0},
                       ground,
                       {cull_vec_all(0), 1}}};
  set_screen(frustum, &clip);
  frustum->screen_height.offset = size[1] / cull_vec_length(middle[1].normal);
  return CULL_OK;
}

cull_status cull_frustum_from_planes(const cull_plane *planes, int count, const cull_vec *eye,
                                     cull_frustum *frustum) {
  cull_hull hull;
  cull_hull_build(planes, count, &hull);
  if (hull.point_count == 0) return CULL_EMPTY_VOLUME;
  cull_vec anchor = hull.points[0];
  for (int i = 1; i < hull.point_count; i++)
    if (cull_vec_magnitude(hull.points[i]) < cull_vec_magnitude(anchor)) anchor = hull.points[i];
  begin(frustum, eye ? *eye : anchor, eye ? CULL_EYE_POINT : CULL_EYE_NONE);
  for (int i = 0; i < count; i++) append_world_plane(frustum, &planes[i]);
  return cull_vec_in_range(frustum->anchor) ? CULL_OK : CULL_OUT_OF_RANGE;
}

void cull_frustum_from_box(const cull_box *box, cull_frustum *frustum) {
  /* The box's point nearest zero: the centre of a lopsided box would swamp its small bounds. */
  cull_vec anchor = cull_vec_max(box->min, cull_vec_min(cull_vec_all(0), box->max));
  begin(frustum, anchor, CULL_EYE_NONE);
  for (int axis = 0; axis < 3; axis++) {
    cull_vec normal = cull_vec_axis(axis);
    if (isfinite(box->min.at[axis])) append(frustum, normal, anchor.at[axis] - box->min.at[axis]);
    if (isfinite(box->max.at[axis]))
      append(frustum, cull_vec_scale(normal, -1), box->max.at[axis] - anchor.at[axis]);
  }
}

void cull_frustum_from_obb(const cull_obb *obb, cull_frustum *frustum) {
  begin(frustum, obb->center, CULL_EYE_NONE);
  cull_vec edges[6];
  for (int i = 0; i < 3; i++) {
    edges[i] = obb->axes[i];
    cull_vec_normalize(&edges[i]);
    edges[i + 3] = cull_vec_axis(i);
  }
  /* A flat box lacks some faces. Those it would have if thickened along x, y and z close it. */
  bool solid = fabs(cull_vec_dot(edges[0], cull_vec_cross(edges[1], edges[2]))) > 1e-3;
  int edge_count = solid ? 3 : 6;
  for (int i = 0; i < edge_count; i++) {
    for (int j = i + 1; j < edge_count; j++) {
      cull_vec normal = cull_vec_cross(edges[i], edges[j]);
      if (cull_vec_normalize(&normal) == 0) continue;
      double reach = cull_obb_reach(obb, normal);
      append(frustum, normal, reach);
      append(frustum, cull_vec_scale(normal, -1), reach);
    }
  }
}

void cull_frustum_from_half_space(const cull_plane *plane, cull_frustum *frustum) {
  begin(frustum, cull_vec_scale(plane->normal, -plane->offset), CULL_EYE_NONE);
  append_world_plane(frustum, plane);
}

cull_status cull_frustum_to_local(const cull_frustum *frustum, const cull_matrix *model,
                                  cull_frustum *local) {
  CULL_ASSERT(local != frustum);
  cull_matrix inverse;
  if (!cull_matrix_invert(model, &inverse)) return CULL_SINGULAR;
  cull_vec translation = cull_matrix_point(model, cull_vec_all(0));
  cull_vec from_model = cull_vec_sub(frustum->anchor, translation);
  cull_vec anchor = cull_matrix_direction(&inverse, from_model);
  if (!cull_vec_in_range(anchor)) return CULL_OUT_OF_RANGE;

  cull_frustum_copy(frustum, local);
  local->anchor = anchor;
  for (int i = 0; i < frustum->plane_count; i++) {
    const cull_plane *plane = &frustum->planes[i];
    /* Evaluated at the anchor as it was rounded, so the inverse's error does not matter. */
    cull_plane pulled = {cull_matrix_pull_normal(model, plane->normal),
                         plane->offset - cull_vec_dot(plane->normal, from_model)};
    pulled.offset = cull_plane_distance(&pulled, anchor) + rounding_at(&pulled, anchor) +
                    rounding_at(plane, from_model);
    if (!cull_plane_normalize(&pulled)) return CULL_SINGULAR;
    local->planes[i] = pulled;
  }

  double least, most;
  cull_matrix_stretch(model, &least, &most);
  for (int i = 0; i < 3; i++) {
    local->margin_axes[i] = cull_matrix_direction(&inverse, frustum->margin_axes[i]);
    if (!(cull_vec_magnitude(local->margin_axes[i]) < 1e150)) return CULL_OUT_OF_RANGE;
  }
  local->forward = cull_matrix_direction(&inverse, frustum->forward);
  cull_vec_normalize(&local->forward);
  local->screen_height = (cull_plane){
      cull_vec_scale(cull_matrix_pull_normal(model, frustum->screen_height.normal), 1 / most),
      frustum->screen_height.offset / most};
  cull_screen *screen = &local->screen;
  cull_plane *rows[] = {&screen->x, &screen->y, &screen->w, &screen->depth, &screen->near_plane};
  for (int i = 0; i < 5; i++) rows[i]->normal = cull_matrix_pull_normal(model, rows[i]->normal);
  return CULL_OK;
}
