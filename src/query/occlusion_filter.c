/* Drops the nodes, blocks and items that a view's depth buffer hides. */
#include "filters.h"

static bool shows(cull_filter *filter, cull_stored *item, uint32_t id) {
  (void)id;
  return !cull_hiding_test_shape(&((cull_occlusion_filter *)filter)->hiding, &item->volume,
                                 item->padding);
}

static void test_batch(cull_filter *filter, const cull_batch *batch, uint64_t planes,
                       cull_selection *kept) {
  (void)planes;
  const cull_hiding *hiding = &((cull_occlusion_filter *)filter)->hiding;
  cull_selection unsure;
  uint32_t blocks = batch->holds_outliers
                        ? cull_batch_doubt_all(batch, kept, &unsure)
                        : cull_hiding_test_items(hiding, &batch->items, kept, &unsure);
  cull_filter_settle(filter, shows, batch, blocks, &unsure, kept);
}

static cull_overlap test_bounds(cull_filter *filter, const cull_bounds *bounds, unsigned branches,
                                uint64_t planes, cull_node_notes *notes) {
  (void)planes, (void)notes;
  cull_block boxes;
  cull_bounds_as_block(bounds, &boxes);
  return (cull_overlap){
      branches ^
          cull_hiding_test_block(&((cull_occlusion_filter *)filter)->hiding, &boxes, branches),
      0};
}

cull_filter *cull_occlusion_filter_init(cull_occlusion_filter *storage, cull_search *search,
                                        const cull_depth_map *map, const cull_frustum *frustum) {
  if (search->stats) search->stats->polygons += map->polygon_count;
  if (map->polygon_count == 0) return NULL;
  storage->filter = (cull_filter){NULL, test_bounds, test_batch, search, 0};
  cull_hiding_init(&storage->hiding, search->index->kernel, map, frustum);
  return &storage->filter;
}
