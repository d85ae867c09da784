/* The exact test against a convex volume.
 *
 * A shape that straddles one plane at most is settled by the planes alone, and that covers nearly
 * every item. Walls and floors often straddle two. The mixes of planes that can reject a box (see
 * exact.h) are the same for every box, so after the first few a query finds them all, as the
 * volume's outline, and tests each further box against that in vectors. The rest go to exact.c. */
#include "filters.h"

#include "../geometry/exact.h"
#include "../geometry/mix.h"

/* An offset beyond this puts every stored item on the same side. */
#define OFFSET_LIMIT (1e3 * CULL_FLOAT_RANGE)
#define DOUBTS_BEFORE_OUTLINE 3
/* The mixes of two planes grow with the square of this, and must fit an outline. */
#define OUTLINED_PLANES 12

static float offset_from_origin(const cull_plane *plane, cull_vec anchor) {
  double offset = plane->offset - cull_vec_dot(plane->normal, anchor);
  return (float)cull_clamp(offset, -4 * OFFSET_LIMIT, 4 * OFFSET_LIMIT);
}

/* With weights that sum to 1, a mix needs no more slack than a plane does. */
CULL_INLINE void append(cull_outline *outline, cull_vec anchor, cull_mix mix) {
  unsigned at = outline->count++;
  CULL_ASSERT(at < CULL_OUTLINE_CAPACITY);
  double scale = 1 / mix.weight;
  cull_plane plane = {cull_vec_scale(mix.plane.normal, scale), mix.plane.offset * scale};
  for (int axis = 0; axis < 3; axis++) outline->normal[axis][at] = (float)plane.normal.at[axis];
  outline->offset[at] = offset_from_origin(&plane, anchor);
}

/* The mixes of three planes in which only this axis is left, as cull_mix_along_axis finds them.
 * Only the tightest in each direction is a face of the volume's bounding box. */
static void append_box_faces(const cull_frustum *frustum, int axis, cull_outline *outline) {
  const cull_plane *planes = frustum->planes;
  const int count = frustum->plane_count, u = (axis + 1) % 3, v = (axis + 2) % 3;
  /* That component of each cross product, and for each plane the others with which it is above 0,
   * and below. */
  double across[OUTLINED_PLANES][OUTLINED_PLANES];
  unsigned signs[OUTLINED_PLANES][2] = {{0}};
  for (int i = 0; i < count; i++) {
    for (int j = i + 1; j < count; j++) {
      across[i][j] = planes[i].normal.at[u] * planes[j].normal.at[v] -
                     planes[i].normal.at[v] * planes[j].normal.at[u];
      signs[i][0] |= (unsigned)(across[i][j] > 0) << j;
      signs[i][1] |= (unsigned)(across[i][j] < 0) << j;
    }
  }
  double tightest[2] = {CULL_INFINITY, CULL_INFINITY};
  cull_trio trios[2] = {0};
  for (int i = 0; i < count; i++) {
    for (int j = i + 1; j < count; j++) {
      const int sign = across[i][j] < 0;
      CULL_EACH_BIT (k, across[i][j] != 0 ? signs[j][sign] & signs[i][!sign] : 0) {
        const double a = fabs(across[j][k]), b = fabs(across[i][k]), c = fabs(across[i][j]);
        const double slope = a * planes[i].normal.at[axis] + b * planes[j].normal.at[axis] +
                             c * planes[k].normal.at[axis];
        const double reach = (a * planes[i].offset + b * planes[j].offset + c * planes[k].offset) /
                             (fabs(slope) + DBL_MIN);
        if (reach >= tightest[slope > 0]) continue;
        tightest[slope > 0] = reach;
        trios[slope > 0] = cull_trio_make(&planes[i], &planes[j], &planes[k]);
      }
    }
  }
  cull_mix mix;
  for (int side = 0; side < 2; side++)
    if (trios[side].planes[0] && cull_mix_along_axis(&trios[side], axis, &mix))
      append(outline, frustum->anchor, mix);
}

