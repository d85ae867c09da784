#include "query.h"

#include "filters.h"
#include "sort.h"
#include "traverse.h"

/* One volume, relative to the index's origin, and its filters. */
typedef struct {
  cull_volume volume;
  cull_vec eye;
  cull_shape_filter by_shape, by_distance, by_size;
  cull_frustum frustum, faces;
  cull_plane_filter by_planes;
  cull_depth_view *depths; /* pinned */
  cull_occlusion_filter by_occlusion;
} view_storage;

typedef struct {
  const cull_query *query;
  cull_workspace *workspace;
  cull_search search;
  cull_layer_filter by_layers;
  view_storage *storage;
  int pinned_count;
  cull_results results;
  cull_traversal traversal;
} plan;

/* A frustum is copied where it must move, or where a script could change it. */
static void localize(const plan *job, const cull_volume *volume, view_storage *view) {
  cull_vec origin = job->search.index->options.origin;
  cull_volume *local = &view->volume;
  *local = *volume;
  switch (volume->kind) {
  case CULL_BOX: local->box = cull_box_shifted(&volume->box, cull_vec_scale(origin, -1)); break;
  case CULL_SPHERE: local->sphere.center = cull_vec_sub(volume->sphere.center, origin); break;
  case CULL_OBB: local->obb.center = cull_vec_sub(volume->obb.center, origin); break;
  case CULL_CONE: local->cone.apex = cull_vec_sub(volume->cone.apex, origin); break;
  default:
    if (volume->kind == CULL_FRUSTUM && cull_vec_magnitude(origin) == 0 &&
        !job->query->volume_filters)
      break;
    cull_frustum_copy(cull_volume_planes(volume, &view->frustum), &view->frustum);
    view->frustum.anchor = cull_vec_sub(view->frustum.anchor, origin);
    cull_volume_set_frustum(local, &view->frustum);
  }
}

static bool has_screen(const cull_volume *volume) {
  return volume->kind == CULL_FRUSTUM && volume->frustum->has_screen;
}

/* Finds the eye, if an option needs it, and checks that the volume has what each one needs. */
static cull_status find_eye(const cull_query *query, bool is_first, view_storage *view) {
  const cull_band_rule *bands = is_first ? query->band_rule : NULL;
  if ((query->min_size > 0 || (bands && bands->by_size)) && !has_screen(&view->volume))
    return CULL_NO_SCREEN;
  bool needs_eye = !isinf(query->max_distance) || bands || (is_first && query->order);
  if (!needs_eye) return CULL_OK;
  cull_volume_eye(&view->volume, &view->eye);
  return view->volume.kind == CULL_FRUSTUM ? cull_frustum_check_eye(view->volume.frustum) : CULL_OK;
}

static cull_filter *exact_filter(cull_search *search, view_storage *view) {
  if (view->volume.kind == CULL_FRUSTUM || view->volume.kind == CULL_OBB)
    return cull_plane_filter_init(&view->by_planes, search,
                                  cull_volume_planes(&view->volume, &view->faces));
  return cull_shape_filter_init(&view->by_shape, search, &view->volume);
}

static cull_status add_occlusion(plan *job, const cull_volume *volume, view_storage *view,
                                 cull_view *filters) {
  if (volume->kind != CULL_FRUSTUM) return CULL_NO_PROJECTION;
  cull_status status = cull_occlusion_pin(job->query->occlusion, volume->frustum, &view->depths);
  if (status) return status;
  job->pinned_count++;
  cull_view_add(filters, cull_occlusion_filter_init(&view->by_occlusion, &job->search, view->depths,
                                                    view->volume.frustum));
  return CULL_OK;
}

static cull_status plan_views(plan *job) {
  const cull_query *query = job->query;
  const cull_filter_maker *maker = query->volume_filters;
  cull_workspace *workspace = job->workspace;
  cull_search *search = &job->search;
  size_t count = (size_t)query->volume_count;
  job->storage = cull_workspace_take(workspace, &workspace->views, count,
                                     sizeof(view_storage) + sizeof(cull_view));
  char *custom =
      maker ? cull_workspace_take(workspace, &workspace->custom_filters, count, maker->size) : NULL;
  if (!job->storage || (maker && !custom)) return CULL_NO_MEMORY;
  cull_view *views = (cull_view *)(void *)(job->storage + count);
  cull_filter *by_layers = cull_layer_filter_init(&job->by_layers, search, query->layers);
  for (int i = 0; i < query->volume_count; i++) {
    view_storage *view = &job->storage[i];
    const cull_volume *volume = query->volume_at(query->context, i);
    localize(job, volume, view);
    cull_status status = find_eye(query, i == 0, view);
    if (status) return status;
    views[i].count = 0;
    cull_view_add(&views[i], by_layers);
    if (!isinf(query->max_distance))
      cull_view_add(&views[i], cull_distance_filter_init(&view->by_distance, search, view->eye,
                                                         query->max_distance));
    cull_view_add(&views[i], maker ? maker->make(maker, custom + (size_t)i * maker->size, search,
                                                 &view->volume, query->volume_count)
                                   : exact_filter(search, view));
    if (query->min_size > 0)
      cull_view_add(&views[i],
                    cull_size_filter_init(&view->by_size, search, &view->volume, query->min_size));
    status = query->occlusion ? add_occlusion(job, volume, view, &views[i]) : CULL_OK;
    if (status) return status;
  }
  job->traversal.views = views;
  job->traversal.view_count = query->volume_count;
  return CULL_OK;
}

