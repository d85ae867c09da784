/* The part of body.h that tests boxes against a depth buffer, by the rectangles around them. */

/* A row of the projector at each box's centre, and how far each half side moves it. */
typedef struct {
  floats middle;
  points steps;
} spread;

TARGET CULL_INLINE floats row_at(const float *row, points point) {
  return add(dot(splat_point(row), point), splat(row[3]));
}

TARGET CULL_INLINE spread spread_of(const float *row, points center, points half) {
  return (spread){row_at(row, center), multiply_points(splat_point(row), half)};
}

TARGET CULL_INLINE floats at_corner(spread row, unsigned corner) {
  floats value = corner & 4 ? add(row.middle, row.steps.z) : sub(row.middle, row.steps.z);
  value = corner & 2 ? add(value, row.steps.y) : sub(value, row.steps.y);
  return corner & 1 ? add(value, row.steps.x) : sub(value, row.steps.x);
}

TARGET CULL_INLINE floats highest(spread row) {
  return add(row.middle, sum_of(size_of_points(row.steps)));
}

/* The most that size * w - row reaches, which is below 0 past the screen's far side. */
TARGET CULL_INLINE floats room_before(float size, spread w, spread row) {
  return highest((spread){sub(multiply(splat(size), w.middle), row.middle),
                          sub_points(multiply_points(all_axes(splat(size)), w.steps), row.steps)});
}

TARGET CULL_INLINE void project_vector(const cull_projector *projector, const cull_block *boxes,
                                       unsigned lane, float ends[2][2][CULL_LANES],
                                       cull_pictures *pictures) {
  const float smallest_w = 1e-15F;
  shapes items = load_shapes(boxes, lane, ANY_KIND);
  floats magnitude = add(magnitude_of(&items), sum_of(size_of_points(splat_point(projector->eye))));
  floats radius = add(items.radius, splat(projector->depth_growth));
  points half = add_points(items.half, all_axes(multiply(magnitude, splat(CULL_KERNEL_SLACK))));
  points center = sub_points(items.center, splat_point(projector->eye)),
         outer =
             add_points(half, add_points(all_axes(items.radius), splat_point(projector->growth)));
  spread w = spread_of(projector->w, center, outer),
         depth = spread_of(projector->depth, center, half);
  spread rows[2] = {spread_of(projector->x, center, outer), spread_of(projector->y, center, outer)};
  floats low[2] = {splat(FLT_MAX), splat(FLT_MAX)}, high[2] = {splat(-FLT_MAX), splat(-FLT_MAX)};
  UNROLLED for (unsigned corner = 0; corner < 8; corner++) {
    floats scale = divide(splat(1), most(at_corner(w, corner), splat(smallest_w)));
    UNROLLED for (int axis = 0; axis < 2; axis++) {
      floats position = multiply(at_corner(rows[axis], corner), scale);
      low[axis] = least(low[axis], position);
      high[axis] = most(high[axis], position);
    }
  }
  floats nearest = sub(sub(depth.middle, sum_of(size_of_points(depth.steps))),
                       multiply(radius, splat(projector->depth_gain)));
  floats room = highest(w), spare = splat(FLT_MAX);
  /* 0 or more for a box that is wholly ahead, and not vast. */
  floats ahead = if_at_least(
      splat(CULL_SQUARE_RANGE), magnitude,
      sub(sub(w.middle, sum_of(size_of_points(w.steps))), splat(2 * smallest_w)), splat(-1));
  UNROLLED for (int axis = 0; axis < 2; axis++) {
    floats end = splat(projector->size[axis] - 0.5F), zero = splat(0);
    room =
        least(room, least(highest(rows[axis]), room_before(projector->size[axis], w, rows[axis])));
    spare = least(spare, least(low[axis], sub(splat(projector->size[axis]), high[axis])));
    store(&ends[0][axis][lane],
          if_at_least(ahead, zero, least(most(sub(low[axis], splat(CULL_PIXEL_SLACK)), zero), end),
                      zero));
    store(&ends[1][axis][lane],
          if_at_least(ahead, zero, least(most(add(high[axis], splat(CULL_PIXEL_SLACK)), zero), end),
                      end));
  }
  floats nearness = projector->in_perspective ? divide(splat(1), most(nearest, splat(smallest_w)))
                                              : negated(nearest);
  store(&pictures->nearness[lane], if_at_least(ahead, splat(0), nearness, splat(FLT_MAX)));
  pictures->projected |= at_least(ahead, splat(0)) << lane;
  pictures->on_screen |= (at_least(room, splat(0)) | at_least(magnitude, splat(CULL_SQUARE_RANGE)))
                         << lane;
  pictures->uncut |= (at_least(spare, splat(0)) & at_least(ahead, splat(0))) << lane;
}

