/* Greedy meshing. A block starts as one parallelogram, and grows by a whole row of cells on each
 * side in turn. The edges of every cell are parallel to the first one's, so the block is flat and
 * its sides are straight. Where blocks then meet at a T-junction, mend.c closes the crack. */
#include "grids.h"

/* The sine of the most that two parallel edges differ by. It allows for the rounding of doubles,
 * and not of floats, which would move an edge by more than mend.c may. */
#define PARALLEL 1e-12
#define UNUSED UINT32_MAX

/* A quad of a block. Its side s, which starts at its corner s, lies along the block's side s. */
typedef struct {
  uint32_t polygon, turn;
} cell;

typedef struct {
  const cull_vec *vertices;
  const cull_polygon *polygons;
  const cull_corner *corners;
  uint32_t *new_numbers; /* of each polygon */
  uint32_t number;       /* the block's */
  cell ends[4];          /* those at its corners */
  cull_vec sides[4];     /* the first cell's */
} block;

static const cull_corner *corner_of(const block *grid, cell at, uint32_t corner) {
  return &grid->corners[grid->polygons[at.polygon].first_corner + (at.turn + corner) % 4];
}

static cull_vec between(const block *grid, const cull_corner *from, const cull_corner *to) {
  return cull_vec_sub(grid->vertices[to->vertex], grid->vertices[from->vertex]);
}

static cull_vec side_of(const block *grid, cell at, uint32_t side) {
  return between(grid, corner_of(grid, at, side), corner_of(grid, at, side + 1));
}

static bool is_quad(const block *grid, uint32_t polygon) {
  return polygon != CULL_NO_NEIGHBOR && cull_corner_count(&grid->polygons[polygon]) == 4;
}

static bool is_aligned(const block *grid, cell at) {
  for (uint32_t side = 0; side < 4; side++) {
    const cull_vec own = side_of(grid, at, side);
    if (!(cull_vec_magnitude(cull_vec_cross(own, grid->sides[side])) <
          PARALLEL * cull_vec_dot(own, grid->sides[side])))
      return false;
  }
  return true;
}

/* Moves to the quad across a side, if there is one. */
static bool step(const block *grid, cell *at, uint32_t side) {
  const cull_corner *from = corner_of(grid, *at, side);
  if (!is_quad(grid, from->neighbor)) return false;
  *at = (cell){from->neighbor, 0};
  while (at->turn < 4 && corner_of(grid, *at, side + 3)->vertex != from->vertex) at->turn++;
  return at->turn < 4;
}

static bool grow(block *grid, uint32_t side) {
  const uint32_t next = (side + 1) % 4;
  const cull_corner *end = corner_of(grid, grid->ends[next], next);
  cell first = grid->ends[side], last;
  if (!step(grid, &first, side)) return false;
  for (last = first;;) {
    if (grid->new_numbers[last.polygon] != UNUSED || !is_aligned(grid, last)) return false;
    const cull_corner *reached = corner_of(grid, last, side + 2);
    if (reached->vertex == end->vertex) break;
    if (cull_vec_dot(between(grid, reached, end), grid->sides[side]) <= 0 ||
        !step(grid, &last, next))
      return false;
  }
  for (cell at = first;; step(grid, &at, next)) {
    grid->new_numbers[at.polygon] = grid->number;
    if (at.polygon == last.polygon) break;
  }
  grid->ends[side] = first;
  grid->ends[next] = last;
  return true;
}

/* Writes the corners of the block that grows from the polygon, and returns their end. */
static cull_corner *add_block(block *grid, uint32_t polygon, cull_corner *out) {
  const cell seed = {polygon, 0};
  grid->new_numbers[polygon] = grid->number;
  if (!is_quad(grid, polygon)) {
    const size_t count = cull_corner_count(&grid->polygons[polygon]);
    memcpy(out, corner_of(grid, seed, 0), count * sizeof *out);
    return out + count;
  }
  for (uint32_t side = 0; side < 4; side++) {
    grid->ends[side] = seed;
    grid->sides[side] = cull_vec_scale(side_of(grid, seed, side % 2), side < 2 ? 1 : -1);
  }
  for (unsigned open = is_aligned(grid, seed) ? 15 : 0; open;)
    CULL_EACH_BIT (side, open) open ^= (unsigned)!grow(grid, side) << side;
  for (uint32_t side = 0; side < 4; side++) *out++ = *corner_of(grid, grid->ends[side], side);
  return out;
}

static bool has_edge(const cull_polygon_set *set, uint32_t polygon, uint32_t from, uint32_t to,
                     uint32_t neighbor) {
  const cull_polygon *own = (const cull_polygon *)set->polygons.at + polygon;
  const cull_corner *corners = set->corners.at;
  for (uint32_t end = own->first_corner, start = own[1].first_corner - 1; end < own[1].first_corner;
       start = end++)
    if (corners[start].vertex == from && corners[end].vertex == to)
      return corners[start].neighbor == neighbor;
  return false;
}

/* Two polygons stay neighbours only if they still share a whole edge. */
static void relink(cull_polygon_set *set, const uint32_t *new_numbers) {
  const cull_polygon *polygons = set->polygons.at;
  cull_corner *corners = set->corners.at;
  for (size_t i = 0; i < set->corners.count; i++)
    if (corners[i].neighbor != CULL_NO_NEIGHBOR)
      corners[i].neighbor = new_numbers[corners[i].neighbor];
  for (uint32_t i = 0; i < set->count; i++)
    for (uint32_t to = polygons[i].first_corner, from = polygons[i + 1].first_corner - 1;
         to < polygons[i + 1].first_corner; from = to++)
      if (corners[from].neighbor != CULL_NO_NEIGHBOR &&
          !has_edge(set, corners[from].neighbor, corners[to].vertex, corners[from].vertex, i))
        corners[from].neighbor = CULL_NO_NEIGHBOR;
}

bool cull_merge_grids(cull_polygon_set *set, const cull_vec *vertices, cull_memory *memory) {
  const uint32_t count = set->count;
  const size_t words = 2 * ((size_t)count + 1);
  cull_polygon *polygons = set->polygons.at;
  cull_array merged = {0};
  uint32_t *new_numbers = cull_memory_allocate(memory, words, sizeof *new_numbers);
  const bool has_memory = new_numbers && cull_array_resize(memory, &merged, set->corners.count + 1,
                                                           sizeof(cull_corner));
  if (has_memory) {
    uint32_t *seeds = new_numbers + count;
    block grid = {vertices, polygons, set->corners.at,
                  memset(new_numbers, 0xFF, count * sizeof *new_numbers), .number = 0};
    cull_corner *end = merged.at;
    for (uint32_t i = 0; i < count; i++) {
      if (new_numbers[i] != UNUSED) continue;
      end = add_block(&grid, i, end);
      seeds[grid.number++] = i;
    }
    for (uint32_t i = 0; i < grid.number; i++) {
      const uint32_t corner_count = cull_corner_count(&polygons[seeds[i]]);
      polygons[i] = polygons[seeds[i]];
      polygons[i].first_corner = (uint32_t)merged.count;
      merged.count += corner_count;
    }
    set->count = grid.number;
    polygons[set->count].first_corner = (uint32_t)merged.count;
    cull_array_free(memory, &set->corners);
    set->corners = merged;
    if (set->count < count) relink(set, new_numbers);
  }
  cull_memory_free(memory, new_numbers, words, sizeof *new_numbers);
  return has_memory;
}
