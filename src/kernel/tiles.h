/* The part of body.h that finds the tiles of a depth buffer in which a polygon may show, and tests
 * it there, by edge functions (Pineda, "A Parallel Algorithm for Polygon Rasterization", 1988).
 *
 * Nothing is fused, so two polygons get the same bits for an edge that they share, on every kernel.
 */

/* How far an edge's value can be from its value at the middle of a pixel, or of a tile. */
#define PIXEL_REACH (0.5F + CULL_PIXEL_SLACK)
#define TILE_REACH (2 + 2 * CULL_PIXEL_SLACK)

/* Tiles that are listed before any is looked at, and the room that such a list needs. */
#define LIST_LENGTH 192
#define LIST_ROOM (LIST_LENGTH + 2 * CULL_LANES)

/* From a tile's middle to each pixel's, and from a tile's corner to the middles of sixteen tiles in
 * a row. */
static const float pixel_steps[2][CULL_TILE_PIXELS] = {
    {-1.5F, -0.5F, 0.5F, 1.5F, -1.5F, -0.5F, 0.5F, 1.5F, -1.5F, -0.5F, 0.5F, 1.5F, -1.5F, -0.5F,
     0.5F, 1.5F},
    {-1.5F, -1.5F, -1.5F, -1.5F, -0.5F, -0.5F, -0.5F, -0.5F, 0.5F, 0.5F, 0.5F, 0.5F, 1.5F, 1.5F,
     1.5F, 1.5F}};
static const float tile_steps[CULL_LANES] = {2,  6,  10, 14, 18, 22, 26, 30,
                                             34, 38, 42, 46, 50, 54, 58, 62};

/* Positions on the screen, one in each lane. */
typedef struct {
  floats x, y;
} spots;

/* A tile is named by its row << 16 | its column. */
TARGET CULL_INLINE float middle_along(uint32_t tile, int axis) {
  return (float)(int)(4 * (axis ? tile >> 16 : tile & 0xFFFF) + 2);
}

TARGET CULL_INLINE uint32_t position_of(const cull_depth_buffer *buffer, uint32_t tile) {
  return (tile >> 16) * buffer->columns + (tile & 0xFFFF);
}

/* The pixels of the tile whose middle is at x, y. */
TARGET CULL_INLINE spots pixels_around(float x, float y, unsigned lane) {
  return (spots){add(splat(x), load(pixel_steps[0] + lane % 4)),
                 add(splat(y), load(pixel_steps[1] + lane))};
}

TARGET CULL_INLINE floats gradient_at(const cull_gradient *gradient, spots at) {
  return add(multiply(splat(gradient->slope[0]), at.x),
             add(multiply(splat(gradient->slope[1]), at.y), splat(gradient->offset)));
}

TARGET CULL_INLINE floats distance_from(const cull_area *area, spots at) {
  return most(sub(size_of(sub(at.x, splat(area->middle[0]))), splat(area->half[0])),
              sub(size_of(sub(at.y, splat(area->middle[1]))), splat(area->half[1])));
}

TARGET CULL_INLINE floats inside_at(const cull_raster_edge *edges, unsigned count, spots at) {
  floats inside = splat(FLT_MAX);
  for (unsigned i = 0; i < count; i++) inside = least(inside, gradient_at(&edges[i].side, at));
  return inside;
}

/* How far the nearness can be from that at the middle of a square of this reach. */
TARGET CULL_INLINE float spread_within(const cull_facet *facet, float reach) {
  float spread = (fabsf(facet->nearness.slope[0]) + fabsf(facet->nearness.slope[1])) * reach;
  CULL_ROUND_NOW(spread);
  return spread;
}

/* With constant counts, the loops over them unroll. */
typedef struct {
  cull_depth_buffer buffer;
  const cull_raster_polygon *restrict polygon;
  unsigned edge_count, facet_count;
  unsigned row, passed; /* the row that is being listed, and how many of its tiles have been */
  float pixel_spreads[CULL_MAX_FACETS], tile_spreads[CULL_MAX_FACETS];
  /* For each row, the columns that it may touch. */
  int32_t starts[CULL_MAX_TILES_ACROSS + CULL_LANES], ends[CULL_MAX_TILES_ACROSS + CULL_LANES];
} rasterizer;

/* Rows are cut short by the edges only to save time: touched_lanes decides. */
TARGET CULL_INLINE void find_spans(rasterizer *raster) {
  const cull_raster_polygon *polygon = raster->polygon;
  const unsigned edges = polygon->last[0] - polygon->first[0] < WIDTH ? 0 : raster->edge_count;
  const float first = (float)(int)polygon->first[0], last = (float)(int)polygon->last[0];
  for (size_t row = polygon->first[1]; row <= polygon->last[1]; row += WIDTH) {
    const floats y = add(splat((float)(int)(4 * row)), load(tile_steps));
    floats start = splat(first), end = splat(last);
    for (unsigned i = 0; i < edges; i++) {
      const cull_gradient *side = &polygon->edges[i].side;
      const float slope = side->slope[0] + copysignf(1e-6F, side->slope[0]);
      /* The column at which its value passes -TILE_REACH, and a little more. */
      const floats column =
          divide(multiply_add(y, splat(side->slope[1]),
                              splat(side->offset + 2 * slope + TILE_REACH + 0.1F)),
                 splat(-4 * slope));
      start = most(start, least(column, splat(copysignf(last, slope))));
      end = least(end, most(column, splat(slope > 0 ? last : first)));
    }
    float starts[WIDTH], ends[WIDTH];
    store(starts, start);
    store(ends, most(start, end));
    for (size_t lane = 0; lane < WIDTH; lane++) {
      raster->starts[row + lane] = (int32_t)starts[lane];
      raster->ends[row + lane] = (int32_t)ends[lane];
    }
  }
}

