/* Keeps the items that share a bit with a mask. */
#include "filters.h"

static void test_batch(cull_filter *filter, const cull_batch *batch, uint64_t planes,
                       cull_selection *kept) {
  (void)planes;
  filter->search->index->kernel->items_on_layers(((cull_layer_filter *)filter)->layers,
                                                 &batch->items, kept);
}

static cull_overlap test_node(cull_filter *filter, const cull_node *node, unsigned branches,
                              uint64_t planes, cull_node_notes *notes) {
  (void)planes, (void)notes;
  uint32_t layers = ((cull_layer_filter *)filter)->layers;
  cull_overlap found = {0, 0};
  for (; branches; branches &= branches - 1) {
    unsigned branch = cull_lowest_bit(branches);
    found.reaching |= (unsigned)((node->summaries[branch].any_layers & layers) != 0) << branch;
    found.inside |= (unsigned)((node->summaries[branch].common_layers & layers) != 0) << branch;
  }
  return found;
}

cull_filter *cull_layer_filter_init(cull_layer_filter *storage, cull_search *search,
                                    uint32_t layers) {
  if (layers == UINT32_MAX && search->index->hidden_count == 0) return NULL;
  *storage = (cull_layer_filter){{test_node, NULL, test_batch, search, 0}, layers};
  return &storage->filter;
}
