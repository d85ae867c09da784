/* The part of body.h that draws polygons into a depth buffer. Their tiles are sorted by what they
 * need, a vector at a time, and then each kind is drawn in a loop of its own. */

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

typedef enum { COVERED, ON_BORDER, ON_BORDERS, ON_SEAM, ON_SEAM_AND_MORE, TILE_KINDS } tile_kind;

/* A tile's cuts are a sum: for each edge that crosses it, CUT and the edge's number, and for a seam
 * SEAM_CUT too. So one comparison tells each kind from the next. */
#define CUT 16
#define SEAM_CUT 512
static const float least_cuts[TILE_KINDS] = {0, CUT, 2 * CUT, SEAM_CUT, SEAM_CUT + 2 * CUT};

/* What is known of each tile of a list, and the places in it of each kind's tiles. */
typedef struct {
  float x[LIST_ROOM], y[LIST_ROOM], cuts[LIST_ROOM], floors[LIST_ROOM];
  float nearness[CULL_MAX_FACETS][LIST_ROOM]; /* at the middles */
  uint32_t positions[LIST_ROOM], places[TILE_KINDS][LIST_ROOM], *ends[TILE_KINDS];
} sorted_tiles;

/* False if the polygon touches none of them. */
TARGET CULL_INLINE bool sort_tiles(const rasterizer *raster, const tile_list *restrict list,
                                   sorted_tiles *restrict sorted) {
  const cull_raster_polygon *polygon = raster->polygon;
  float weights[CULL_MAX_RASTER_EDGES];
  for (unsigned i = 0; i < raster->edge_count; i++)
    weights[i] = (float)(int)(CUT + i + (i < polygon->seam_count ? SEAM_CUT : 0U));
  uint32_t *ends[TILE_KINDS];
  UNROLLED for (int kind = 0; kind < TILE_KINDS; kind++) ends[kind] = sorted->places[kind];
  unsigned any = 0;
  for (unsigned from = 0; from < list->count; from += WIDTH) {
    const spots at = middles_of(list, from, sorted->x + from, sorted->y + from);
    uint32_t places[WIDTH];
    for (size_t lane = 0; lane < WIDTH; lane++)
      sorted->positions[from + lane] = position_of(&raster->buffer, list->tiles[from + lane]);
    for (unsigned lane = 0; lane < WIDTH; lane++) places[lane] = from + lane;
    floats inside = splat(FLT_MAX), cuts = splat(0), floor = inside;
    for (unsigned i = 0; i < raster->edge_count; i++) {
      const floats value = gradient_at(&polygon->edges[i].side, at);
      inside = least(inside, value);
      cuts = add(cuts, if_at_least(splat(TILE_REACH), value, splat(weights[i]), splat(0)));
    }
    for (unsigned i = 0; i < raster->facet_count; i++) {
      const floats middle = gradient_at(&polygon->facets[i].nearness, at);
      store(sorted->nearness[i] + from, middle);
      floor = least(floor, most(sub(middle, splat(raster->tile_spreads[i])),
                                splat(polygon->facets[i].least)));
    }
    store(sorted->cuts + from, cuts);
    store(sorted->floors + from, floor);
    unsigned lanes = touched_lanes(list, from, inside);
    any |= lanes;
    UNROLLED for (int kind = 0; kind < TILE_KINDS; kind++) {
      const unsigned later =
          kind + 1 < TILE_KINDS ? lanes & at_least(cuts, splat(least_cuts[kind + 1])) : 0;
      ends[kind] = keep_words(ends[kind], places, lanes ^ later);
      lanes = later;
    }
  }
  memcpy(sorted->ends, ends, sizeof ends);
  return any != 0;
}

/* From each facet's nearness at a tile's middle to the least that it has in each pixel. */
typedef struct {
  cull_tile of[CULL_MAX_FACETS];
} facet_steps;

TARGET CULL_INLINE void find_steps(const rasterizer *raster, facet_steps *steps) {
  for (unsigned i = 0; i < raster->facet_count; i++) {
    const float *slope = raster->polygon->facets[i].nearness.slope;
    const cull_gradient step = {{slope[0], slope[1]}, -raster->pixel_spreads[i]};
    EACH_VECTOR(lane) store(steps->of[i].at + lane, gradient_at(&step, pixels_around(0, 0, lane)));
  }
}

