/* The edges between a solid's front faces and its others go round the fronts' picture. A point
 * that is inside all their lines is circled by them, so some front covers it, and it is at least as
 * near as the farthest of the fronts' planes. That is true of any set of polygons, and for a convex
 * solid it leaves nothing out. So a solid that is only nearly convex loses no item. But the lines
 * at a dent can cut off any amount of it, so there its faces are drawn one by one.
 *
 * Lines and planes are found before the division by w, as in Olano and Greer, "Triangle Scan
 * Conversion using 2D Homogeneous Coordinates", 1997. Then nothing needs clipping, as long as the
 * near plane cuts no face on the screen. */
#include "silhouette.h"

#include "convex.h"

/* Beyond these, the floats that are drawn with would lose their precision. */
#define LARGEST 1e15
#define SMALLEST 1e-15
/* For mend.c, a line's rounding must stay under this share of the screen's shorter side. */
#define LINE_ROUNDING 1e-9
#define LEAST_LINE (1e-15 / LINE_ROUNDING)

/* It lands at x / w, y / w, with a nearness of `near` / w. */
typedef struct {
  cull_vec at; /* x, y, w */
  double near, size;
} corner;

typedef struct {
  double low[2], high[2];
} extent;

typedef struct {
  const cull_projection *projection;
  double winding, width, height, shorter, longer;
  bool knows_near_corners;
  cull_vec *near_corners; /* four */
  corner *rim;            /* the start of each edge of the outline, on the screen or off it */
  unsigned rim_count;
  extent all;
  cull_silhouette *picture;
} solid_projector;

/* Whether all that the screen shows of the near plane is in front of the polygon. */
static bool clears_near_plane(solid_projector *solid, const cull_polygon_set *set,
                              const cull_polygon *polygon) {
  const cull_projection *view = solid->projection;
  for (int i = 0; i < 4 && !solid->knows_near_corners; i++) {
    const cull_plane column = cull_plane_mix(&view->x, 1, &view->w, i & 1 ? -view->size[0] - 1 : 1),
                     row = cull_plane_mix(&view->y, 1, &view->w, i & 2 ? -view->size[1] - 1 : 1);
    if (!view->in_perspective ||
        !cull_planes_meet(&column, &row, &view->near_plane, &solid->near_corners[i]) ||
        !(cull_plane_distance(&view->w, solid->near_corners[i]) > 0))
      return false;
  }
  solid->knows_near_corners = true;
  const cull_plane plane = {cull_vec_from_floats(polygon->plane), polygon->plane[3]};
  for (int i = 0; i < 4; i++)
    if (!(cull_plane_distance(&plane, solid->near_corners[i]) >
          cull_plane_doubt(set, polygon, solid->near_corners[i])))
      return false;
  return true;
}

CULL_INLINE void include(extent *bounds, int axis, double position) {
  bounds->low[axis] = cull_min(bounds->low[axis], position);
  bounds->high[axis] = cull_max(bounds->high[axis], position);
}

/* An edge that passes beside the eye runs off the screen, towards the side where it passes. */
CULL_INLINE extent extent_of(const corner *corners, unsigned count, double *most) {
  extent bounds = {{DBL_MAX, DBL_MAX}, {-DBL_MAX, -DBL_MAX}};
  for (unsigned to = 0, from = count - 1; to < count; from = to++) {
    const cull_vec a = corners[from].at, b = corners[to].at;
    if (b.z > 0) {
      const double scale = 1 / b.z;
      for (int axis = 0; axis < 2; axis++) include(&bounds, axis, b.at[axis] * scale);
      *most = cull_max(*most, corners[to].near * scale);
    }
    if ((a.z > 0) == (b.z > 0)) continue;
    *most = FLT_MAX;
    for (int axis = 0; axis < 2; axis++)
      include(&bounds, axis, copysign(DBL_MAX, a.at[axis] * fabs(b.z) + b.at[axis] * fabs(a.z)));
  }
  return bounds;
}

