/* The hot loops: sixteen boxes or items at a time, in float.
 *
 * A kernel decides only what lies beyond rounding, and marks the rest as unsure, for its caller to
 * settle in double. Whatever else shows in a result, such as the verdict on a node or a sort key,
 * is computed without fused multiply-add. So every kernel gives the same items in the same order.
 */
#ifndef CULL_KERNEL_H
#define CULL_KERNEL_H

#include "../geometry/frustum.h"
#include "depth.h"

/* A lane is a position in a block, and a set of lanes is a bit mask. */
#define CULL_LANES 16
#define CULL_ALL_LANES 0xFFFFU
/* The most blocks that one call takes: as many as one cull_bounds has boxes for. */
#define CULL_BATCH_BLOCKS CULL_LANES
#define CULL_BATCH_ITEMS 256
/* Stored floats stay below this, so that no sum of them overflows. */
#define CULL_FLOAT_RANGE 1e30
/* Above the first a square overflows, and below the second it loses its precision. */
#define CULL_SQUARE_RANGE 1e18F
#define CULL_SQUARE_FLOOR 1e-18F
/* A kernel's rounding, plus the padding of stored shapes, as a share of an item's coordinates. */
#define CULL_KERNEL_SLACK 0x1p-19F

CULL_INLINE unsigned cull_first_lanes(unsigned count) {
  return (1U << (count < CULL_LANES ? count : CULL_LANES)) - 1;
}

/* Sixteen items, as centres and half sizes. Sign bits tell the kinds apart: a sphere has minus its
 * radius in extent[0] and zero in the other two, and the box around an oriented box has extent[2]
 * negated. */
typedef struct {
  float center[3][CULL_LANES];
  float extent[3][CULL_LANES];
} cull_block;

CULL_INLINE bool cull_extent_is_sphere(const float *extent) {
  return signbit(extent[0]) != 0;
}

CULL_INLINE bool cull_extent_is_oriented(const float *extent) {
  return signbit(extent[2]) != 0;
}

CULL_INLINE bool cull_block_is_oriented(const cull_block *block, unsigned lane) {
  return cull_extent_is_oriented((const float[]){0, 0, block->extent[2][lane]});
}

/* Sixteen boxes: three rows of minima, then three of maxima. They must be padded by more than
 * CULL_KERNEL_SLACK around their items; rounding is monotonic, so that covers the box as well. */
typedef struct {
  float rows[6][CULL_LANES];
} cull_bounds;

/* Items, as parallel arrays that reach to a multiple of CULL_LANES. */
typedef struct {
  uint32_t *ids;
  cull_block *blocks;
  uint32_t *layers;
  cull_bounds *bounds; /* one for each batch, with a box around each of its blocks */
} cull_columns;

/* The columns from a later batch on. */
CULL_INLINE cull_columns cull_columns_from(const cull_columns *columns, size_t batch) {
  return (cull_columns){columns->ids + batch * CULL_BATCH_ITEMS,
                        columns->blocks + batch * CULL_BATCH_BLOCKS,
                        columns->layers + batch * CULL_BATCH_ITEMS, columns->bounds + batch};
}

/* Up to CULL_BATCH_BLOCKS blocks in a row. */
typedef struct {
  cull_columns columns;
  unsigned open;   /* a bit for each block that is to be looked at */
  float magnitude; /* at least |x| + |y| + |z|, for any point of any of the items */
  bool may_be_oriented, may_be_spheres;
  bool is_unordered; /* as in a list, so that few are near any plane */
} cull_blocks;

/* A set of items in a batch: the lanes of each block. */
typedef struct {
  uint16_t lanes[CULL_BATCH_BLOCKS];
} cull_selection;

/* Empties all but these blocks. */
CULL_INLINE void cull_select_blocks(cull_selection *selection, unsigned blocks) {
  static const uint16_t bits[CULL_BATCH_BLOCKS] = {1,   2,   4,    8,    16,   32,   64,    128,
                                                   256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
  const uint16_t mask = (uint16_t)blocks;
  for (int i = 0; i < CULL_BATCH_BLOCKS; i++)
    selection->lanes[i] &= (bits[i] & mask) ? UINT16_MAX : 0;
}

/* The first `count` items, which is above 0; or a whole batch. */
CULL_INLINE void cull_select_first(cull_selection *selection, uint32_t count) {
  static const int16_t blocks[CULL_BATCH_BLOCKS] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                    8, 9, 10, 11, 12, 13, 14, 15};
  const int16_t whole =
      (int16_t)((count < CULL_BATCH_ITEMS ? count : CULL_BATCH_ITEMS) / CULL_LANES);
  const uint16_t rest = (uint16_t)cull_first_lanes(count % CULL_LANES);
  for (int i = 0; i < CULL_BATCH_BLOCKS; i++)
    selection->lanes[i] =
        (uint16_t)((blocks[i] < whole ? CULL_ALL_LANES : 0) | (blocks[i] == whole ? rest : 0));
}

