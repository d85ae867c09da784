/* A ray is a filter that keeps its hits to itself, and draws the traversal's horizon in to the
 * nearest one so far. */
#include "raycast.h"

#include "filters.h"
#include "sort.h"
#include "traverse.h"

/* A hit's sort keys: the two halves of its distance, and its id. */
#define ROW_WIDTH 3

typedef struct {
  cull_filter filter;
  cull_ray ray;
  bool fits_floats;
  cull_test test;
  double start, horizon;
  uint32_t nearest;
  cull_band *hits; /* NULL if only the nearest is wanted; the keys are rows */
  cull_memory *memory;
} ray_filter;

static bool enters(const cull_ray *ray, const cull_volume *shape, double padding,
                   double *distance) {
  if (shape->kind == CULL_SPHERE)
    return cull_ray_hits_sphere(
        ray, &(cull_sphere){shape->sphere.center, shape->sphere.radius + padding}, distance);
  if (shape->kind == CULL_BOX) {
    cull_box box = cull_box_grown(&shape->box, padding);
    return cull_ray_hits_box(ray, &box, distance);
  }
  cull_frustum faces;
  cull_frustum_from_obb(&shape->obb, &faces);
  return cull_ray_hits_planes(ray, &faces, padding, distance);
}

static void list_hit(ray_filter *self, uint32_t id, double distance) {
  cull_array *ids = &self->hits->ids, *rows = &self->hits->keys;
  if (!cull_array_reserve(self->memory, ids, 1, sizeof id) ||
      !cull_array_reserve(self->memory, rows, ROW_WIDTH, sizeof id)) {
    self->filter.search->status = CULL_NO_MEMORY;
    return;
  }
  uint64_t order = cull_double_order(distance);
  const uint32_t row[ROW_WIDTH] = {(uint32_t)(order >> 32), (uint32_t)order, id};
  memcpy((uint32_t *)rows->at + rows->count, row, sizeof row);
  rows->count += ROW_WIDTH;
  ((uint32_t *)ids->at)[ids->count++] = id;
}

static bool try_item(cull_filter *filter, cull_stored *item, uint32_t id) {
  ray_filter *self = (ray_filter *)filter;
  double distance, unpadded;
  if (!enters(&self->ray, &item->volume, item->padding, &distance) || distance > self->horizon)
    return false;
  /* Padding decides what is hit, but would blur a distance that is otherwise exact. */
  if (enters(&self->ray, &item->volume, 0, &unpadded)) distance = unpadded;
  if (self->hits) {
    list_hit(self, id, cull_min(distance, self->horizon));
  } else if (!self->nearest || distance < self->horizon ||
             (distance == self->horizon && id < self->nearest)) {
    self->nearest = id;
    self->horizon = cull_min(distance, self->horizon);
    self->test.reach = (float)cull_min(self->horizon, 10 * CULL_FLOAT_RANGE);
  }
  return false;
}

static void test_batch(cull_filter *filter, const cull_batch *batch, uint64_t planes,
                       cull_selection *kept) {
  (void)planes;
  ray_filter *self = (ray_filter *)filter;
  cull_selection unsure;
  uint32_t blocks = batch->holds_outliers || !self->fits_floats
                        ? cull_batch_doubt_all(batch, kept, &unsure)
                        : filter->search->index->kernel->test_items[CULL_TEST_RAY](
                              &self->test, &batch->items, kept, &unsure);
  cull_filter_settle(filter, try_item, batch, blocks, &unsure, kept);
}

static cull_overlap test_bounds(cull_filter *filter, const cull_bounds *bounds, unsigned branches,
                                uint64_t planes, cull_node_notes *notes) {
  (void)planes;
  ray_filter *self = (ray_filter *)filter;
  if (self->fits_floats)
    return filter->search->index->kernel->test_bounds[CULL_TEST_RAY](&self->test, bounds,
                                                                     notes->entries);
  memset(notes->entries, 0, sizeof notes->entries);
  return (cull_overlap){branches, 0};
}

/* An endless line may as well start before the first item. */
static double finite_start(const cull_index *index, const cull_ray *ray) {
  cull_box bounds = cull_index_bounds(index);
  if (cull_index_count(index) == 0) return 0;
  return -cull_clamp(cull_box_support(&bounds, ray->origin, cull_vec_scale(ray->direction, -1)), 0,
                     CULL_MAX_COORDINATE);
}

static cull_status cast(const cull_index *index, const cull_ray_query *query,
                        cull_workspace *workspace, ray_filter *self) {
  cull_search search = {index, NULL, CULL_OK};
  self->filter = (cull_filter){NULL, test_bounds, test_batch, &search, 0};
  self->ray =
      (cull_ray){cull_vec_sub(query->ray.origin, index->options.origin), query->ray.direction};
  self->start = isinf(query->start) ? finite_start(index, &self->ray) : query->start;
  self->ray.origin = cull_vec_step(self->ray.origin, self->ray.direction, self->start);
  self->horizon = query->end - self->start;
  self->nearest = 0;
  self->memory = &workspace->memory;
  self->fits_floats = cull_vec_magnitude(self->ray.origin) <= CULL_SQUARE_RANGE;
  if (self->fits_floats) {
    cull_vec_to_floats(self->ray.origin, self->test.point);
    self->test.reach = (float)cull_min(self->horizon, 10 * CULL_FLOAT_RANGE);
    self->test.slack = cull_slack_at(self->ray.origin);
    /* The slack hides so slight a slope, and a finite inverse keeps 0 * infinity out. */
    for (int axis = 0; axis < 3; axis++) {
      double speed = self->ray.direction.at[axis];
      self->test.vector[axis] = fabs(speed) > 1e-12 ? (float)(1 / speed) : 1e12F;
    }
  }
  cull_layer_filter by_layers;
  cull_filter_chain chain = {.count = 0};
  cull_filter_chain_add(&chain, cull_layer_filter_init(&by_layers, &search, query->layers));
  cull_filter_chain_add(&chain, &self->filter);
  cull_traverse(
      &(cull_traversal){
          .search = &search, .chains = &chain, .chain_count = 1, .horizon = &self->horizon},
      workspace);
  self->filter.search = NULL;
  return search.status;
}

cull_status cull_raycast_nearest(const cull_index *index, const cull_ray_query *query,
                                 cull_workspace *workspace, uint32_t *id, double *distance) {
  ray_filter filter;
  filter.hits = NULL;
  cull_status status = cast(index, query, workspace, &filter);
  *id = filter.nearest;
  *distance = filter.start + filter.horizon;
  return status;
}

cull_status cull_raycast_all(const cull_index *index, const cull_ray_query *query,
                             cull_workspace *workspace) {
  ray_filter filter;
  cull_band *hits = filter.hits = cull_workspace_bands(workspace, 1);
  cull_status status = hits ? cast(index, query, workspace, &filter) : CULL_NO_MEMORY;
  if (status) return status;
  return cull_sort_by_rows(workspace, hits->ids.at, hits->ids.count, hits->keys.at, ROW_WIDTH)
             ? CULL_OK
             : CULL_NO_MEMORY;
}
