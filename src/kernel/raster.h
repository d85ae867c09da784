/* The part of body.h that draws polygons into a depth buffer, and tests them against it, by edge
 * functions (Pineda, "A Parallel Algorithm for Polygon Rasterization", 1988).
 *
 * Tiles are judged sixteen at a time and listed by what they need, and then each list is drawn.
 * Nothing is fused, so two polygons get the same bits for an edge that they share, on every kernel.
 */

/* How far an edge's value can be from its value at the middle of a pixel, or of a tile. */
#define PIXEL_REACH (0.5F + CULL_PIXEL_SLACK)
#define TILE_REACH (2 + 2 * CULL_PIXEL_SLACK)

/* Tiles that are listed before any is drawn. */
#define LIST_LENGTH 768

/* From a tile's corner to each pixel's middle, and to the middles of sixteen tiles in a row. */
static const float pixel_steps[2][CULL_TILE_PIXELS] = {
    {0.5F, 1.5F, 2.5F, 3.5F, 0.5F, 1.5F, 2.5F, 3.5F, 0.5F, 1.5F, 2.5F, 3.5F, 0.5F, 1.5F, 2.5F,
     3.5F},
    {0.5F, 0.5F, 0.5F, 0.5F, 1.5F, 1.5F, 1.5F, 1.5F, 2.5F, 2.5F, 2.5F, 2.5F, 3.5F, 3.5F, 3.5F,
     3.5F}};
static const float tile_steps[CULL_LANES] = {2,  6,  10, 14, 18, 22, 26, 30,
                                             34, 38, 42, 46, 50, 54, 58, 62};

TARGET static void clear_depths(const cull_depth_buffer *buffer) {
  const size_t count = (size_t)buffer->rows * buffer->columns;
  cull_tile *tiles = buffer->tiles;
  for (size_t i = 0; i < count; i++)
    EACH_VECTOR(lane) store(tiles[i].at + lane, splat(CULL_NOTHING_DRAWN));
  for (size_t i = 0; i < count + CULL_LANES - WIDTH; i += WIDTH)
    store(buffer->floors + i, splat(CULL_NOTHING_DRAWN));
  for (unsigned x = buffer->width % 4; x % 4; x++)
    for (size_t y = 0; y < (size_t)4 * buffer->rows; y++)
      tiles[(y / 4 + 1) * buffer->columns - 1].at[y % 4 * 4 + x] = FLT_MAX;
  for (unsigned pixel = buffer->height % 4 * 4; pixel % CULL_TILE_PIXELS; pixel++)
    for (size_t i = count - buffer->columns; i < count; i++) tiles[i].at[pixel] = FLT_MAX;
}

TARGET CULL_INLINE floats gradient_at(const cull_gradient *gradient, floats x, floats y) {
  return add(multiply(splat(gradient->slope[0]), x),
             add(multiply(splat(gradient->slope[1]), y), splat(gradient->offset)));
}

TARGET CULL_INLINE floats distance_from(const cull_area *area, floats x, floats y) {
  return most(sub(size_of(sub(x, splat(area->middle[0]))), splat(area->half[0])),
              sub(size_of(sub(y, splat(area->middle[1]))), splat(area->half[1])));
}

typedef struct {
  cull_depth_buffer buffer;
  const cull_raster_polygon *restrict polygon;
  unsigned edge_count;
  floats pixel_spread, tile_spread; /* of the nearness, about the middle */
} rasterizer;

TARGET CULL_INLINE rasterizer begin_raster(const cull_depth_buffer *buffer,
                                           const cull_raster_polygon *polygon,
                                           unsigned edge_count) {
  floats steepness = splat(fabsf(polygon->nearness.slope[0]) + fabsf(polygon->nearness.slope[1]));
  return (rasterizer){*buffer, polygon, edge_count, multiply(steepness, splat(PIXEL_REACH)),
                      multiply(steepness, splat(TILE_REACH))};
}

TARGET CULL_INLINE floats inside_at(const rasterizer *raster, floats x, floats y) {
  floats inside = splat(FLT_MAX);
  UNROLLED for (unsigned i = 0; i < raster->edge_count; i++) inside =
      least(inside, gradient_at(&raster->polygon->edges[i].side, x, y));
  return inside;
}

