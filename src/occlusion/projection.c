#include "projection.h"

#include <string.h>

/* Polygons are clipped this many screens out, which keeps positions precise and seldom cuts one. */
#define GUARD_BAND 4.0
#define CLIP_PLANES 5
#define FLOAT_LIMIT 1e15

cull_projection cull_projection_of(const cull_frustum *view, unsigned width, unsigned height) {
  const cull_screen *screen = &view->screen;
  return (cull_projection){cull_plane_mix(&screen->w, width / 2.0, &screen->x, width / 2.0),
                           cull_plane_mix(&screen->w, height / 2.0, &screen->y, height / -2.0),
                           screen->w,
                           screen->depth,
                           screen->near_plane,
                           {width, height},
                           screen->end,
                           view->eye_kind == CULL_EYE_POINT};
}

cull_projection cull_projection_through(const cull_projection *projection,
                                        const cull_matrix *matrix) {
  cull_projection pulled = *projection;
  cull_plane *rows[] = {&pulled.x, &pulled.y, &pulled.w, &pulled.depth, &pulled.near_plane};
  cull_vec translation = cull_matrix_point(matrix, cull_vec_all(0));
  for (int i = 0; i < 5; i++)
    *rows[i] = (cull_plane){cull_matrix_pull_normal(matrix, rows[i]->normal),
                            cull_plane_distance(rows[i], translation)};
  return pulled;
}

bool cull_projector_init(cull_projector *projector, const cull_projection *projection, cull_vec eye,
                         cull_vec growth, double depth_growth) {
  const cull_plane *rows[] = {&projection->x, &projection->y, &projection->w, &projection->depth};
  float *floats[] = {projector->x, projector->y, projector->w, projector->depth};
  if (!(cull_vec_magnitude(eye) <= FLOAT_LIMIT && cull_vec_magnitude(growth) <= FLOAT_LIMIT))
    return false;
  for (int i = 0; i < 4; i++) {
    double gain = cull_vec_magnitude(rows[i]->normal);
    if (!(gain <= FLOAT_LIMIT && fabs(rows[i]->offset) <= 1e30 &&
          (gain == 0 || gain >= 1 / FLOAT_LIMIT)))
      return false;
    cull_vec_to_floats(rows[i]->normal, floats[i]);
    floats[i][3] = (float)rows[i]->offset;
  }
  cull_vec_to_floats(eye, projector->eye);
  cull_plane downwards =
      cull_plane_mix(&projection->y, 1, &projection->w, projection->size[1] / -2);
  for (int axis = 0; axis < 3; axis++)
    projector->upwards[axis] = downwards.normal.at[axis] > 0 ? -1 : 1;
  projector->depth_gain = (float)cull_vec_length(projection->depth.normal);
  cull_vec_to_floats(growth, projector->growth);
  projector->depth_growth = (float)depth_growth;
  projector->size[0] = (float)projection->size[0];
  projector->size[1] = (float)projection->size[1];
  projector->in_perspective = projection->in_perspective;
  return true;
}

cull_plane cull_projection_eye(const cull_projection *projection) {
  const cull_plane *x = &projection->x, *y = &projection->y, *w = &projection->w;
  cull_vec across = cull_vec_cross(x->normal, y->normal);
  cull_vec point = cull_vec_step(cull_vec_scale(across, w->offset),
                                 cull_vec_cross(y->normal, w->normal), x->offset);
  return (cull_plane){cull_vec_step(point, cull_vec_cross(w->normal, x->normal), y->offset),
                      -cull_vec_dot(across, w->normal)};
}

CULL_NOINLINE void cull_project_corner(const cull_projection *projection, const cull_vec *point,
                                       cull_clip_corner *corner) {
  corner->x = cull_plane_distance(&projection->x, *point);
  corner->y = cull_plane_distance(&projection->y, *point);
  corner->w = cull_plane_distance(&projection->w, *point);
  corner->depth = cull_plane_distance(&projection->depth, *point);
  corner->ahead = cull_plane_distance(&projection->near_plane, *point);
}

/* How far inside one of the clipping planes a corner is. */
CULL_INLINE double room_in(const cull_projection *projection, const cull_clip_corner *corner,
                           unsigned plane) {
  if (plane == 0) return corner->ahead;
  double band = GUARD_BAND * projection->size[plane > 2] * corner->w,
         position = plane > 2 ? corner->y : corner->x;
  return plane % 2 ? band + position : band - position;
}

/* Always from the inner end, so that both polygons at an edge cut it at the same point. */
CULL_NOINLINE static cull_clip_corner crossing(const cull_clip_corner *in, double in_room,
                                               const cull_clip_corner *out, double out_room) {
  double share = in_room / (in_room - out_room);
  return (cull_clip_corner){in->x + share * (out->x - in->x),
                            in->y + share * (out->y - in->y),
                            in->w + share * (out->w - in->w),
                            in->depth + share * (out->depth - in->depth),
                            in->ahead + share * (out->ahead - in->ahead),
                            CULL_BORDER};
}

