/* Filters by a box, a sphere, a cone, distance or size on screen: each is a kernel's test, and an
 * exact one for what that leaves unsure. */
#include "filters.h"

#include "../geometry/classify.h"

/* Farther than any item that a kernel decides. */
#define ENDLESS_REACH (4.0 * CULL_SQUARE_RANGE)

static void test_batch(cull_filter *filter, const cull_batch *batch, uint64_t planes,
                       cull_selection *kept) {
  (void)planes;
  cull_shape_filter *self = (cull_shape_filter *)filter;
  cull_selection unsure;
  uint32_t blocks = batch->holds_outliers || !self->fits_floats
                        ? cull_batch_doubt_all(batch, kept, &unsure)
                        : filter->search->index->kernel->test_items[self->kind](
                              &self->test, &batch->items, kept, &unsure);
  cull_filter_settle(filter, self->passes, batch, blocks, &unsure, kept);
}

static cull_overlap test_bounds(cull_filter *filter, const cull_bounds *bounds, unsigned branches,
                                uint64_t planes, cull_node_notes *notes) {
  (void)planes, (void)notes;
  cull_shape_filter *self = (cull_shape_filter *)filter;
  if (!self->fits_floats) return (cull_overlap){branches, 0};
  return filter->search->index->kernel->test_bounds[self->kind](&self->test, bounds);
}

static void begin(cull_shape_filter *self, cull_search *search, cull_test_kind kind,
                  cull_exact_test *passes) {
  self->filter = (cull_filter){NULL, test_bounds, test_batch, search, 0};
  self->kind = kind;
  self->passes = passes;
}

static void set_point_and_reach(cull_shape_filter *self, cull_vec point, double reach) {
  self->fits_floats = cull_vec_magnitude(point) <= CULL_SQUARE_RANGE;
  if (!self->fits_floats) return;
  cull_vec_to_floats(point, self->test.point);
  self->test.reach = (float)cull_min(reach, ENDLESS_REACH);
  self->test.slack = cull_slack_at(point);
}

static bool is_near(cull_filter *filter, cull_stored *item, uint32_t id) {
  (void)id;
  const cull_shape_filter *self = (cull_shape_filter *)filter;
  cull_stored_pad(item);
  return cull_shape_distance(&item->volume, self->eye) * (1 - CULL_TOLERANCE) - item->padding <=
         self->limit * (1 + CULL_TOLERANCE);
}

cull_filter *cull_distance_filter_init(cull_shape_filter *storage, cull_search *search,
                                       cull_vec eye, double limit) {
  begin(storage, search, CULL_TEST_SPHERE, is_near);
  storage->eye = eye;
  storage->limit = limit;
  set_point_and_reach(storage, eye, limit);
  return &storage->filter;
}

static bool touches(cull_filter *filter, cull_stored *item, uint32_t id) {
  (void)id;
  const cull_volume *volume = ((cull_shape_filter *)filter)->volume;
  cull_stored_pad(item);
  if (item->volume.kind != CULL_OBB) return cull_volume_intersects(volume, &item->volume);
  return cull_volume_meets_obb(volume, &item->volume.obb, item->padding);
}

/* A bound matters only to items that are near it, whose own slack then covers its rounding. */
static void set_box(cull_shape_filter *self, const cull_box *box) {
  cull_vec_to_floats(cull_within_floats(box->min), self->test.point);
  cull_vec_to_floats(cull_within_floats(box->max), self->test.vector);
  self->test.slack = 1e-30F;
  self->fits_floats = true;
}