/* The polygon's least nearness in each pixel of the tile at this place. */
TARGET CULL_INLINE void farthest_in(const rasterizer *raster, const facet_steps *steps,
                                    const sorted_tiles *sorted, uint32_t place, floats *farthest) {
  const cull_facet *facets = raster->polygon->facets;
  EACH_VECTOR(lane)
  farthest[lane / WIDTH] = most(
      add(splat(sorted->nearness[0][place]), load(steps->of[0].at + lane)), splat(facets[0].least));
  for (unsigned i = 1; i < raster->facet_count; i++) {
    EACH_VECTOR(lane)
    farthest[lane / WIDTH] =
        least(farthest[lane / WIDTH],
              most(add(splat(sorted->nearness[i][place]), load(steps->of[i].at + lane)),
                   splat(facets[i].least)));
  }
}

/* Leaves in `values` only the pixels that the polygon covers by itself. */
TARGET CULL_INLINE void cut_by_borders(const cull_raster_edge *edges, unsigned count, float x,
                                       float y, floats *values) {
  floats inside[CULL_LANES / WIDTH];
  EACH_VECTOR(lane) inside[lane / WIDTH] = gradient_at(&edges[0].side, pixels_around(x, y, lane));
  for (unsigned i = 1; i < count; i++) {
    EACH_VECTOR(lane)
    inside[lane / WIDTH] =
        least(inside[lane / WIDTH], gradient_at(&edges[i].side, pixels_around(x, y, lane)));
  }
  EACH_VECTOR(lane)
  values[lane / WIDTH] = if_at_least(inside[lane / WIDTH], splat(PIXEL_REACH), values[lane / WIDTH],
                                     splat(CULL_NOTHING_DRAWN));
}

#define FOUR_OF(value) value, value, value, value
#define TILE_OF(value)                                                                             \
  {                                                                                                \
    { FOUR_OF(value), FOUR_OF(value), FOUR_OF(value), FOUR_OF(value) }                             \
  }
static const cull_seam_tile no_seam = {TILE_OF(0), TILE_OF(FLT_MAX), TILE_OF(FLT_MAX)};

/* The same, and also those that it finishes covering together with the run's other polygons. The
 * first `seam_count` of the edges are seams. */
TARGET CULL_INLINE void cut_by_seams(const cull_raster_polygon *polygon,
                                     const cull_raster_edge *edges, unsigned count,
                                     unsigned seam_count, cull_seams seams, uint32_t position,
                                     float x, float y, floats *values) {
  const floats reach = splat(PIXEL_REACH), nothing = splat(CULL_NOTHING_DRAWN);
  cull_seam_tile *after = &seams.tiles[position];
  const cull_seam_tile *const choices[2] = {&no_seam, after},
                              *before = choices[seams.runs[position] == seams.run];
  seams.runs[position] = seams.run;
  EACH_VECTOR(lane) {
    const spots at = pixels_around(x, y, lane);
    floats inside = splat(FLT_MAX), seam = inside, change = splat(0);
    for (unsigned i = 0; i < count; i++) {
      const floats value = gradient_at(&edges[i].side, at);
      const floats apart = most(size_of(value), distance_from(&edges[i].area, at));
      inside = least(inside, value);
      change = add(change, if_at_least(reach, apart, splat(edges[i].change), splat(0)));
      if (i < seam_count) seam = least(seam, apart);
    }
    /* Past a sharp corner, a point can be near both its edges' lines and far from the polygon. */
    const floats own_gap =
        count > 1 ? most(negated(inside), distance_from(&polygon->area, at)) : negated(inside);
    /* The polygon joins a pixel's tally only where one of its seams touches that pixel. */
    const floats own = values[lane / WIDTH], far = splat(FLT_MAX);
    const floats open_edges =
        add(load(before->open_edges.at + lane), if_at_least(reach, seam, change, splat(0)));
    const floats farthest =
        least(load(before->farthest.at + lane), if_at_least(reach, seam, own, far));
    const floats gap = least(load(before->gap.at + lane), if_at_least(reach, seam, own_gap, far));
    store(after->open_edges.at + lane, open_edges);
    store(after->farthest.at + lane, farthest);
    store(after->gap.at + lane, gap);
    values[lane / WIDTH] =
        most(if_at_least(splat(0.25F), most(size_of(open_edges), gap), farthest, nothing),
             if_at_least(inside, reach, own, nothing));
  }
}