/* The plane through three of the corners, lowered until none is under it. */
CULL_INLINE bool find_facet(const solid_projector *solid, const corner *corners, unsigned count,
                            const cull_vec *lines, cull_facet *facet) {
  cull_vec plane = cull_vec_scale(lines[0], corners[2].near);
  plane = cull_vec_step(plane, lines[1], corners[0].near);
  plane = cull_vec_step(plane, cull_vec_cross(corners[2].at, corners[0].at), corners[1].near);
  plane = cull_vec_scale(plane, 1 / cull_vec_dot(lines[0], corners[2].at));
  const double steepness = fabs(plane.x) + fabs(plane.y) + fabs(plane.z) / solid->longer;
  if (!(steepness < 1e25)) return false;
  double excess = 0, deepest = 0, least = DBL_MAX, most = -DBL_MAX;
  for (unsigned i = 0; i < count; i++) {
    excess = cull_max(excess, cull_vec_dot(plane, corners[i].at) - corners[i].near +
                                  4 * DBL_EPSILON * steepness * corners[i].size);
    deepest = cull_max(deepest, corners[i].at.z);
    least = cull_min(least, corners[i].near);
    most = cull_max(most, corners[i].near);
  }
  if (solid->projection->in_perspective) {
    plane = cull_vec_scale(plane, (1 - CULL_DEPTH_BIAS) / (1 + excess));
    least = (1 - CULL_DEPTH_BIAS) / deepest;
  } else {
    const double bias = CULL_DEPTH_BIAS * cull_max(fabs(least), fabs(most));
    plane.z -= (excess + bias) / deepest;
    least = (least - bias) / deepest;
  }
  if (!(fabs(least) < LARGEST && fabs(plane.z) < 1e30)) return false;
  *facet = (cull_facet){{{(float)plane.x, (float)plane.y}, (float)plane.z}, (float)least};
  return true;
}

/* Gives the edge to the face and to the outline, each of which may be NULL, unless the whole screen
 * is inside it. */
CULL_INLINE bool add_edge(const solid_projector *solid, cull_vec line, double size,
                          cull_raster_polygon *face, cull_raster_polygon *outline) {
  const double slope = fabs(line.x) + fabs(line.y);
  if (!(slope * solid->shorter > LEAST_LINE * size)) return false;
  line = cull_vec_scale(line, solid->winding / slope);
  if (line.z + cull_min(line.x, 0) * solid->width + cull_min(line.y, 0) * solid->height >
      CULL_TILE_SIDE)
    return true;
  const cull_gradient side = {{(float)line.x, (float)line.y}, (float)line.z};
  if (face) {
    face->edges[face->edge_count].side = side;
    memcpy(face->edges[face->edge_count++].line, line.at, sizeof line.at);
  }
  if (!outline) return true;
  if (outline->edge_count == CULL_MAX_RASTER_EDGES) return false;
  outline->edges[outline->edge_count].side = side;
  memcpy(outline->edges[outline->edge_count++].line, line.at, sizeof line.at);
  return true;
}