TARGET static void project(const cull_projector *projector, const cull_block *boxes,
                           cull_pictures *pictures) {
  pictures->on_screen = pictures->projected = pictures->uncut = 0;
  float ends[2][2][CULL_LANES];
  for (unsigned lane = 0; lane < CULL_LANES; lane += WIDTH)
    project_vector(projector, boxes, lane, ends, pictures);
  for (int axis = 0; axis < 2; axis++) {
    for (unsigned lane = 0; lane < CULL_LANES; lane++) {
      pictures->first[axis][lane] = (int32_t)ends[0][axis][lane];
      pictures->last[axis][lane] = (int32_t)ends[1][axis][lane];
    }
  }
}

/* A bit for each of sixteen values that is not above `nearness`. */
TARGET CULL_INLINE unsigned not_nearer(const float *values, float nearness) {
  unsigned lanes = 0;
  EACH_VECTOR(lane) lanes |= at_least(splat(nearness), load(values + lane)) << lane;
  return lanes;
}

/* By the floors of all the tiles that it touches. It takes four rows at a time, since a branch that
 * is guessed wrong costs more than they do. */
TARGET CULL_INLINE bool floors_hide(const cull_depth_buffer *buffer, const cull_pictures *pictures,
                                    unsigned lane) {
  const unsigned stride = buffer->columns, bottom = (unsigned)pictures->last[1][lane] / 4 * stride;
  unsigned first = (unsigned)pictures->first[0][lane] / 4,
           last = (unsigned)pictures->last[0][lane] / 4, open = 0;
  do {
    const float *floors = buffer->floors + first;
    floats lowest = splat(FLT_MAX);
    unsigned row = (unsigned)pictures->first[1][lane] / 4 * stride;
    do {
      UNROLLED for (int i = 0; i < 4; i++, row += stride) lowest =
          least(lowest, load(floors + (row < bottom ? row : bottom)));
    } while (row <= bottom);
    open |= at_least(splat(pictures->nearness[lane]), lowest) & cull_first_lanes(last - first + 1);
    first += WIDTH;
  } while (first <= last && !open);
  return !open;
}

TARGET CULL_INLINE bool hides_rectangle(const cull_depth_buffer *buffer, unsigned left,
                                        unsigned top, unsigned right, unsigned bottom,
                                        float nearness) {
  const unsigned first = left / 4, last = right / 4;
  const unsigned first_columns = (0xFU << left % 4 & 0xFU) * 0x1111U,
                 last_columns = (0xFU >> (3 - right % 4)) * 0x1111U;
  unsigned rows = CULL_ALL_LANES << 4 * (top % 4);
  for (unsigned row = top / 4; row <= bottom / 4; row++, rows = CULL_ALL_LANES) {
    size_t start = (size_t)row * buffer->columns;
    rows &= row == bottom / 4 ? CULL_ALL_LANES >> 4 * (3 - bottom % 4) : CULL_ALL_LANES;
    for (unsigned from = first; from <= last; from += CULL_LANES) {
      for (unsigned open = not_nearer(buffer->floors + start + from, nearness) &
                           cull_first_lanes(last - from + 1);
           open; open &= open - 1) {
        unsigned column = from + cull_lowest_bit(open);
        unsigned pixels = rows & (column == first ? first_columns : CULL_ALL_LANES) &
                          (column == last ? last_columns : CULL_ALL_LANES);
        while (not_nearer(buffer->tiles[start + column].at, nearness) & pixels)
          if (!cull_tile_changes(buffer, (uint32_t)start + column)) return false;
      }
    }
  }
  return true;
}