static void find_outline(const cull_frustum *frustum, cull_outline *outline) {
  const cull_plane *planes = frustum->planes;
  cull_vec anchor = frustum->anchor;
  cull_mix mix;
  for (int i = 0; i < frustum->plane_count; i++) {
    append(outline, anchor, (cull_mix){planes[i], 1});
    for (int j = i + 1; j < frustum->plane_count; j++)
      CULL_UNROLLED for (int axis = 0; axis < 3;
                         axis++) if (cull_mix_without_axis(&planes[i], &planes[j], axis, &mix))
          append(outline, anchor, mix);
  }
  for (int axis = 0; axis < 3; axis++) append_box_faces(frustum, axis, outline);
  while (outline->count % CULL_LANES) append(outline, anchor, (cull_mix){planes[0], 1});
}

static void settle_by_outline(cull_plane_filter *self, const cull_batch *batch, uint32_t blocks,
                              cull_selection *unsure, cull_selection *kept) {
  for (uint32_t rest = blocks; rest && self->doubts_until_outline > 0; rest &= rest - 1) {
    self->doubts_until_outline -= (int)cull_count_bits(unsure->lanes[cull_lowest_bit(rest)]);
    if (self->doubts_until_outline <= 0) find_outline(self->frustum, &self->outline);
  }
  if (self->outline.count)
    self->filter.search->index->kernel->items_in_outline(&self->outline, self->planes.slack,
                                                         &batch->items, blocks, kept, unsure);
}

/* The plane test on the oriented box itself, in float. It settles all that straddle one plane at
 * most. */
static cull_verdict oriented_in_planes(const cull_kernel_planes *all, uint64_t planes,
                                       cull_item *item, cull_orientation *orientation) {
  float slack = all->slack;
  for (int axis = 0; axis < 3; axis++)
    slack += CULL_KERNEL_SLACK * (fabsf(item->center[axis]) + fabsf(item->extent[axis]));
  float least = INFINITY;
  int cuts = 0;
  for (; planes; planes &= planes - 1) {
    const cull_kernel_plane *plane = &all->at[cull_lowest_bit(planes)];
    float *normal = (float *)plane->normal,
          distance = glm_vec3_dot(normal, item->center) + plane->offset;
    float reach = fabsf(glm_vec3_dot(normal, orientation->axes[0])) +
                  fabsf(glm_vec3_dot(normal, orientation->axes[1])) +
                  fabsf(glm_vec3_dot(normal, orientation->axes[2]));
    least = glm_min(least, distance + reach);
    cuts += distance - reach < slack;
  }
  return (cull_verdict)((least >= -slack) + ((least >= slack) & (cuts <= 1)));
}

static void settle_oriented(const cull_plane_filter *self, const cull_batch *batch, uint64_t planes,
                            uint32_t blocks, cull_selection *unsure, cull_selection *kept) {
  const cull_columns *columns = &batch->items.columns;
  /* First a list, so that the orientations are all on their way from memory at once. */
  struct {
    cull_orientation *orientation;
    unsigned slot;
  } list[CULL_BATCH_BLOCKS * CULL_LANES];
  unsigned count = 0;
  for (; blocks; blocks &= blocks - 1) {
    unsigned i = cull_lowest_bit(blocks);
    for (unsigned lanes = unsure->lanes[i]; lanes; lanes &= lanes - 1) {
      if (!cull_block_is_oriented(&columns->blocks[i], cull_lowest_bit(lanes))) continue;
      list[count].slot = i * CULL_LANES + cull_lowest_bit(lanes);
      list[count].orientation =
          cull_id_map_at(&self->filter.search->index->orientations, columns->ids[list[count].slot]);
      CULL_PREFETCH(list[count++].orientation);
    }
  }
  for (unsigned at = 0; at < count; at++) {
    unsigned i = list[at].slot / CULL_LANES, lane = list[at].slot % CULL_LANES;
    cull_item item;
    cull_block_read(&columns->blocks[i], lane, &item);
    cull_verdict verdict = oriented_in_planes(&self->planes, planes, &item, list[at].orientation);
    kept->lanes[i] ^= (uint16_t)((verdict == CULL_OUTSIDE) << lane);
    unsure->lanes[i] ^= (uint16_t)((verdict != CULL_INTERSECT) << lane);
  }
}