TARGET CULL_INLINE floats farthest_at(const rasterizer *raster, floats x, floats y, floats reach) {
  return most(sub(gradient_at(&raster->polygon->nearness, x, y), reach),
              splat(raster->polygon->least));
}

TARGET CULL_INLINE floats nearest_at(const rasterizer *raster, floats x, floats y, floats reach) {
  return least(
      add(gradient_at(&raster->polygon->nearness, x, y), add(reach, splat(raster->polygon->error))),
      splat(raster->polygon->most));
}

/* Sixteen tiles in a row. */
typedef struct {

  unsigned covered, partly_covered; /* in all their pixels, and perhaps in some */
  unsigned on_seam;
  float nearness[CULL_LANES]; /* at their middles */
} strip;

/* Returns the tiles that the polygon touches, where it may be nearer than what is there. If it
 * `draws`, this fills `found`, and raises the floors of the tiles that are covered. */
TARGET CULL_INLINE unsigned judge_strip(const rasterizer *raster, unsigned from, unsigned row,
                                        bool draws, strip *found) {
  const cull_raster_polygon *polygon = raster->polygon;
  const unsigned last = polygon->last[0] - from;
  float *floors = raster->buffer.floors + (size_t)row * raster->buffer.columns + from;
  unsigned showing = 0;
  found->covered = found->partly_covered = found->on_seam = 0;
  floats y = splat((float)(int)(4 * row + 2)), end = splat((float)(int)(4 * polygon->last[0] + 2));
  for (unsigned lane = 0; lane < CULL_LANES && lane <= last; lane += WIDTH) {
    floats x = add(splat((float)(int)(4 * from)), load(tile_steps + lane)),
           floor = load(floors + lane);
    unsigned nearer = at_least(nearest_at(raster, x, y, raster->tile_spread), floor) &
                      cull_first_lanes(last - lane + 1);
    if (draws) store(found->nearness + lane, gradient_at(&polygon->nearness, x, y));
    if (!nearer) continue;
    floats inside = splat(FLT_MAX), seam = inside;
    UNROLLED for (unsigned i = 0; i < raster->edge_count; i++) {
      floats value = gradient_at(&polygon->edges[i].side, x, y);
      inside = least(inside, value);
      if (draws && i < polygon->seam_count) seam = least(seam, size_of(value));
    }
    inside = if_at_least(end, x, inside, splat(-FLT_MAX));
    showing |= (at_least(inside, splat(-TILE_REACH)) & nearer) << lane;
    if (!draws) continue;
    found->covered |= at_least(inside, splat(TILE_REACH)) << lane;
    found->partly_covered |= at_least(inside, splat(-1)) << lane;
    found->on_seam |= at_least(splat(TILE_REACH), seam) << lane;
    store(floors + lane,
          if_at_least(inside, splat(TILE_REACH),
                      most(floor, farthest_at(raster, x, y, raster->tile_spread)), floor));
  }
  return showing;
}

/* A tile is listed as its row << 16 | its column. */
TARGET CULL_INLINE size_t position_of(const rasterizer *raster, uint32_t tile) {
  return (size_t)(tile >> 16) * raster->buffer.columns + (tile & 0xFFFF);
}

TARGET CULL_INLINE floats pixel_x(uint32_t tile, unsigned lane) {
  return add(splat((float)(int)(4 * (tile & 0xFFFF))), load(pixel_steps[0] + lane));
}

TARGET CULL_INLINE floats pixel_y(uint32_t tile, unsigned lane) {
  return add(splat((float)(int)(4 * (tile >> 16))), load(pixel_steps[1] + lane));
}

/* Most of a picture is drawn here, so each tile comes with its nearness worked out. */
TARGET CULL_INLINE void fill_tiles(const rasterizer *raster, const uint32_t *positions,
                                   const float *middles, size_t count) {
  const float *slope = raster->polygon->nearness.slope;
  const floats lowest = splat(raster->polygon->least);
  floats steps[CULL_LANES / WIDTH];
  EACH_VECTOR(lane) {
    floats x = sub(load(pixel_steps[0] + lane), splat(2)),
           y = sub(load(pixel_steps[1] + lane), splat(2));
    steps[lane / WIDTH] =
        sub(add(multiply(splat(slope[0]), x), multiply(splat(slope[1]), y)), raster->pixel_spread);
  }
  for (size_t i = 0; i < count; i++) {
    float *pixels = raster->buffer.tiles[positions[i]].at;
    floats middle = splat(middles[i]);
    EACH_VECTOR(lane)
    store(pixels + lane, most(most(add(middle, steps[lane / WIDTH]), lowest), load(pixels + lane)));
  }
}