TARGET static unsigned hidden_pictures(const cull_depth_buffer *buffer,
                                       const cull_pictures *pictures, unsigned lanes) {
  const cull_depth_buffer copy = *buffer;
  /* One pixel settles most that show. */
  for (unsigned rest = lanes; rest; rest &= rest - 1) {
    unsigned lane = cull_lowest_bit(rest);
    unsigned x = (unsigned)pictures->first[0][lane], y = (unsigned)pictures->first[1][lane];
    const uint32_t position = cull_pixel_position(&copy, x, y);
    lanes ^= (unsigned)((pictures->nearness[lane] >= ((const float *)copy.tiles)[position]) &
                        !copy.unmended[position / CULL_TILE_PIXELS])
             << lane;
  }
  unsigned undecided = lanes;
  for (unsigned rest = lanes; rest; rest &= rest - 1)
    undecided ^= (unsigned)floors_hide(&copy, pictures, cull_lowest_bit(rest))
                 << cull_lowest_bit(rest);
  for (unsigned rest = undecided; rest; rest &= rest - 1) {
    unsigned lane = cull_lowest_bit(rest);
    lanes ^= (unsigned)!hides_rectangle(&copy, (unsigned)pictures->first[0][lane],
                                        (unsigned)pictures->first[1][lane],
                                        (unsigned)pictures->last[0][lane],
                                        (unsigned)pictures->last[1][lane], pictures->nearness[lane])
             << lane;
  }
  return lanes;
}

/* One corner of each box, and the centre of any other item. */
typedef struct {
  float at[2][CULL_LANES], nearness[CULL_LANES];
  unsigned on_screen;
} probes;

TARGET CULL_INLINE void aim_probes(const cull_projector *projector, const cull_block *block,
                                   const float *corner, probes *aimed) {
  unsigned on_screen = 0;
  EACH_VECTOR(lane) {
    shapes items = load_shapes(block, lane, WITH_SPHERES);
    /* The corners of the box around an oriented box are not in it. */
    points half = {if_at_least(items.half.z, splat(0), items.half.x, splat(0)),
                   if_at_least(items.half.z, splat(0), items.half.y, splat(0)),
                   most(items.half.z, splat(0))};
    points point = add_points(sub_points(items.center, splat_point(projector->eye)),
                              multiply_points(half, splat_point(corner)));
    floats w = row_at(projector->w, point), scale = divide(splat(1), most(w, splat(1e-15F)));
    floats x = multiply(row_at(projector->x, point), scale);
    floats y = multiply(row_at(projector->y, point), scale);
    floats room = least(least(least(x, y), w), least(sub(splat(projector->size[0] - 0.5F), x),
                                                     sub(splat(projector->size[1] - 0.5F), y)));
    room = if_at_least(splat(CULL_SQUARE_RANGE), sum_of(size_of_points(point)), room, splat(-1));
    on_screen |= at_least(room, splat(0)) << lane;
    store(aimed->at[0] + lane, if_at_least(room, splat(0), x, splat(0)));
    store(aimed->at[1] + lane, if_at_least(room, splat(0), y, splat(0)));
    store(aimed->nearness + lane,
          projector->in_perspective ? scale : negated(row_at(projector->depth, point)));
  }
  aimed->on_screen = on_screen;
}