/* Sutherland and Hodgman, "Reentrant Polygon Clipping", 1974. False if rounding makes more corners
 * than a convex polygon can have. */
CULL_NOINLINE static bool clip(const cull_projection *projection, cull_clip_polygon *polygon,
                               unsigned plane) {
  double rooms[CULL_MAX_RASTER_EDGES], least = 0;
  for (unsigned i = 0; i < polygon->count; i++)
    least = cull_min(least, rooms[i] = room_in(projection, &polygon->corners[i], plane));
  if (least == 0) return true;
  cull_clip_corner kept[2 * CULL_MAX_RASTER_EDGES];
  unsigned count = 0;
  for (unsigned i = 0; i < polygon->count; i++) {
    unsigned next = i + 1 < polygon->count ? i + 1 : 0;
    const cull_clip_corner *from = &polygon->corners[i], *to = &polygon->corners[next];
    if (rooms[i] >= 0) kept[count++] = *from;
    if (rooms[i] == 0 && rooms[next] < 0) kept[count - 1].edge = CULL_BORDER;
    if (rooms[i] > 0 && rooms[next] < 0) kept[count++] = crossing(from, rooms[i], to, rooms[next]);
    if (rooms[i] < 0 && rooms[next] > 0) {
      kept[count] = crossing(to, rooms[next], from, rooms[i]);
      kept[count++].edge = from->edge;
    }
  }
  if (count > CULL_MAX_RASTER_EDGES) return false;
  memcpy(polygon->corners, kept, count * sizeof *kept);
  polygon->count = count;
  return true;
}

typedef struct {
  double x, y, nearness;
} screen_point;

CULL_INLINE cull_area area_between(const cull_projection *projection, screen_point low,
                                   screen_point high) {
  return cull_area_between(projection, (const double[]){low.x, low.y},
                           (const double[]){high.x, high.y});
}

CULL_INLINE screen_point lower(screen_point a, screen_point b) {
  return (screen_point){cull_min(a.x, b.x), cull_min(a.y, b.y), cull_min(a.nearness, b.nearness)};
}

CULL_INLINE screen_point higher(screen_point a, screen_point b) {
  return (screen_point){cull_max(a.x, b.x), cull_max(a.y, b.y), cull_max(a.nearness, b.nearness)};
}

/* Swapping the ends and the winding together changes no bit, and either alone only signs. */
CULL_INLINE cull_raster_edge edge_between(const cull_projection *projection, screen_point from,
                                          screen_point to, double winding, cull_edge_kind kind) {
  double across = from.y - to.y, down = to.x - from.x,
         scale = winding / (fabs(across) + fabs(down));
  across *= scale, down *= scale;
  double offset = across * (from.x + to.x) + down * (from.y + to.y);
  return (cull_raster_edge){{{(float)across, (float)down}, (float)(offset / -2)},
                            area_between(projection, lower(from, to), higher(from, to)),
                            kind == CULL_CLOSED_SEAM ? -1 : 1,
                            {across, down, offset / -2}};
}

/* Without a tile, the result is false. */
CULL_INLINE bool set_extent(const cull_projection *projection, screen_point low, screen_point high,
                            cull_raster_polygon *picture) {
  if (!cull_find_tiles(projection, (const double[]){low.x, low.y}, (const double[]){high.x, high.y},
                       picture))
    return false;
  picture->area = area_between(projection, low, high);
  picture->edge_count = picture->seam_count = 0;
  picture->most =
      (float)cull_clamp(high.nearness + CULL_DEPTH_BIAS * fabs(high.nearness), -FLT_MAX, FLT_MAX);
  picture->facet_count = 1;
  picture->facets[0] = (cull_facet){{{0, 0}, picture->most}, picture->most};
  picture->error = 0;
  return true;
}

/* The plane through the corners, by Newell's method (Tampieri, Graphics Gems III, 1992), lowered
 * until none is under it. `points` has the first two again at its end. False unless they turn one
 * way all round. */