/* The boxes that may reach a volume, and those of them that are surely inside it. */
typedef struct {
  unsigned reaching, inside;
} cull_overlap;

typedef struct {
  float normal[3], offset;
  float size[3];                        /* of the normal's components */
  uint8_t along_row[3], against_row[3]; /* the rows of cull_bounds with the p- and n-vertex */
} cull_kernel_plane;

typedef struct {
  float slack; /* the rounding of the planes themselves */
  cull_kernel_plane at[CULL_MAX_PLANES];
} cull_kernel_planes;

#define CULL_OUTLINE_CAPACITY 128

/* A frustum's planes and their mixes (see mix.h), side by side: a box that reaches them all is
 * visible. */
typedef struct {
  unsigned count; /* a multiple of CULL_LANES */
  float normal[3][CULL_OUTLINE_CAPACITY], offset[CULL_OUTLINE_CAPACITY];
} cull_outline;

/* The tests other than planes. An item passes if it is: */
typedef enum {
  CULL_TEST_SPHERE, /* within `reach` of `point` */
  CULL_TEST_BOX,    /* in the box from `point` to `vector` */
  CULL_TEST_CONE,   /* in the cone from `point` along `vector`, as long as `reach` */
  CULL_TEST_SIZE,   /* at least vector . centre + reach in radius */
  CULL_TEST_COUNT
} cull_test_kind;

typedef struct {
  float point[3], vector[3], reach;
  float sine, cosine; /* of a cone's half-angle */
  float slack;        /* the rounding of the numbers above */
  float gain;         /* the length of a size test's `vector` */
} cull_test;

/* What a search for the nearest item measures from: a cull_test's `point`, or the ray from there.
 * `vector` is then 1 / its direction. It ends at `reach`. */
typedef enum { CULL_FROM_POINT, CULL_ALONG_RAY } cull_probe_kind;

/* A sort key: the centre's distance from `point` or its depth along `direction`, times `sign`. */
typedef struct {
  bool by_depth;
  float point[3], direction[3], sign;
} cull_key_rule;

/* A symmetric view from the origin as the radar test sees it; each pair is for width and height. */
typedef struct {
  float forward[3], across[2][3];
  float tangent[2], secant[2], outer_offset[2], inner_offset[2];
  float near_distance, far_distance;
} cull_radar;

/* Some of a batch's items, packed side by side. */
typedef struct {
  float center[3][(CULL_BATCH_BLOCKS + 1) * CULL_LANES],
      extent[3][(CULL_BATCH_BLOCKS + 1) * CULL_LANES];
  uint32_t slots[(CULL_BATCH_BLOCKS + 1) * CULL_LANES];
} cull_unseen;

/* Where a gathering test writes. Each pointer moves on past what was written. */
typedef struct {
  uint32_t *ids;   /* of the items that surely pass */
  uint8_t *doubts; /* the slots of those that may */
} cull_gathered;

struct cull_bvh_walk;

