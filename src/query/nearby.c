#include "nearby.h"

#include "../index/settle.h"
#include "filters.h"
#include "results.h"

typedef struct {
  cull_shape_filter by_shape;
  cull_search search;
  const uint32_t *layers; /* NULL if every item is on one of them */
  cull_results results;
  cull_band band;
} gathering;

/* For a batch that no kernel can test. */
CULL_NOINLINE static uint8_t *doubt_all(const gathering *self, const cull_batch *batch,
                                        uint8_t *doubts) {
  for (uint32_t slot = 0; slot < batch->count; slot++)
    if (!self->layers || batch->items.columns.layers[slot] & *self->layers)
      *doubts++ = (uint8_t)slot;
  return doubts;
}

CULL_NOINLINE static void settle(gathering *self, const cull_batch *batch, const uint8_t *doubts,
                                 cull_gathered *found) {
  for (; doubts < found->doubts; doubts++) {
    cull_stored item;
    cull_batch_read(self->search.index, batch, *doubts, &item);
    *found->ids = batch->items.columns.ids[*doubts];
    found->ids += self->by_shape.passes(&self->by_shape.filter, &item, *found->ids);
  }
}

CULL_INLINE void visit_leaf(gathering *self, const cull_node *node, unsigned branch) {
  const cull_index *index = self->search.index;
  cull_array *ids = &self->band.ids;
  for (uint32_t first = 0; first < node->counts[branch]; first += CULL_BATCH_ITEMS) {
    if (!cull_array_reserve(self->results.memory, ids, CULL_BATCH_ITEMS + CULL_LANES,
                            sizeof(uint32_t))) {
      self->search.status = CULL_NO_MEMORY;
      return;
    }
    cull_batch batch;
    cull_batch_init(&batch, index, node, branch, first);
    uint8_t doubts[CULL_BATCH_ITEMS];
    cull_gathered found = {(uint32_t *)ids->at + ids->count, doubts};
    if (batch.holds_outliers || !self->by_shape.fits_floats ||
        batch.items.magnitude >= CULL_SQUARE_RANGE)
      found.doubts = doubt_all(self, &batch, doubts);
    else
      index->kernel->gather[self->by_shape.kind](&self->by_shape.test, &batch.items, batch.count,
                                                 self->layers, &found);
    if (found.doubts != doubts) settle(self, &batch, doubts, &found);
    ids->count = (size_t)(found.ids - (uint32_t *)ids->at);
  }
}

static void visit_node(gathering *self, const cull_node *node) {
  const cull_shape_filter *filter = &self->by_shape;
  cull_overlap found = {CULL_ALL_LANES, 0};
  /* The top node's branches are nodes, mostly, whose own test says as much. */
  if (filter->fits_floats && node->parent)
    found = self->search.index->kernel->test_bounds[filter->kind](&filter->test, &node->bounds);
  unsigned branches = found.reaching & cull_node_occupied(node),
           inside = self->layers ? 0 : branches & found.inside;
  if (inside) cull_results_take_branches(&self->results, 0, node, inside);
  branches = (branches ^ inside) | (unsigned)(node->counts[CULL_OWN] > 0) << CULL_OWN;
  CULL_EACH_BIT (branch, branches & node->leaf_branches) visit_leaf(self, node, branch);
  CULL_EACH_BIT (branch, branches & node->node_branches)
    visit_node(self, node->children[branch].node);
}

bool cull_query_nearby(const cull_index *index, const cull_volume *volume, uint32_t layers,
                       cull_memory *memory, cull_array *ids) {
  CULL_ASSERT(cull_index_is_settled(index));
  CULL_ASSERT(volume->kind == CULL_SPHERE || volume->kind == CULL_BOX);
  cull_volume local;
  const cull_vec origin = index->options.origin;
  if (volume->kind == CULL_BOX)
    cull_volume_set_box(&local, cull_box_shifted(&volume->box, cull_vec_scale(origin, -1)));
  else
    cull_volume_set_sphere(
        &local, (cull_sphere){cull_vec_sub(volume->sphere.center, origin), volume->sphere.radius});
  gathering self;
  self.search = (cull_search){index, NULL, CULL_OK};
  self.layers = layers == UINT32_MAX && index->hidden_count == 0 ? NULL : &layers;
  self.band.ids = *ids;
  self.results.search = &self.search;
  self.results.memory = memory;
  self.results.bands = &self.band;
  self.results.sightings = NULL;
  self.results.has_keys = false;
  cull_shape_filter_init(&self.by_shape, &self.search, &local);
  visit_node(&self, &index->top);
  *ids = self.band.ids;
  return !self.search.status;
}
