#include "convex.h"

/* How far a corner may stand in front of a face, as a share of how far the solid reaches behind it.
 * Files round their numbers, so few solids are exactly convex. */
#define MOST_BULGE 2e-3

static bool is_convex(const cull_polygon_set *set, const cull_polygon *first,
                      const cull_polygon *end) {
  const cull_corner *corners = set->corners.at;
  const cull_vec *vertices = set->vertices.at;
  for (const cull_polygon *face = first; face < end; face++) {
    const cull_vec normal = cull_vec_from_floats(face->plane),
                   start = vertices[corners[face->first_corner].vertex];
    double lowest = 0, highest = 0;
    for (uint32_t i = first->first_corner; i < end->first_corner; i++) {
      const double height = cull_vec_dot(normal, cull_vec_sub(vertices[corners[i].vertex], start));
      lowest = cull_min(lowest, height);
      highest = cull_max(highest, height);
    }
    if (highest > -MOST_BULGE * lowest) return false;
  }
  return true;
}

/* How many polygons from `first` on make a solid; 1 if none do. */
static uint32_t part_size(const cull_polygon_set *set, uint32_t first) {
  const cull_polygon *polygons = (const cull_polygon *)set->polygons.at + first;
  const cull_corner *corners = set->corners.at;
  uint32_t size = 1;
  for (uint32_t i = polygons->first_corner; i < polygons[size].first_corner; i++) {
    /* An earlier polygon, or none, wraps round. */
    const uint32_t neighbor = corners[i].neighbor - first;
    if (neighbor >= CULL_MAX_SOLID_FACES) return 1;
    size = neighbor < size ? size : neighbor + 1;
  }
  return is_convex(set, polygons, polygons + size) ? size : 1;
}

bool cull_find_solids(cull_polygon_set *set, cull_memory *memory) {
  if (!cull_array_resize(memory, &set->parts, (size_t)set->count + 1, sizeof(uint32_t)))
    return false;
  uint32_t *starts = set->parts.at;
  for (uint32_t first = 0; first < set->count; first += part_size(set, first))
    starts[set->part_count++] = first;
  starts[set->part_count] = set->count;
  if (set->part_count == set->count)
    cull_array_free(memory, &set->parts);
  else
    cull_array_resize(memory, &set->parts, (size_t)set->part_count + 1, sizeof *starts);
  return true;
}
