#include "leaf.h"

#include <string.h>

#define FREE_MOVES 512
#define SLOT_BYTES (sizeof(cull_block) / CULL_LANES + 2 * sizeof(uint32_t))

static uint32_t whole_blocks(uint32_t slots) {
  return (slots + CULL_LANES - 1) / CULL_LANES * CULL_LANES;
}

static size_t batches_for(uint32_t slots) {
  return (slots + CULL_BATCH_ITEMS - 1) / CULL_BATCH_ITEMS;
}

static size_t storage_size(uint32_t capacity) {
  return batches_for(capacity) * sizeof(cull_bounds) + capacity * SLOT_BYTES;
}

static void free_storage(cull_memory *memory, cull_leaf *leaf) {
  cull_memory_free_aligned(memory, leaf->columns.bounds, storage_size(leaf->capacity));
}

static bool resize(cull_memory *memory, cull_leaf *leaf, uint32_t slots) {
  uint32_t capacity = whole_blocks(slots), used = whole_blocks(leaf->count);
  if ((uint64_t)capacity * SLOT_BYTES > SIZE_MAX / 4) return false;
  cull_bounds *bounds = cull_memory_allocate_aligned(memory, storage_size(capacity));
  if (!bounds) return false;
  uint32_t *ids = (uint32_t *)(bounds + batches_for(capacity));
  cull_block *blocks = (cull_block *)(ids + capacity);
  uint32_t *layers = (uint32_t *)(blocks + capacity / CULL_LANES);
  if (used) {
    memcpy(ids, leaf->columns.ids, used * sizeof *ids);
    memcpy(blocks, leaf->columns.blocks, used / CULL_LANES * sizeof *blocks);
    memcpy(layers, leaf->columns.layers, used * sizeof *layers);
  }
  free_storage(memory, leaf);
  leaf->columns = (cull_columns){ids, blocks, layers, bounds};
  leaf->stale = UINT32_MAX;
  leaf->stale_shift =
      (uint16_t)(capacity <= 32 * CULL_LANES ? 4 : cull_highest_bit(capacity - 1) - 4);
  leaf->capacity = capacity;
  return true;
}

cull_leaf *cull_leaf_create(cull_memory *memory, uint32_t capacity) {
  cull_leaf *leaf = cull_memory_allocate_aligned(memory, sizeof *leaf);
  if (!leaf) return NULL;
  memset(leaf, 0, sizeof *leaf);
  glm_aabb_invalidate(leaf->centers);
  leaf->summary = CULL_EMPTY_SUMMARY;
  if (resize(memory, leaf, capacity)) return leaf;
  cull_leaf_free(memory, leaf);
  return NULL;
}

void cull_leaf_free(cull_memory *memory, cull_leaf *leaf) {
  if (!leaf) return;
  free_storage(memory, leaf);
  cull_memory_free_aligned(memory, leaf, sizeof *leaf);
}

bool cull_leaf_reserve(cull_memory *memory, cull_leaf *leaf, uint32_t extra) {
  if (leaf->capacity - leaf->count >= extra) return true;
  uint32_t roomy = leaf->count + leaf->count / (leaf->count < CULL_MAX_SORTED ? 8 : 4),
           needed = leaf->count + extra;
  return resize(memory, leaf, needed > roomy ? needed : roomy);
}

void cull_leaf_trim(cull_memory *memory, cull_leaf *leaf) {
  if (leaf->capacity >
      leaf->count + leaf->count / (leaf->count < CULL_MAX_SORTED ? 8 : 2) + 2 * CULL_LANES)
    resize(memory, leaf, leaf->count + leaf->count / 16 + 1);
}

void cull_leaf_append(cull_leaf *leaf, const cull_item *item) {
  CULL_ASSERT(leaf->count < leaf->capacity);
  uint32_t slot = leaf->count++;
  if (slot % CULL_LANES == 0) {
    /* Kernels load whole blocks, and stray denormals would slow them. */
    memset(&leaf->columns.blocks[slot / CULL_LANES], 0, sizeof(cull_block));
    memset(&leaf->columns.ids[slot], 0, CULL_LANES * sizeof(uint32_t));
    memset(&leaf->columns.layers[slot], 0, CULL_LANES * sizeof(uint32_t));
  }
  /* A new batch's boxes have never been set. */
  if (slot % CULL_BATCH_ITEMS == 0)
    for (unsigned lane = 0; lane < CULL_BATCH_BLOCKS; lane++)
      cull_bounds_unset(&leaf->columns.bounds[slot / CULL_BATCH_ITEMS], lane);
  cull_leaf_write(leaf, slot, item);
}

void cull_leaf_include(cull_leaf *leaf, const cull_item *item) {
  cull_summary summary = cull_summary_of(item);
  cull_summary_include(&leaf->summary, &summary);
  cull_leaf_include_center(leaf, item->center);
}

typedef struct {
  vec4 least, most;
} range;

CULL_INLINE void range_start(range *values) {
  glm_vec4_broadcast(FLT_MAX, values->least);
  glm_vec4_broadcast(-FLT_MAX, values->most);
}