static bool touches(cull_filter *filter, cull_stored *item, uint32_t id) {
  (void)id;
  const cull_frustum *frustum = ((cull_plane_filter *)filter)->frustum;
  const cull_volume *shape = &item->volume;
  cull_stored_pad(item);
  if (shape->kind == CULL_BOX)
    return cull_frustum_classify_box(frustum, &shape->box) != CULL_OUTSIDE;
  if (shape->kind == CULL_OBB)
    return cull_frustum_classify_obb(frustum, &shape->obb, item->padding) != CULL_OUTSIDE;
  return cull_frustum_classify_sphere(frustum, &shape->sphere) != CULL_OUTSIDE;
}

static void test_batch(cull_filter *filter, const cull_batch *batch, uint64_t planes,
                       cull_selection *kept) {
  cull_plane_filter *self = (cull_plane_filter *)filter;
  cull_search *search = filter->search;
  for (uint64_t rest = search->stats ? planes : 0; rest; rest &= rest - 1)
    search->stats->plane_tests += cull_batch_count_in(
        batch,
        batch->items.open & (batch->cut ? batch->cut[cull_lowest_bit(rest)] : CULL_ALL_LANES));
  cull_selection unsure;
  uint32_t blocks = batch->holds_outliers
                        ? cull_batch_doubt_all(batch, kept, &unsure)
                        : search->index->kernel->items_in_planes(&self->planes, planes, batch->cut,
                                                                 &batch->items, kept, &unsure);
  if (!blocks) return;
  if (!batch->holds_outliers && batch->items.may_be_oriented)
    settle_oriented(self, batch, planes, blocks, &unsure, kept);
  if (!batch->holds_outliers) settle_by_outline(self, batch, blocks, &unsure, kept);
  cull_filter_settle(filter, touches, batch, blocks, &unsure, kept);
}

static cull_overlap test_bounds(cull_filter *filter, const cull_bounds *bounds, unsigned branches,
                                uint64_t planes, cull_node_notes *notes) {
  cull_search *search = filter->search;
  if (search->stats)
    search->stats->plane_tests += (uint64_t)2 * cull_count_bits(branches) * cull_count_bits(planes);
  return search->index->kernel->bounds_in_planes(&((cull_plane_filter *)filter)->planes, planes,
                                                 bounds, branches, notes->cut);
}

cull_filter *cull_plane_filter_init(cull_plane_filter *storage, cull_search *search,
                                    const cull_frustum *frustum) {
  if (frustum->plane_count == 0) return NULL;
  storage->filter =
      (cull_filter){NULL, test_bounds, test_batch, search, cull_first_bits(frustum->plane_count)};
  storage->frustum = frustum;
  storage->doubts_until_outline =
      frustum->plane_count <= OUTLINED_PLANES ? DOUBTS_BEFORE_OUTLINE : 0;
  storage->outline.count = 0;
  double slack = 2 * CULL_TOLERANCE * cull_vec_magnitude(frustum->anchor) + 1e-30;
  storage->planes.slack = slack < OFFSET_LIMIT ? (float)slack : INFINITY;
  for (int i = 0; i < frustum->plane_count; i++) {
    const cull_plane *source = &frustum->planes[i];
    cull_kernel_plane *plane = &storage->planes.at[i];
    plane->offset = offset_from_origin(source, frustum->anchor);
    cull_vec_to_floats(source->normal, plane->normal);
    for (int axis = 0; axis < 3; axis++) {
      bool backwards = source->normal.at[axis] < 0;
      plane->size[axis] = fabsf(plane->normal[axis]);
      plane->along_row[axis] = (uint8_t)(axis + 3 * !backwards);
      plane->against_row[axis] = (uint8_t)(axis + 3 * backwards);
    }
  }
  return &storage->filter;
}
