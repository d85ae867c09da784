#include "leaf.h"

#include <string.h>

/* A leaf of up to this many is quick enough to go over in any one call. */
#define FEW_ITEMS 1024
#define SLOT_BYTES (sizeof(cull_block) / CULL_LANES + 2 * sizeof(uint32_t))

static uint32_t whole_blocks(uint32_t slots) {
  return (slots + CULL_LANES - 1) / CULL_LANES * CULL_LANES;
}

static void free_storage(cull_memory *memory, cull_leaf *leaf) {
  cull_memory_free_aligned(memory, leaf->columns.ids, leaf->capacity * SLOT_BYTES);
}

static bool resize(cull_memory *memory, cull_leaf *leaf, uint32_t slots) {
  uint32_t capacity = whole_blocks(slots), used = whole_blocks(leaf->count);
  if ((uint64_t)capacity * SLOT_BYTES > SIZE_MAX / 2) return false;
  uint32_t *ids = cull_memory_allocate_aligned(memory, capacity * SLOT_BYTES);
  if (!ids) return false;
  cull_block *blocks = (cull_block *)(ids + capacity);
  uint32_t *layers = (uint32_t *)(blocks + capacity / CULL_LANES);
  if (used) {
    memcpy(ids, leaf->columns.ids, used * sizeof *ids);
    memcpy(blocks, leaf->columns.blocks, used / CULL_LANES * sizeof *blocks);
    memcpy(layers, leaf->columns.layers, used * sizeof *layers);
  }
  free_storage(memory, leaf);
  leaf->columns = (cull_columns){ids, blocks, layers};
  leaf->capacity = capacity;
  return true;
}

cull_leaf *cull_leaf_create(cull_memory *memory, uint32_t capacity) {
  cull_leaf *leaf = cull_memory_allocate_zeroed(memory, 1, sizeof *leaf);
  if (!leaf) return NULL;
  glm_aabb_invalidate(leaf->centers);
  leaf->summary = CULL_EMPTY_SUMMARY;
  if (resize(memory, leaf, capacity)) return leaf;
  cull_leaf_free(memory, leaf);
  return NULL;
}

void cull_leaf_free(cull_memory *memory, cull_leaf *leaf) {
  if (!leaf) return;
  free_storage(memory, leaf);
  cull_memory_free(memory, leaf, 1, sizeof *leaf);
}

bool cull_leaf_reserve(cull_memory *memory, cull_leaf *leaf, uint32_t extra) {
  if (leaf->capacity - leaf->count >= extra) return true;
  uint32_t roomy = leaf->count + leaf->count / 4, needed = leaf->count + extra;
  return resize(memory, leaf, needed > roomy ? needed : roomy);
}

void cull_leaf_trim(cull_memory *memory, cull_leaf *leaf) {
  if (leaf->capacity > leaf->count + leaf->count / 2 + 2 * CULL_LANES)
    resize(memory, leaf, leaf->count + leaf->count / 8 + 1);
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
  cull_leaf_write(leaf, slot, item);
}

bool cull_leaf_include(cull_leaf *leaf, const cull_item *item) {
  vec3 reach, center = {item->center[0], item->center[1], item->center[2]};
  float size = glm_vec3_norm2((float *)item->extent);
  bool grows =
      cull_summary_include(&leaf->summary, &(cull_summary){size, size, item->layers, item->layers});
  cull_item_reach(item, reach);
  glm_vec3_maxv(reach, leaf->reach, reach);
  if (cull_leaf_covers(leaf, center) && glm_vec3_eqv(reach, leaf->reach)) return grows;
  glm_vec3_copy(reach, leaf->reach);
  glm_vec3_minv(leaf->centers[0], center, leaf->centers[0]);
  glm_vec3_maxv(leaf->centers[1], center, leaf->centers[1]);
  return true;
}

static int widest_axis(const cull_leaf *leaf, float *width) {
  vec3 widths;
  glm_vec3_sub((float *)leaf->centers[1], (float *)leaf->centers[0], widths);
  *width = glm_vec3_max(widths);
  return *width == widths[0] ? 0 : *width == widths[1] ? 1 : 2;
}