CULL_INLINE void range_include(range *values, float *four) {
  glm_vec4_minv(values->least, four, values->least);
  glm_vec4_maxv(values->most, four, values->most);
}

/* Repeats the last item's shape up to a multiple of four, so that the loops below need no odd end.
 */
CULL_INLINE void pad_to_four(cull_block *block, unsigned count) {
  cull_item last;
  cull_block_read(block, count - 1, &last);
  for (; count % 4; count++) cull_block_write(block, count, &last);
}

/* The least and most of each of three ranges, as two corners. */
CULL_INLINE void corners_of(range *x, range *y, range *z, vec4 low, vec4 high) {
  mat4 lows, highs;
  glm_vec4_copy(x->least, lows[0]), glm_vec4_copy(y->least, lows[1]);
  glm_vec4_copy(z->least, lows[2]), glm_vec4_copy(z->least, lows[3]);
  glm_vec4_copy(x->most, highs[0]), glm_vec4_copy(y->most, highs[1]);
  glm_vec4_copy(z->most, highs[2]), glm_vec4_copy(z->most, highs[3]);
  glm_mat4_transpose(lows), glm_mat4_transpose(highs);
  glm_vec4_minv(lows[0], lows[1], low), glm_vec4_maxv(highs[0], highs[1], high);
  glm_vec4_minv(lows[2], low, low), glm_vec4_maxv(highs[2], high, high);
  glm_vec4_minv(lows[3], low, low), glm_vec4_maxv(highs[3], high, high);
}

void cull_leaf_tighten(cull_leaf *leaf) {
  CULL_ASSERT(leaf->count > 0);
  const uint32_t last = leaf->count - 1;
  pad_to_four(&leaf->columns.blocks[last / CULL_LANES], last % CULL_LANES + 1);
  for (uint32_t slot = leaf->count; slot % 4; slot++)
    leaf->columns.layers[slot] = leaf->columns.layers[last];
  range along[3], sizes;
  range_start(&along[0]), range_start(&along[1]), range_start(&along[2]), range_start(&sizes);
  uint32_t any[4] = {0}, lacking[4] = {0}, signs[3][4] = {{0}};
  for (uint32_t slot = 0; slot < leaf->count; slot += 4) {
    cull_block *block = &leaf->columns.blocks[slot / CULL_LANES];
    vec4 size = GLM_VEC4_ZERO_INIT;
    CULL_UNROLLED for (int axis = 0; axis < 3; axis++) {
      uint32_t bits[4];
      memcpy(bits, &block->extent[axis][slot % CULL_LANES], sizeof bits);
      for (int i = 0; i < 4; i++) signs[axis][i] |= bits[i];
      range_include(&along[axis], &block->center[axis][slot % CULL_LANES]);
      glm_vec4_muladd(&block->extent[axis][slot % CULL_LANES],
                      &block->extent[axis][slot % CULL_LANES], size);
    }
    range_include(&sizes, size);
    const uint32_t *layers = leaf->columns.layers + slot;
    for (int i = 0; i < 4; i++) any[i] |= layers[i], lacking[i] |= ~layers[i];
  }
  vec4 low, high;
  corners_of(&along[0], &along[1], &along[2], low, high);
  glm_vec3_copy(low, leaf->centers[0]), glm_vec3_copy(high, leaf->centers[1]);
  /* An extent with every sign bit that any item has. */
  vec3 extent;
  for (int axis = 0; axis < 3; axis++)
    extent[axis] =
        (signs[axis][0] | signs[axis][1] | signs[axis][2] | signs[axis][3]) >> 31 ? -1 : 1;
  leaf->summary = (cull_summary){
      glm_vec4_min(sizes.least),         glm_vec4_max(sizes.most),
      any[0] | any[1] | any[2] | any[3], ~(lacking[0] | lacking[1] | lacking[2] | lacking[3]),
      cull_extent_is_sphere(extent),     cull_extent_is_oriented(extent)};
  leaf->churn = 0;
}

/* As cull_bounds requires. */
CULL_INLINE void set_padded(cull_bounds *bounds, unsigned lane, vec4 low, vec4 high) {
  vec4 farthest;
  glm_vec4_negate_to(low, farthest);
  glm_vec4_maxv(farthest, high, farthest);
  float padding = 2 * CULL_KERNEL_SLACK * (farthest[0] + farthest[1] + farthest[2]);
  glm_vec4_subs(low, padding, low);
  glm_vec4_adds(high, padding, high);
  cull_bounds_set(bounds, lane, low, high);
}