TARGET CULL_INLINE unsigned showing_probes(const cull_depth_buffer *buffer, const probes *aimed,
                                           const uint32_t *pixels, unsigned lanes) {
  float depths[CULL_LANES];
  uint32_t unmended[CULL_LANES];
  unsigned showing = 0;
  UNROLLED for (unsigned lane = 0; lane < CULL_LANES; lane++) {
    depths[lane] = ((const float *)buffer->tiles)[pixels[lane]];
    unmended[lane] = buffer->unmended[pixels[lane] / CULL_TILE_PIXELS];
  }
  EACH_VECTOR(lane) showing |= at_least(load(aimed->nearness + lane), load(depths + lane)) << lane;
  showing &= aimed->on_screen & lanes;
  CULL_EACH_BIT (lane, showing & lanes_sharing(unmended, UINT32_MAX))
    showing ^= (unsigned)!cull_pixel_shows(buffer, pixels[lane], aimed->nearness[lane]) << lane;
  return showing;
}

TARGET static unsigned gather_unseen(const cull_projector *projector,
                                     const cull_depth_buffer *buffer, const cull_blocks *items,
                                     const cull_selection *kept, cull_unseen *unseen) {
  const cull_projector own = *projector;
  const cull_depth_buffer copy = *buffer;
  const unsigned open = items->open;
  /* Each step waits long for the one before it, so each has a loop of its own. */
  probes aimed[CULL_BATCH_BLOCKS];
  uint32_t pixels[CULL_BATCH_BLOCKS][CULL_LANES];
  cull_selection showing;
  CULL_EACH_BIT (i, open) {
    prefetch_for(&items->columns, i);
    aim_probes(&own, &items->columns.blocks[i], own.upwards, &aimed[i]);
  }
  CULL_EACH_BIT (i, open)
    for (unsigned lane = 0; lane < CULL_LANES; lane++)
      pixels[i][lane] = cull_pixel_position(&copy, (unsigned)(int)aimed[i].at[0][lane],
                                            (unsigned)(int)aimed[i].at[1][lane]);
  CULL_EACH_BIT (i, open)
    showing.lanes[i] = (uint16_t)showing_probes(&copy, &aimed[i], pixels[i], kept->lanes[i]);
  unsigned count = 0;
  CULL_EACH_BIT (i, open) {
    const cull_block *block = &items->columns.blocks[i];
    unsigned lanes = kept->lanes[i] & ~(unsigned)showing.lanes[i];
    if (!lanes) continue;
    uint32_t slots[CULL_LANES];
    for (unsigned lane = 0; lane < CULL_LANES; lane++) slots[lane] = i * CULL_LANES + lane;
    UNROLLED for (int axis = 0; axis < 3; axis++) {
      keep_block((uint32_t *)&unseen->center[axis][count], block->center[axis], lanes);
      keep_block((uint32_t *)&unseen->extent[axis][count], block->extent[axis], lanes);
    }
    count = (unsigned)(keep_block(unseen->slots + count, slots, lanes) - unseen->slots);
  }
  return count;
}

TARGET static unsigned showing_corners(const cull_projector *projector,
                                       const cull_depth_buffer *buffer, const cull_block *items,
                                       unsigned lanes) {
  unsigned unseen = lanes;
  /* The highest on the screen has been tried by gather_unseen. */
  for (unsigned which = 1; which < 8 && unseen; which++) {
    float corner[3];
    for (int axis = 0; axis < 3; axis++)
      corner[axis] =
          which >> (axis * 2 % 3) & 1 ? -projector->upwards[axis] : projector->upwards[axis];
    probes aimed;
    aim_probes(projector, items, corner, &aimed);
    CULL_EACH_BIT (lane, unseen & aimed.on_screen) {
      const uint32_t position = cull_pixel_position(buffer, (unsigned)(int)aimed.at[0][lane],
                                                    (unsigned)(int)aimed.at[1][lane]);
      unseen ^= (unsigned)cull_pixel_shows(buffer, position, aimed.nearness[lane]) << lane;
    }
  }
  return lanes ^ unseen;
}