bool cull_leaf_rests_on(const cull_leaf *leaf, const cull_item *item) {
  if (leaf->count > FEW_ITEMS) return false;
  float width;
  int axis = widest_axis(leaf, &width);
  vec3 reach;
  cull_item_reach(item, reach);
  float at = item->center[axis], longest = glm_vec3_max(reach);
  return (width > 0 && (at == leaf->centers[0][axis] || at == leaf->centers[1][axis])) ||
         (longest > width && longest == glm_vec3_max((float *)leaf->reach));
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

/* Repeats the last item up to a multiple of four, so that the loops below need no odd end. */
static void pad_to_four(cull_leaf *leaf) {
  cull_item last = cull_leaf_read(leaf, leaf->count - 1);
  for (uint32_t slot = leaf->count; slot % 4; slot++) cull_leaf_write(leaf, slot, &last);
}

void cull_leaf_tighten_centers(cull_leaf *leaf) {
  CULL_ASSERT(leaf->count > 0);
  pad_to_four(leaf);
  range x, y, z;
  range_start(&x), range_start(&y), range_start(&z);
  for (uint32_t slot = 0; slot < leaf->count; slot += 4) {
    float(*rows)[CULL_LANES] = leaf->columns.blocks[slot / CULL_LANES].center;
    range_include(&x, &rows[0][slot % CULL_LANES]);
    range_include(&y, &rows[1][slot % CULL_LANES]);
    range_include(&z, &rows[2][slot % CULL_LANES]);
  }
  glm_vec3_copy((vec3){glm_vec4_min(x.least), glm_vec4_min(y.least), glm_vec4_min(z.least)},
                leaf->centers[0]);
  glm_vec3_copy((vec3){glm_vec4_max(x.most), glm_vec4_max(y.most), glm_vec4_max(z.most)},
                leaf->centers[1]);
  /* One item that crosses a small leaf is enough. In a long one, the cost is spread over many. */
  float width;
  widest_axis(leaf, &width);
  leaf->drift_left = width * (leaf->count <= FEW_ITEMS ? 0.75F : (float)leaf->count / 256);
}

void cull_leaf_tighten(cull_leaf *leaf) {
  cull_leaf_tighten_centers(leaf);
  range x, y, z, sizes;
  range_start(&x), range_start(&y), range_start(&z), range_start(&sizes);
  uint32_t any[4] = {0}, lacking[4] = {0};
  for (uint32_t slot = 0; slot < leaf->count; slot += 4) {
    float(*rows)[CULL_LANES] = leaf->columns.blocks[slot / CULL_LANES].extent;
    float *width = &rows[0][slot % CULL_LANES], *height = &rows[1][slot % CULL_LANES],
          *depth = &rows[2][slot % CULL_LANES];
    vec4 size;
    glm_vec4_mul(width, width, size);
    glm_vec4_muladd(height, height, size);
    glm_vec4_muladd(depth, depth, size);
    range_include(&x, width), range_include(&y, height), range_include(&z, depth);
    range_include(&sizes, size);
    const uint32_t *layers = leaf->columns.layers + slot;
    for (int i = 0; i < 4; i++) any[i] |= layers[i], lacking[i] |= ~layers[i];
  }
  float radius = glm_max(-glm_vec4_min(x.least), 0);
  vec3 halves = {glm_vec4_max(x.most), glm_vec4_max(y.most),
                 glm_max(glm_vec4_max(z.most), -glm_vec4_min(z.least))};
  glm_vec3_maxv(halves, (vec3){radius, radius, radius}, leaf->reach);
  leaf->summary = (cull_summary){glm_vec4_min(sizes.least), glm_vec4_max(sizes.most),
                                 any[0] | any[1] | any[2] | any[3],
                                 ~(lacking[0] | lacking[1] | lacking[2] | lacking[3])};
  leaf->churn = 0;
}

void cull_leaf_box(const cull_leaf *leaf, vec3 box[2]) {
  float magnitude = 0;
  for (int axis = 0; axis < 3; axis++)
    magnitude += glm_max(-leaf->centers[0][axis], leaf->centers[1][axis]) + leaf->reach[axis];
  float padding = 2 * CULL_KERNEL_SLACK * magnitude;
  for (int axis = 0; axis < 3; axis++) {
    box[0][axis] = leaf->centers[0][axis] - (leaf->reach[axis] + padding);
    box[1][axis] = leaf->centers[1][axis] + (leaf->reach[axis] + padding);
  }
}
