/* The part of body.h for the tests in cull_test_kind, and for layers.
 *
 * Each test is one function of sixteen shapes, which serves items and nodes alike. The compiler
 * drops whichever of its answers a caller does not use. */

typedef struct {
  verdicts items;
  unsigned inside; /* the whole box passes */
} findings;

typedef findings shape_test(const cull_test *test, const shapes *items, floats slack);

TARGET CULL_INLINE points at_least_zero(points a) {
  return (points){most(a.x, splat(0)), most(a.y, splat(0)), most(a.z, splat(0))};
}

/* In squares, which need no root. A limit below zero keeps its sign. */
TARGET CULL_INLINE findings test_sphere(const cull_test *test, const shapes *items, floats slack) {
  points apart = size_of_points(sub_points(items->center, splat_point(test->point)));
  points gap = at_least_zero(sub_points(apart, items->half)),
         farthest = add_points(apart, items->half);
  floats within = sub(splat(test->reach), slack), nearest = dot(gap, gap);
  floats outer = plus_radius(add(splat(test->reach), slack), items),
         inner = plus_radius(within, items);
  within = multiply(within, size_of(within));
  return (findings){{at_least(multiply(outer, outer), nearest),
                     at_least(multiply(inner, size_of(inner)), nearest),
                     at_least(within, dot(apart, apart))},
                    at_least(within, dot(farthest, farthest))};
}

TARGET CULL_INLINE findings test_box(const cull_test *test, const shapes *items, floats slack) {
  points below = sub_points(splat_point(test->point), items->center),
         above = sub_points(items->center, splat_point(test->vector));
  points beyond = {most(below.x, above.x), most(below.y, above.y), most(below.z, above.z)};
  points gap = sub_points(beyond, items->half);
  floats widest = most_of(gap), inwards = negated(slack);
  /* A sphere surely touches if its gaps, laid end to end, are within its radius. */
  unsigned certain = at_least(inwards, widest);
  if (items->has_radius)
    certain |= at_least(sub(items->radius, add(slack, slack)), sum_of(at_least_zero(gap)));
  return (findings){
      {at_least(plus_radius(slack, items), widest), certain, at_least(inwards, most_of(beyond))},
      at_least(inwards, most_of(add_points(beyond, items->half)))};
}

/* In the plane through the axis and the item's centre, `along` and `beyond` are as in cone.c. The
 * cone lies behind the plane that touches its side there, if it is convex. */
TARGET CULL_INLINE findings test_cone(const cull_test *test, const shapes *items, floats slack) {
  points axis = splat_point(test->vector),
         offset = sub_points(items->center, splat_point(test->point));
  floats sine = splat(test->sine), cosine = splat(test->cosine), reach = splat(test->reach);
  floats height = dot(offset, axis);
  points aside = sub_points(offset, multiply_points(axis, all_axes(height)));
  floats width = length_of(aside), past_end = sub(length_of(offset), reach);
  floats along = add(multiply(height, cosine), multiply(width, sine));
  floats beyond = sub(multiply(width, cosine), multiply(height, sine));
  floats outer = add(length_of(items->half), items->radius);
  floats inner = sub(add(least_of(items->half), items->radius), slack);

  floats gap = most(beyond, past_end), inwards = negated(slack);
  unsigned possible = at_least(add(outer, slack), gap);
  if (test->cosine >= 0) {
    /* That plane's normal, times `width`, says how far a box reaches towards it. */
    points normal = sub_points(multiply_points(aside, all_axes(cosine)),
                               multiply_points(axis, all_axes(multiply(width, sine))));
    floats excess = multiply(sub(beyond, add(items->radius, slack)), width);
    possible &=
        at_least(add(dot(size_of_points(normal), items->half), multiply(slack, outer)), excess);
    possible &= at_least(add(height, outer), inwards);
  }
  unsigned by_side =
      at_least(inner, size_of(beyond)) & at_least(along, splat(0)) & at_least(reach, along);
  unsigned by_end = at_least(inwards, beyond) & at_least(inner, past_end);
  return (findings){{possible, by_side | by_end, at_least(inwards, gap)},
                    at_least(inwards, add(gap, outer))};
}

/* In squares. An oriented box is at least as large as the longest half side of the box around it.
 */
