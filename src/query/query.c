#include "query.h"

#include "filters.h"
#include "nearby.h"
#include "sightings.h"
#include "sort.h"
#include "traverse.h"

/* One volume, relative to the index's origin, and its filters. */
typedef struct {
  cull_volume volume;
  cull_vec eye;
  cull_shape_filter by_shape, by_distance, by_size;
  cull_frustum frustum, faces;
  cull_plane_filter by_planes;
  cull_depth_map *depths; /* pinned */
  cull_occlusion_filter by_occlusion;
} volume_plan;

typedef struct {
  const cull_query *query;
  cull_workspace *workspace;
  cull_search search;
  cull_layer_filter by_layers;
  volume_plan *storage;
  int pinned_count;
  cull_results results;
  cull_traversal traversal;
} query_plan;

/* A frustum is copied where it must move, or where a script could change it. */
static void localize(const query_plan *plan, const cull_volume *volume, volume_plan *part) {
  cull_vec origin = plan->search.index->options.origin;
  cull_volume *local = &part->volume;
  *local = *volume;
  switch (volume->kind) {
  case CULL_BOX: local->box = cull_box_shifted(&volume->box, cull_vec_scale(origin, -1)); break;
  case CULL_SPHERE: local->sphere.center = cull_vec_sub(volume->sphere.center, origin); break;
  case CULL_OBB: local->obb.center = cull_vec_sub(volume->obb.center, origin); break;
  case CULL_CONE: local->cone.apex = cull_vec_sub(volume->cone.apex, origin); break;
  default:
    if (volume->kind == CULL_FRUSTUM && cull_vec_magnitude(origin) == 0 &&
        !plan->query->volume_filters)
      break;
    cull_frustum_copy(cull_volume_planes(volume, &part->frustum), &part->frustum);
    part->frustum.anchor = cull_vec_sub(part->frustum.anchor, origin);
    cull_volume_set_frustum(local, &part->frustum);
  }
}

static bool has_screen(const cull_volume *volume) {
  return volume->kind == CULL_FRUSTUM && volume->frustum->has_screen;
}

/* Finds the eye, if an option needs it, and checks that the volume has what each one needs. */
static cull_status find_eye(const cull_query *query, bool is_first, volume_plan *part) {
  const cull_band_rule *bands = is_first ? query->band_rule : NULL;
  if ((query->min_size > 0 || (bands && bands->by_size)) && !has_screen(&part->volume))
    return CULL_NO_SCREEN;
  bool needs_eye = !isinf(query->max_distance) || bands || (is_first && query->order);
  if (!needs_eye) return CULL_OK;
  cull_volume_eye(&part->volume, &part->eye);
  return part->volume.kind == CULL_FRUSTUM ? cull_frustum_check_eye(part->volume.frustum) : CULL_OK;
}

static cull_filter *exact_filter(cull_search *search, volume_plan *part) {
  if (part->volume.kind == CULL_FRUSTUM || part->volume.kind == CULL_OBB)
    return cull_plane_filter_init(&part->by_planes, search,
                                  cull_volume_planes(&part->volume, &part->faces));
  return cull_shape_filter_init(&part->by_shape, search, &part->volume);
}

static cull_status add_occlusion(query_plan *plan, const cull_volume *volume, volume_plan *part,
                                 cull_filter_chain *filters) {
  if (volume->kind != CULL_FRUSTUM) return CULL_NO_PROJECTION;
  cull_status status = cull_occlusion_pin(plan->query->occlusion, volume->frustum, &part->depths);
  if (status) return status;
  plan->pinned_count++;
  cull_filter_chain_add(filters, cull_occlusion_filter_init(&part->by_occlusion, &plan->search,
                                                            part->depths, part->volume.frustum));
  return CULL_OK;
}