/* Bands and order go by the first volume. */
static cull_status plan_bands(plan *job, const double *limits, int count) {
  cull_workspace *workspace = job->workspace;
  cull_shape_filter *storage = cull_workspace_take(workspace, &workspace->band_filters,
                                                   (size_t)count, sizeof *storage + sizeof(void *));
  if (!storage) return CULL_NO_MEMORY;
  cull_filter **filters = (cull_filter **)(void *)(storage + count);
  const view_storage *first = job->storage;
  for (int i = 0; i < count; i++)
    filters[i] = job->query->band_rule->by_size
                     ? cull_size_filter_init(&storage[i], &job->search, &first->volume, limits[i])
                     : cull_distance_filter_init(&storage[i], &job->search, first->eye, limits[i]);
  job->traversal.band_filters = filters;
  job->traversal.band_filter_count = count;
  job->traversal.band_count = count + job->query->band_count - job->query->band_rule->limit_count;
  return CULL_OK;
}

static void plan_order(plan *job) {
  const view_storage *first = job->storage;
  cull_vec direction;
  bool by_depth = first->volume.kind == CULL_FRUSTUM &&
                  first->volume.frustum->eye_kind == CULL_EYE_PARALLEL &&
                  !first->volume.frustum->is_2d;
  if (by_depth) {
    direction = first->volume.frustum->screen.depth.normal;
    cull_vec_normalize(&direction);
  }
  cull_results_add_keys(&job->results, first->eye, by_depth ? &direction : NULL,
                        job->query->order == CULL_FAR_FIRST ? -1 : 1);
}

static cull_status traverse(plan *job, cull_band *bands) {
  job->results.bands = bands;
  cull_traverse(&job->traversal, job->workspace);
  job->results.bands = NULL;
  return job->search.status;
}

static cull_status traverse_into_destination(plan *job) {
  cull_band band = {*job->query->destination, {0}};
  band.ids.count = 0;
  job->results.memory = job->query->destination_memory;
  cull_status status = traverse(job, &band);
  if (status) band.ids.count = 0;
  *job->query->destination = band.ids;
  return status;
}

static cull_status traverse_with_hysteresis(plan *job) {
  const cull_query *query = job->query;
  cull_thresholds thresholds;
  cull_thresholds_find(query->band_rule, &thresholds);
  cull_band *bands = cull_workspace_bands(job->workspace, query->band_count + thresholds.count + 1);
  cull_status status =
      bands ? plan_bands(job, thresholds.values, thresholds.count) : CULL_NO_MEMORY;
  if (status) return status;
  cull_band *zones = bands + query->band_count;
  status = traverse(job, zones);
  for (int zone = 0; zone < job->traversal.band_count && !status; zone++)
    if (!cull_bands_take_zone(&thresholds, zone, &zones[zone], query->last_bands, bands,
                              query->band_count, &job->workspace->memory))
      status = CULL_NO_MEMORY;
  return status;
}

static cull_status traverse_into_bands(plan *job) {
  const cull_band_rule *rule = job->query->band_rule;
  cull_band *bands = cull_workspace_bands(job->workspace, job->query->band_count);
  if (!bands) return CULL_NO_MEMORY;
  if (job->query->volume_count == 0) return CULL_OK;
  if (job->query->order) plan_order(job);
  if (rule && rule->hysteresis > 0) return traverse_with_hysteresis(job);
  cull_status status = rule ? plan_bands(job, rule->limits, rule->limit_count) : CULL_OK;
  return status ? status : traverse(job, bands);
}

static cull_status run(const cull_index *index, const cull_query *query,
                       cull_workspace *workspace) {
  plan job;
  job.query = query;
  job.workspace = workspace;
  job.pinned_count = 0;
  job.search = (cull_search){index, query->stats, CULL_OK};
  job.results.search = &job.search;
  job.results.memory = &workspace->memory;
  job.results.has_keys = false;
  job.traversal = (cull_traversal){.search = &job.search,
                                   .band_count = 1,
                                   .results = &job.results,
                                   .counts_visits = query->stats && !query->volume_filters};
  cull_status status = plan_views(&job);
  if (!status)
    status = query->destination ? traverse_into_destination(&job) : traverse_into_bands(&job);
  for (int i = 0; i < job.pinned_count; i++) job.storage[i].depths->pins--;
  for (int band = 0; band < query->band_count && query->order && !status; band++)
    if (!cull_sort_band(workspace, (cull_band *)workspace->bands.at + band))
      status = CULL_NO_MEMORY;
  return status;
}

static size_t count_found(const cull_query *query, const cull_workspace *workspace) {
  size_t count = query->destination ? query->destination->count : 0;
  for (int band = 0; band < query->band_count && !query->destination; band++)
    count += cull_query_result(workspace, band)->count;
  return count;
}

cull_status cull_query_run(const cull_index *index, const cull_query *query,
                           cull_workspace *workspace) {
  if (!query->occlusion || !query->stats) return run(index, query, workspace);
  /* Nobody looks inside a hidden node, so only a second query can tell how many items were removed.
   */
  cull_query unoccluded = *query;
  unoccluded.occlusion = NULL;
  unoccluded.stats = NULL;
  unoccluded.destination = NULL;
  unoccluded.order = CULL_UNSORTED;
  cull_status status = run(index, &unoccluded, workspace);
  if (status) return status;
  size_t before = count_found(&unoccluded, workspace);
  status = run(index, query, workspace);
  size_t after = status ? before : count_found(query, workspace);
  query->stats->occluded += before > after ? before - after : 0;
  return status;
}

cull_status cull_query_items(const cull_index *index, cull_workspace *workspace) {
  cull_search search = {index, NULL, CULL_OK};
  cull_results results = {
      .search = &search, .memory = &workspace->memory, .bands = cull_workspace_bands(workspace, 1)};
  if (!results.bands) return CULL_NO_MEMORY;
  cull_results_take_branches(&results, 0, &index->top, ~0U);
  return search.status;
}
