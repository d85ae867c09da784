/* An index of items by id: a list, a quadtree or an octree. A list is a tree that never splits.
 *
 * A call that fails leaves the items as they were. Queries rely only on each box holding what is
 * below it, never on an item being in its proper cell. So when memory runs out during a split, a
 * merge or a move, that tidying is skipped and the call succeeds. */
#ifndef CULL_INDEX_H
#define CULL_INDEX_H

#include "../geometry/volume.h"
#include "directory.h"
#include "node.h"
#include "placements.h"

#define CULL_DEFAULT_CAPACITY 256
#define CULL_DEFAULT_LAYERS 1U

/* The top node is not a part of space. Its branches hold these; ground.h has the reasons. */
enum {
  CULL_TREE_BRANCH,
  CULL_ALOFT_BRANCH,
  CULL_RETIRED_BRANCH, /* a tree on axes that no longer suit the data, being moved over bit by bit
                        */
  CULL_ROOT_COUNT,
  CULL_OUTLIER_BRANCH = CULL_OWN /* the items that do not fit floats */
};

typedef enum { CULL_ITEM_BOX, CULL_ITEM_SPHERE, CULL_ITEM_ORIENTED } cull_item_kind;

/* An item's shape in double, relative to the origin. Outliers are kept this way. For an oriented
 * box it is the box around that. */
typedef struct {
  cull_box box;
  cull_vec center, half_size; /* for a sphere, each half size is the radius */
  cull_item_kind kind;
} cull_shape;

/* An oriented box's three axes, as in cull_obb. */
typedef struct {
  vec3 axes[3];
} cull_orientation;

typedef struct {
  unsigned up_axis;
  float low, high;
  uint32_t changes_until_review, left_to_audit;
} cull_ground;

typedef struct {
  cull_vec origin;
  cull_axes axes; /* CULL_AXES_NONE makes a list */
  bool picks_axes;
  bool moves_by_corner; /* a move gives the least x and y, and not the centre */
  uint32_t capacity;
  unsigned max_depth;
} cull_index_options;

typedef struct {
  cull_vec position;
  uint32_t id;
} cull_move;

/* For whoever keeps something of each item's position. It is told of moves as they are applied. */
typedef struct {
  void (*note)(void *context, const cull_move *moves, size_t count);
  void *context;
} cull_move_observer;

typedef struct {
  cull_index_options options;
  const cull_kernel *kernel;
  cull_memory memory;
  cull_id_map directory;    /* of cull_location */
  cull_id_map orientations; /* of cull_orientation; apart, so that other items pay nothing */
  cull_id_map placements;   /* of cull_placement, for those of them that stand for a mesh */
  uint32_t hidden_count;    /* items on no layer */
  uint32_t peak_count;      /* since scratch memory was last given back */
  cull_ground ground;
  bool may_be_too_deep;
  cull_array outliers; /* of cull_shape, slot for slot with the outlier leaf */
  cull_array staging;  /* of float, kept between bulk updates */
  cull_array strays;   /* of uint32_t, likewise */
  cull_array moves;    /* of cull_move, not yet applied */
  cull_move_observer observer;
  uint64_t sort_credit; /* see settle.h */
  uint32_t settle_count;
  cull_node top;
} cull_index;

/* `ledger` is kept in step with what the index allocates, and must outlive it. */
CULL_PRIVATE void cull_index_init(cull_index *index, const cull_index_options *options,
                                  const cull_kernel *kernel, cull_ledger *ledger);
/* Frees all that the index holds. It is then empty, and still usable. */
CULL_PRIVATE void cull_index_clear(cull_index *index);
/* For one that was allocated, aligned, from `memory`. It may be NULL. */
CULL_PRIVATE void cull_index_destroy(cull_index *index, cull_memory *memory);

CULL_INLINE uint32_t cull_index_count(const cull_index *index) {
  return index->directory.count;
}

CULL_INLINE bool cull_index_has(const cull_index *index, uint32_t id) {
  return cull_directory_find(&index->directory, id) != NULL;
}

/* Whether a leaf of this many has its items in order. A list is there to be tested item by item. */
CULL_INLINE bool cull_index_sorts(const cull_index *index, uint32_t count) {
  return index->options.axes != CULL_AXES_NONE && count <= CULL_MAX_SORTED;
}

/* The id must be new. The shape is a box, a sphere, or an oriented box that fits floats. */
CULL_PRIVATE cull_status cull_index_add(cull_index *index, uint32_t id, const cull_volume *shape,
                                        uint32_t layers);
/* `layers` may be NULL, to keep them. */
CULL_PRIVATE cull_status cull_index_update(cull_index *index, uint32_t id, const cull_volume *shape,
                                           const uint32_t *layers);
/* Adds or updates an item whose oriented box is that of a mesh under this matrix. Any other change
 * of its shape drops the mesh. A move leaves the matrix as it is, for its reader to correct. */
CULL_PRIVATE cull_status cull_index_place_mesh(cull_index *index, uint32_t id,
                                               const cull_volume *box, cull_shared *mesh,
                                               const cull_matrix *matrix, const uint32_t *layers);
CULL_PRIVATE cull_status cull_index_set_layers(cull_index *index, uint32_t id, uint32_t layers);
/* Returns whether it was there. Never fails. */
CULL_PRIVATE bool cull_index_remove(cull_index *index, uint32_t id);
/* The stored shape in world space. False if the item is not there. */
CULL_PRIVATE bool cull_index_get(cull_index *index, uint32_t id, cull_volume *shape,
                                 uint32_t *layers);
/* A box around all the items, relative to the origin. The index must be settled. */
CULL_PRIVATE cull_box cull_index_bounds(const cull_index *index);

/* NULL, or which invariant is broken. For tests. */
CULL_PRIVATE const char *cull_index_validate(const cull_index *index);

#endif
