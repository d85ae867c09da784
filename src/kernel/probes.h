/* The part of body.h for rays, and for the search for the nearest item. Boxes are met by the slab
 * method (Kay and Kajiya, "Ray Tracing Complex Scenes", 1986). */

/* `low` and `high` are relative to the ray's start. */
TARGET CULL_INLINE unsigned enter_slabs(const cull_test *test, points low, points high,
                                        float *entries) {
  const points inverse = splat_point(test->vector), a = multiply_points(low, inverse),
               b = multiply_points(high, inverse);
  const floats entry =
      most(most_of((points){least(a.x, b.x), least(a.y, b.y), least(a.z, b.z)}), splat(0));
  const floats leave = least_of((points){most(a.x, b.x), most(a.y, b.y), most(a.z, b.z)});
  store(entries, entry);
  return at_least(least(leave, splat(test->reach)), entry);
}

/* These boxes have their own slack already. */
TARGET static unsigned bounds_on_ray(const cull_test *test, const cull_bounds *bounds,
                                     float *entries) {
  const points start = splat_point(test->point), slack = all_axes(splat(test->slack));
  unsigned lanes = 0;
  EACH_VECTOR(lane)
  lanes |= enter_slabs(test, sub_points(load_points(bounds->rows, lane), add_points(start, slack)),
                       sub_points(load_points(bounds->rows + 3, lane), sub_points(start, slack)),
                       entries + lane)
           << lane;
  return lanes;
}

TARGET CULL_INLINE floats slack_for(const cull_test *test, const shapes *items) {
  return plus_radius(
      multiply_add(magnitude_of(items), splat(CULL_KERNEL_SLACK), splat(test->slack)), items);
}

TARGET static unsigned items_on_ray(const cull_test *test, const cull_block *block,
                                    float *entries) {
  unsigned lanes = 0;
  EACH_VECTOR(lane) {
    const shapes items = load_shapes(block, lane, ANY_KIND);
    const points offset = sub_points(items.center, splat_point(test->point)),
                 half = add_points(items.half, all_axes(slack_for(test, &items)));
    lanes |= enter_slabs(test, sub_points(offset, half), add_points(offset, half), entries + lane)
             << lane;
  }
  return lanes;
}

/* A gap whose square would overflow counts as shorter. */
TARGET CULL_INLINE unsigned approach(const cull_test *test, const shapes *items, float *entries) {
  const points gap = at_least_zero(
      sub_points(size_of_points(sub_points(items->center, splat_point(test->point))), items->half));
  const floats limit = splat(CULL_SQUARE_RANGE);
  const floats entry =
      sub(length_of((points){least(gap.x, limit), least(gap.y, limit), least(gap.z, limit)}),
          slack_for(test, items));
  store(entries, entry);
  return at_least(splat(test->reach), entry);
}

TARGET static unsigned bounds_near_point(const cull_test *test, const cull_bounds *bounds,
                                         float *entries) {
  unsigned lanes = 0;
  EACH_VECTOR(lane) {
    const shapes boxes = load_boxes(bounds, lane);
    lanes |= approach(test, &boxes, entries + lane) << lane;
  }
  return lanes;
}

TARGET static unsigned items_near_point(const cull_test *test, const cull_block *block,
                                        float *entries) {
  unsigned lanes = 0;
  EACH_VECTOR(lane) {
    const shapes items = load_shapes(block, lane, ANY_KIND);
    lanes |= approach(test, &items, entries + lane) << lane;
  }
  return lanes;
}

TARGET CULL_INLINE floats cross_side(const cull_bvh_walk *walk, const cull_bounds *bounds,
                                     unsigned lane, int side, int axis) {
  return multiply_add(load(&bounds->rows[walk->rows[side][axis]][lane]), splat(walk->inverse[axis]),
                      splat(walk->offsets[side][axis]));
}

TARGET CULL_INLINE unsigned boxes_on_line(const cull_bvh_walk *walk, const cull_bounds *bounds,
                                          float *entries) {
  unsigned lanes = 0;
  EACH_VECTOR(lane) {
    const floats entry =
        most(most(cross_side(walk, bounds, lane, 0, 0), cross_side(walk, bounds, lane, 0, 1)),
             most(cross_side(walk, bounds, lane, 0, 2), splat(walk->start)));
    const floats leave =
        least(least(cross_side(walk, bounds, lane, 1, 0), cross_side(walk, bounds, lane, 1, 1)),
              least(cross_side(walk, bounds, lane, 1, 2), splat(walk->end)));
    store(entries + lane, entry);
    lanes |= at_least(leave, entry) << lane;
  }
  return lanes;
}

TARGET static uint32_t next_leaf(cull_bvh_walk *walk) {
  cull_bvh_stop *top = walk->stops + walk->count;
  while (top > walk->stops) {
    if ((--top)->entry > walk->end) continue;
    uint32_t child = top->child;
    while (!(child & CULL_BVH_LEAF)) {
      const cull_bvh_node *node = &walk->nodes[child];
      CULL_PREFETCH(node->children);
      float entries[CULL_LANES];
      unsigned lanes = boxes_on_line(walk, &node->bounds, entries);
      if (!lanes) break;
      /* The nearest is followed, and the rest wait in order. */
      const cull_bvh_stop *const first = top;
      cull_bvh_stop nearest = {entries[cull_lowest_bit(lanes)],
                               node->children[cull_lowest_bit(lanes)]};
      CULL_EACH_BIT (lane, lanes & (lanes - 1)) {
        const cull_bvh_stop stop = {entries[lane], node->children[lane]};
        const bool is_nearer = stop.entry < nearest.entry;
        const cull_bvh_stop later = is_nearer ? nearest : stop;
        nearest = is_nearer ? stop : nearest;
        cull_bvh_stop *at = top++;
        for (; at > first && at[-1].entry < later.entry; at--) *at = at[-1];
        *at = later;
      }
      child = nearest.child;
    }
    if (!(child & CULL_BVH_LEAF)) continue;
    walk->count = (unsigned)(top - walk->stops);
    return child;
  }
  return 0;
}
