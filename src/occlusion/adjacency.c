#include "adjacency.h"

/* Open addressing, at most half full. An entry is a vertex or a half-edge, and its key is looked
 * up. */
typedef struct {
  uint32_t *entries;
  size_t size;
} table;

static size_t home_of(table slots, uint64_t key) {
  key = (key ^ key >> 32) * 0x9E3779B97F4A7C15U;
  return (size_t)((key ^ key >> 29) * 0xD6E8FEB86659FD93U >> 32) & (slots.size - 1);
}

static void empty(table slots) {
  memset(slots.entries, 0xFF, slots.size * sizeof *slots.entries);
}

static uint32_t *edge_entry(table slots, const uint32_t *indices, uint32_t from, uint32_t to) {
  for (size_t at = home_of(slots, (uint64_t)from << 32 | to);; at = (at + 1) & (slots.size - 1)) {
    uint32_t edge = slots.entries[at];
    if (edge == CULL_NO_NEIGHBOR ||
        (indices[edge] == from && indices[cull_next_half_edge(edge)] == to))
      return &slots.entries[at];
  }
}

static void pair_open_edges(cull_triangles triangles, table slots, uint32_t *twins) {
  const uint32_t *indices = triangles.indices;
  empty(slots);
  for (uint32_t edge = 0; edge < 3 * triangles.triangle_count; edge++) {
    if (twins[edge] != CULL_NO_NEIGHBOR) continue;
    uint32_t from = indices[edge], to = indices[cull_next_half_edge(edge)];
    uint32_t other = *edge_entry(slots, indices, to, from);
    if (other != CULL_NO_NEIGHBOR && twins[other] == CULL_NO_NEIGHBOR) {
      twins[edge] = other;
      twins[other] = edge;
    } else {
      *edge_entry(slots, indices, from, to) = edge;
    }
  }
}

static uint32_t first_in_place(table slots, const cull_vec *vertices, uint32_t vertex) {
  /* Adding zero makes -0 equal to 0. */
  cull_vec place = cull_vec_add(vertices[vertex], cull_vec_all(0));
  uint64_t bits[3], key = 0;
  memcpy(bits, place.at, sizeof bits);
  for (int axis = 0; axis < 3; axis++)
    key = (key ^ bits[axis] ^ bits[axis] >> 32) * 0xD6E8FEB86659FD93U + (key >> 31);
  for (size_t at = home_of(slots, key);; at = (at + 1) & (slots.size - 1)) {
    if (slots.entries[at] == CULL_NO_NEIGHBOR) slots.entries[at] = vertex;
    if (cull_vec_magnitude(cull_vec_sub(vertices[slots.entries[at]], place)) == 0)
      return slots.entries[at];
  }
}

bool cull_find_twins(cull_triangles triangles, cull_memory *memory, uint32_t *twins) {
  size_t edge_count = (size_t)3 * triangles.triangle_count;
  table slots = {NULL, (size_t)4 << cull_highest_bit(edge_count | 1)};
  slots.entries = cull_memory_allocate(memory, slots.size, sizeof *slots.entries);
  if (!slots.entries) return false;
  memset(twins, 0xFF, edge_count * sizeof *twins);
  pair_open_edges(triangles, slots, twins);
  empty(slots);
  for (size_t i = 0; i < edge_count; i++)
    triangles.indices[i] = first_in_place(slots, triangles.vertices, triangles.indices[i]);
  pair_open_edges(triangles, slots, twins);
  cull_memory_free(memory, slots.entries, slots.size, sizeof *slots.entries);
  return true;
}
