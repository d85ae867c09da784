/* Records are first checked and staged as floats relative to the origin, so that a fault changes
 * nothing. One that does not fit floats is staged as NaN, and read again when its turn comes. */
#include "bulk.h"

#include "build.h"
#include "ground.h"
#include "item.h"
#include "sweep.h"
#include "tree.h"

#define CHUNK 256

typedef struct {
  cull_index *index;
  const cull_records *records;
  uint32_t first_id, outlier_count;
  /* A centre for each position, and an extent too for each shape. For an empty index they are
   * spaced as cull_item is, and the tree is built from them where they lie. */
  const float *staged;
  size_t stride;
} bulk;

static void read_records(const cull_records *records, uint32_t first, uint32_t count,
                         double *values) {
  size_t start = (size_t)first * records->kind, length = (size_t)count * records->kind;
  if (!records->packed) {
    records->read(records->context, start, length, values);
    return;
  }
  for (size_t i = 0; i < length; i++) {
    float value;
    memcpy(&value, (const char *)records->packed + (start + i) * sizeof value, sizeof value);
    values[i] = value;
  }
}

CULL_INLINE cull_vec vector_at(const double *values) {
  return cull_vec_make(values[0], values[1], values[2]);
}

/* A position comes back as a sphere of no size. */
CULL_INLINE cull_shape shape_of(const bulk *job, const double *values) {
  cull_vec origin = job->index->options.origin, first = cull_vec_sub(vector_at(values), origin);
  if (job->records->kind == CULL_BOXES)
    return cull_shape_from_box((cull_box){first, cull_vec_sub(vector_at(values + 3), origin)});
  return cull_shape_from_sphere(first, job->records->kind == CULL_SPHERES ? values[3] : 0);
}

static cull_status check_record(cull_record_kind kind, const double *values) {
  if (kind == CULL_BOXES)
    return cull_box_check(&(cull_box){vector_at(values), vector_at(values + 3)});
  return cull_sphere_check(&(cull_sphere){vector_at(values), kind == CULL_SPHERES ? values[3] : 0});
}

/* False if the record is faulty or does not fit floats. */
CULL_INLINE bool stage_record(const bulk *job, const double *values, float *staged) {
  cull_record_kind kind = job->records->kind;
  if (kind == CULL_POSITIONS) {
    cull_vec center = cull_vec_sub(vector_at(values), job->index->options.origin);
    if (!cull_fits_floats(center)) return false;
    cull_vec_to_floats(center, staged);
    return true;
  }
  bool ordered = kind == CULL_SPHERES
                     ? values[3] >= 0
                     : values[0] <= values[3] && values[1] <= values[4] && values[2] <= values[5];
  cull_shape shape = shape_of(job, values);
  cull_item item;
  if (!ordered || !cull_item_from_shape(&shape, &item)) return false;
  glm_vec3_copy(item.center, staged);
  glm_vec3_copy(item.extent, staged + 3);
  return true;
}

/* Packed positions around a zero origin are already what staging would make of them. */
static bool usable_in_place(const bulk *job) {
  const cull_records *records = job->records;
  if (records->kind != CULL_POSITIONS || !records->packed ||
      (uintptr_t)records->packed % sizeof(float) ||
      cull_vec_magnitude(job->index->options.origin) != 0)
    return false;
  const float *values = records->packed;
  const float limit = (float)(CULL_FLOAT_RANGE / 2);
  size_t length = (size_t)records->count * 3, at = 0;
  int fitting[CULL_LANES] = {0};
  for (; length - at >= CULL_LANES; at += CULL_LANES)
    for (size_t i = 0; i < CULL_LANES; i++) fitting[i] += fabsf(values[at + i]) <= limit;
  for (; at < length; at++) fitting[0] += fabsf(values[at]) <= limit;
  for (size_t i = 0; i < CULL_LANES; i++) length -= (size_t)fitting[i];
  return length == 0;
}

static cull_status stage(bulk *job, uint32_t *culprit) {
  const cull_records *records = job->records;
  if (usable_in_place(job)) {
    job->staged = records->packed;
    return CULL_OK;
  }
  size_t stride = job->stride;
  if (!cull_array_reserve(&job->index->memory, &job->index->staging, records->count * stride,
                          sizeof(float)))
    return CULL_NO_MEMORY;
  float *staged = job->index->staging.at;
  job->staged = staged;
  double values[CHUNK * CULL_BOXES] = {0};
  for (uint32_t first = 0; first < records->count; first += CHUNK) {
    uint32_t count = records->count - first < CHUNK ? records->count - first : CHUNK;
    read_records(records, first, count, values);
    for (uint32_t i = 0; i < count; i++, staged += stride) {
      const double *record = values + (size_t)i * records->kind;
      if (stage_record(job, record, staged)) continue;
      cull_status status = check_record(records->kind, record);
      *culprit = first + i;
      if (status) return status;
      staged[0] = NAN;
      job->outlier_count++;
    }
  }
  return CULL_OK;
}

static cull_shape unstaged_shape(const bulk *job, uint32_t record) {
  double values[CULL_BOXES] = {0};
  read_records(job->records, record, 1, values);
  return shape_of(job, values);
}

