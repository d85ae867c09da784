/* The part of body.h that finds the pixels which are worth mending. Each is then proved in double,
 * so rounding matters here only in that every kernel must round alike. */

/* How much nearer a pixel must stand to get, as a share of its nearness. */
#define LEAST_GAIN (1.0F / 32)
/* How far outside a piece a pixel's corner may seem to be. */
#define CORNER_SLACK (1.0F / 512)

/* For each of a pixel's four corners, the pixels in which some layer covers it. */
typedef struct {
  unsigned at[4];
} covered_corners;

TARGET CULL_INLINE void lay_piece(const cull_piece *piece, uint32_t place, const floats *bars,
                                  cull_layer *layer, covered_corners *covered) {
  const floats spread =
      splat((fabsf(piece->nearness.slope[0]) + fabsf(piece->nearness.slope[1])) * PIXEL_REACH);
  unsigned pixels = 0;
  EACH_VECTOR(lane) {
    const floats x = pixel_x(place, lane), y = pixel_y(place, lane);
    const floats own = most(sub(gradient_at(&piece->nearness, x, y), spread), splat(piece->least));
    store(layer->nearness.at + lane, own);
    pixels |= (at_least(own, bars[lane / WIDTH]) &
               at_least(splat(PIXEL_REACH), distance_from(&piece->area, x, y)))
              << lane;
  }
  layer->pixels = 0;
  if (!pixels) return;
  unsigned corners[4] = {pixels, pixels, pixels, pixels};
  for (uint32_t edge = 0; edge < piece->edge_count; edge++) {
    const cull_gradient *side = &piece->sides[edge];
    const float steps[2] = {(side->slope[0] + side->slope[1]) / 2,
                            (side->slope[0] - side->slope[1]) / 2};
    unsigned outside = 0, cut = 0, beyond[4] = {0, 0, 0, 0};
    floats values[CULL_LANES / WIDTH];
    EACH_VECTOR(lane) {
      values[lane / WIDTH] = gradient_at(side, pixel_x(place, lane), pixel_y(place, lane));
      cut |= at_least(splat(PIXEL_REACH + CULL_PIXEL_SLACK), values[lane / WIDTH]) << lane;
    }
    layer->cut[edge] = (uint16_t)cut;
    if (!cut) continue;
    EACH_VECTOR(lane) {
      outside |= at_least(splat(-PIXEL_REACH - CULL_PIXEL_SLACK), values[lane / WIDTH]) << lane;
      UNROLLED for (int i = 0; i < 4; i++) beyond[i] |=
          at_least(splat((i & 1 ? steps[i / 2] : -steps[i / 2]) - CORNER_SLACK),
                   values[lane / WIDTH])
          << lane;
    }
    pixels &= ~outside;
    UNROLLED for (int i = 0; i < 4; i++) corners[i] &= ~beyond[i];
  }
  UNROLLED for (int i = 0; i < 4; i++) covered->at[i] |= corners[i];
  layer->piece = piece;
  layer->pixels = (uint16_t)pixels;
}

TARGET static unsigned find_leaks(const cull_depth_buffer *buffer, const cull_notebook *notebook,
                                  const char *pieces, uint32_t tile, cull_layers *layers) {
  const uint32_t place = tile / buffer->columns << 16 | tile % buffer->columns;
  floats bars[CULL_LANES / WIDTH];
  EACH_VECTOR(lane) {
    const floats now = least(load(buffer->tiles[tile].at + lane), splat(FLT_MAX / 2));
    bars[lane / WIDTH] = add(now, add(multiply(size_of(now), splat(LEAST_GAIN)), splat(FLT_MIN)));
  }
  covered_corners covered = {{0, 0, 0, 0}};
  unsigned count = 0;
  for (uint32_t number = notebook->latest[tile]; number;
       number = notebook->notes[number - 1].earlier) {
    cull_layer *layer = &layers->at[count < CULL_TILE_PIECES ? count : CULL_TILE_PIECES];
    lay_piece((const cull_piece *)(const void *)(pieces + notebook->notes[number - 1].piece), place,
              bars, layer, &covered);
    /* When they are too many, those that were drawn last, and so are farthest, make room. */
    if (layer->pixels && count >= CULL_TILE_PIECES) layers->at[count % CULL_TILE_PIECES] = *layer;
    count += layer->pixels != 0;
  }
  layers->count = count < CULL_TILE_PIECES ? count : CULL_TILE_PIECES;
  return covered.at[0] & covered.at[1] & covered.at[2] & covered.at[3];
}
