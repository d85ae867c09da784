/* Records are first checked and staged as floats relative to the origin, so that a fault changes
 * nothing. One that does not fit floats is staged as NaN, and read again when its turn comes. */
#include "bulk.h"

#include "build.h"
#include "ground.h"
#include "moves.h"
#include "settle.h"
#include "sweep.h"
#include "tree.h"

typedef struct {
  cull_index *index;
  const cull_records *records;
  uint32_t first_id, outlier_count;
  /* A centre for each position, and an extent too for each shape. For an empty index they are
   * spaced as cull_item is, and the tree is built from them where they lie. */
  const float *staged;
  size_t stride;
} staged_records;

/* Packed positions around a zero origin are already what staging would make of them. */
static bool usable_in_place(const staged_records *bulk) {
  const cull_records *records = bulk->records;
  if (records->kind != CULL_POSITIONS || !records->packed || records->stride != sizeof(vec3) ||
      (uintptr_t)records->packed % sizeof(float) ||
      cull_vec_magnitude(bulk->index->options.origin) != 0)
    return false;
  const float *values = (const float *)(const void *)records->packed;
  const float limit = (float)(CULL_FLOAT_RANGE / 2);
  size_t length = (size_t)records->count * 3, at = 0;
  int fitting[CULL_LANES] = {0};
  for (; length - at >= CULL_LANES; at += CULL_LANES)
    for (size_t i = 0; i < CULL_LANES; i++) fitting[i] += fabsf(values[at + i]) <= limit;
  for (; at < length; at++) fitting[0] += fabsf(values[at]) <= limit;
  for (size_t i = 0; i < CULL_LANES; i++) length -= (size_t)fitting[i];
  return length == 0;
}

static cull_status stage(staged_records *bulk, uint32_t *culprit) {
  const cull_records *records = bulk->records;
  if (usable_in_place(bulk)) {
    bulk->staged = (const float *)(const void *)records->packed;
    return CULL_OK;
  }
  size_t stride = bulk->stride;
  if (!cull_array_reserve(&bulk->index->memory, &bulk->index->staging, records->count * stride,
                          sizeof(float)))
    return CULL_NO_MEMORY;
  bulk->staged = bulk->index->staging.at;
  return cull_records_stage(records, bulk->index->options.origin, bulk->index->staging.at, stride,
                            &bulk->outlier_count, culprit);
}

static cull_shape unstaged_shape(const staged_records *bulk, uint32_t record) {
  return cull_records_shape(bulk->records, record, bulk->index->options.origin);
}

static cull_shape staged_shape(const staged_records *bulk, uint32_t record) {
  const float *staged = bulk->staged + record * bulk->stride;
  if (isnan(staged[0])) return unstaged_shape(bulk, record);
  if (bulk->records->kind == CULL_POSITIONS)
    return cull_shape_from_sphere(cull_vec_from_floats(staged), 0);
  cull_item item;
  memcpy(&item, staged, 2 * sizeof(vec3));
  return cull_shape_from_item(&item);
}

static uint32_t layers_or(const staged_records *bulk, uint32_t otherwise) {
  return bulk->records->layers ? *bulk->records->layers : otherwise;
}

/* Cannot fail: the item is there, and outliers have room. */
static void apply(const staged_records *bulk, uint32_t record) {
  CULL_ASSERT(cull_index_has(bulk->index, bulk->first_id + record));
  cull_index *index = bulk->index;
  cull_location location = *cull_directory_find(&index->directory, bulk->first_id + record);
  cull_shape shape = staged_shape(bulk, record);
  if (bulk->records->kind == CULL_POSITIONS)
    cull_index_move_relative(index, location, shape.center);
  else
    cull_index_update_relative(index, location, &shape,
                               layers_or(bulk, location.leaf->columns.layers[location.slot]));
}

static void update_all(const staged_records *bulk) {
  cull_index *index = bulk->index;
  uint32_t count = bulk->records->count;
  /* Going leaf by leaf beats going item by item once a fair share of the items move. */
  if (count >= cull_index_count(index) / 8 && cull_sweep(index, bulk->records, bulk->staged)) {
    const uint32_t *strays = index->strays.at;
    for (size_t i = 0; i < index->strays.count; i++) apply(bulk, strays[i] - bulk->first_id);
  } else {
    for (uint32_t record = 0; record < count; record++) apply(bulk, record);
  }
}

/* Builds an empty index from all the records that fit floats. */
static bool load(const staged_records *bulk) {
  cull_index *index = bulk->index;
  uint32_t total = bulk->records->count, count = 0;
  cull_item *items = index->staging.at;
  for (uint32_t record = 0; record < total; record++) {
    if (isnan(items[record].center[0])) continue;
    if (count < record) items[count] = items[record];
    items[count].id = bulk->first_id + record;
    items[count++].layers = layers_or(bulk, CULL_DEFAULT_LAYERS);
    if (!cull_tree_enter(index, bulk->first_id + record, total - record)) return false;
  }
  if (layers_or(bulk, CULL_DEFAULT_LAYERS) == 0) index->hidden_count = count;
  cull_ground_find(index, items, count);
  uint32_t grounded = count;
  for (uint32_t i = count; i-- > 0;) {
    if (cull_ground_root_for(index, items[i].center) == CULL_TREE_BRANCH) continue;
    cull_item aloft = items[i];
    items[i] = items[--grounded];
    items[grounded] = aloft;
  }
  return cull_build_from(index, &index->top, CULL_TREE_BRANCH, 1, items, grounded) &&
         cull_build_from(index, &index->top, CULL_ALOFT_BRANCH, 1, items + grounded,
                         count - grounded);
}

