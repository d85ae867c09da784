#include "walls.h"

#include "../index/bulk.h"
#include "../query/nearby.h"

/* Up to this many edges are simply all taken. */
#define FEW_EDGES 32

static void read_bounds(void *context, size_t first, size_t count, double *values) {
  const cull_wall_edge *edge = (const cull_wall_edge *)context + first / 6;
  for (size_t done = 0; done < count; done += 6, edge++) {
    const cull_vec from = cull_vec_make(edge->from.x, edge->from.y, 0),
                   to = cull_vec_make(edge->to.x, edge->to.y, 0);
    memcpy(values + done, &(cull_box){cull_vec_min(from, to), cull_vec_max(from, to)},
           sizeof(cull_box));
  }
}

bool cull_wall_finish(cull_wall *wall, cull_index *index, const cull_box *bounds) {
  if (wall->edges.count <= FEW_EDGES) return true;
  wall->tree = cull_memory_allocate_aligned(&index->memory, sizeof *wall->tree);
  if (!wall->tree) return false;
  cull_index_options options = index->options;
  options.origin = cull_box_center(bounds);
  cull_index_init(wall->tree, &options, index->kernel, index->memory.ledger);
  return cull_index_fill_for_good(wall->tree, read_bounds, wall->edges.at,
                                  (uint32_t)wall->edges.count);
}

void cull_wall_free(cull_wall *wall, cull_memory *memory) {
  cull_index_destroy(wall->tree, memory);
  cull_array_free(memory, &wall->edges);
}

static cull_wall wall_in(const void *value) {
  cull_wall wall;
  memcpy(&wall, value, sizeof wall);
  return wall;
}

static void drop(void *value, void *context) {
  cull_walls *walls = context;
  cull_wall wall = wall_in(value);
  walls->tree_bytes -= wall.tree ? wall.tree->memory.bytes : 0;
  cull_wall_free(&wall, &walls->index->memory);
  walls->version++;
}

void cull_walls_init(cull_walls *walls, cull_index *index) {
  *walls = (cull_walls){.index = index, .walls.value_size = sizeof(cull_wall)};
}

void cull_walls_free(cull_walls *walls) {
  cull_id_map_each(&walls->walls, drop, walls);
  cull_id_map_free(&walls->walls, &walls->index->memory);
}

cull_status cull_walls_put(cull_walls *walls, uint32_t id, const cull_wall *wall,
                           const cull_box *bounds) {
  cull_index *index = walls->index;
  cull_volume shape;
  cull_volume_set_box(&shape, *bounds);
  /* The world may be far from zero, and the first wall says where. */
  if (cull_index_count(index) == 0) index->options.origin = cull_box_center(bounds);
  void *old = cull_id_map_find(&walls->walls, id),
       *value = old ? old : cull_id_map_insert(&walls->walls, &index->memory, id, 1);
  if (!value) return CULL_NO_MEMORY;
  cull_status status = old ? cull_index_update(index, id, &shape, NULL)
                           : cull_index_add(index, id, &shape, CULL_DEFAULT_LAYERS);
  if (status && !old) cull_id_map_erase(&walls->walls, &index->memory, id);
  if (status) return status;
  if (old) drop(old, walls);
  memcpy(value, wall, sizeof *wall);
  walls->tree_bytes += wall->tree ? wall->tree->memory.bytes : 0;
  walls->version++;
  return CULL_OK;
}

void cull_walls_forget(cull_walls *walls, uint32_t id) {
  drop(cull_id_map_at(&walls->walls, id), walls);
  cull_id_map_erase(&walls->walls, &walls->index->memory, id);
}

bool cull_walls_gather(const cull_walls *walls, const cull_box *area, cull_workspace *workspace) {
  cull_memory *memory = &workspace->memory;
  cull_array *found = &workspace->near_edges;
  cull_volume volume;
  cull_volume_set_box(&volume, *area);
  cull_band *lists = cull_workspace_bands(workspace, 2);
  found->count = 0;
  if (!lists || !cull_query_nearby(walls->index, &volume, UINT32_MAX, memory, &lists[0].ids))
    return false;
  for (size_t i = 0; i < lists[0].ids.count; i++) {
    const cull_wall wall =
        wall_in(cull_id_map_at(&walls->walls, ((const uint32_t *)lists[0].ids.at)[i]));
    cull_array *numbers = &lists[1].ids;
    numbers->count = 0;
    if (wall.tree && !cull_query_nearby(wall.tree, &volume, UINT32_MAX, memory, numbers))
      return false;
    const size_t count = wall.tree ? numbers->count : wall.edges.count;
    if (!cull_array_reserve(memory, found, count, sizeof(cull_near_edge))) return false;
    for (size_t k = 0; k < count; k++)
      ((cull_near_edge *)found->at)[found->count + k] = (cull_near_edge){
          ((const cull_wall_edge *)
               wall.edges.at)[wall.tree ? ((const uint32_t *)numbers->at)[k] - 1 : k],
          wall.two_sided};
    found->count += count;
  }
  return true;
}
