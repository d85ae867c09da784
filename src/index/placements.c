#include "placements.h"

void cull_placement_set(cull_placement *placement, cull_shared *mesh, const cull_matrix *matrix) {
  mesh->references++;
  if (placement->mesh) cull_shared_release(placement->mesh);
  placement->mesh = mesh;
  memcpy((char *)placement + offsetof(cull_placement, matrix), matrix, sizeof placement->matrix);
}

cull_placement *cull_placements_reserve(cull_id_map *placements, cull_memory *memory, uint32_t id) {
  cull_placement *placement = cull_id_map_find(placements, id);
  if (placement) return placement;
  placement = cull_id_map_insert(placements, memory, id, 1);
  if (placement) placement->mesh = NULL;
  return placement;
}

static void release(void *value, void *context) {
  (void)context;
  const cull_placement *placement = value;
  if (placement->mesh) cull_shared_release(placement->mesh);
}

bool cull_placements_drop(cull_id_map *placements, cull_memory *memory, uint32_t id) {
  cull_placement *placement = cull_id_map_find(placements, id);
  if (!placement) return false;
  release(placement, NULL);
  cull_id_map_erase(placements, memory, id);
  return true;
}

void cull_placements_cancel(cull_id_map *placements, cull_memory *memory, uint32_t id) {
  const cull_placement *placement = cull_id_map_find(placements, id);
  if (placement && !placement->mesh) cull_id_map_erase(placements, memory, id);
}

void cull_placements_free(cull_id_map *placements, cull_memory *memory) {
  cull_id_map_each(placements, release, NULL);
  cull_id_map_free(placements, memory);
}

static void uncount(void *value, void *context) {
  (void)context;
  ((const cull_placement *)value)->mesh->is_counted = false;
}

static void count_once(void *value, void *total) {
  cull_shared *mesh = ((const cull_placement *)value)->mesh;
  *(size_t *)total += mesh->is_counted ? 0 : mesh->bytes;
  mesh->is_counted = true;
}

size_t cull_placements_mesh_bytes(const cull_id_map *placements) {
  size_t total = 0;
  cull_id_map_each(placements, uncount, NULL);
  cull_id_map_each(placements, count_once, &total);
  return total;
}
