/* The part of body.h that the other parts share: points and items, one in each lane. */

#if WIDTH > 1
#define UNROLLED CULL_UNROLLED
#else
#define UNROLLED
#endif

/* Runs over a block, one vector at a time. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses) */
#define EACH_VECTOR(lane) UNROLLED for (unsigned lane = 0; (lane) < CULL_LANES; (lane) += WIDTH)

#define SIGN_BIT 0x80000000U

typedef struct {
  floats x, y, z;
} points;

TARGET CULL_INLINE points load_points(const float (*rows)[CULL_LANES], unsigned lane) {
  return (points){load(&rows[0][lane]), load(&rows[1][lane]), load(&rows[2][lane])};
}

TARGET CULL_INLINE points splat_point(const float *point) {
  return (points){splat(point[0]), splat(point[1]), splat(point[2])};
}

TARGET CULL_INLINE points add_points(points a, points b) {
  return (points){add(a.x, b.x), add(a.y, b.y), add(a.z, b.z)};
}

TARGET CULL_INLINE points sub_points(points a, points b) {
  return (points){sub(a.x, b.x), sub(a.y, b.y), sub(a.z, b.z)};
}

TARGET CULL_INLINE points multiply_points(points a, points b) {
  return (points){multiply(a.x, b.x), multiply(a.y, b.y), multiply(a.z, b.z)};
}

TARGET CULL_INLINE points size_of_points(points a) {
  return (points){size_of(a.x), size_of(a.y), size_of(a.z)};
}

TARGET CULL_INLINE points all_axes(floats value) {
  return (points){value, value, value};
}

TARGET CULL_INLINE floats sum_of(points a) {
  return add(add(a.x, a.y), a.z);
}

TARGET CULL_INLINE floats least_of(points a) {
  return least(least(a.x, a.y), a.z);
}

TARGET CULL_INLINE floats most_of(points a) {
  return most(most(a.x, a.y), a.z);
}

TARGET CULL_INLINE floats negated(floats a) {
  return sub(splat(0), a);
}

/* The same to the bit on every kernel. */
TARGET CULL_INLINE floats dot(points a, points b) {
  return sum_of(multiply_points(a, b));
}

TARGET CULL_INLINE floats length_of(points a) {
  return root(dot(a, a));
}

/* Faster, for tests whose slack hides the difference. */
TARGET CULL_INLINE floats fused_dot(const float *weights, points a, floats start) {
  floats sum = multiply_add(splat(weights[0]), a.x, start);
  return multiply_add(splat(weights[2]), a.z, multiply_add(splat(weights[1]), a.y, sum));
}

/* Each item is a box grown by a radius, one of which has no size: one formula serves both kinds. */
typedef struct {
  points center, half;
  floats radius;
  bool has_radius;
} shapes;

/* Where there are only plain boxes, the tests are quicker for knowing it. */
typedef enum { PLAIN_BOXES, WITH_SPHERES, ANY_KIND } item_kinds;

TARGET CULL_INLINE shapes load_shapes(const cull_block *block, unsigned lane, item_kinds kinds) {
  points center = load_points(block->center, lane), extent = load_points(block->extent, lane);
  if (kinds == PLAIN_BOXES) return (shapes){center, extent, splat(0), false};
  floats width = most(extent.x, splat(0));
  return (shapes){center,
                  {width, extent.y, kinds == ANY_KIND ? size_of(extent.z) : extent.z},
                  sub(width, extent.x),
                  true};
}

TARGET CULL_INLINE shapes load_boxes(const cull_bounds *bounds, unsigned lane) {
  points half_low = multiply_points(load_points(bounds->rows, lane), all_axes(splat(0.5F)));
  points half_high = multiply_points(load_points(bounds->rows + 3, lane), all_axes(splat(0.5F)));
  return (shapes){add_points(half_high, half_low), sub_points(half_high, half_low), splat(0),
                  false};
}

TARGET CULL_INLINE floats plus_radius(floats value, const shapes *items) {
  return items->has_radius ? add(value, items->radius) : value;
}

/* Calls a function whose first argument is then a constant, so that each gets a loop of its own. */
#define BY_KINDS(items, function, ...)                                                             \
  ((items)->may_be_oriented  ? function(ANY_KIND, __VA_ARGS__)                                     \
   : (items)->may_be_spheres ? function(WITH_SPHERES, __VA_ARGS__)                                 \
                             : function(PLAIN_BOXES, __VA_ARGS__))

TARGET CULL_INLINE floats magnitude_of(const shapes *items) {
  return add(add(sum_of(size_of_points(items->center)), sum_of(items->half)), items->radius);
}

TARGET CULL_INLINE unsigned lanes_sharing(const void *words, uint32_t bits) {
  unsigned lanes = 0;
  EACH_VECTOR(lane) lanes |= sharing((const uint32_t *)words + lane, bits) << lane;
  return lanes;
}

/* What a test found for the items in a block. */
typedef struct {
  unsigned possible, certain;
  unsigned by_center; /* certain whatever the item's size and shape */
} verdicts;

TARGET CULL_INLINE void merge_verdicts(verdicts *all, verdicts part, unsigned lane) {
  all->possible |= part.possible << lane;
  all->certain |= part.certain << lane;
  all->by_center |= part.by_center << lane;
}

/* That the box around an oriented box passes a test says nothing of the oriented box. */
TARGET CULL_INLINE unsigned certain_lanes(verdicts found, const cull_block *block, bool oriented) {
  unsigned loose = oriented ? lanes_sharing(block->extent[2], SIGN_BIT) : 0;
  return (found.certain & ~loose) | found.by_center;
}

/* Records one block's verdicts, and returns its bit if any of its items is unsure. */
TARGET CULL_INLINE uint32_t record(unsigned block, unsigned possible, unsigned certain,
                                   cull_selection *kept, cull_selection *unsure) {
  possible &= kept->lanes[block];
  kept->lanes[block] = (uint16_t)possible;
  unsure->lanes[block] = (uint16_t)(possible & ~certain);
  return (uint32_t)((possible & ~certain) != 0) << block;
}

/* Through an integer, since the address may lie past the array's end. */
TARGET CULL_INLINE void prefetch_at(const void *start, size_t offset) {
  CULL_PREFETCH((const void *)((uintptr_t)start + offset)); /* NOLINT(performance-no-int-to-ptr) */
}

/* This block's ids, and a block that is soon to come. */
TARGET CULL_INLINE void prefetch_for(const cull_columns *columns, size_t block) {
  CULL_PREFETCH(columns->ids + block * CULL_LANES);
  UNROLLED for (size_t offset = 0; offset < sizeof(cull_block); offset += 64) {
    prefetch_at(columns->blocks + block, 3 * sizeof(cull_block) + offset);
  }
}