TARGET CULL_INLINE findings test_size(const cull_test *test, const shapes *items, floats slack) {
  floats needed = add(dot(splat_point(test->vector), items->center), splat(test->reach));
  floats size = dot(items->half, items->half);
  if (items->has_radius) size = multiply_add(items->radius, items->radius, size);
  floats rounding = multiply_add(slack, splat(test->gain + 1),
                                 splat(CULL_SQUARE_FLOOR + CULL_KERNEL_SLACK * fabsf(test->reach)));
  floats too_little = most(sub(needed, rounding), splat(0)),
         enough = most(add(needed, rounding), splat(0));
  return (findings){{at_least(size, multiply(too_little, too_little)),
                     at_least(size, multiply(enough, enough)),
                     at_least(most_of(items->half), enough)},
                    0};
}

/* Shapes whose squares would overflow are left unsure. */
TARGET CULL_INLINE findings run_test(shape_test *run, const cull_test *test, const shapes *items) {
  floats magnitude = magnitude_of(items);
  findings found =
      run(test, items, add(multiply(magnitude, splat(CULL_KERNEL_SLACK)), splat(test->slack)));
  unsigned vast = at_least(magnitude, splat(CULL_SQUARE_RANGE));
  return (findings){
      {found.items.possible | vast, found.items.certain & ~vast, found.items.by_center & ~vast},
      found.inside & ~vast};
}

TARGET CULL_INLINE cull_overlap test_bounds(shape_test *run, const cull_test *test,
                                            const cull_bounds *bounds) {
  cull_overlap all = {0, 0};
  EACH_VECTOR(lane) {
    shapes boxes = load_boxes(bounds, lane);
    findings found = run_test(run, test, &boxes);
    all.reaching |= found.items.possible << lane;
    all.inside |= found.inside << lane;
  }
  return all;
}

/* Items that lie together share one slack. In a list each has its own, or one far item would leave
 * all the rest unsure. */
TARGET CULL_INLINE uint32_t test_blocks(item_kinds kinds, shape_test *run, bool shares_slack,
                                        const cull_test *test, const cull_blocks *items,
                                        cull_selection *kept, cull_selection *unsure) {
  const cull_test copy = *test;
  const floats slack = splat(copy.slack + CULL_KERNEL_SLACK * items->magnitude);
  const bool oriented = kinds == ANY_KIND && items->may_be_oriented;
  uint32_t unsure_blocks = 0;
  CULL_EACH_BIT (i, items->open) {
    if (!kept->lanes[i]) continue;
    const cull_block *block = &items->columns.blocks[i];
    verdicts found = {0, 0, 0};
    EACH_VECTOR(lane) {
      shapes vector = load_shapes(block, lane, kinds);
      merge_verdicts(
          &found, (shares_slack ? run(&copy, &vector, slack) : run_test(run, &copy, &vector)).items,
          lane);
    }
    /* Only a cone's test gains from the centres of ordinary items. */
    unsigned certain =
        oriented || run == test_cone ? certain_lanes(found, block, oriented) : found.certain;
    unsure_blocks |= record(i, found.possible, certain, kept, unsure);
  }
  return unsure_blocks;
}

#define BOUNDS_TEST(name, run)                                                                     \
  TARGET static cull_overlap name(const cull_test *test, const cull_bounds *bounds) {              \
    return test_bounds(run, test, bounds);                                                         \
  }

#define ITEMS_TEST(name, run)                                                                      \
  TARGET static uint32_t name(const cull_test *test, const cull_blocks *items,                     \
                              cull_selection *kept, cull_selection *unsure) {                      \
    if (items->is_unordered || items->magnitude >= CULL_SQUARE_RANGE)                              \
      return test_blocks(ANY_KIND, run, false, test, items, kept, unsure);                         \
    return BY_KINDS(items, test_blocks, run, true, test, items, kept, unsure);                     \
  }

BOUNDS_TEST(bounds_in_sphere, test_sphere)
BOUNDS_TEST(bounds_in_box, test_box)
BOUNDS_TEST(bounds_in_cone, test_cone)
ITEMS_TEST(items_in_sphere, test_sphere)
ITEMS_TEST(items_in_box, test_box)
ITEMS_TEST(items_in_cone, test_cone)
ITEMS_TEST(items_of_size, test_size)

TARGET static void items_on_layers(uint32_t layers, const cull_blocks *items,
                                   cull_selection *kept) {
  const uint32_t *masks = items->columns.layers;
  CULL_EACH_BIT (i, items->open)
    kept->lanes[i] &= (uint16_t)lanes_sharing(masks + (size_t)i * CULL_LANES, layers);
}
