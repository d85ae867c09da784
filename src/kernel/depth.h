/* What the kernels' occlusion loops work on. occlusion/draw.c explains the method.
 *
 * Depths are kept as nearness, which is linear across a polygon's picture: 1 / depth in
 * perspective, and otherwise minus the depth. Positions are in pixels from the top left corner. */
#ifndef CULL_DEPTH_H
#define CULL_DEPTH_H

#include "../geometry/base.h"

#include <float.h>

/* A tile is four rows of four pixels. */
#define CULL_TILE_SIDE 4
#define CULL_TILE_PIXELS 16
#define CULL_MAX_BUFFER_SIDE 4096
#define CULL_MAX_TILES_ACROSS (CULL_MAX_BUFFER_SIDE / CULL_TILE_SIDE)
/* Pixels count as this much larger on each side, which covers all rounding of positions. */
#define CULL_PIXEL_SLACK (1.0F / 64)
#define CULL_NOTHING_DRAWN (-FLT_MAX)

typedef struct {
  float at[CULL_TILE_PIXELS];
} cull_tile;

/* All of a pixel's area is at least as near as its value. Pixels past the edge hold FLT_MAX. */
typedef struct cull_depth_buffer {
  unsigned width, height, columns, rows;
  cull_tile *tiles;
  float *floors; /* for each tile, at most its least value; readable for 16 more */
  /* For each tile, not 0 while it may have leaks that `mend` would close; see occlusion/mend.c. */
  const uint32_t *unmended;
  void (*mend)(void *map, uint32_t tile);
  void *map;
} cull_depth_buffer;

/* Whoever is about to find that something shows in a tile calls this, and looks again if it is
 * true. */
CULL_INLINE bool cull_tile_changes(const cull_depth_buffer *buffer, uint32_t tile) {
  if (!buffer->unmended[tile]) return false;
  buffer->mend(buffer->map, tile);
  return true;
}

/* Among all the tiles' values. */
CULL_INLINE uint32_t cull_pixel_position(const cull_depth_buffer *buffer, unsigned x, unsigned y) {
  CULL_ASSERT(x < buffer->width && y < buffer->height);
  return (y / 4 * buffer->columns + x / 4) * CULL_TILE_PIXELS + y % 4 * 4 + x % 4;
}

CULL_INLINE float cull_depth_at(const cull_depth_buffer *buffer, unsigned x, unsigned y) {
  return ((const float *)buffer->tiles)[cull_pixel_position(buffer, x, y)];
}

/* Whether what is this near shows at that position, once it is mended. */
CULL_INLINE bool cull_pixel_shows(const cull_depth_buffer *buffer, uint32_t position,
                                  float nearness) {
  while (nearness >= ((const float *)buffer->tiles)[position])
    if (!cull_tile_changes(buffer, position / CULL_TILE_PIXELS)) return true;
  return false;
}

/* Says that a polygon covers part of a tile. Notes are numbered from 1. */
typedef struct {
  uint32_t piece;   /* where the polygon is kept */
  uint32_t earlier; /* the tile's note before this, or 0 */
} cull_note;

/* Where the polygon that is being drawn is noted. There must be room for each of its tiles. */
typedef struct {
  uint32_t *latest; /* for each tile */
  cull_note *notes; /* NULL if it is not to be noted */
  uint32_t count, piece;
} cull_notebook;

/* Pixels that are covered by several polygons together, while a run of them is being drawn. */
typedef struct {
  cull_tile open_edges; /* how many touch the pixel and have nothing across them yet */
  cull_tile farthest;   /* the least nearness of any of the polygons there */
  cull_tile gap;        /* from the pixel's centre to the nearest of them */
} cull_seam_tile;

typedef struct {
  cull_seam_tile *tiles;
  uint32_t *runs; /* the run that each tile is from; that of an earlier one counts as empty */
  uint32_t run;
} cull_seams;

/* The middle and half size of a rectangle on the screen. */
typedef struct {
  float middle[2], half[2];
} cull_area;

/* slope . position + offset. For an edge that is positive inside, and changes by 1 across a pixel.
 */
typedef struct {
  float slope[2], offset;
} cull_gradient;

typedef struct {
  cull_gradient side;
  cull_area area;
  float change;   /* to the count of open edges */
  double line[3]; /* `side`, before it was rounded */
} cull_raster_edge;

/* Eight corners, and one more for each of five clipping planes. */
#define CULL_MAX_RASTER_EDGES 13

/* One plane of what is drawn. */
typedef struct {
  cull_gradient nearness; /* never above the truth */
  float least;
} cull_facet;

#define CULL_MAX_FACETS 8

/* A convex polygon, or the silhouette of a convex solid: that is as near as its farthest facet. */
typedef struct {
  unsigned edge_count, seam_count; /* seams come first: the edges that another polygon may share */
  unsigned facet_count;
  unsigned first[2], last[2]; /* of the tiles' columns and rows */
  cull_area area;
  float error, most; /* how far the truth may be above a facet's nearness, and its greatest */
  cull_facet facets[CULL_MAX_FACETS];
  cull_raster_edge edges[CULL_MAX_RASTER_EDGES];
} cull_raster_polygon;

/* What is kept of a polygon that has been drawn. Its edges' lines follow it, three doubles each. */
typedef struct {
  cull_facet facet;
  cull_area area;
  uint16_t edge_count;
  /* In bytes from its start. The next face of its solid shares its notes; 0 if there is none. */
  uint16_t lines_at, next_at;
  cull_gradient sides[];
} cull_piece;

#define CULL_TILE_PIECES 64

/* A piece as it lies in one tile. */
typedef struct {
  cull_tile nearness; /* all over each pixel */
  const cull_piece *piece;
  uint16_t pixels;                     /* those that it touches, and is well in front of */
  uint16_t cut_once;                   /* those of them that just one of its edges cuts */
  uint16_t cut[CULL_MAX_RASTER_EDGES]; /* those that are not wholly inside each edge */
} cull_layer;

typedef struct {
  unsigned count;
  cull_layer at[CULL_TILE_PIECES + 1];
} cull_layers;

/* A view, for boxes: each row is three weights and an offset, for a point relative to `eye`. */
typedef struct {
  float eye[3];
  float x[4], y[4], w[4], depth[4]; /* a point lands at x / w, y / w */
  float depth_gain;                 /* the length of that row */
  float growth[3], depth_growth;    /* added to each box, along each axis and towards the eye */
  float upwards[3];                 /* the sign of each axis that leads up the screen */
  float size[2];
  bool in_perspective;
} cull_projector;

/* Sixteen boxes, as the rectangles around their pictures, cut to the screen, and their nearest
 * points. */
typedef struct {
  int32_t first[2][16], last[2][16];
  float nearness[16];
  unsigned on_screen; /* may reach it */
  unsigned projected; /* the others reach behind the eye, or are vast, and get the whole screen */
  unsigned uncut;     /* lie wholly on the screen */
} cull_pictures;

#endif
