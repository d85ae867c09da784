#include "results.h"

#include "sightings.h"

#define LARGEST_PLAIN_KEY 1e37

/* Room for `count` more and a kernel's scribbles, at the array's end; NULL if there is none. */
CULL_INLINE void *reserve(cull_results *results, cull_array *array, size_t count) {
  if (cull_array_reserve(results->memory, array, count + CULL_LANES, sizeof(uint32_t)))
    return (uint32_t *)array->at + array->count;
  results->search->status = CULL_NO_MEMORY;
  return NULL;
}

void cull_results_add_keys(cull_results *results, cull_vec eye, const cull_vec *direction,
                           float sign) {
  results->has_keys = true;
  results->eye = eye;
  results->direction = direction ? *direction : cull_vec_all(0);
  results->rule.by_depth = direction != NULL;
  results->rule.sign = sign;
  cull_vec_to_floats(cull_within_floats(eye), results->rule.point);
  cull_vec_to_floats(results->direction, results->rule.direction);
}

/* Keys beyond a float's range are squeezed into its last decade, in order. */
static float key_in_double(const cull_results *results, cull_vec center) {
  double key = results->rule.by_depth ? cull_vec_dot(center, results->direction)
                                      : cull_vec_distance(center, results->eye);
  if (fabs(key) > LARGEST_PLAIN_KEY) {
    int exponent;
    double fraction = frexp(fabs(key) / LARGEST_PLAIN_KEY, &exponent);
    key = copysign(LARGEST_PLAIN_KEY * (1 + (exponent + 2 * fraction - 2) / 9), key);
  }
  return (float)key * results->rule.sign;
}

/* Whether a key is redone depends on its item alone, so that equal distances stay equal. */
static void write_keys(const cull_results *results, const cull_batch *batch,
                       const cull_selection *kept, float *keys) {
  const cull_index *index = results->search->index;
  if (!batch->holds_outliers &&
      index->kernel->write_keys(&results->rule, &batch->items, kept, keys))
    return;
  for (uint32_t slot = 0; slot < batch->count; slot++) {
    if (!(kept->lanes[slot / CULL_LANES] >> slot % CULL_LANES & 1)) continue;
    if (batch->holds_outliers || !cull_key_is_precise(*keys)) {
      cull_stored item;
      cull_batch_read(index, batch, slot, &item);
      *keys = key_in_double(results, item.center);
    }
    keys++;
  }
}

static void add_sighting(cull_results *results, const uint32_t *ids, const cull_selection *kept) {
  unsigned blocks = 0;
  CULL_UNROLLED for (unsigned i = 0; i < CULL_BATCH_BLOCKS; i++) blocks |=
      (unsigned)(kept->lanes[i] != 0) << i;
  if (!cull_array_reserve(results->memory, results->sightings, 1, sizeof(cull_sighting)))
    results->search->status = CULL_NO_MEMORY;
  else if (blocks)
    ((cull_sighting *)results->sightings->at)[results->sightings->count++] =
        (cull_sighting){ids, blocks, *kept};
}

static void sight_branches(cull_results *results, const cull_node *node, unsigned branches) {
  CULL_EACH_BIT (branch, branches & node->node_branches)
    sight_branches(results, node->children[branch].node, ~0U);
  CULL_EACH_BIT (branch, branches & node->leaf_branches) {
    for (uint32_t first = 0; first < node->counts[branch]; first += CULL_BATCH_ITEMS) {
      cull_selection all;
      cull_select_first(&all, node->counts[branch] - first);
      add_sighting(results, node->columns[branch].ids + first, &all);
    }
  }
}

void cull_results_take(cull_results *results, int band, const cull_batch *batch,
                       const cull_selection *kept) {
  if (results->sightings) {
    add_sighting(results, batch->items.columns.ids, kept);
    return;
  }
  cull_band *list = &results->bands[band];
  uint32_t *ids = reserve(results, &list->ids, batch->count);
  if (!ids) return;
  size_t count =
      (size_t)(results->search->index->kernel->write_ids(&batch->items, kept, ids) - ids);
  list->ids.count += count;
  float *keys = results->has_keys && count ? reserve(results, &list->keys, count) : NULL;
  if (!keys) return;
  write_keys(results, batch, kept, keys);
  list->keys.count += count;
}

static uint32_t *copy_branches(const cull_kernel *kernel, const cull_node *node, unsigned branches,
                               uint32_t *out) {
  if (branches & node->leaf_branches)
    out = kernel->copy_ids(node->columns, node->counts, branches & node->leaf_branches, out);
  for (branches &= node->node_branches; branches; branches &= branches - 1)
    out = copy_branches(kernel, node->children[cull_lowest_bit(branches)].node, ~0U, out);
  return out;
}

void cull_results_take_branches(cull_results *results, int band, const cull_node *node,
                                unsigned branches) {
  CULL_ASSERT(!results->has_keys);
  if (results->sightings) {
    sight_branches(results, node, branches);
    return;
  }
  cull_array *ids = &results->bands[band].ids;
  size_t count = cull_node_count_in(node, branches);
  uint32_t *out = reserve(results, ids, count);
  if (!out) return;
  copy_branches(results->search->index->kernel, node, branches, out);
  ids->count += count;
}
