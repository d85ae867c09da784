/* Finds the vertices that are in one place. */
#ifndef CULL_MESH_WELD_H
#define CULL_MESH_WELD_H

#include "mesh.h"

/* Open addressing, at most half full. An entry is a vertex or a half-edge, whose key is looked up.
 */
typedef struct {
  uint32_t *entries; /* UINT32_MAX where there is none */
  size_t size;
} cull_corner_table;

/* With room for each corner of the triangles. Its entries are NULL when memory runs out. */
CULL_INLINE cull_corner_table cull_corner_table_create(cull_memory *memory,
                                                       cull_triangles triangles) {
  size_t size = (size_t)4 << cull_highest_bit((size_t)3 * triangles.triangle_count | 1);
  return (cull_corner_table){cull_memory_allocate(memory, size, sizeof(uint32_t)), size};
}

CULL_INLINE void cull_corner_table_free(cull_memory *memory, cull_corner_table table) {
  cull_memory_free(memory, table.entries, table.size, sizeof *table.entries);
}

CULL_INLINE void cull_corner_table_empty(cull_corner_table table) {
  memset(table.entries, 0xFF, table.size * sizeof *table.entries);
}

CULL_INLINE size_t cull_corner_table_home(cull_corner_table table, uint64_t key) {
  key = (key ^ key >> 32) * 0x9E3779B97F4A7C15U;
  return (size_t)((key ^ key >> 29) * 0xD6E8FEB86659FD93U >> 32) & (table.size - 1);
}

/* Makes each index that of the first vertex in its place. */
CULL_PRIVATE void cull_weld(cull_triangles triangles, cull_corner_table table);

#endif
