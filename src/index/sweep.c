#include "sweep.h"

#include "settle.h"
#include "tree.h"

/* In slots. Asking for a whole leaf's records at once stalls until most have arrived. */
#define PREFETCH_DISTANCE 16

typedef struct {
  cull_index *index;
  const cull_records *records;
  const float *staged;
} leaf_sweep;

static bool list_stray(cull_index *index, uint32_t id) {
  if (!cull_array_reserve(&index->memory, &index->strays, 1, sizeof id)) return false;
  ((uint32_t *)index->strays.at)[index->strays.count++] = id;
  return true;
}

/* `small` is a reach that is sure to suit the leaf. */
CULL_INLINE bool takes_shape(const leaf_sweep *sweep, const cull_leaf *leaf, uint32_t slot,
                             const float *extent, float small) {
  if (cull_block_is_oriented(&leaf->columns.blocks[slot / CULL_LANES], slot % CULL_LANES) !=
          cull_extent_is_oriented(extent) ||
      (sweep->records->layers && *sweep->records->layers != leaf->columns.layers[slot]))
    return false;
  return glm_max(glm_max(fabsf(extent[0]), extent[1]), fabsf(extent[2])) <= small ||
         cull_tree_size_suits(leaf, extent);
}

CULL_INLINE void prefetch_record(const leaf_sweep *sweep, const cull_leaf *leaf, uint32_t slot,
                                 size_t stride) {
  if (slot >= leaf->count) return;
  uint32_t record = leaf->columns.ids[slot] - sweep->records->first_id;
  if (record >= sweep->records->count) return;
  CULL_PREFETCH(sweep->staged + record * stride);
  CULL_PREFETCH(sweep->staged + record * stride + stride - 1);
}

CULL_INLINE bool sweep_items(const leaf_sweep *sweep, cull_leaf *leaf, bool with_extents) {
  const uint32_t first_id = sweep->records->first_id, count = sweep->records->count;
  const size_t stride = with_extents ? 6 : 3;
  bool outliers = cull_leaf_holds_outliers(leaf), listed = true;
  bool holds_large = leaf->branch == CULL_OWN || leaf->parent->cell.takes_any_size;
  float small = holds_large ? -1 : leaf->parent->cell.large_reach;
  for (uint32_t slot = 0; slot < PREFETCH_DISTANCE; slot++)
    prefetch_record(sweep, leaf, slot, stride);
  for (uint32_t slot = 0; slot < leaf->count && listed; slot++) {
    prefetch_record(sweep, leaf, slot + PREFETCH_DISTANCE, stride);
    uint32_t id = leaf->columns.ids[slot], record = id - first_id;
    if (record >= count) continue;
    const float *center = sweep->staged + record * stride, *extent = center + 3;
    bool stays = cull_leaf_covers(leaf, center);
    if (!stays && !outliers && !isnan(center[0]) &&
        cull_tree_in_cells(sweep->index, leaf, center)) {
      cull_leaf_include_center(leaf, center);
      stays = true;
    }
    if (!stays || (with_extents && !takes_shape(sweep, leaf, slot, extent, small))) {
      listed = list_stray(sweep->index, id);
      continue;
    }
    cull_leaf_mark_moved(leaf, slot);
    if (with_extents)
      cull_block_write(
          &leaf->columns.blocks[slot / CULL_LANES], slot % CULL_LANES,
          &(cull_item){
              {center[0], center[1], center[2]}, {extent[0], extent[1], extent[2]}, id, 0});
    else
      cull_leaf_write_center(leaf, slot, center);
  }
  if (outliers || !leaf->stale) return listed;
  if (with_extents) cull_leaf_tighten(leaf);
  /* Now, while it is in the cache. */
  cull_settle_leaf(sweep->index, leaf);
  return listed;
}

static bool sweep_leaf(void *context, cull_leaf *leaf) {
  const leaf_sweep *sweep = context;
  return sweep->records->kind == CULL_POSITIONS ? sweep_items(sweep, leaf, false)
                                                : sweep_items(sweep, leaf, true);
}

bool cull_sweep(cull_index *index, const cull_records *records, const float *staged) {
  index->strays.count = 0;
  index->sort_credit += (uint64_t)CULL_CREDIT_FOR_MOVE * records->count;
  return cull_node_each_leaf(&index->top, ~0U, sweep_leaf, &(leaf_sweep){index, records, staged});
}
