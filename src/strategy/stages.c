/* The stages. Each takes a set of lanes, and says which of them it does not reject (`reaching`) and
 * which it finds inside. */
#include "cascade.h"

#include "../geometry/classify.h"

CULL_INLINE void count_tests(const cull_cascade *cascade, unsigned lanes) {
  if (cascade->stats) cascade->stats->plane_tests += cull_count_bits(lanes);
}

static void center_of(const cull_subjects *subjects, unsigned lane, vec3 center) {
  for (int axis = 0; axis < 3; axis++) center[axis] = subjects->boxes.center[axis][lane];
}

/* How far a box reaches along a normal. cglm takes no const pointers, though it only reads these.
 */
static float reach_of(const cull_subjects *subjects, unsigned lane, const float *normal) {
  bool oriented = subjects->oriented >> lane & 1;
  float reach = oriented ? subjects->padding[lane] : 0;
  for (int i = 0; i < 3; i++)
    reach += fabsf(oriented ? glm_vec3_dot((float *)normal, (float *)subjects->axes[lane][i])
                            : normal[i] * subjects->boxes.extent[i][lane]);
  return reach;
}

static float distance_of(const cull_subjects *subjects, unsigned lane,
                         const cull_kernel_plane *plane) {
  vec3 center;
  center_of(subjects, lane, center);
  return glm_vec3_dot((float *)plane->normal, center) + plane->offset;
}

/* Replaces one lane's verdict by that for a shape which spans these distances from a plane. */
static void set_span(cull_overlap *found, unsigned lane, float low, float high) {
  found->reaching = (found->reaching & ~(1U << lane)) | (unsigned)(high >= 0) << lane;
  found->inside = (found->inside & ~(1U << lane)) | (unsigned)(low >= 0) << lane;
}

typedef cull_overlap plane_test(const cull_cascade *cascade, const cull_kernel_plane *plane,
                                const cull_subjects *subjects, unsigned lanes);

static cull_overlap sphere_test(const cull_cascade *cascade, const cull_kernel_plane *plane,
                                const cull_subjects *subjects, unsigned lanes) {
  cull_kernel_plane by_radius = *plane;
  glm_vec3_copy((vec3){-1, 0, 0}, by_radius.size);
  count_tests(cascade, lanes);
  return cascade->kernel->sides_of_plane(&by_radius, &subjects->spheres);
}

/* The p-vertex, and the n-vertex unless the first rejects the box. */
CULL_INLINE cull_overlap vertex_test(const cull_cascade *cascade, const cull_kernel_plane *plane,
                                     const cull_subjects *subjects, unsigned lanes) {
  cull_overlap found = cascade->kernel->sides_of_plane(plane, &subjects->boxes);
  for (unsigned rest = lanes & subjects->oriented; rest; rest &= rest - 1) {
    unsigned lane = cull_lowest_bit(rest);
    float distance = distance_of(subjects, lane, plane),
          reach = reach_of(subjects, lane, plane->normal);
    set_span(&found, lane, distance - reach, distance + reach);
  }
  count_tests(cascade, lanes);
  count_tests(cascade, lanes & found.reaching);
  return found;
}

/* Corner after corner, until a box has one on each side. */
static cull_overlap corners_test(const cull_cascade *cascade, const cull_kernel_plane *plane,
                                 const cull_subjects *subjects, unsigned lanes) {
  unsigned ahead = 0, behind = 0;
  for (int which = 0; which < 8 && lanes; which++) {
    cull_kernel_plane at_corner = *plane;
    vec3 signs = {which & 1 ? 1 : -1, which & 2 ? 1 : -1, which & 4 ? 1 : -1};
    glm_vec3_mul(at_corner.normal, signs, at_corner.size);
    cull_overlap corner = cascade->kernel->sides_of_plane(&at_corner, &subjects->boxes);
    corner.inside = corner.reaching;
    for (unsigned rest = lanes & subjects->oriented; rest; rest &= rest - 1) {
      unsigned lane = cull_lowest_bit(rest);
      float distance = distance_of(subjects, lane, plane);
      for (int i = 0; i < 3; i++)
        distance += signs[i] * glm_vec3_dot(at_corner.normal, (float *)subjects->axes[lane][i]);
      set_span(&corner, lane, distance - subjects->padding[lane],
               distance + subjects->padding[lane]);
    }
    count_tests(cascade, lanes);
    ahead |= lanes & corner.reaching;
    behind |= lanes & ~corner.inside;
    lanes &= ~(ahead & behind);
  }
  return (cull_overlap){ahead, ~behind};
}