/* Adds the records whose items are missing, and flags them. `added` is NULL after a load, which
 * has used up what was staged. */
static cull_status add_missing(const staged_records *bulk, bool *added) {
  uint32_t count = bulk->records->count;
  for (uint32_t record = 0; record < count; record++) {
    uint32_t id = bulk->first_id + record;
    if (cull_index_has(bulk->index, id)) continue;
    cull_shape shape = added ? staged_shape(bulk, record) : unstaged_shape(bulk, record);
    cull_status status = cull_index_add_relative(
        bulk->index, id, &shape, layers_or(bulk, CULL_DEFAULT_LAYERS), count - record);
    if (status) return status;
    if (added) added[record] = true;
  }
  return CULL_OK;
}

static cull_status fill_empty(const staged_records *bulk) {
  cull_status status = load(bulk) ? CULL_OK : CULL_NO_MEMORY;
  if (!status && bulk->outlier_count) status = add_missing(bulk, NULL);
  if (status) cull_index_clear(bulk->index);
  /* So that loading a level is paid for here, and not by its first query. */
  cull_index_settle(bulk->index);
  return status;
}

/* Adds come first: they alone can fail, and they can be undone. */
static cull_status add_and_update(const staged_records *bulk) {
  cull_index *index = bulk->index;
  uint32_t count = bulk->records->count;
  bool *added = cull_memory_allocate_zeroed(&index->memory, count, sizeof *added);
  if (!added) return CULL_NO_MEMORY;
  cull_status status = add_missing(bulk, added);
  for (uint32_t record = 0; record < count; record++) {
    if (status && added[record]) cull_index_remove(index, bulk->first_id + record);
    if (!status && !added[record]) apply(bulk, record);
  }
  cull_memory_free(&index->memory, added, count, sizeof *added);
  return status;
}

/* Takes back what was entered for a call that then failed. */
static void cancel_models(const staged_records *bulk) {
  cull_index *index = bulk->index;
  for (uint32_t record = 0; record < bulk->records->count; record++) {
    uint32_t id = bulk->first_id + record, layers;
    cull_volume shape;
    if (cull_id_map_find(&index->orientations, id) &&
        !(cull_index_get(index, id, &shape, &layers) && shape.kind == CULL_OBB))
      cull_id_map_erase(&index->orientations, &index->memory, id);
    cull_placements_cancel(&index->placements, &index->memory, id);
  }
}

static bool reserve_models(const staged_records *bulk) {
  cull_index *index = bulk->index;
  const uint32_t count = bulk->records->count;
  return cull_id_map_insert_range(&index->orientations, &index->memory, bulk->first_id, count) &&
         (!bulk->records->mesh ||
          cull_id_map_insert_range(&index->placements, &index->memory, bulk->first_id, count));
}

static void finish_models(const staged_records *bulk) {
  cull_index *index = bulk->index;
  const cull_records *records = bulk->records;
  cull_records_orient(records, &index->orientations);
  for (uint32_t record = 0; record < records->count && index->placements.count; record++) {
    if (!records->mesh) {
      cull_placements_drop(&index->placements, &index->memory, bulk->first_id + record);
      continue;
    }
    double values[CULL_WIDEST_RECORD];
    cull_records_read(records, record, 1, values);
    const cull_matrix matrix = cull_matrix_from_numbers(values, records->row_major);
    cull_placement_set(cull_id_map_at(&index->placements, bulk->first_id + record), records->mesh,
                       &matrix);
  }
}

static cull_status store(const staged_records *bulk, bool adds) {
  cull_index *index = bulk->index;
  const cull_records *records = bulk->records;
  bool oriented = cull_records_are_oriented(records);
  cull_status status = CULL_OK;
  if (!cull_index_reserve_outliers(index, bulk->outlier_count) ||
      (oriented && !reserve_models(bulk)))
    status = CULL_NO_MEMORY;
  else if (adds)
    status = cull_index_count(index) ? add_and_update(bulk) : fill_empty(bulk);
  else
    update_all(bulk);
  if (oriented && status) cancel_models(bulk);
  if (oriented && !status) finish_models(bulk);
  return status;
}

cull_status cull_index_set_records(cull_index *index, const cull_records *records,
                                   uint32_t *culprit) {
  cull_index_apply_moves(index);
  if (records->count == 0) return CULL_OK;
  if (records->count > CULL_MAX_ITEMS) return CULL_TOO_MANY_ITEMS;
  *culprit = cull_id_map_range_length(&index->directory, records->first_id, records->count);
  bool adds = *culprit < records->count;
  if (adds && records->kind == CULL_POSITIONS) return CULL_NO_SUCH_ITEM;

  staged_records bulk = {.index = index, .records = records, .first_id = records->first_id};
  bulk.stride = records->kind == CULL_POSITIONS ? 3 : 6;
  if (cull_index_count(index) == 0) bulk.stride = sizeof(cull_item) / sizeof(float);
  cull_status status = stage(&bulk, culprit);
  if (!status) status = store(&bulk, adds);
  /* A call that only updates is likely to come again next frame. */
  if (adds) cull_array_free(&index->memory, &index->staging);
  return status;
}

bool cull_index_fill_for_good(cull_index *index,
                              void (*read)(void *context, size_t first, size_t count,
                                           double *values),
                              void *context, uint32_t count) {
  uint32_t culprit;
  const cull_records boxes = {
      .kind = CULL_BOXES, .count = count, .first_id = 1, .read = read, .context = context};
  if (cull_index_set_records(index, &boxes, &culprit)) return false;
  cull_id_map_free(&index->directory, &index->memory);
  return true;
}