/* The box around a block's first items. */
CULL_INLINE void fit_block(cull_block *block, unsigned count, cull_bounds *bounds, unsigned lane) {
  range along[3];
  range_start(&along[0]), range_start(&along[1]), range_start(&along[2]);
  CULL_UNROLLED for (unsigned first = 0; first < count; first += 4) {
    vec4 radius, reach, end;
    glm_vec4_negate_to(&block->extent[0][first], radius);
    CULL_UNROLLED for (int axis = 0; axis < 3; axis++) {
      glm_vec4_abs(&block->extent[axis][first], reach);
      glm_vec4_maxv(reach, radius, reach);
      glm_vec4_sub(&block->center[axis][first], reach, end);
      glm_vec4_minv(along[axis].least, end, along[axis].least);
      glm_vec4_add(&block->center[axis][first], reach, end);
      glm_vec4_maxv(along[axis].most, end, along[axis].most);
    }
  }
  vec4 low, high;
  corners_of(&along[0], &along[1], &along[2], low, high);
  set_padded(bounds, lane, low, high);
}

/* Returns whether it did. */
static bool widen_to_roam(cull_leaf *leaf, uint32_t block, cull_bounds *bounds) {
  const unsigned lane = block % CULL_BATCH_BLOCKS;
  float own = 0, whole = 0;
  for (int axis = 0; axis < 3; axis++) {
    own += bounds->rows[axis + 3][lane] - bounds->rows[axis][lane];
    whole += leaf->centers[1][axis] - leaf->centers[0][axis];
  }
  if (2 * own < whole) return false;
  vec3 longest = GLM_VEC3_ZERO_INIT, reach;
  for (uint32_t slot = block * CULL_LANES; slot < (block + 1) * CULL_LANES && slot < leaf->count;
       slot++) {
    cull_item item;
    cull_block_read(&leaf->columns.blocks[block], slot % CULL_LANES, &item);
    cull_item_reach(&item, reach);
    glm_vec3_maxv(longest, reach, longest);
  }
  vec4 low = GLM_VEC4_ZERO_INIT, high = GLM_VEC4_ZERO_INIT;
  glm_vec3_sub(leaf->centers[0], longest, low);
  glm_vec3_add(leaf->centers[1], longest, high);
  set_padded(bounds, lane, low, high);
  return true;
}

/* Also returns the sum of the boxes' sides. */
CULL_INLINE float merge_bounds(cull_bounds *bounds, vec3 box[2]) {
  range along[3];
  vec4 sides = GLM_VEC4_ZERO_INIT, side, low, high;
  CULL_UNROLLED for (int axis = 0; axis < 3; axis++) {
    glm_vec4_broadcast(box[0][axis], along[axis].least);
    glm_vec4_broadcast(box[1][axis], along[axis].most);
    CULL_UNROLLED for (int lane = 0; lane < CULL_LANES; lane += 4) {
      glm_vec4_minv(along[axis].least, &bounds->rows[axis][lane], along[axis].least);
      glm_vec4_maxv(along[axis].most, &bounds->rows[axis + 3][lane], along[axis].most);
      glm_vec4_maxv(&bounds->rows[axis + 3][lane], &bounds->rows[axis][lane], side);
      glm_vec4_subadd(side, &bounds->rows[axis][lane], sides);
    }
  }
  corners_of(&along[0], &along[1], &along[2], low, high);
  glm_vec3_copy(low, box[0]), glm_vec3_copy(high, box[1]);
  return (sides[0] + sides[1]) + (sides[2] + sides[3]);
}

void cull_bounds_merge(const cull_bounds *bounds, vec3 box[2]) {
  merge_bounds((cull_bounds *)bounds, box);
}

float cull_leaf_refit(cull_leaf *leaf, bool may_roam, vec3 box[2]) {
  CULL_ASSERT(leaf->count > 0);
  const cull_columns columns = leaf->columns;
  const uint32_t run = 1U << (leaf->stale_shift - 4), whole = leaf->count / CULL_LANES;
  const size_t batches = batches_for(leaf->count);
  leaf->roaming = 0;
  leaf->free_moves = FREE_MOVES;
  CULL_EACH_BIT (bit, leaf->stale) {
    for (uint32_t i = bit * run; i < (bit + 1) * run && i < batches * CULL_BATCH_BLOCKS; i++) {
      cull_bounds *bounds = &columns.bounds[i / CULL_BATCH_BLOCKS];
      if (i < whole) {
        fit_block(&columns.blocks[i], CULL_LANES, bounds, i % CULL_BATCH_BLOCKS);
      } else if (i * CULL_LANES < leaf->count) {
        pad_to_four(&columns.blocks[i], leaf->count % CULL_LANES);
        fit_block(&columns.blocks[i], leaf->count % CULL_LANES, bounds, i % CULL_BATCH_BLOCKS);
      } else {
        cull_bounds_unset(bounds, i % CULL_BATCH_BLOCKS);
        continue;
      }
      if (may_roam && run == 1 && leaf->moved[i] && widen_to_roam(leaf, i, bounds))
        leaf->roaming |= 1U << i;
    }
  }
  leaf->stale = 0;
  glm_aabb_invalidate(box);
  float sides = 0;
  for (size_t batch = 0; batch < batches; batch++)
    sides += merge_bounds(&columns.bounds[batch], box);
  return sides /
         ((box[1][0] - box[0][0]) + (box[1][1] - box[0][1]) + (box[1][2] - box[0][2]) + FLT_MIN);
}