TARGET CULL_INLINE void begin_raster(rasterizer *raster, const cull_depth_buffer *buffer,
                                     const cull_raster_polygon *polygon, unsigned edge_count,
                                     unsigned facet_count) {
  CULL_ASSUME(facet_count >= 1 && facet_count <= CULL_MAX_FACETS);
  raster->buffer = *buffer;
  raster->polygon = polygon;
  raster->edge_count = edge_count;
  raster->facet_count = facet_count;
  raster->row = polygon->first[1];
  raster->passed = 0;
  find_spans(raster);
  for (unsigned i = 0; i < facet_count; i++) {
    raster->pixel_spreads[i] = spread_within(&polygon->facets[i], PIXEL_REACH);
    raster->tile_spreads[i] = spread_within(&polygon->facets[i], TILE_REACH);
  }
}

TARGET CULL_INLINE floats nearest_at(const rasterizer *raster, spots at, const float *spreads) {
  const cull_raster_polygon *polygon = raster->polygon;
  floats nearest = splat(polygon->most);
  for (unsigned i = 0; i < raster->facet_count; i++)
    nearest = least(nearest, add(gradient_at(&polygon->facets[i].nearness, at),
                                 splat(spreads[i] + polygon->error)));
  return nearest;
}

typedef struct {
  uint32_t tiles[LIST_ROOM];
  unsigned count;
} tile_list;

/* Lists the next tiles in which the polygon may be nearer than what is there. It
 * has no branch but the loop's, since one that is guessed wrong costs more than a step. */
TARGET CULL_INLINE bool list_tiles(rasterizer *raster, tile_list *list) {
  const unsigned bottom = raster->polygon->last[1];
  unsigned row = raster->row, passed = raster->passed;
  uint32_t *end = list->tiles;
  while (row <= bottom && end < list->tiles + LIST_LENGTH) {
    const unsigned column = (unsigned)raster->starts[row] + passed,
                   rest = (unsigned)raster->ends[row] - column;
    const spots at = {add(splat((float)(int)(4 * column)), load(tile_steps)),
                      splat((float)(int)(4 * row + 2))};
    uint32_t tiles[WIDTH];
    for (unsigned lane = 0; lane < WIDTH; lane++) tiles[lane] = (row << 16 | column) + lane;
    end = keep_words(
        end, tiles,
        at_least(nearest_at(raster, at, raster->tile_spreads),
                 load(raster->buffer.floors + (size_t)row * raster->buffer.columns + column)) &
            ((2U << (rest < WIDTH ? rest : WIDTH - 1)) - 1));
    const unsigned goes_on = rest >= WIDTH;
    row += 1 - goes_on;
    passed = (passed + WIDTH) & (0 - goes_on);
  }
  raster->row = row;
  raster->passed = passed;
  memset(end, 0, WIDTH * sizeof *end);
  list->count = (unsigned)(end - list->tiles);
  return list->count > 0;
}

/* Of the listed tiles from `from` on, one in each lane. They are stored too. */
TARGET CULL_INLINE spots middles_of(const tile_list *list, unsigned from, float *restrict x,
                                    float *restrict y) {
  const uint32_t *tiles = list->tiles + from;
  for (size_t lane = 0; lane < WIDTH; lane++) {
    x[lane] = middle_along(tiles[lane], 0);
    y[lane] = middle_along(tiles[lane], 1);
  }
  return (spots){load(x), load(y)};
}

/* The lanes from `from` on that hold a tile which the polygon touches. */
TARGET CULL_INLINE unsigned touched_lanes(const tile_list *list, unsigned from, floats inside) {
  return at_least(inside, splat(-TILE_REACH)) & cull_first_lanes(list->count - from);
}

TARGET CULL_INLINE bool shows_in_tile(const rasterizer *raster, uint32_t position, float x,
                                      float y) {
  const cull_raster_polygon *polygon = raster->polygon;
  unsigned showing = 0;
  EACH_VECTOR(lane) {
    const spots at = pixels_around(x, y, lane);
    const floats gap = most(negated(inside_at(polygon->edges, raster->edge_count, at)),
                            distance_from(&polygon->area, at));
    showing |= at_least(splat(PIXEL_REACH), gap) &
               at_least(nearest_at(raster, at, raster->pixel_spreads),
                        load(raster->buffer.tiles[position].at + lane));
  }
  return showing != 0;
}

TARGET static bool polygon_shows(const cull_depth_buffer *buffer,
                                 const cull_raster_polygon *polygon) {
  rasterizer raster;
  tile_list list;
  begin_raster(&raster, buffer, polygon, polygon->edge_count, 1);
  while (list_tiles(&raster, &list)) {
    for (unsigned from = 0; from < list.count; from += WIDTH) {
      float x[WIDTH], y[WIDTH];
      const floats inside =
          inside_at(polygon->edges, raster.edge_count, middles_of(&list, from, x, y));
      CULL_EACH_BIT (lane, touched_lanes(&list, from, inside)) {
        const uint32_t position = position_of(buffer, list.tiles[from + lane]);
        while (shows_in_tile(&raster, position, x[lane], y[lane]))
          if (!cull_tile_changes(buffer, position)) return true;
      }
    }
  }
  return false;
}
