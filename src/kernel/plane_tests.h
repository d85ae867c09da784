/* The part of body.h that tests bounds and items against planes.
 *
 * An item that reaches every plane is visible if at most one of them cuts it, or if its centre is
 * inside them all. A leaf's block meets only the planes that cut its box. A list's gets a quick
 * pass on its centres, and a careful one if that leaves any unsure. */

TARGET CULL_INLINE floats at_vertex(const cull_kernel_plane *plane, const uint8_t *rows,
                                    const cull_bounds *bounds, unsigned lane) {
  points vertex = {load(&bounds->rows[rows[0]][lane]), load(&bounds->rows[rows[1]][lane]),
                   load(&bounds->rows[rows[2]][lane])};
  return add(dot(splat_point(plane->normal), vertex), splat(plane->offset));
}

TARGET static cull_overlap bounds_in_planes(const cull_kernel_planes *all, uint64_t planes,
                                            const cull_bounds *bounds, unsigned lanes,
                                            uint16_t *cut) {
  cull_overlap found = {lanes, lanes};
  floats above = splat(all->slack), below = splat(-all->slack);
  for (; planes && found.reaching; planes &= planes - 1) {
    unsigned which = cull_lowest_bit(planes), reaching = 0, inside = 0;
    const cull_kernel_plane *plane = &all->at[which];
    EACH_VECTOR(lane) {
      if (lane && !(lanes >> lane)) break;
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

/* Each item gets its own slack, so that one far item does not leave its neighbours unsure. */
CULL_NOINLINE TARGET static uint32_t test_carefully(plane_list planes, const cull_blocks *items,
                                                    float slack, uint32_t blocks,
                                                    cull_selection *kept, cull_selection *unsure) {
  uint32_t unsure_blocks = 0;
  for (; blocks; blocks &= blocks - 1) {
    unsigned i = cull_lowest_bit(blocks);
    const cull_block *block = &items->columns.blocks[i];
    verdicts found = {0, 0, 0};
    EACH_VECTOR(lane) {
      shapes vector = load_shapes(block, lane, ANY_KIND);
      floats own = multiply_add(magnitude_of(&vector), splat(CULL_KERNEL_SLACK), splat(slack));
      merge_verdicts(&found, count_cuts(planes, &vector, own), lane);
    }
    unsigned certain = certain_lanes(found, block, items->may_be_oriented);
    unsure_blocks |= record(i, found.possible, certain, kept, unsure);
  }
  return unsure_blocks;
}

/* Copies the planes first, so that the compiler knows that no store changes them. */
TARGET CULL_INLINE uint32_t test_quickly(unsigned count, const cull_kernel_plane *planes,
                                         const cull_blocks *items, float slack,
                                         cull_selection *kept, cull_selection *unsure) {
  const cull_columns columns = items->columns;
  cull_kernel_plane copies[CULL_MAX_PLANES];
  UNROLLED for (unsigned i = 0; i < count; i++) copies[i] = planes[i];
  uint32_t unsure_blocks = 0;
  CULL_EACH_BIT (i, items->open) {
    prefetch_for(&columns, i);
    verdicts found = test_centers((plane_list){copies, count}, &columns.blocks[i], slack);
    unsure_blocks |= record(i, found.possible, found.certain, kept, unsure);
  }
  return unsure_blocks;
}

CULL_NOINLINE TARGET static uint32_t test_unordered(const cull_kernel_planes *all, uint64_t planes,
                                                    const cull_blocks *items, cull_selection *kept,
                                                    cull_selection *unsure) {
  cull_kernel_plane several[CULL_MAX_PLANES];
  plane_list list = {several, 0};
  for (; planes; planes &= planes - 1) several[list.count++] = all->at[cull_lowest_bit(planes)];
  if (list.count == 0) return 0;
  float slack = all->slack + CULL_KERNEL_SLACK * items->magnitude;
  uint32_t blocks = list.count == 6 ? test_quickly(6, several, items, slack, kept, unsure)
                                    : test_quickly(list.count, several, items, slack, kept, unsure);
  return blocks ? test_carefully(list, items, all->slack, blocks, kept, unsure) : 0;
}

/* Plane by plane, so that each stays in registers. */
TARGET CULL_INLINE uint32_t test_cut_blocks(item_kinds kinds, const cull_kernel_planes *all,
                                            uint64_t planes, const uint16_t *cut,
                                            const cull_blocks *items, cull_selection *kept,
                                            cull_selection *unsure) {
  const float rounding = all->slack + CULL_KERNEL_SLACK * items->magnitude;
  const floats above = splat(rounding), below = splat(-rounding);
  const cull_block *blocks = items->columns.blocks;
  /* For each block, the items that a plane cuts; that need more than the planes; and whose centres
   * are outside. */
  cull_selection once = {{0}}, twice = {{0}}, off_center = {{0}};
  unsigned open = items->open;
  for (; planes; planes &= planes - 1) {
    const cull_kernel_plane plane = all->at[cull_lowest_bit(planes)];
    CULL_EACH_BIT (i, open & cut[cull_lowest_bit(planes)]) {
      unsigned possible = 0, reaching = 0, inside = 0, centered = 0;
      EACH_VECTOR(lane) {
        shapes vector = load_shapes(&blocks[i], lane, kinds);
        floats distance = distance_to(&plane, vector.center),
               extent = fused_dot(plane.size, vector.half, vector.radius);
        possible |= at_least(add(distance, extent), below) << lane;
        reaching |= at_least(add(distance, extent), above) << lane;
        inside |= at_least(sub(distance, extent), above) << lane;
        centered |= at_least(distance, above) << lane;
      }
      open ^= (unsigned)!(kept->lanes[i] &= (uint16_t)possible) << i;
      twice.lanes[i] |= (uint16_t)(~reaching | (once.lanes[i] & ~inside));
      once.lanes[i] |= (uint16_t)~inside;
      off_center.lanes[i] |= (uint16_t)~centered;
    }
  }
  uint32_t unsure_blocks = 0;
  CULL_EACH_BIT (i, open) {
    unsigned loose = kinds == ANY_KIND ? lanes_sharing(blocks[i].extent[2], SIGN_BIT) : 0;
    unsure->lanes[i] = (uint16_t)(kept->lanes[i] & off_center.lanes[i] & (twice.lanes[i] | loose));
    unsure_blocks |= (uint32_t)(unsure->lanes[i] != 0) << i;
  }
  return unsure_blocks;
}

TARGET static uint32_t items_in_planes(const cull_kernel_planes *all, uint64_t planes,
                                       const uint16_t *cut, const cull_blocks *items,
                                       cull_selection *kept, cull_selection *unsure) {
  return cut ? BY_KINDS(items, test_cut_blocks, all, planes, cut, items, kept, unsure)
             : test_unordered(all, planes, items, kept, unsure);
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
