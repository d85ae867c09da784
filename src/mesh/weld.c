#include "weld.h"

static uint32_t first_in_place(cull_corner_table slots, const cull_vec *vertices, uint32_t vertex) {
  /* Adding zero makes -0 equal to 0. */
  cull_vec place = cull_vec_add(vertices[vertex], cull_vec_all(0));
  uint64_t bits[3], key = 0;
  memcpy(bits, place.at, sizeof bits);
  for (int axis = 0; axis < 3; axis++)
    key = (key ^ bits[axis] ^ bits[axis] >> 32) * 0xD6E8FEB86659FD93U + (key >> 31);
  for (size_t at = cull_corner_table_home(slots, key);; at = (at + 1) & (slots.size - 1)) {
    if (slots.entries[at] == UINT32_MAX) slots.entries[at] = vertex;
    if (cull_vec_magnitude(cull_vec_sub(vertices[slots.entries[at]], place)) == 0)
      return slots.entries[at];
  }
}

void cull_weld(cull_triangles triangles, cull_corner_table table) {
  cull_corner_table_empty(table);
  for (size_t i = 0; i < (size_t)3 * triangles.triangle_count; i++)
    triangles.indices[i] = first_in_place(table, triangles.vertices, triangles.indices[i]);
}