static void note_rejections(const cull_cascade *cascade, cull_subjects *subjects, unsigned plane,
                            unsigned lanes, bool by_sphere) {
  subjects->behind_plane |= lanes;
  for (; lanes; lanes &= lanes - 1) {
    unsigned lane = cull_lowest_bit(lanes);
    subjects->first_planes[lane] = (uint8_t)plane;
    if (!cascade->strategy->motion_coherence) continue;
    float reach = by_sphere ? -subjects->spheres.extent[0][lane]
                            : reach_of(subjects, lane, cascade->planes[plane].normal);
    subjects->gaps[lane] = -(distance_of(subjects, lane, &cascade->planes[plane]) + reach);
  }
}

CULL_INLINE void try_plane(const cull_cascade *cascade, cull_subjects *subjects, plane_test *test,
                           unsigned plane, unsigned lanes, cull_overlap *all) {
  lanes &= all->reaching & subjects->needing[plane];
  if (!lanes) return;
  cull_overlap found = test(cascade, &cascade->planes[plane], subjects, lanes);
  all->reaching &= found.reaching | ~lanes;
  all->inside &= found.inside | ~lanes;
  if (cascade->strategy->plane_masks)
    subjects->needing[plane] &= (uint16_t) ~(lanes & found.inside);
  if (subjects->first_planes)
    note_rejections(cascade, subjects, plane, lanes & ~found.reaching, test == sphere_test);
}

/* A straddled plane does not end the loop, since a later one may still reject. */
CULL_INLINE cull_overlap each_plane(const cull_cascade *cascade, cull_subjects *subjects,
                                    unsigned lanes, plane_test *test) {
  cull_overlap all = {lanes, lanes};
  uint16_t tried[CULL_MAX_PLANES];
  uint64_t firsts = 0;
  for (unsigned rest = subjects->first_planes && cascade->strategy->plane_coherence ? lanes : 0;
       rest; rest &= rest - 1) {
    unsigned lane = cull_lowest_bit(rest), plane = subjects->first_planes[lane];
    tried[plane] = (uint16_t)((firsts >> plane & 1 ? tried[plane] : 0U) | 1U << lane);
    firsts |= (uint64_t)1 << plane;
  }
  for (uint64_t rest = firsts & subjects->planes; rest; rest &= rest - 1)
    try_plane(cascade, subjects, test, cull_lowest_bit(rest), tried[cull_lowest_bit(rest)], &all);
  for (uint64_t rest = subjects->planes; rest; rest &= rest - 1) {
    unsigned plane = cull_lowest_bit(rest);
    try_plane(cascade, subjects, test, plane, firsts >> plane & 1 ? ~(unsigned)tried[plane] : lanes,
              &all);
  }
  return all;
}

static cull_overlap box_pn(const cull_cascade *cascade, cull_subjects *subjects, unsigned lanes) {
  return each_plane(cascade, subjects, lanes, vertex_test);
}

static cull_overlap box_pn_if_untried(const cull_cascade *cascade, cull_subjects *subjects,
                                      unsigned lanes) {
  return subjects->met_planes ? (cull_overlap){lanes, 0} : box_pn(cascade, subjects, lanes);
}

