#include "solids.h"

const uint8_t cull_box_faces[6][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                      {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};

static uint32_t *add_quad(uint32_t *indices, uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
  const uint32_t both[6] = {a, b, c, a, c, d};
  memcpy(indices, both, sizeof both);
  return indices + 6;
}

void cull_box_triangles(const cull_obb *box, cull_vec vertices[8], uint32_t indices[36]) {
  bool is_mirrored = cull_vec_dot(box->axes[0], cull_vec_cross(box->axes[1], box->axes[2])) < 0;
  for (int i = 0; i < 8; i++) vertices[i] = cull_obb_corner(box, i ^ is_mirrored);
  for (int face = 0; face < 6; face++) {
    const uint8_t *corners = cull_box_faces[face];
    indices = add_quad(indices, corners[0], corners[1], corners[2], corners[3]);
  }
}

static size_t kept_at(size_t which, uint32_t count, uint32_t step) {
  return which * step < count ? which * step : count - 1;
}

/* The most that a coarse cell's bilinear surface rises above any height in it. */
static double overshoot(const cull_terrain *terrain, size_t column, size_t row) {
  size_t left = kept_at(column, terrain->columns, terrain->step),
         right = kept_at(column + 1, terrain->columns, terrain->step);
  size_t top = kept_at(row, terrain->rows, terrain->step),
         bottom = kept_at(row + 1, terrain->rows, terrain->step);
  const double *first = terrain->heights + top * terrain->columns,
               *last = terrain->heights + bottom * terrain->columns;
  double most = 0;
  for (size_t z = top; z <= bottom; z++) {
    double down = (double)(z - top) / (double)(bottom - top);
    double start = first[left] * (1 - down) + last[left] * down,
           end = first[right] * (1 - down) + last[right] * down;
    for (size_t x = left; x <= right; x++) {
      double across = (double)(x - left) / (double)(right - left);
      most = cull_max(most, start * (1 - across) + end * across -
                                terrain->heights[z * terrain->columns + x]);
    }
  }
  return most;
}

/* Each vertex sinks by the worst overshoot around it, and each cell is cut along its lower
 * diagonal. That makes the cell convex from below, so it stays under the true ground however a game
 * cuts that up. */
uint32_t cull_terrain_triangles(const cull_terrain *terrain, cull_vec *vertices,
                                uint32_t *indices) {
  CULL_ASSERT(terrain->columns >= 2 && terrain->rows >= 2 && terrain->step >= 1);
  uint32_t columns = cull_terrain_kept(terrain->columns, terrain->step),
           rows = cull_terrain_kept(terrain->rows, terrain->step);
  for (size_t i = 0; i < (size_t)rows * columns; i++) vertices[i].y = 0;
  for (uint32_t row = 0; row < rows; row++) {
    for (uint32_t column = 0; column < columns; column++) {
      cull_vec *vertex = &vertices[(size_t)row * columns + column];
      double sinking = terrain->step > 1 && row + 1 < rows && column + 1 < columns
                           ? overshoot(terrain, column, row)
                           : 0;
      for (size_t i = 0; i < 4 && sinking > 0; i++) {
        double *y = &vertex[i / 2 * columns + i % 2].y;
        *y = cull_min(*y, -sinking);
      }
      size_t x = kept_at(column, terrain->columns, terrain->step),
             z = kept_at(row, terrain->rows, terrain->step);
      *vertex = cull_vec_make((double)x * terrain->spacing,
                              vertex->y + terrain->heights[z * terrain->columns + x],
                              (double)z * terrain->spacing);
    }
  }
  const uint32_t *first = indices;
  for (uint32_t row = 0; row + 1 < rows; row++) {
    for (uint32_t column = 0; column + 1 < columns; column++) {
      uint32_t a = row * columns + column, b = a + columns, c = b + 1, d = a + 1;
      if (isnan(vertices[a].y + vertices[b].y + vertices[c].y + vertices[d].y)) continue;
      bool through_a = vertices[a].y + vertices[c].y <= vertices[b].y + vertices[d].y;
      indices = through_a ? add_quad(indices, a, b, c, d) : add_quad(indices, b, c, d, a);
    }
  }
  return (uint32_t)((indices - first) / 3);
}