static cull_status plan_volumes(query_plan *plan) {
  const cull_query *query = plan->query;
  const cull_filter_maker *maker = query->volume_filters;
  cull_workspace *workspace = plan->workspace;
  cull_search *search = &plan->search;
  size_t count = (size_t)query->volume_count;
  plan->storage = cull_workspace_take(workspace, &workspace->volumes, count,
                                      sizeof(volume_plan) + sizeof(cull_filter_chain));
  char *custom =
      maker ? cull_workspace_take(workspace, &workspace->custom_filters, count, maker->size) : NULL;
  if (!plan->storage || (maker && !custom)) return CULL_NO_MEMORY;
  cull_filter_chain *chains = (cull_filter_chain *)(void *)(plan->storage + count);
  cull_filter *by_layers = cull_layer_filter_init(&plan->by_layers, search, query->layers);
  for (int i = 0; i < query->volume_count; i++) {
    volume_plan *part = &plan->storage[i];
    const cull_volume *volume = query->volume_at(query->context, i);
    localize(plan, volume, part);
    cull_status status = find_eye(query, i == 0, part);
    if (status) return status;
    chains[i].count = 0;
    cull_filter_chain_add(&chains[i], by_layers);
    if (!isinf(query->max_distance))
      cull_filter_chain_add(&chains[i], cull_distance_filter_init(&part->by_distance, search,
                                                                  part->eye, query->max_distance));
    cull_filter_chain_add(&chains[i], maker
                                          ? maker->make(maker, custom + (size_t)i * maker->size,
                                                        search, &part->volume, query->volume_count)
                                          : exact_filter(search, part));
    if (query->min_size > 0)
      cull_filter_chain_add(&chains[i], cull_size_filter_init(&part->by_size, search, &part->volume,
                                                              query->min_size));
    status = query->occlusion ? add_occlusion(plan, volume, part, &chains[i]) : CULL_OK;
    if (status) return status;
  }
  plan->traversal.chains = chains;
  plan->traversal.chain_count = query->volume_count;
  return CULL_OK;
}

/* Bands and order go by the first volume. */
static cull_status plan_bands(query_plan *plan, const double *limits, int count) {
  cull_workspace *workspace = plan->workspace;
  cull_shape_filter *storage = cull_workspace_take(workspace, &workspace->band_filters,
                                                   (size_t)count, sizeof *storage + sizeof(void *));
  if (!storage) return CULL_NO_MEMORY;
  cull_filter **filters = (cull_filter **)(void *)(storage + count);
  const volume_plan *first = plan->storage;
  for (int i = 0; i < count; i++)
    filters[i] = plan->query->band_rule->by_size
                     ? cull_size_filter_init(&storage[i], &plan->search, &first->volume, limits[i])
                     : cull_distance_filter_init(&storage[i], &plan->search, first->eye, limits[i]);
  plan->traversal.band_filters = filters;
  plan->traversal.band_filter_count = count;
  plan->traversal.band_count =
      count + plan->query->band_count - plan->query->band_rule->limit_count;
  return CULL_OK;
}

static void plan_order(query_plan *plan) {
  const volume_plan *first = plan->storage;
  cull_vec direction;
  bool by_depth = first->volume.kind == CULL_FRUSTUM &&
                  first->volume.frustum->eye_kind == CULL_EYE_PARALLEL &&
                  !first->volume.frustum->is_2d;
  if (by_depth) {
    direction = first->volume.frustum->screen.depth.normal;
    cull_vec_normalize(&direction);
  }
  cull_results_add_keys(&plan->results, first->eye, by_depth ? &direction : NULL,
                        plan->query->order == CULL_FAR_FIRST ? -1 : 1);
}

static cull_status traverse(query_plan *plan, cull_band *bands) {
  plan->results.bands = bands;
  cull_traverse(&plan->traversal, plan->workspace);
  plan->results.bands = NULL;
  return plan->search.status;
}

static cull_status traverse_into_destination(query_plan *plan) {
  cull_band band = {*plan->query->destination, {0}};
  band.ids.count = 0;
  plan->results.memory = plan->query->destination_memory;
  cull_status status = traverse(plan, &band);
  if (status) band.ids.count = 0;
  *plan->query->destination = band.ids;
  return status;
}

static cull_status traverse_with_hysteresis(query_plan *plan) {
  const cull_query *query = plan->query;
  cull_thresholds thresholds;
  cull_thresholds_find(query->band_rule, &thresholds);
  cull_band *bands =
      cull_workspace_bands(plan->workspace, query->band_count + thresholds.count + 1);
  cull_status status =
      bands ? plan_bands(plan, thresholds.values, thresholds.count) : CULL_NO_MEMORY;
  if (status) return status;
  cull_band *zones = bands + query->band_count;
  status = traverse(plan, zones);
  for (int zone = 0; zone < plan->traversal.band_count && !status; zone++)
    if (!cull_bands_take_zone(&thresholds, zone, &zones[zone], query->last_bands, bands,
                              query->band_count, &plan->workspace->memory))
      status = CULL_NO_MEMORY;
  return status;
}

