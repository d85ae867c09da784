/* The part of body.h that tests bounds and items against planes.
 *
 * An item that reaches every plane is visible if at most one of them cuts it, or if its centre is
 * inside them all. A batch gets a quick first pass, and a careful second one if that leaves much
 * unsure. */

TARGET CULL_INLINE floats at_vertex(const cull_kernel_plane *plane, const uint8_t *rows,
                                    const cull_bounds *bounds, unsigned lane) {
  points vertex = {load(&bounds->rows[rows[0]][lane]), load(&bounds->rows[rows[1]][lane]),
                   load(&bounds->rows[rows[2]][lane])};
  return add(dot(splat_point(plane->normal), vertex), splat(plane->offset));
}

TARGET static cull_overlap bounds_in_planes(const cull_kernel_planes *all, uint64_t planes,
                                            const cull_bounds *bounds, uint16_t *cut) {
  cull_overlap found = {CULL_ALL_LANES, CULL_ALL_LANES};
  floats above = splat(all->slack), below = splat(-all->slack);
  for (; planes; planes &= planes - 1) {
    unsigned which = cull_lowest_bit(planes), reaching = 0, inside = 0;
    const cull_kernel_plane *plane = &all->at[which];
    EACH_VECTOR(lane) {
      reaching |= at_least(at_vertex(plane, plane->along_row, bounds, lane), below) << lane;
      inside |= at_least(at_vertex(plane, plane->against_row, bounds, lane), above) << lane;
    }
    found.reaching &= reaching;
    found.inside &= inside;
    cut[which] = (uint16_t)~inside;
  }
  return found;
}

/* With a constant count the planes stay in registers. */
typedef struct {
  const cull_kernel_plane *at;
  unsigned count;
} plane_list;

TARGET CULL_INLINE floats distance_to(const cull_kernel_plane *plane, points center) {
  return fused_dot(plane->normal, center, splat(plane->offset));
}

TARGET CULL_INLINE verdicts count_cuts(plane_list planes, const shapes *items, floats slack) {
  floats distance = distance_to(&planes.at[0], items->center), center_depth = distance;
  floats extent = fused_dot(planes.at[0].size, items->half, items->radius);
  floats reach = add(distance, extent), deepest_cut = sub(distance, extent), second_cut = reach;
  UNROLLED for (unsigned i = 1; i < planes.count; i++) {
    distance = distance_to(&planes.at[i], items->center);
    extent = fused_dot(planes.at[i].size, items->half, items->radius);
    floats cut = sub(distance, extent);
    center_depth = least(center_depth, distance);
    reach = least(reach, add(distance, extent));
    second_cut = i == 1 ? most(deepest_cut, cut) : least(second_cut, most(deepest_cut, cut));
    deepest_cut = least(deepest_cut, cut);
  }
  return (verdicts){at_least(reach, negated(slack)),
                    at_least(planes.count > 1 ? least(reach, second_cut) : reach, slack),
                    at_least(center_depth, slack)};
}

/* A third of the work, and enough where few items are near a plane. It reads each plane once for
 * the whole block, since six of them do not fit in registers. */
TARGET CULL_INLINE verdicts test_centers(plane_list planes, const cull_block *block, float slack) {
  floats depths[CULL_LANES / WIDTH] = {splat(0)};
  UNROLLED for (unsigned i = 0; i < planes.count; i++) {
    EACH_VECTOR(lane) {
      floats distance = distance_to(&planes.at[i], load_points(block->center, lane));
      depths[lane / WIDTH] = i ? least(depths[lane / WIDTH], distance) : distance;
    }
  }
  verdicts all = {0, 0, 0};
  EACH_VECTOR(lane) {
    floats size = sum_of(size_of_points(load_points(block->extent, lane)));
    floats reach = multiply_add(size, splat(1 + CULL_KERNEL_SLACK), depths[lane / WIDTH]);
    all.possible |= at_least(reach, splat(-slack)) << lane;
    all.certain |= at_least(depths[lane / WIDTH], splat(slack)) << lane;
  }
  return all;
}

typedef enum {
  BY_CUTS,    /* for a leaf, whose planes are those that cut it */
  BY_CENTERS, /* for a part of a list */
  ORIENTED
} first_pass;

/* One slack serves the whole batch. */
TARGET CULL_INLINE uint32_t run_first_pass(plane_list planes, const cull_blocks *items, float slack,
                                           first_pass pass, cull_selection *kept,
                                           cull_selection *unsure) {
  const cull_columns columns = items->columns;
  uint32_t unsure_blocks = 0;
  CULL_EACH_BIT (i, items->open) {
    const cull_block *block = &columns.blocks[i];
    if (pass == BY_CENTERS) prefetch_for(&columns, i);
    verdicts found = {0, 0, 0};
    if (pass == BY_CENTERS) {
      found = test_centers(planes, block, slack);
    } else {
      EACH_VECTOR(lane) {
        shapes vector = load_shapes(block, lane, pass == ORIENTED);
        merge_verdicts(&found, count_cuts(planes, &vector, splat(slack)), lane);
      }
    }
    bool centers_help = pass == ORIENTED || planes.count > 1;
    unsigned certain = centers_help ? certain_lanes(found, block, pass == ORIENTED) : found.certain;
    unsure_blocks |= record(i, found.possible, certain, kept, unsure);
  }
  return unsure_blocks;
}