static bool add_face(solid_projector *solid, const cull_polygon_set *set, uint32_t first,
                     unsigned fronts, unsigned which) {
  const cull_projection *view = solid->projection;
  const cull_polygon *polygon = (const cull_polygon *)set->polygons.at + first + which;
  const cull_corner *ring = (const cull_corner *)set->corners.at + polygon->first_corner;
  const unsigned count = cull_corner_count(polygon);
  CULL_ASSUME(count >= 3 && count <= CULL_MAX_CORNERS);
  cull_raster_polygon *outline = &solid->picture->outline, *face = NULL;
  corner corners[CULL_MAX_CORNERS + 1];
  cull_vec lines[CULL_MAX_CORNERS];
  double ahead = 0, most = outline->most;
  for (unsigned i = 0; i < count; i++) {
    cull_clip_corner seen;
    cull_project_corner(view, (const cull_vec *)set->vertices.at + ring[i].vertex, &seen);
    corners[i] = (corner){cull_vec_make(seen.x, seen.y, seen.w),
                          view->in_perspective ? 1 : -seen.depth * seen.w,
                          fabs(seen.x) + fabs(seen.y) + solid->longer * fabs(seen.w)};
    ahead = cull_min(ahead, seen.ahead);
    if (!(corners[i].size < LARGEST && corners[i].size > SMALLEST)) return false;
  }
  if (ahead < 0 && !clears_near_plane(solid, set, polygon)) return false;
  corners[count] = corners[0];
  for (unsigned i = 0; i < count; i++) lines[i] = cull_vec_cross(corners[i].at, corners[i + 1].at);
  const extent bounds = extent_of(corners, count, &most);
  if (bounds.high[0] > -1 && bounds.high[1] > -1 && bounds.low[0] < solid->width &&
      bounds.low[1] < solid->height) {
    if (outline->facet_count == CULL_MAX_FACETS) return false;
    face = &solid->picture->faces[outline->facet_count];
    if (!find_facet(solid, corners, count, lines, face->facets)) return false;
    face->edge_count = 0;
    face->area = cull_area_between(view, bounds.low, bounds.high);
    outline->facets[outline->facet_count++] = face->facets[0];
    outline->most = (float)cull_clamp(most, -FLT_MAX, FLT_MAX);
    for (int axis = 0; axis < 2; axis++) {
      include(&solid->all, axis, bounds.low[axis]);
      include(&solid->all, axis, bounds.high[axis]);
    }
  }
  for (unsigned i = 0; i < count; i++) {
    const bool is_inner = fronts >> (ring[i].neighbor - first) & 1;
    if (!is_inner) solid->rim[solid->rim_count++] = corners[i];
    if (!add_edge(solid, lines[i], corners[i].size * corners[i + 1].size, face,
                  is_inner ? NULL : outline))
      return false;
  }
  return true;
}

/* Whether the outline's lines cut off more than a pixel's slack, within which mend.c still finds
 * the faces. */
static bool has_dent(const solid_projector *solid) {
  const cull_raster_polygon *outline = &solid->picture->outline;
  double least_w = DBL_MAX, lowest = 0;
  for (const corner *each = solid->rim; each < solid->rim + solid->rim_count; each++) {
    least_w = cull_min(least_w, each->at.z);
    for (unsigned i = 0; i < outline->edge_count; i++) {
      const double *line = outline->edges[i].line;
      lowest = cull_min(lowest, cull_vec_dot(cull_vec_make(line[0], line[1], line[2]), each->at) +
                                    LINE_ROUNDING * each->size);
    }
  }
  return lowest < -CULL_PIXEL_SLACK * cull_max(least_w, 0);
}

bool cull_project_solid(const cull_projection *projection, const cull_polygon_set *set,
                        uint32_t first, unsigned fronts, double winding, cull_silhouette *picture) {
  const double *size = projection->size;
  cull_vec near_corners[4];
  corner rim[CULL_MAX_SOLID_FACES * CULL_MAX_CORNERS];
  solid_projector solid = {.projection = projection,
                           .winding = winding,
                           .width = size[0] + CULL_TILE_SIDE,
                           .height = size[1] + CULL_TILE_SIDE,
                           .shorter = cull_min(size[0], size[1]),
                           .longer = cull_max(size[0], size[1]),
                           .all = {{DBL_MAX, DBL_MAX}, {-DBL_MAX, -DBL_MAX}},
                           .near_corners = near_corners,
                           .rim = rim,
                           .picture = picture};
  cull_raster_polygon *outline = &picture->outline;
  outline->edge_count = outline->seam_count = outline->facet_count = 0;
  outline->error = 0;
  outline->most = -FLT_MAX;
  CULL_EACH_BIT (which, fronts)
    if (!add_face(&solid, set, first, fronts, which)) return false;
  if (!cull_find_tiles(projection, solid.all.low, solid.all.high, outline))
    outline->facet_count = 0;
  return outline->facet_count == 0 || !has_dent(&solid);
}
