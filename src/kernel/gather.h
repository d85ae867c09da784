/* The part of body.h for small queries: it goes from a batch's bounds to ids in one call. */

/* The bounds' own padding covers the rounding on their side. */
TARGET CULL_INLINE unsigned blocks_reached(shape_test *run, const cull_test *test,
                                           const cull_bounds *bounds) {
  const floats outer = splat(run == test_sphere ? test->reach + test->slack : test->slack);
  const points low = splat_point(test->point),
               high = splat_point(run == test_sphere ? test->point : test->vector);
  unsigned reached = 0;
  EACH_VECTOR(lane) {
    points before = sub_points(load_points(bounds->rows, lane), high),
           after = sub_points(low, load_points(bounds->rows + 3, lane));
    points gap = {most(before.x, after.x), most(before.y, after.y), most(before.z, after.z)};
    if (run == test_sphere) gap = at_least_zero(gap);
    reached |= (run == test_sphere ? at_least(multiply(outer, outer), dot(gap, gap))
                                   : at_least(outer, most_of(gap)))
               << lane;
  }
  return reached;
}

TARGET CULL_INLINE void gather_with(item_kinds kinds, shape_test *run, const cull_test *test,
                                    const cull_blocks *items, unsigned count,
                                    const uint32_t *layers, cull_gathered *out) {
  uint32_t *ids = out->ids;
  const cull_test copy = *test;
  const cull_columns columns = items->columns;
  const floats slack = splat(copy.slack + CULL_KERNEL_SLACK * items->magnitude);
  CULL_EACH_BIT (i, blocks_reached(run, &copy, columns.bounds) & items->open) {
    const size_t first = (size_t)i * CULL_LANES;
    verdicts found = {0, 0, 0};
    EACH_VECTOR(lane) {
      shapes vector = load_shapes(&columns.blocks[i], lane, kinds);
      merge_verdicts(&found, run(&copy, &vector, slack).items, lane);
    }
    unsigned possible = found.possible & cull_first_lanes(count - i * CULL_LANES);
    if (layers) possible &= lanes_sharing(columns.layers + first, *layers);
    unsigned certain =
        kinds == ANY_KIND ? certain_lanes(found, &columns.blocks[i], true) : found.certain;
    ids = keep_block(ids, columns.ids + first, possible & certain);
    for (unsigned rest = possible & ~certain; rest; rest &= rest - 1)
      *out->doubts++ = (uint8_t)(first + cull_lowest_bit(rest));
  }
  out->ids = ids;
}

#define GATHER(name, run)                                                                          \
  TARGET static void name(const cull_test *test, const cull_blocks *items, unsigned count,         \
                          const uint32_t *layers, cull_gathered *out) {                            \
    BY_KINDS(items, gather_with, run, test, items, count, layers, out);                            \
  }

GATHER(gather_in_sphere, test_sphere)
GATHER(gather_in_box, test_box)