static cull_status traverse_into_bands(query_plan *plan) {
  const cull_band_rule *rule = plan->query->band_rule;
  cull_band *bands = cull_workspace_bands(plan->workspace, plan->query->band_count);
  if (!bands) return CULL_NO_MEMORY;
  if (plan->query->volume_count == 0) return CULL_OK;
  if (plan->query->order) plan_order(plan);
  if (rule && rule->hysteresis > 0) return traverse_with_hysteresis(plan);
  cull_status status = rule ? plan_bands(plan, rule->limits, rule->limit_count) : CULL_OK;
  return status ? status : traverse(plan, bands);
}

static cull_status run(const cull_index *index, const cull_query *query,
                       cull_workspace *workspace) {
  query_plan plan;
  plan.query = query;
  plan.workspace = workspace;
  plan.pinned_count = 0;
  plan.search = (cull_search){index, query->stats, CULL_OK};
  plan.results.search = &plan.search;
  plan.results.memory = &workspace->memory;
  plan.results.has_keys = false;
  plan.results.sightings = query->gives_sightings ? &workspace->sightings : NULL;
  workspace->sightings.count = 0;
  plan.traversal = (cull_traversal){.search = &plan.search,
                                    .band_count = 1,
                                    .results = &plan.results,
                                    .counts_visits = query->stats && !query->volume_filters};
  cull_status status = plan_volumes(&plan);
  if (!status)
    status = query->destination ? traverse_into_destination(&plan) : traverse_into_bands(&plan);
  for (int i = 0; i < plan.pinned_count; i++) cull_occlusion_unpin(plan.storage[i].depths);
  for (int band = 0; band < query->band_count && query->order && !status; band++)
    if (!cull_sort_band(workspace, (cull_band *)workspace->bands.at + band))
      status = CULL_NO_MEMORY;
  return status;
}

static size_t count_found(const cull_query *query, const cull_workspace *workspace) {
  size_t count = query->destination ? query->destination->count : 0;
  for (int band = 0; band < query->band_count && !query->destination; band++)
    count += cull_query_result(workspace, band)->count;
  for (size_t i = 0; i < workspace->sightings.count; i++)
    for (int block = 0; block < CULL_BATCH_BLOCKS; block++)
      count +=
          cull_count_bits(((const cull_sighting *)workspace->sightings.at)[i].kept.lanes[block]);
  return count;
}

/* The volume of a query that cull_query_nearby can run, or NULL. */
static const cull_volume *nearby_volume(const cull_query *query) {
  if (query->volume_count != 1 || !isinf(query->max_distance) || query->min_size > 0 ||
      query->order || query->band_rule || query->volume_filters || query->occlusion ||
      query->stats || query->gives_sightings)
    return NULL;
  const cull_volume *volume = query->volume_at(query->context, 0);
  return volume->kind == CULL_SPHERE || volume->kind == CULL_BOX ? volume : NULL;
}

static cull_status run_nearby(const cull_index *index, const cull_query *query,
                              const cull_volume *volume, cull_workspace *workspace) {
  cull_array *ids = query->destination;
  if (!ids) {
    cull_band *band = cull_workspace_bands(workspace, 1);
    if (!band) return CULL_NO_MEMORY;
    ids = &band->ids;
  }
  ids->count = 0;
  if (cull_query_nearby(index, volume, query->layers,
                        query->destination ? query->destination_memory : &workspace->memory, ids))
    return CULL_OK;
  ids->count = 0;
  return CULL_NO_MEMORY;
}

cull_status cull_query_run(const cull_index *index, const cull_query *query,
                           cull_workspace *workspace) {
  CULL_ASSERT(query->volume_count <= CULL_MAX_VOLUMES && query->band_count <= CULL_MAX_BANDS);
  CULL_ASSERT(!query->destination || (!query->band_rule && !query->order));
  const cull_volume *volume = nearby_volume(query);
  if (volume) return run_nearby(index, query, volume, workspace);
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
