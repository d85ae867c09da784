/* The cells of a quadtree or octree, fixed in space so that no tree needs the world's size.
 *
 * Each coordinate becomes a 64-bit key. The keys' bits, interleaved over the axes that the tree
 * splits, form one long Morton code (Morton, "A Computer Oriented Geodetic Data Base and a New
 * Technique in File Sequencing", 1966), and a node at level n chooses among its sixteen cells by
 * bits 4n to 4n + 3 of it, counting from the first level above CULL_ID_LEVELS.
 *
 * Two kinds of node part what position cannot. Items on one spot, such as a parked pool, go by
 * their ids, so that no leaf grows long enough to stall a call. Large items go first by their
 * longest side, since wires along x and wires along z would make every leaf a square. */
#ifndef CULL_GRID_H
#define CULL_GRID_H

#include "../geometry/base.h"

#include <math.h>
#include <string.h>

/* Above the level of any cell. */
#define CULL_TOP_LEVEL (50 + CULL_ID_LEVELS)
#define CULL_ID_LEVELS 5

typedef enum { CULL_BY_POSITION, CULL_BY_ID, CULL_BY_LONGEST_SIDE } cull_split;

typedef struct {
  uint64_t at[3];
} cull_key;

/* Bit 0, 1 and 2 for x, y and z. */
typedef enum {
  CULL_AXES_NONE = 0,
  CULL_AXES_XY = 3,
  CULL_AXES_XZ = 5,
  CULL_AXES_YZ = 6,
  CULL_AXES_XYZ = 7
} cull_axes;

typedef struct {
  cull_key corner, fixed_bits; /* a key is inside if it matches the corner in the fixed bits */
  uint8_t axis[4], bit[4];     /* where each bit of a child cell's number comes from */
  uint8_t level, axes, split;
  bool takes_any_size;
  float large_reach; /* an item that reaches farther than this would bloat a child cell */
} cull_cell;

/* Steps of 2^-30 up to 2^31, and one step for each float beyond. Zero sits a third of the way into
 * its cell at every level, so a world around zero, or flat on it, is not cut there. */
CULL_INLINE uint64_t cull_key_along(float coordinate) {
  const uint64_t zero = 0x5555555555555555U;
  if (fabsf(coordinate) < 0x1p31F) return zero + (uint64_t)(int64_t)(coordinate * 0x1p30F);
  uint32_t bits;
  memcpy(&bits, &coordinate, sizeof bits);
  uint64_t distance = ((uint64_t)1 << 61) + ((uint64_t)((bits & 0x7FFFFFFF) - 0x4F000000) << 31);
  return coordinate < 0 ? zero - distance : zero + distance;
}

CULL_INLINE cull_key cull_key_of(const float *point) {
  return (cull_key){{cull_key_along(point[0]), cull_key_along(point[1]), cull_key_along(point[2])}};
}

CULL_INLINE bool cull_cell_holds(const cull_cell *cell, const cull_key *key) {
  uint64_t differing = 0;
  for (int axis = 0; axis < 3; axis++)
    differing |= (key->at[axis] ^ cell->corner.at[axis]) & cell->fixed_bits.at[axis];
  return differing == 0;
}

/* Which of the sixteen child cells the key falls in. */
CULL_INLINE unsigned cull_cell_child(const cull_cell *cell, const cull_key *key) {
  return (unsigned)((key->at[cell->axis[0]] >> cell->bit[0] & 1) |
                    (key->at[cell->axis[1]] >> cell->bit[1] & 1) << 1 |
                    (key->at[cell->axis[2]] >> cell->bit[2] & 1) << 2 |
                    (key->at[cell->axis[3]] >> cell->bit[3] & 1) << 3);
}

/* The same from a point, for when its key is not needed otherwise. */
CULL_INLINE unsigned cull_cell_child_at(const cull_cell *cell, const float *point) {
  return (unsigned)((cull_key_along(point[cell->axis[0]]) >> cell->bit[0] & 1) |
                    (cull_key_along(point[cell->axis[1]]) >> cell->bit[1] & 1) << 1 |
                    (cull_key_along(point[cell->axis[2]]) >> cell->bit[2] & 1) << 2 |
                    (cull_key_along(point[cell->axis[3]]) >> cell->bit[3] & 1) << 3);
}

/* For a cell that does not split by position. `extent` is as in cull_block. */
CULL_INLINE unsigned cull_cell_child_by_trait(const cull_cell *cell, uint32_t id,
                                              const float *extent) {
  if (cell->split == CULL_BY_ID)
    return id * 0x9E3779B9U >> (32 - 4 * (CULL_ID_LEVELS - cell->level)) & 15;
  for (unsigned axis = 0; axis < 3; axis++)
    if (extent[0] >= 0 &&
        fabsf(extent[axis]) > 2 * (fabsf(extent[(axis + 1) % 3]) + fabsf(extent[(axis + 2) % 3])))
      return 4 * axis;
  return 12;
}

/* `extent` is as in cull_block. */
CULL_INLINE bool cull_cell_finds_large(const cull_cell *cell, const float *extent) {
  float limit = cell->large_reach;
  return (-extent[0] > limit) | ((cell->axes & 1) & (extent[0] > limit)) |
         ((cell->axes >> 1 & 1) & (extent[1] > limit)) |
         (cell->axes >> 2 & (fabsf(extent[2]) > limit));
}

CULL_INLINE void cull_cell_take_any_size(cull_cell *cell) {
  cell->takes_any_size = true;
  cell->large_reach = INFINITY;
}

/* The smallest cell that holds both keys; one that splits by id, if they are the same. */
CULL_PRIVATE cull_cell cull_cell_around(cull_axes axes, const cull_key *a, const cull_key *b);

#endif