/* Draws the pixels that the polygon covers by itself. */
TARGET CULL_INLINE void draw_tile(const rasterizer *raster, uint32_t tile) {
  size_t at = position_of(raster, tile);
  floats floor = splat(FLT_MAX);
  EACH_VECTOR(lane) {
    floats x = pixel_x(tile, lane), y = pixel_y(tile, lane),
           old = load(raster->buffer.tiles[at].at + lane);
    floats value = if_at_least(inside_at(raster, x, y), splat(PIXEL_REACH),
                               most(old, farthest_at(raster, x, y, raster->pixel_spread)), old);
    store(raster->buffer.tiles[at].at + lane, value);
    floor = least(floor, value);
  }
  raster->buffer.floors[at] = least_lane(floor);
}

#define FOUR_OF(value) value, value, value, value
#define TILE_OF(value)                                                                             \
  {                                                                                                \
    { FOUR_OF(value), FOUR_OF(value), FOUR_OF(value), FOUR_OF(value) }                             \
  }
static const cull_seam_tile no_seam = {TILE_OF(0), TILE_OF(FLT_MAX), TILE_OF(FLT_MAX)};

/* The same, and also those that it finishes covering together with the run's other polygons. */
TARGET CULL_INLINE void draw_seam_tile(const rasterizer *raster, cull_seams seams, uint32_t tile) {
  const cull_raster_polygon *polygon = raster->polygon;
  const floats reach = splat(PIXEL_REACH), nothing = splat(CULL_NOTHING_DRAWN);
  size_t at = position_of(raster, tile);
  cull_seam_tile *after = &seams.tiles[at];
  const cull_seam_tile *const choices[2] = {&no_seam, after},
                              *before = choices[seams.runs[at] == seams.run];
  seams.runs[at] = seams.run;
  floats floor = splat(FLT_MAX);
  EACH_VECTOR(lane) {
    floats x = pixel_x(tile, lane), y = pixel_y(tile, lane), inside = splat(FLT_MAX), seam = inside,
           change = splat(0);
    UNROLLED for (unsigned i = 0; i < raster->edge_count; i++) {
      floats value = gradient_at(&polygon->edges[i].side, x, y);
      floats apart = most(size_of(value), distance_from(&polygon->edges[i].area, x, y));
      inside = least(inside, value);
      change = if_at_least(reach, apart, add(change, splat(polygon->edges[i].change)), change);
      if (i < polygon->seam_count) seam = least(seam, apart);
    }
    /* The polygon joins a pixel's tally only where one of its seams touches that pixel. */
    floats own = farthest_at(raster, x, y, raster->pixel_spread);
    floats open_edges = load(before->open_edges.at + lane),
           farthest = load(before->farthest.at + lane), gap = load(before->gap.at + lane);
    open_edges = if_at_least(reach, seam, add(open_edges, change), open_edges);
    farthest = if_at_least(reach, seam, least(farthest, own), farthest);
    gap = if_at_least(reach, seam,
                      least(gap, most(negated(inside), distance_from(&polygon->area, x, y))), gap);
    store(after->open_edges.at + lane, open_edges);
    store(after->farthest.at + lane, farthest);
    store(after->gap.at + lane, gap);
    floats together = if_at_least(splat(0.25F), most(size_of(open_edges), gap), farthest, nothing);
    floats value = most(load(raster->buffer.tiles[at].at + lane),
                        most(together, if_at_least(inside, reach, own, nothing)));
    store(raster->buffer.tiles[at].at + lane, value);
    floor = least(floor, value);
  }
  raster->buffer.floors[at] = least_lane(floor);
}

TARGET CULL_INLINE void note_tiles(cull_notebook *notebook, uint32_t first, unsigned lanes) {
  const cull_notebook book = *notebook;
  uint32_t count = book.count;
  CULL_EACH_BIT (lane, lanes) {
    book.notes[count] = (cull_note){book.piece, book.latest[first + lane]};
    book.latest[first + lane] = ++count;
  }
  notebook->count = count;
}