/* Each item gets its own slack, so that one far item does not leave its neighbours unsure. */
CULL_NOINLINE TARGET static uint32_t run_second_pass(plane_list planes, const cull_blocks *items,
                                                     float slack, uint32_t blocks,
                                                     cull_selection *kept, cull_selection *unsure) {
  uint32_t unsure_blocks = 0;
  for (; blocks; blocks &= blocks - 1) {
    unsigned i = cull_lowest_bit(blocks);
    const cull_block *block = &items->columns.blocks[i];
    verdicts found = {0, 0, 0};
    EACH_VECTOR(lane) {
      shapes vector = load_shapes(block, lane, true);
      floats own = multiply_add(magnitude_of(&vector), splat(CULL_KERNEL_SLACK), splat(slack));
      merge_verdicts(&found, count_cuts(planes, &vector, own), lane);
    }
    unsigned certain = certain_lanes(found, block, items->may_be_oriented);
    unsure_blocks |= record(i, found.possible, certain, kept, unsure);
  }
  return unsure_blocks;
}

/* Copies the planes first, so that the compiler knows that no store changes them. */
TARGET CULL_INLINE uint32_t first_pass_with(unsigned count, const cull_kernel_plane *planes,
                                            const cull_blocks *items, float slack, first_pass pass,
                                            cull_selection *kept, cull_selection *unsure) {
  cull_kernel_plane copies[6];
  UNROLLED for (unsigned i = 0; i < count; i++) copies[i] = planes[i];
  return run_first_pass((plane_list){copies, count}, items, slack, pass, kept, unsure);
}

TARGET static uint32_t items_in_planes(const cull_kernel_planes *all, uint64_t planes,
                                       const cull_blocks *items, cull_selection *kept,
                                       cull_selection *unsure) {
  cull_kernel_plane several[CULL_MAX_PLANES];
  plane_list list = {&all->at[cull_lowest_bit(planes)], 1};
  if (planes & (planes - 1)) {
    list = (plane_list){several, 0};
    for (; planes; planes &= planes - 1) several[list.count++] = all->at[cull_lowest_bit(planes)];
  }
  float slack = all->slack + CULL_KERNEL_SLACK * items->magnitude;
  bool in_list = list.count > 3 && items->is_unordered && items->open == CULL_ALL_LANES;
  uint32_t blocks;
  if (in_list && list.count == 6)
    blocks = first_pass_with(6, list.at, items, slack, BY_CENTERS, kept, unsure);
  else if (in_list)
    blocks = run_first_pass(list, items, slack, BY_CENTERS, kept, unsure);
  else if (items->may_be_oriented && list.count == 1)
    blocks = first_pass_with(1, list.at, items, slack, ORIENTED, kept, unsure);
  else if (items->may_be_oriented)
    blocks = run_first_pass(list, items, slack, ORIENTED, kept, unsure);
  else if (list.count == 1)
    blocks = first_pass_with(1, list.at, items, slack, BY_CUTS, kept, unsure);
  else if (list.count == 2)
    blocks = first_pass_with(2, list.at, items, slack, BY_CUTS, kept, unsure);
  else if (list.count == 3)
    blocks = first_pass_with(3, list.at, items, slack, BY_CUTS, kept, unsure);
  else if (list.count == 4)
    blocks = first_pass_with(4, list.at, items, slack, BY_CUTS, kept, unsure);
  else
    blocks = run_first_pass(list, items, slack, BY_CUTS, kept, unsure);
  /* A few unsure blocks in a leaf are nearly always shapes that do straddle two planes, or oriented
   * boxes. */
  if (!blocks ||
      (!in_list && (items->may_be_oriented || cull_count_bits(blocks) <= CULL_BATCH_BLOCKS / 2)))
    return blocks;
  return run_second_pass(list, items, all->slack, blocks, kept, unsure);
}

/* One item against the whole outline, with a plane in each lane. A sphere or an oriented box is
 * taken as the box around it, which can only rule it out. */
TARGET CULL_INLINE cull_verdict item_in_outline(const cull_outline *outline, float slack,
                                                const cull_block *block, unsigned lane) {
  const unsigned every = (1U << WIDTH) - 1;
  float center[3], half[3], magnitude = 0, width = block->extent[0][lane];
  UNROLLED for (int axis = 0; axis < 3; axis++) {
    center[axis] = block->center[axis][lane];
    half[axis] = fabsf(width < 0 ? width : block->extent[axis][lane]);
    magnitude += fabsf(center[axis]) + half[axis];
  }
  floats reach = splat(INFINITY), own = splat(slack + CULL_KERNEL_SLACK * magnitude);
  for (unsigned at = 0; at < outline->count; at += WIDTH) {
    points normal = {load(&outline->normal[0][at]), load(&outline->normal[1][at]),
                     load(&outline->normal[2][at])};
    floats distance = fused_dot(center, normal, load(&outline->offset[at]));
    reach = least(reach, fused_dot(half, size_of_points(normal), distance));
  }
  bool is_plain_box = !cull_extent_is_sphere(&width) && !cull_block_is_oriented(block, lane);
  return (cull_verdict)((at_least(reach, negated(own)) == every) +
                        (is_plain_box & (at_least(reach, own) == every)));
}

TARGET static void items_in_outline(const cull_outline *outline, float slack,
                                    const cull_blocks *items, uint32_t blocks, cull_selection *kept,
                                    cull_selection *unsure) {
  for (; blocks; blocks &= blocks - 1) {
    unsigned i = cull_lowest_bit(blocks), outside = 0, undecided = 0;
    for (unsigned lanes = unsure->lanes[i]; lanes; lanes &= lanes - 1) {
      unsigned lane = cull_lowest_bit(lanes);
      cull_verdict verdict = item_in_outline(outline, slack, &items->columns.blocks[i], lane);
      outside |= (unsigned)(verdict == CULL_OUTSIDE) << lane;
      undecided |= (unsigned)(verdict == CULL_INTERSECT) << lane;
    }
    kept->lanes[i] &= (uint16_t)~outside;
    unsure->lanes[i] = (uint16_t)undecided;
  }
}
