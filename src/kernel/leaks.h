/* The part of body.h that finds the pixels which are worth mending. Each is then proved in double,
 * so rounding matters here only in that every kernel must round alike. */

/* How much nearer a pixel must stand to get, as a share of its nearness. */
#define LEAST_GAIN (1.0F / 32)
/* How far outside a piece a pixel's corner may seem to be. */
#define CORNER_SLACK (1.0F / 512)
#define NEAR_TILE (TILE_REACH + 2 * CULL_PIXEL_SLACK)

/* For each of a pixel's four corners, how far inside a layer it is at the most. */
typedef struct {
  floats at[4][CULL_LANES / WIDTH];
} corner_heights;

/* False if the piece has no part in the tile whose middle is at x, y. */
TARGET CULL_INLINE bool lay_piece(const cull_piece *piece, float x, float y, const floats *bars,
                                  cull_layer *layer, corner_heights *covered) {
  /* The other edges change nothing, so this need not round alike. */
  unsigned near_edges = 0;
  float lowest = 0;
  for (uint32_t edge = 0; edge < piece->edge_count; edge++) {
    const cull_gradient *side = &piece->sides[edge];
    const float value = side->slope[0] * x + side->slope[1] * y + side->offset;
    near_edges |= (unsigned)(value < NEAR_TILE) << edge;
    lowest = value < lowest ? value : lowest;
  }
  if (lowest < -NEAR_TILE) return false;
  const floats spread = splat(spread_within(&piece->facet, PIXEL_REACH));
  corner_heights heights;
  floats inside[CULL_LANES / WIDTH];
  unsigned pixels = 0;
  EACH_VECTOR(lane) {
    const spots at = pixels_around(x, y, lane);
    const floats own =
        most(sub(gradient_at(&piece->facet.nearness, at), spread), splat(piece->facet.least));
    store(layer->nearness.at + lane, own);
    const floats gap =
        if_at_least(own, bars[lane / WIDTH], distance_from(&piece->area, at), splat(1));
    pixels |= at_least(splat(PIXEL_REACH), gap) << lane;
    inside[lane / WIDTH] = if_at_least(splat(PIXEL_REACH), gap, splat(1), splat(-1));
    UNROLLED for (int i = 0; i < 4; i++) heights.at[i][lane / WIDTH] = inside[lane / WIDTH];
  }
  if (!pixels) return false;
  unsigned once = 0, twice = 0;
  memset(layer->cut, 0, sizeof layer->cut);
  CULL_EACH_BIT (edge, near_edges) {
    const cull_gradient *side = &piece->sides[edge];
    const floats steps[2] = {splat((side->slope[0] + side->slope[1]) / 2),
                             splat((side->slope[0] - side->slope[1]) / 2)};
    unsigned cut = 0;
    EACH_VECTOR(lane) {
      const floats value = gradient_at(side, pixels_around(x, y, lane));
      cut |= at_least(splat(PIXEL_REACH + CULL_PIXEL_SLACK), value) << lane;
      inside[lane / WIDTH] = least(inside[lane / WIDTH], value);
      UNROLLED for (int i = 0; i < 4; i++) heights.at[i][lane / WIDTH] = least(
          heights.at[i][lane / WIDTH], i & 1 ? sub(value, steps[i / 2]) : add(value, steps[i / 2]));
    }
    layer->cut[edge] = (uint16_t)cut;
    twice |= once & cut;
    once |= cut;
  }
  pixels = 0;
  EACH_VECTOR(lane) {
    pixels |= at_least(inside[lane / WIDTH], splat(-PIXEL_REACH - CULL_PIXEL_SLACK)) << lane;
    UNROLLED for (int i = 0; i < 4; i++) covered->at[i][lane / WIDTH] =
        most(covered->at[i][lane / WIDTH], heights.at[i][lane / WIDTH]);
  }
  layer->piece = piece;
  layer->pixels = (uint16_t)pixels;
  layer->cut_once = (uint16_t)(pixels & once & ~twice);
  return pixels != 0;
}

TARGET static unsigned find_leaks(const cull_depth_buffer *buffer, const cull_notebook *notebook,
                                  const char *pieces, uint32_t position, cull_layers *layers) {
  const uint32_t tile = position / buffer->columns << 16 | position % buffer->columns;
  floats bars[CULL_LANES / WIDTH];
  corner_heights covered;
  EACH_VECTOR(lane) {
    const floats now = least(load(buffer->tiles[position].at + lane), splat(FLT_MAX / 2));
    bars[lane / WIDTH] = add(now, add(multiply(size_of(now), splat(LEAST_GAIN)), splat(FLT_MIN)));
    UNROLLED for (int i = 0; i < 4; i++) covered.at[i][lane / WIDTH] = splat(-1);
  }
  unsigned count = 0, leaks = 0;
  for (uint32_t number = notebook->latest[position]; number;
       number = notebook->notes[number - 1].earlier) {
    const cull_piece *piece = NULL;
    for (const char *next = pieces + notebook->notes[number - 1].piece; !piece || piece->next_at;
         next += piece->next_at) {
      piece = (const cull_piece *)(const void *)next;
      cull_layer *layer = &layers->at[count < CULL_TILE_PIECES ? count : CULL_TILE_PIECES];
      const bool has_part =
          lay_piece(piece, middle_along(tile, 0), middle_along(tile, 1), bars, layer, &covered);
      /* When they are too many, those that were drawn last, and so are farthest, make room. */
      if (count >= CULL_TILE_PIECES && has_part) layers->at[count % CULL_TILE_PIECES] = *layer;
      count += has_part;
    }
  }
  layers->count = count < CULL_TILE_PIECES ? count : CULL_TILE_PIECES;
  EACH_VECTOR(lane) {
    const size_t i = lane / WIDTH;
    leaks |= at_least(least(least(covered.at[0][i], covered.at[1][i]),
                            least(covered.at[2][i], covered.at[3][i])),
                      splat(-CORNER_SLACK))
             << lane;
  }
  return leaks;
}
