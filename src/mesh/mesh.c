#include "mesh.h"

#include "../index/item.h"
#include "weld.h"

#define UNUSED UINT32_MAX

void cull_mesh_drop_polygons(cull_mesh *mesh) {
  cull_polygon_set *set = &mesh->hiding;
  cull_index_destroy(set->tree, &mesh->memory);
  cull_array_free(&mesh->memory, &set->vertices);
  cull_array_free(&mesh->memory, &set->polygons);
  cull_array_free(&mesh->memory, &set->corners);
  cull_array_free(&mesh->memory, &set->parts);
  memset(set, 0, sizeof *set);
}

static void destroy(cull_shared *shared) {
  cull_mesh *mesh = (cull_mesh *)shared;
  cull_mesh_drop_polygons(mesh);
  cull_memory memory = mesh->memory;
  cull_array_free(&memory, &mesh->vertices);
  cull_array_free(&memory, &mesh->triangles);
  cull_array_free(&memory, &mesh->relief.heights);
  cull_array_free(&memory, &mesh->relief.patches);
  cull_memory_free_aligned(&memory, mesh->nodes, mesh->node_count * sizeof *mesh->nodes);
  cull_memory_free(&memory, mesh, 1, sizeof *mesh);
  cull_memory_close(&memory);
}

cull_mesh *cull_mesh_create(cull_ledger *ledger) {
  cull_memory memory = {.ledger = ledger};
  cull_mesh *mesh = cull_memory_allocate(&memory, 1, sizeof *mesh);
  if (mesh) *mesh = (cull_mesh){.shared = {.references = 1, .destroy = destroy}, .memory = memory};
  return mesh;
}

void cull_mesh_count_bytes(cull_mesh *mesh) {
  mesh->shared.bytes =
      mesh->memory.bytes + (mesh->hiding.tree ? mesh->hiding.tree->memory.bytes : 0);
}

/* Keeps only the vertices that are used, in the order in which they are. */
static bool copy(cull_mesh *mesh, cull_triangles source, uint32_t *new_numbers) {
  memset(new_numbers, 0xFF, source.vertex_count * sizeof *new_numbers);
  uint32_t used = 0;
  for (size_t i = 0; i < (size_t)3 * source.triangle_count; i++)
    if (new_numbers[source.indices[i]] == UNUSED) new_numbers[source.indices[i]] = used++;
  if (!cull_array_resize(&mesh->memory, &mesh->vertices, used, sizeof(cull_vec)) ||
      !cull_array_resize(&mesh->memory, &mesh->triangles, source.triangle_count,
                         sizeof(cull_triangle)))
    return false;
  mesh->vertices.count = used;
  mesh->bounds = cull_box_empty();
  for (uint32_t i = 0; i < source.vertex_count; i++) {
    if (new_numbers[i] == UNUSED) continue;
    ((cull_vec *)mesh->vertices.at)[new_numbers[i]] = source.vertices[i];
    cull_box_include(&mesh->bounds, source.vertices[i]);
  }
  for (uint32_t i = 0; i < source.triangle_count; i++) {
    const uint32_t *corners = source.indices + (size_t)3 * i;
    ((cull_triangle *)mesh->triangles.at)[i] = (cull_triangle){
        {new_numbers[corners[0]], new_numbers[corners[1]], new_numbers[corners[2]]}, i};
  }
  return true;
}

cull_status cull_mesh_fill(cull_mesh *mesh, cull_triangles source) {
  CULL_ASSERT(source.triangle_count > 0);
  cull_memory *memory = &mesh->memory;
  /* So many vertices were split for their normals or textures. Fewer are left alone, since they may
   * tell apart solids that touch; see occlusion/adjacency.h. */
  if (source.vertex_count > source.triangle_count) {
    cull_corner_table table = cull_corner_table_create(memory, source);
    if (!table.entries) return CULL_NO_MEMORY;
    cull_weld(source, table);
    cull_corner_table_free(memory, table);
  }
  uint32_t *new_numbers = cull_memory_allocate(memory, source.vertex_count, sizeof *new_numbers);
  bool copied = new_numbers && copy(mesh, source, new_numbers);
  cull_memory_free(memory, new_numbers, source.vertex_count, sizeof *new_numbers);
  if (!copied) return CULL_NO_MEMORY;
  mesh->triangle_count = source.triangle_count;
  mesh->box = cull_obb_from_box(&mesh->bounds);
  mesh->reach = cull_vec_max(cull_vec_scale(mesh->bounds.min, -1), mesh->bounds.max);
  cull_mesh_count_bytes(mesh);
  return cull_fits_floats(cull_box_half_size(&mesh->bounds)) ? CULL_OK : CULL_TOO_LARGE_TO_PLACE;
}