TARGET CULL_INLINE bool draw_with(unsigned edge_count, const cull_depth_buffer *buffer,
                                  cull_seams seams, cull_notebook *notebook,
                                  const cull_raster_polygon *restrict polygon) {
  const rasterizer raster = begin_raster(buffer, polygon, edge_count);
  uint32_t covered[LIST_LENGTH + CULL_LANES], partial[LIST_LENGTH + CULL_LANES],
      on_seam[LIST_LENGTH + CULL_LANES];
  float middles[LIST_LENGTH + CULL_LANES];
  unsigned showing = 0, row = polygon->first[1], from = polygon->first[0];
  while (from <= polygon->last[0]) {
    uint32_t *covered_end = covered, *partial_end = partial, *on_seam_end = on_seam;
    /* Down each column of strips, so that no load of floors overlaps a store just before it. */
    for (unsigned strips = 0; strips < LIST_LENGTH / CULL_LANES && from <= polygon->last[0];
         strips++) {
      strip found;
      unsigned lanes = judge_strip(&raster, from, row, true, &found);
      showing |= lanes;
      if (lanes) {
        uint32_t tiles[CULL_LANES], positions[CULL_LANES];
        for (unsigned lane = 0; lane < CULL_LANES; lane++) {
          tiles[lane] = (row << 16 | from) + lane;
          positions[lane] = row * raster.buffer.columns + from + lane;
        }
        if (notebook) note_tiles(notebook, positions[0], lanes & ~found.covered);
        keep_block((uint32_t *)middles + (covered_end - covered), found.nearness,
                   lanes & found.covered);
        covered_end = keep_block(covered_end, positions, lanes & found.covered);
        partial_end = keep_block(partial_end, tiles,
                                 lanes & found.partly_covered & ~found.covered & ~found.on_seam);
        on_seam_end = keep_block(on_seam_end, tiles, lanes & found.on_seam & ~found.covered);
      }
      bool is_last = row == polygon->last[1];
      from += is_last ? CULL_LANES : 0;
      row = is_last ? polygon->first[1] : row + 1;
    }
    fill_tiles(&raster, covered, middles, (size_t)(covered_end - covered));
    for (const uint32_t *tile = partial; tile < partial_end; tile++) draw_tile(&raster, *tile);
    for (const uint32_t *tile = on_seam; tile < on_seam_end; tile++)
      draw_seam_tile(&raster, seams, *tile);
  }
  return showing != 0;
}

TARGET static bool draw_polygon(const cull_depth_buffer *buffer, const cull_seams *seams,
                                cull_notebook *notebook, const cull_raster_polygon *polygon) {
  if (polygon->edge_count == 3) return draw_with(3, buffer, *seams, notebook, polygon);
  if (polygon->edge_count == 4) return draw_with(4, buffer, *seams, notebook, polygon);
  return draw_with(polygon->edge_count, buffer, *seams, notebook, polygon);
}

TARGET CULL_INLINE bool shows_in_tile(const rasterizer *raster, uint32_t tile) {
  unsigned showing = 0;
  EACH_VECTOR(lane) {
    floats x = pixel_x(tile, lane), y = pixel_y(tile, lane);
    floats gap =
        most(negated(inside_at(raster, x, y)), distance_from(&raster->polygon->area, x, y));
    showing |= at_least(splat(PIXEL_REACH), gap) &
               at_least(nearest_at(raster, x, y, raster->pixel_spread),
                        load(raster->buffer.tiles[position_of(raster, tile)].at + lane));
  }
  return showing != 0;
}

TARGET static bool polygon_shows(const cull_depth_buffer *buffer,
                                 const cull_raster_polygon *polygon) {
  const rasterizer raster = begin_raster(buffer, polygon, polygon->edge_count);
  strip unused;
  for (unsigned row = polygon->first[1]; row <= polygon->last[1]; row++)
    for (unsigned from = polygon->first[0]; from <= polygon->last[0]; from += CULL_LANES)
      for (unsigned rest = judge_strip(&raster, from, row, false, &unused); rest; rest &= rest - 1)
        while (shows_in_tile(&raster, (row << 16 | from) + cull_lowest_bit(rest)))
          if (!cull_tile_changes(buffer, row * buffer->columns + from + cull_lowest_bit(rest)))
            return true;
  return false;
}