typedef struct {
  const char *name;

  /* `planes` has a bit for each plane to test. cut[i] gets those of the `lanes` that plane i may
   * cut. */
  cull_overlap (*bounds_in_planes)(const cull_kernel_planes *all, uint64_t planes,
                                   const cull_bounds *bounds, unsigned lanes, uint16_t *cut);
  /* There is none for size. */
  cull_overlap (*test_bounds[CULL_TEST_COUNT])(const cull_test *test, const cull_bounds *bounds);

  /* These drop from `kept` the items that surely fail. They return a bit for each block with items
   * that may fail, and set those blocks' lanes in `unsure`. `cut` is as bounds_in_planes left it
   * for the blocks, or NULL. */
  uint32_t (*items_in_planes)(const cull_kernel_planes *all, uint64_t planes, const uint16_t *cut,
                              const cull_blocks *items, cull_selection *kept,
                              cull_selection *unsure);
  uint32_t (*test_items[CULL_TEST_COUNT])(const cull_test *test, const cull_blocks *items,
                                          cull_selection *kept, cull_selection *unsure);
  /* For a sphere or a box, all in one: the first `count` items of a batch, whose magnitude is below
   * CULL_SQUARE_RANGE. Nothing is fused, so every kernel has the same doubts. `layers` may be NULL.
   */
  void (*gather[2])(const cull_test *test, const cull_blocks *items, unsigned count,
                    const uint32_t *layers, cull_gathered *out);
  /* Settles what it can of the unsure items in these blocks. */
  void (*items_in_outline)(const cull_outline *outline, float slack, const cull_blocks *items,
                           uint32_t blocks, cull_selection *kept, cull_selection *unsure);
  void (*items_on_layers)(uint32_t layers, const cull_blocks *items, cull_selection *kept);

  /* For each cull_probe_kind: those of sixteen boxes or items that may be within reach. `entries`
   * gets how near each is, or a little less. */
  unsigned (*probe_bounds[2])(const cull_test *test, const cull_bounds *bounds, float *entries);
  unsigned (*probe_items[2])(const cull_test *test, const cull_block *block, float *entries);
  /* The next leaf whose box the walk's line enters, about in order; 0 after the last. */
  uint32_t (*next_leaf)(struct cull_bvh_walk *walk);

  /* These write, return the new end, and may scribble on CULL_LANES entries past it. */
  uint32_t *(*write_ids)(const cull_blocks *items, const cull_selection *kept, uint32_t *out);
  /* All of the ids in each of the `leaves`, a bit mask over the two arrays. */
  uint32_t *(*copy_ids)(const cull_columns *columns, const uint32_t *counts, unsigned leaves,
                        uint32_t *out);
  /* Writes as write_ids does. False if a distance is too small or large for cull_key_is_precise. */
  bool (*write_keys)(const cull_key_rule *rule, const cull_blocks *items,
                     const cull_selection *kept, float *out);

  /* For the strategies, whose shapes are already grown to cover rounding. */

  /* Copies items relative to `eye`, as the boxes and the spheres around them, grown by `slack` of
   * their coordinates. Returns the lanes that are within CULL_SQUARE_RANGE. */
  unsigned (*describe)(const cull_block *items, const float *eye, float slack, cull_block *boxes,
                       cull_block *spheres);
  /* Whether the distance of the centre plus, and minus, size . extent is 0 or more. */
  cull_overlap (*sides_of_plane)(const cull_kernel_plane *plane, const cull_block *block);
  /* The radar test's three steps: depth, height and width. */
  void (*radar)(const cull_radar *radar, const cull_block *spheres, cull_overlap *steps);

  /* For occlusion. */

  void (*clear_depths)(const cull_depth_buffer *buffer);
  /* False if the polygon was hidden already. */
  bool (*draw_polygon)(const cull_depth_buffer *buffer, const cull_seams *seams,
                       cull_notebook *notebook, const cull_raster_polygon *polygon);
  /* Returns the pixels of a tile whose four corners are covered by pieces well in front of them,
   * and gives those pieces. */
  unsigned (*find_leaks)(const cull_depth_buffer *buffer, const cull_notebook *notebook,
                         const char *pieces, uint32_t tile, cull_layers *layers);
  bool (*polygon_shows)(const cull_depth_buffer *buffer, const cull_raster_polygon *polygon);
  /* Packs the kept items that one quick probe does not find to show, and returns how many those
   * are. */
  unsigned (*gather_unseen)(const cull_projector *projector, const cull_depth_buffer *buffer,
                            const cull_blocks *items, const cull_selection *kept,
                            cull_unseen *unseen);
  /* Those of the lanes that show at a corner. */
  unsigned (*showing_corners)(const cull_projector *projector, const cull_depth_buffer *buffer,
                              const cull_block *items, unsigned lanes);
  void (*project)(const cull_projector *projector, const cull_block *boxes,
                  cull_pictures *pictures);
  /* Those of the lanes whose whole rectangle is nearer in the buffer than they are. */
  unsigned (*hidden_pictures)(const cull_depth_buffer *buffer, const cull_pictures *pictures,
                              unsigned lanes);
} cull_kernel;

CULL_INLINE bool cull_key_is_precise(float distance) {
  return fabsf(distance) >= 1e3F * CULL_SQUARE_FLOOR && fabsf(distance) <= CULL_SQUARE_RANGE;
}

/* The kernel of that name, or the best when it is NULL. NULL if this processor has none such. */
CULL_PRIVATE const cull_kernel *cull_kernel_find(const char *name);
/* This processor's kernels, best first; NULL past the last. */
CULL_PRIVATE const cull_kernel *cull_kernel_at(int position);

#endif