CULL_INLINE bool set_nearness(const screen_point *points, unsigned count, double least, double bias,
                              double *winding, cull_raster_polygon *picture) {
  cull_vec normal = cull_vec_all(0);
  double least_turn = CULL_INFINITY, most_turn = -CULL_INFINITY;
  CULL_UNROLLED for (unsigned i = 0; i < count; i++) {
    screen_point a = points[i], b = points[i + 1], c = points[i + 2];
    double turn = (b.x - a.x) * (c.y - b.y) - (b.y - a.y) * (c.x - b.x);
    least_turn = cull_min(least_turn, turn);
    most_turn = cull_max(most_turn, turn);
    normal = cull_vec_add(normal, cull_vec_make((a.y - b.y) * (a.nearness + b.nearness),
                                                (a.nearness - b.nearness) * (a.x + b.x),
                                                (a.x - b.x) * (a.y + b.y)));
  }
  if (*winding == 0) *winding = normal.z < 0 ? -1 : 1;
  const double thinnest = 1e-7;
  if ((*winding > 0 ? least_turn : -most_turn) < thinnest || fabs(normal.z) < thinnest)
    return false;
  double across = -normal.x / normal.z, down = -normal.y / normal.z, low = CULL_INFINITY,
         high = -CULL_INFINITY;
  CULL_UNROLLED for (unsigned i = 0; i < count; i++) {
    double offset = points[i].nearness - across * points[i].x - down * points[i].y;
    low = cull_min(low, offset);
    high = cull_max(high, offset);
  }
  if (!(fabs(across) + fabs(down) + fabs(low) + fabs(high) + bias < 1e30)) return false;
  picture->facets[0] =
      (cull_facet){{{(float)across, (float)down}, (float)(low - bias)}, (float)(least - bias)};
  picture->error = (float)(high - low + 2 * bias);
  return true;
}

CULL_INLINE void set_edges(const cull_projection *projection, const cull_clip_polygon *polygon,
                           const screen_point *points, unsigned count,
                           cull_raster_polygon *picture) {
  unsigned seams = 0, borders = count;
  CULL_UNROLLED for (unsigned i = 0; i < count; i++) {
    cull_edge_kind kind = polygon->corners[i].edge;
    borders -= kind == CULL_BORDER;
    picture->edges[kind == CULL_BORDER ? borders : seams] =
        edge_between(projection, points[i], points[i + 1], polygon->winding, kind);
    seams += kind != CULL_BORDER;
  }
  picture->edge_count = count;
  picture->seam_count = seams;
}

/* With a constant count, its loops unroll. */
CULL_INLINE cull_polygon_picture set_up(const cull_projection *projection,
                                        cull_clip_polygon *polygon, unsigned count, bool sound,
                                        bool may_be_cut, cull_raster_polygon *picture) {
  screen_point points[CULL_MAX_RASTER_EDGES + 2];
  screen_point low = {DBL_MAX, DBL_MAX, DBL_MAX}, high = {-DBL_MAX, -DBL_MAX, -DBL_MAX};
  CULL_UNROLLED for (unsigned i = 0; i < count; i++) {
    const cull_clip_corner *corner = &polygon->corners[i];
    sound &= corner->w > 1e-30;
    double scale = 1 / cull_max(corner->w, 1e-30);
    points[i] = (screen_point){corner->x * scale, corner->y * scale,
                               projection->in_perspective ? scale : -corner->depth};
    low = lower(low, points[i]);
    high = higher(high, points[i]);
  }
  if (!sound)
    low = (screen_point){0, 0, 0},
    high = (screen_point){projection->size[0], projection->size[1], FLT_MAX};
  if (!set_extent(projection, low, high, picture)) return CULL_OFF_SCREEN;
  if (!sound || count < 3) return CULL_EDGE_ON;
  points[count] = points[0];
  points[count + 1] = points[1];
  /* Clipping makes corners that lie on edges, and leaves out what the inside does between them. */
  double doubt = may_be_cut ? polygon->doubt : 0;
  double bias = projection->in_perspective
                    ? CULL_DEPTH_BIAS * low.nearness + (doubt + 1e-6) * high.nearness
                    : CULL_DEPTH_BIAS * cull_max(fabs(low.nearness), fabs(high.nearness)) + doubt;
  if (!set_nearness(points, count, low.nearness, bias, &polygon->winding, picture))
    return CULL_EDGE_ON;
  set_edges(projection, polygon, points, count, picture);
  return CULL_FACING;
}

cull_polygon_picture cull_project_polygon(const cull_projection *projection,
                                          cull_clip_polygon *polygon,
                                          cull_raster_polygon *picture) {
  CULL_ASSERT(polygon->count >= 3 && polygon->count <= CULL_MAX_RASTER_EDGES);
  double room = 0;
  for (unsigned i = 0; i < polygon->count; i++) {
    const cull_clip_corner *corner = &polygon->corners[i];
    double band = (GUARD_BAND - 1) * corner->w;
    room = cull_min(cull_min(room, corner->ahead),
                    cull_min(band * projection->size[0] - fabs(corner->x),
                             band * projection->size[1] - fabs(corner->y)));
  }
  bool sound = true, may_be_cut = room < 0;
  for (unsigned plane = 0; plane < CLIP_PLANES && may_be_cut; plane++)
    sound &= clip(projection, polygon, plane);
  if (polygon->count == 0) return CULL_OFF_SCREEN;

  if (polygon->count == 3) return set_up(projection, polygon, 3, sound, may_be_cut, picture);
  if (polygon->count == 4) return set_up(projection, polygon, 4, sound, may_be_cut, picture);
  return set_up(projection, polygon, polygon->count, sound, may_be_cut, picture);
}
