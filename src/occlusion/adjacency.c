#include "adjacency.h"

#include "../mesh/weld.h"

static uint32_t *edge_entry(cull_corner_table slots, const uint32_t *indices, uint32_t from,
                            uint32_t to) {
  for (size_t at = cull_corner_table_home(slots, (uint64_t)from << 32 | to);;
       at = (at + 1) & (slots.size - 1)) {
    uint32_t edge = slots.entries[at];
    if (edge == CULL_NO_NEIGHBOR ||
        (indices[edge] == from && indices[cull_next_half_edge(edge)] == to))
      return &slots.entries[at];
  }
}

/* As a triangle and its reversed copy are. They never face the same way, so they make no seam. */
static bool are_back_to_back(cull_triangles triangles, uint32_t edge, uint32_t other) {
  return triangles.indices[cull_next_half_edge(cull_next_half_edge(edge))] ==
         triangles.indices[cull_next_half_edge(cull_next_half_edge(other))];
}

static void pair_open_edges(cull_triangles triangles, cull_corner_table slots, uint32_t *twins) {
  const uint32_t *indices = triangles.indices;
  cull_corner_table_empty(slots);
  for (uint32_t edge = 0; edge < 3 * triangles.triangle_count; edge++) {
    if (twins[edge] != CULL_NO_NEIGHBOR) continue;
    uint32_t from = indices[edge], to = indices[cull_next_half_edge(edge)];
    uint32_t other = *edge_entry(slots, indices, to, from);
    if (other != CULL_NO_NEIGHBOR && twins[other] == CULL_NO_NEIGHBOR &&
        !are_back_to_back(triangles, edge, other)) {
      twins[edge] = other;
      twins[other] = edge;
    } else {
      *edge_entry(slots, indices, from, to) = edge;
    }
  }
}

bool cull_find_twins(cull_triangles triangles, cull_memory *memory, uint32_t *twins) {
  cull_corner_table slots = cull_corner_table_create(memory, triangles);
  if (!slots.entries) return false;
  memset(twins, 0xFF, (size_t)3 * triangles.triangle_count * sizeof *twins);
  pair_open_edges(triangles, slots, twins);
  cull_weld(triangles, slots);
  pair_open_edges(triangles, slots, twins);
  cull_corner_table_free(memory, slots);
  return true;
}
