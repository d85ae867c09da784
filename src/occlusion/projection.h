/* From a view and a polygon in space to what the kernels draw. All of this is in double. */
#ifndef CULL_PROJECTION_H
#define CULL_PROJECTION_H

#include "../geometry/floats.h"
#include "../kernel/kernel.h"

/* What is drawn is pushed back by this share of its depth, so that a tie is visible. */
#define CULL_DEPTH_BIAS 1e-4

/* A view of some space. A point lands on the pixel at x / w, y / w, and is drawn if `near_plane`
 * holds it. */
typedef struct {
  cull_plane x, y, w, depth, near_plane;
  double size[2];
  double end; /* nothing deeper is drawn */
  bool in_perspective;
} cull_projection;

/* For points relative to the view's anchor. */
CULL_PRIVATE cull_projection cull_projection_of(const cull_frustum *view, unsigned width,
                                                unsigned height);
/* For the points that `matrix` takes into the projection's space. */
CULL_PRIVATE cull_projection cull_projection_through(const cull_projection *projection,
                                                     const cull_matrix *matrix);
/* For boxes in a space where the projection's zero is at `eye`. They count as larger by `growth`
 * along each axis, and by `depth_growth` towards the eye. False if it does not fit floats. */
CULL_PRIVATE bool cull_projector_init(cull_projector *projector, const cull_projection *projection,
                                      cull_vec eye, cull_vec growth, double depth_growth);

/* The eye as a homogeneous point: the one where x, y and w are all 0. It lies at `normal` /
 * `offset`, or, under parallel sight, where `offset` is 0, infinitely far along `normal`. Its sign
 * tells the winding: where its dot product with a polygon's plane is above 0, corners that run
 * anticlockwise about that plane's normal come in rising angle on the screen. */
CULL_PRIVATE cull_plane cull_projection_eye(const cull_projection *projection);

/* The rectangle between two points of the screen, cut to just past it so that it is precise in
 * float. */
CULL_INLINE cull_area cull_area_between(const cull_projection *projection, const double *low,
                                        const double *high) {
  double left = cull_max(low[0], -8), right = cull_min(high[0], projection->size[0] + 8);
  double top = cull_max(low[1], -8), bottom = cull_min(high[1], projection->size[1] + 8);
  return (cull_area){{(float)((left + right) / 2), (float)((top + bottom) / 2)},
                     {(float)((right - left) / 2), (float)((bottom - top) / 2)}};
}

/* Gives the picture the tiles of such a rectangle. False if it has none. */
CULL_INLINE bool cull_find_tiles(const cull_projection *projection, const double *low,
                                 const double *high, cull_raster_polygon *picture) {
  for (int axis = 0; axis < 2; axis++) {
    const double start = low[axis] - 2 * CULL_PIXEL_SLACK, end = high[axis] + 2 * CULL_PIXEL_SLACK;
    if (end < 0 || start >= projection->size[axis]) return false;
    picture->first[axis] = (unsigned)(int)cull_max(start, 0) / CULL_TILE_SIDE;
    picture->last[axis] = (unsigned)(int)cull_min(end, projection->size[axis] - 1) / CULL_TILE_SIDE;
  }
  return true;
}

/* What lies across a polygon's edge. */
typedef enum { CULL_BORDER, CULL_OPEN_SEAM, CULL_CLOSED_SEAM } cull_edge_kind;

typedef struct {
  double x, y, w, depth, ahead;
  cull_edge_kind edge; /* to the next corner */
} cull_clip_corner;

/* Not inline, so that every polygon gets the same bits for a vertex. */
CULL_PRIVATE void cull_project_corner(const cull_projection *projection, const cull_vec *point,
                                      cull_clip_corner *corner);

typedef struct {
  cull_clip_corner corners[CULL_MAX_RASTER_EDGES];
  unsigned count;
  double winding; /* 1 or -1: the way that its corners should turn on the screen; 0 for either */
  double doubt; /* how far its inside may be from its corners' plane, beside the eye's distance from
                   that */
} cull_clip_polygon;

typedef enum {
  CULL_OFF_SCREEN,
  CULL_EDGE_ON, /* too thin to tell its inside; the result is the rectangle around it, with no edges
                 */
  CULL_FACING
} cull_polygon_picture;

/* Clips the polygon in place, and sets up its picture. */
CULL_PRIVATE cull_polygon_picture cull_project_polygon(const cull_projection *projection,
                                                       cull_clip_polygon *polygon,
                                                       cull_raster_polygon *picture);

#endif