static cull_overlap radar(const cull_cascade *cascade, const cull_subjects *subjects,
                          unsigned lanes) {
  cull_overlap steps[3], all = {lanes, lanes};
  cascade->kernel->radar(&cascade->radar, &subjects->spheres, steps);
  for (int i = 0; i < 3; i++) {
    count_tests(cascade, all.reaching);
    all = (cull_overlap){all.reaching & steps[i].reaching, all.inside & steps[i].inside};
  }
  return all;
}

/* The lanes of the block that may reach a stage's simpler volume. */
static unsigned reaching_bounds(const cull_cascade *cascade, cull_stage stage, cull_block *block,
                                unsigned lanes) {
  const cull_shape_filter *bounds = &cascade->bounds[stage];
  cull_selection kept, unsure;
  kept.lanes[0] = (uint16_t)lanes;
  cascade->kernel->test_items[bounds->kind](
      &bounds->test,
      &(cull_blocks){
          .columns.blocks = block, .open = 1, .may_be_spheres = true, .is_unordered = true},
      &kept, &unsure);
  return kept.lanes[0];
}

/* Whether every corner of the frustum lies beyond the box's face with this outward normal. */
static bool corners_beyond(const cull_cascade *cascade, const cull_subjects *subjects,
                           unsigned lane, vec3 normal) {
  vec3 center;
  center_of(subjects, lane, center);
  float face = glm_vec3_dot(normal, center) + reach_of(subjects, lane, normal);
  for (int i = 0; i < cascade->corner_count; i++) {
    float *corner = (float *)cascade->corners[i];
    float rounding = CULL_STAGE_SLACK * (fabsf(corner[0]) + fabsf(corner[1]) + fabsf(corner[2]));
    count_tests(cascade, 1);
    if (glm_vec3_dot(normal, corner) - rounding <= face) return false;
  }
  return cascade->corner_count > 0;
}

static bool beyond_a_face(const cull_cascade *cascade, const cull_subjects *subjects,
                          unsigned lane) {
  for (int face = 0; face < 6; face++) {
    int axis = face / 2;
    vec3 normal = {0, 0, 0};
    if (subjects->oriented >> lane & 1) {
      vec3 a, b;
      glm_vec3_normalize_to((float *)subjects->axes[lane][(axis + 1) % 3], a);
      glm_vec3_normalize_to((float *)subjects->axes[lane][(axis + 2) % 3], b);
      glm_vec3_crossn(a, b, normal);
    } else {
      normal[axis] = 1;
    }
    if (face % 2) glm_vec3_negate(normal);
    if (corners_beyond(cascade, subjects, lane, normal)) return true;
  }
  return false;
}

static cull_overlap frustum_corners(const cull_cascade *cascade, cull_subjects *subjects,
                                    unsigned lanes) {
  cull_overlap found = box_pn_if_untried(cascade, subjects, lanes);
  for (unsigned rest = found.reaching & ~found.inside; rest; rest &= rest - 1)
    if (beyond_a_face(cascade, subjects, cull_lowest_bit(rest)))
      found.reaching ^= 1U << cull_lowest_bit(rest);
  return found;
}

/* Most shapes are settled by the planes in float; the rest go to the test in double. */
static cull_overlap exact(const cull_cascade *cascade, cull_subjects *subjects, unsigned lanes) {
  unsigned in_float = cascade->frustum ? lanes & subjects->in_range : 0;
  cull_overlap found = box_pn_if_untried(cascade, subjects, in_float);
  found.reaching |= lanes & ~in_float;
  for (unsigned rest = found.reaching & ~found.inside; rest; rest &= rest - 1) {
    unsigned lane = cull_lowest_bit(rest);
    cull_stored shape;
    subjects->read(subjects, lane, &shape);
    cull_stored_pad(&shape);
    if (cascade->stats)
      cascade->stats->plane_tests +=
          (uint64_t)cascade->plane_count * (shape.volume.kind == CULL_BOX ? 2 : 1);
    cull_verdict verdict =
        shape.padding > 0
            ? (cull_verdict)cull_volume_meets_obb(cascade->volume, &shape.volume.obb, shape.padding)
            : cull_volume_classify(cascade->volume, &shape.volume);
    set_span(&found, lane, verdict == CULL_INSIDE ? 0 : -1, verdict == CULL_OUTSIDE ? -1 : 0);
  }
  return found;
}

