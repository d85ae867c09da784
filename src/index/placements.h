/* Meshes under matrices, by id. This layer knows of a mesh only that it is shared. */
#ifndef CULL_INDEX_PLACEMENTS_H
#define CULL_INDEX_PLACEMENTS_H

#include "../geometry/matrix.h"
#include "id_map.h"

#include <string.h>

/* The first member of a mesh. */
typedef struct cull_shared {
  size_t references, bytes;
  bool is_counted; /* while the bytes of several are added up */
  void (*destroy)(struct cull_shared *shared);
} cull_shared;

CULL_INLINE void cull_shared_release(cull_shared *shared) {
  CULL_ASSERT(shared->references > 0);
  if (--shared->references == 0) shared->destroy(shared);
}

/* A value in a cull_id_map. It holds a reference to its mesh, which is NULL only between reserving
 * and setting. */
#pragma pack(push, 4)
typedef struct {
  cull_shared *mesh;
  double matrix[12]; /* the first three rows of a cull_matrix */
} cull_placement;
#pragma pack(pop)

/* Leaves the last row alone. */
CULL_INLINE void cull_placement_matrix(const cull_placement *placement, cull_matrix *matrix) {
  memcpy(matrix, (const char *)placement + offsetof(cull_placement, matrix),
         sizeof placement->matrix);
}

CULL_PRIVATE void cull_placement_set(cull_placement *placement, cull_shared *mesh,
                                     const cull_matrix *matrix);
/* The id's placement, or a new one without a mesh. NULL when memory runs out. */
CULL_PRIVATE cull_placement *cull_placements_reserve(cull_id_map *placements, cull_memory *memory,
                                                     uint32_t id);
/* Returns whether the id had one. */
CULL_PRIVATE bool cull_placements_drop(cull_id_map *placements, cull_memory *memory, uint32_t id);
/* Drops it if it was reserved and not set. */
CULL_PRIVATE void cull_placements_cancel(cull_id_map *placements, cull_memory *memory, uint32_t id);
CULL_PRIVATE void cull_placements_free(cull_id_map *placements, cull_memory *memory);
/* Of their meshes, each once. */
CULL_PRIVATE size_t cull_placements_mesh_bytes(const cull_id_map *placements);

#endif