TARGET CULL_INLINE void draw_tiles(const rasterizer *raster, const facet_steps *steps,
                                   const sorted_tiles *sorted, tile_kind kind, cull_seams seams,
                                   cull_notebook *book) {
  const cull_raster_polygon *polygon = raster->polygon;
  const bool has_one_edge = kind == ON_BORDER || kind == ON_SEAM;
  const unsigned edge_count = has_one_edge ? 1 : raster->edge_count;
  for (const uint32_t *next = sorted->places[kind], *end = sorted->ends[kind]; next < end; next++) {
    const uint32_t place = *next, position = sorted->positions[place];
    const cull_raster_edge *edges =
        polygon->edges + (has_one_edge ? (unsigned)(int)sorted->cuts[place] % CUT : 0);
    const float x = sorted->x[place], y = sorted->y[place];
    floats values[CULL_LANES / WIDTH], floor = splat(FLT_MAX);
    farthest_in(raster, steps, sorted, place, values);
    if (kind == ON_BORDER || kind == ON_BORDERS) cut_by_borders(edges, edge_count, x, y, values);
    if (kind == ON_SEAM || kind == ON_SEAM_AND_MORE)
      cut_by_seams(polygon, edges, edge_count, has_one_edge ? 1 : polygon->seam_count, seams,
                   position, x, y, values);
    float *pixels = raster->buffer.tiles[position].at, *held = &raster->buffer.floors[position];
    EACH_VECTOR(lane) {
      const floats value = most(load(pixels + lane), values[lane / WIDTH]);
      store(pixels + lane, value);
      floor = least(floor, value);
    }
    if (kind == COVERED)
      *held = *held > sorted->floors[place] ? *held : sorted->floors[place];
    else
      *held = least_lane(floor);
    if (kind != COVERED && book->notes) {
      book->notes[book->count] = (cull_note){book->piece, book->latest[position]};
      book->latest[position] = ++book->count;
    }
  }
}

TARGET CULL_INLINE bool draw_with(unsigned edge_count, unsigned facet_count,
                                  const cull_depth_buffer *buffer, cull_seams seams,
                                  cull_notebook *notebook,
                                  const cull_raster_polygon *restrict polygon) {
  rasterizer raster;
  tile_list list;
  sorted_tiles sorted;
  facet_steps steps;
  cull_notebook book = *notebook;
  bool showed = false;
  begin_raster(&raster, buffer, polygon, edge_count, facet_count);
  find_steps(&raster, &steps);
  while (list_tiles(&raster, &list)) {
    if (!sort_tiles(&raster, &list, &sorted)) continue;
    showed = true;
    draw_tiles(&raster, &steps, &sorted, COVERED, seams, &book);
    draw_tiles(&raster, &steps, &sorted, ON_BORDER, seams, &book);
    draw_tiles(&raster, &steps, &sorted, ON_BORDERS, seams, &book);
    draw_tiles(&raster, &steps, &sorted, ON_SEAM, seams, &book);
    draw_tiles(&raster, &steps, &sorted, ON_SEAM_AND_MORE, seams, &book);
  }
  notebook->count = book.count;
  return showed;
}

TARGET static bool draw_polygon(const cull_depth_buffer *buffer, const cull_seams *seams,
                                cull_notebook *notebook, const cull_raster_polygon *polygon) {
  if (polygon->facet_count == 1)
    return draw_with(polygon->edge_count, 1, buffer, *seams, notebook, polygon);
  return draw_with(polygon->edge_count, polygon->facet_count, buffer, *seams, notebook, polygon);
}
