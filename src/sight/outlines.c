/* The edges of polygons, lines and tile grids. */
#include "walls.h"

static bool add_edge(cull_wall *wall, cull_memory *memory, cull_point from, cull_point to) {
  if (from.x == to.x && from.y == to.y) return true;
  if (!cull_array_reserve(memory, &wall->edges, 1, sizeof(cull_wall_edge))) return false;
  ((cull_wall_edge *)wall->edges.at)[wall->edges.count++] = (cull_wall_edge){from, to};
  return true;
}

bool cull_wall_from_points(cull_wall *wall, cull_memory *memory, const cull_point *points,
                           size_t count, bool closed) {
  double area = 0;
  for (size_t i = 2; i < count; i++)
    area += cull_point_cross(cull_point_sub(points[i - 1], points[0]),
                             cull_point_sub(points[i], points[0]));
  wall->two_sided = !closed;
  bool has_memory = cull_array_resize(memory, &wall->edges, count, sizeof(cull_wall_edge));
  for (size_t i = closed ? 0 : 1; i < count && has_memory; i++) {
    const cull_point from = points[i ? i - 1 : count - 1], to = points[i];
    has_memory = add_edge(wall, memory, area > 0 ? to : from, area > 0 ? from : to);
  }
  return has_memory;
}

/* `across` counts the grid's lines that run along rows, or with `down` those along columns. */
static bool is_solid(const cull_tiles *tiles, bool down, uint32_t across, uint32_t along) {
  const uint32_t column = down ? across : along, row = down ? along : across;
  return column < tiles->columns && row < tiles->rows &&
         tiles->solid[(size_t)row * tiles->columns + column];
}

static cull_point grid_point(const cull_tiles *tiles, bool down, uint32_t across, uint32_t along) {
  return (cull_point){tiles->corner.x + (down ? across : along) * tiles->size.x,
                      tiles->corner.y + (down ? along : across) * tiles->size.y};
}

/* One edge for each run of tiles that face the same way across the line. */
static bool add_grid_line(cull_wall *wall, cull_memory *memory, const cull_tiles *tiles, bool down,
                          uint32_t across) {
  int facing = 0;
  for (uint32_t along = 0, start = 0; along <= (down ? tiles->rows : tiles->columns); along++) {
    const int next =
        is_solid(tiles, down, across, along) - is_solid(tiles, down, across - 1, along);
    if (next == facing) continue;
    const bool runs_on = (facing > 0) == down;
    if (facing && !add_edge(wall, memory, grid_point(tiles, down, across, runs_on ? start : along),
                            grid_point(tiles, down, across, runs_on ? along : start)))
      return false;
    facing = next;
    start = along;
  }
  return true;
}

bool cull_wall_from_tiles(cull_wall *wall, cull_memory *memory, const cull_tiles *tiles) {
  for (int down = 0; down < 2; down++)
    for (uint32_t across = 0; across <= (down ? tiles->columns : tiles->rows); across++)
      if (!add_grid_line(wall, memory, tiles, down, across)) return false;
  return true;
}