static bool script(const cull_cascade *cascade, int position, const cull_subjects *subjects,
                   unsigned lanes, cull_overlap *found) {
  for (; lanes; lanes &= lanes - 1) {
    unsigned lane = cull_lowest_bit(lanes);
    cull_stored shape;
    subjects->read(subjects, lane, &shape);
    cull_box box = cull_volume_bounding_box(&shape.volume);
    box = cull_box_grown(&box, shape.padding);
    box = cull_box_shifted(&box, cascade->to_world);
    cull_ruling answer = cascade->script.run(cascade->script.context, position, &box,
                                             subjects->ids ? subjects->ids[lane] : 0);
    if (answer == CULL_SAYS_STOP) return false;
    set_span(found, lane, answer == CULL_SAYS_INSIDE ? 0 : -1,
             answer == CULL_SAYS_OUTSIDE ? -1 : 0);
  }
  return true;
}

/* `kept` gets the lanes that are visible, and that no later stage need look at. */
static cull_overlap run_float_stage(const cull_cascade *cascade, cull_stage stage,
                                    cull_subjects *subjects, unsigned lanes, unsigned *kept) {
  switch (stage) {
  case CULL_STAGE_EYE_INSIDE:
    *kept = reaching_bounds(cascade, stage, &subjects->boxes, lanes);
    return (cull_overlap){lanes, 0};
  case CULL_STAGE_BOUNDING_SPHERE:
  case CULL_STAGE_BOUNDING_CONE:
    return (cull_overlap){reaching_bounds(cascade, stage, &subjects->spheres, lanes), 0};
  case CULL_STAGE_BOUNDING_BOX:
    return (cull_overlap){reaching_bounds(cascade, stage, &subjects->boxes, lanes), 0};
  case CULL_STAGE_SPHERE: return each_plane(cascade, subjects, lanes, sphere_test);
  case CULL_STAGE_RADAR: return radar(cascade, subjects, lanes);
  case CULL_STAGE_BOX_CORNERS: return each_plane(cascade, subjects, lanes, corners_test);
  case CULL_STAGE_BOX_PN: return box_pn(cascade, subjects, lanes);
  default: return frustum_corners(cascade, subjects, lanes);
  }
}

bool cull_cascade_run(const cull_cascade *cascade, cull_subjects *subjects, unsigned lanes,
                      cull_overlap *result) {
  *result = (cull_overlap){lanes, 0};
  for (int position = 0; position < cascade->strategy->stage_count && lanes; position++) {
    cull_stage stage = (cull_stage)cascade->strategy->stages[position];
    cull_overlap found = {lanes, 0};
    unsigned kept = 0;
    if (stage == CULL_STAGE_SCRIPT) {
      if (!script(cascade, position, subjects, lanes, &found)) return false;
    } else if (stage == CULL_STAGE_EXACT) {
      found = exact(cascade, subjects, lanes);
    } else if (cascade->usable >> stage & 1) {
      found = run_float_stage(cascade, stage, subjects, lanes & subjects->in_range, &kept);
      found.reaching |= ~subjects->in_range;
      subjects->met_planes |= stage >= CULL_STAGE_BOX_CORNERS;
    }
    unsigned outside = lanes & ~found.reaching, inside = lanes & found.reaching & found.inside;
    if (cascade->stats) {
      cull_stage_stats *stats = &cascade->stats->stages[position];
      stats->tested += cull_count_bits(lanes);
      stats->outside += cull_count_bits(outside);
      stats->inside += cull_count_bits(inside);
    }
    *result = (cull_overlap){result->reaching & ~outside, result->inside | inside};
    lanes &= ~(outside | inside | kept);
  }
  return true;
}