static cull_shape staged_shape(const bulk *job, uint32_t record) {
  const float *staged = job->staged + record * job->stride;
  if (isnan(staged[0])) return unstaged_shape(job, record);
  cull_vec center = cull_vec_from_floats(staged);
  if (job->records->kind != CULL_BOXES)
    return cull_shape_from_sphere(center, job->records->kind == CULL_SPHERES ? staged[3] : 0);
  cull_vec half_size = cull_vec_from_floats(staged + 3);
  return (cull_shape){cull_box_around(center, half_size), center, half_size, CULL_ITEM_BOX};
}

/* Cannot fail: the item is there, and outliers have room. */
static void apply(const bulk *job, uint32_t record) {
  cull_index *index = job->index;
  cull_place place = *cull_directory_find(&index->directory, job->first_id + record);
  cull_shape shape = staged_shape(job, record);
  if (job->records->kind == CULL_POSITIONS)
    cull_index_move_relative(index, place, shape.center);
  else
    cull_index_update_relative(index, place, &shape, place.leaf->columns.layers[place.slot]);
}

static void move_all(const bulk *job) {
  cull_index *index = job->index;
  uint32_t count = job->records->count;
  /* Going leaf by leaf beats going item by item once a fair share of the items move. */
  if (count >= cull_index_count(index) / 8 &&
      cull_sweep_positions(index, job->staged, job->first_id, count)) {
    const uint32_t *strays = index->strays.at;
    for (size_t i = 0; i < index->strays.count; i++) apply(job, strays[i] - job->first_id);
  } else {
    for (uint32_t record = 0; record < count; record++) apply(job, record);
  }
}

/* Builds an empty index from all the records that fit floats. */
static bool load(const bulk *job) {
  cull_index *index = job->index;
  uint32_t total = job->records->count, count = 0;
  cull_item *items = index->staging.at;
  for (uint32_t record = 0; record < total; record++) {
    if (isnan(items[record].center[0])) continue;
    if (count < record) items[count] = items[record];
    items[count].id = job->first_id + record;
    items[count++].layers = CULL_DEFAULT_LAYERS;
    if (!cull_tree_enter(index, job->first_id + record, total - record)) return false;
  }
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
static cull_status add_missing(const bulk *job, bool *added) {
  uint32_t count = job->records->count;
  for (uint32_t record = 0; record < count; record++) {
    uint32_t id = job->first_id + record;
    if (cull_index_has(job->index, id)) continue;
    cull_shape shape = added ? staged_shape(job, record) : unstaged_shape(job, record);
    cull_status status =
        cull_index_add_relative(job->index, id, &shape, CULL_DEFAULT_LAYERS, count - record);
    if (status) return status;
    if (added) added[record] = true;
  }
  return CULL_OK;
}

static cull_status fill_empty(const bulk *job) {
  cull_status status = load(job) ? CULL_OK : CULL_NO_MEMORY;
  if (!status && job->outlier_count) status = add_missing(job, NULL);
  if (status) cull_index_clear(job->index);
  return status;
}

/* Adds come first: they alone can fail, and they can be undone. */
static cull_status add_and_update(const bulk *job) {
  cull_index *index = job->index;
  uint32_t count = job->records->count;
  bool *added = cull_memory_allocate_zeroed(&index->memory, count, sizeof *added);
  if (!added) return CULL_NO_MEMORY;
  cull_status status = add_missing(job, added);
  for (uint32_t record = 0; record < count; record++) {
    if (status && added[record]) cull_index_remove(index, job->first_id + record);
    if (!status && !added[record]) apply(job, record);
  }
  cull_memory_free(&index->memory, added, count, sizeof *added);
  return status;
}

cull_status cull_index_set_records(cull_index *index, const cull_records *records,
                                   uint32_t first_id, uint32_t *culprit) {
  if (records->count == 0) return CULL_OK;
  if (records->count > CULL_MAX_ITEMS) return CULL_TOO_MANY_ITEMS;
  *culprit = cull_id_map_range_length(&index->directory, first_id, records->count);
  bool adds = *culprit < records->count;
  if (adds && records->kind == CULL_POSITIONS) return CULL_NO_SUCH_ITEM;

  bulk job = {.index = index, .records = records, .first_id = first_id};
  job.stride = records->kind == CULL_POSITIONS ? 3 : 6;
  if (cull_index_count(index) == 0) job.stride = sizeof(cull_item) / sizeof(float);
  cull_status status = stage(&job, culprit);
  if (!status && !cull_index_reserve_outliers(index, job.outlier_count)) status = CULL_NO_MEMORY;
  if (!status && adds)
    status = cull_index_count(index) ? add_and_update(&job) : fill_empty(&job);
  else if (!status && records->kind == CULL_POSITIONS)
    move_all(&job);
  else if (!status)
    for (uint32_t record = 0; record < records->count; record++) apply(&job, record);
  /* A call that only updates is likely to come again next frame. */
  if (adds) cull_array_free(&index->memory, &index->staging);
  return status;
}