cull_filter *cull_shape_filter_init(cull_shape_filter *storage, cull_search *search,
                                    const cull_volume *volume) {
  const cull_cone *cone = &volume->cone;
  if (volume->kind == CULL_SPHERE)
    return cull_distance_filter_init(storage, search, volume->sphere.center, volume->sphere.radius);
  if (volume->kind == CULL_CONE && cone->half_angle >= CULL_PI)
    return cull_distance_filter_init(storage, search, cone->apex, cone->range);
  begin(storage, search, volume->kind == CULL_BOX ? CULL_TEST_BOX : CULL_TEST_CONE, touches);
  storage->volume = volume;
  if (volume->kind == CULL_BOX) {
    set_box(storage, &volume->box);
  } else {
    set_point_and_reach(storage, cone->apex, cone->range);
    cull_vec_to_floats(cone->axis, storage->test.vector);
    storage->test.sine = (float)cone->sine;
    storage->test.cosine = (float)cone->cosine;
  }
  return &storage->filter;
}

/* The least radius that an item needs, with its centre at `point`. */
static double radius_needed(const cull_shape_filter *self, cull_vec point) {
  return self->limit / 2 *
         cull_plane_distance(&self->volume->frustum->screen_height, cull_vec_sub(point, self->eye));
}

static bool is_large(cull_filter *filter, cull_stored *item, uint32_t id) {
  (void)id;
  const cull_shape_filter *self = (cull_shape_filter *)filter;
  const cull_volume *shape = &item->volume;
  double radius = shape->kind == CULL_BOX   ? cull_vec_length(cull_box_half_size(&shape->box))
                  : shape->kind == CULL_OBB ? cull_obb_radius(&shape->obb)
                                            : shape->sphere.radius;
  double slope = self->limit * cull_vec_magnitude(self->volume->frustum->screen_height.normal);
  return radius * (1 + CULL_TOLERANCE) + item->padding * (2 + slope) >=
         radius_needed(self, item->center);
}

/* A node knows its least and greatest item. There are few nodes, so this needs no kernel. */
static cull_overlap test_node_sizes(cull_filter *filter, const cull_node *node, unsigned branches,
                                    uint64_t planes, cull_node_notes *notes) {
  (void)planes, (void)notes;
  const cull_shape_filter *self = (cull_shape_filter *)filter;
  cull_vec slope =
      cull_vec_scale(cull_vec_abs(self->volume->frustum->screen_height.normal), self->limit / 2);

  cull_overlap found = {0, 0};
  for (; branches; branches &= branches - 1) {
    unsigned branch = cull_lowest_bit(branches);
    cull_box box = cull_node_branch_box(node, branch);
    double middle = radius_needed(self, cull_vec_scale(cull_vec_add(box.min, box.max), 0.5));
    double spread =
        cull_vec_dot(slope, cull_box_half_size(&box)) + 1e-5 * fabs(middle) + CULL_SQUARE_FLOOR;
    double padding =
        CULL_KERNEL_SLACK * cull_max(cull_vec_magnitude(box.min), cull_vec_magnitude(box.max));
    double least = cull_max(middle - spread - padding, 0), most = cull_max(middle + spread, 0);
    const cull_summary *summary = &node->summaries[branch];
    /* An oriented box's size is at least a third of that of the box around it. */
    double least_share = summary->has_oriented ? 0.3333 : 0.9999;
    found.reaching |= (unsigned)(summary->most_size >= least * least) << branch;
    found.inside |= (unsigned)(summary->least_size * least_share >= most * most) << branch;
  }
  return found;
}

cull_filter *cull_size_filter_init(cull_shape_filter *storage, cull_search *search,
                                   const cull_volume *view, double share) {
  begin(storage, search, CULL_TEST_SIZE, is_large);
  storage->filter.test_node = test_node_sizes;
  storage->filter.test_bounds = NULL;
  storage->volume = view;
  storage->eye = view->frustum->anchor;
  storage->limit = share;
  cull_vec slope = cull_vec_scale(view->frustum->screen_height.normal, share / 2);
  double gain = cull_vec_length(slope), at_origin = radius_needed(storage, cull_vec_all(0));
  storage->fits_floats = gain <= CULL_SQUARE_RANGE && fabs(at_origin) <= CULL_FLOAT_RANGE;
  if (!storage->fits_floats) return &storage->filter;
  storage->test = (cull_test){.reach = (float)at_origin, .gain = (float)gain};
  cull_vec_to_floats(slope, storage->test.vector);
  return &storage->filter;
}
