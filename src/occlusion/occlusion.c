#include "occlusion.h"

static size_t tile_count(const cull_occlusion *occlusion) {
  return (size_t)((occlusion->width + 3) / CULL_TILE_SIDE) *
         ((occlusion->height + 3) / CULL_TILE_SIDE);
}

/* Each of these is one block: the tiles first, so that they start on a cache line. */
static size_t map_size(const cull_occlusion *occlusion) {
  return tile_count(occlusion) * sizeof(cull_tile) +
         (tile_count(occlusion) + CULL_LANES) * sizeof(float) + sizeof(cull_depth_map) +
         2 * tile_count(occlusion) * sizeof(uint32_t);
}

static size_t seams_size(const cull_occlusion *occlusion) {
  return tile_count(occlusion) * (sizeof(cull_seam_tile) + sizeof(uint32_t));
}

static cull_depth_map **maps_of(const cull_occlusion *occlusion) {
  return occlusion->maps.at;
}

void cull_occlusion_init(cull_occlusion *occlusion, cull_index *index, unsigned width,
                         unsigned height) {
  *occlusion = (cull_occlusion){.index = index,
                                .placements.value_size = sizeof(cull_placement),
                                .width = width,
                                .height = height};
}

void cull_occlusion_free(cull_occlusion *occlusion) {
  cull_memory *memory = &occlusion->index->memory;
  cull_placements_free(&occlusion->placements, memory);
  for (size_t i = 0; i < occlusion->maps.count; i++) {
    CULL_ASSERT(!maps_of(occlusion)[i]->pins);
    cull_array_free(memory, &maps_of(occlusion)[i]->notes);
    cull_array_free(memory, &maps_of(occlusion)[i]->pieces);
    cull_memory_free_aligned(memory, maps_of(occlusion)[i]->buffer.tiles, map_size(occlusion));
  }
  cull_memory_free_aligned(memory, occlusion->seams.tiles, seams_size(occlusion));
  occlusion->seams = (cull_seams){NULL, NULL, 0};
  cull_array *arrays[] = {&occlusion->maps, &occlusion->queues[0], &occlusion->queues[1],
                          &occlusion->run};
  for (int i = 0; i < 4; i++) cull_array_free(memory, arrays[i]);
}

cull_box cull_placement_bounds(const cull_mesh *mesh, const cull_matrix *matrix) {
  cull_box bounds = cull_box_around(mesh->hiding.center, mesh->hiding.half_size);
  return cull_box_transformed(&bounds, matrix);
}

static void outdate_maps(cull_occlusion *occlusion) {
  for (size_t i = 0; i < occlusion->maps.count; i++) maps_of(occlusion)[i]->is_current = false;
}

bool cull_occlusion_place(cull_occlusion *occlusion, uint32_t id, cull_mesh *mesh,
                          const cull_matrix *matrix) {
  cull_placement *placement =
      cull_placements_reserve(&occlusion->placements, &occlusion->index->memory, id);
  if (!placement) return false;
  cull_placement_set(placement, &mesh->shared, matrix);
  outdate_maps(occlusion);
  return true;
}

void cull_occlusion_remove(cull_occlusion *occlusion, uint32_t id) {
  if (cull_placements_drop(&occlusion->placements, &occlusion->index->memory, id))
    outdate_maps(occlusion);
}

static cull_depth_map *add_map(cull_occlusion *occlusion) {
  cull_memory *memory = &occlusion->index->memory;
  size_t count = tile_count(occlusion);
  if (!occlusion->seams.tiles) {
    cull_seam_tile *seams = cull_memory_allocate_aligned(memory, seams_size(occlusion));
    if (!seams) return NULL;
    occlusion->seams = (cull_seams){seams, memset(seams + count, 0, count * sizeof(uint32_t)), 0};
  }
  if (!cull_array_reserve(memory, &occlusion->maps, 1, sizeof(void *))) return NULL;
  cull_tile *tiles = cull_memory_allocate_aligned(memory, map_size(occlusion));
  if (!tiles) return NULL;
  cull_depth_map *map = maps_of(occlusion)[occlusion->maps.count++] =
      (cull_depth_map *)(void *)(tiles + count);
  *map = (cull_depth_map){.buffer = {occlusion->width, occlusion->height,
                                     (occlusion->width + 3) / CULL_TILE_SIDE,
                                     (occlusion->height + 3) / CULL_TILE_SIDE, tiles,
                                     (float *)(void *)(map + 1), NULL, NULL, map},
                          .kernel = occlusion->index->kernel};
  map->notebook.latest = (uint32_t *)(void *)(map->buffer.floors + count + CULL_LANES);
  return map;
}

static bool same_plane(const cull_plane *a, const cull_plane *b) {
  return cull_vec_magnitude(cull_vec_sub(a->normal, b->normal)) == 0 && a->offset == b->offset;
}

static bool same_view(cull_vec held_anchor, const cull_projection *held, cull_vec anchor,
                      const cull_projection *wanted) {
  return cull_vec_magnitude(cull_vec_sub(held_anchor, anchor)) == 0 && held->end == wanted->end &&
         same_plane(&held->x, &wanted->x) && same_plane(&held->y, &wanted->y) &&
         same_plane(&held->w, &wanted->w) && same_plane(&held->depth, &wanted->depth) &&
         same_plane(&held->near_plane, &wanted->near_plane);
}

cull_status cull_occlusion_pin(cull_occlusion *occlusion, const cull_frustum *frustum,
                               cull_depth_map **map) {
  if (!frustum->screen.is_picture) return CULL_NO_PROJECTION;
  if (frustum->may_face_back) return CULL_UNKNOWN_FACING;
  cull_projection projection = cull_projection_of(frustum, occlusion->width, occlusion->height);
  cull_depth_map *found = NULL, *spare = NULL;
  for (size_t i = occlusion->maps.count; i-- > 0;) {
    cull_depth_map *held = maps_of(occlusion)[i];
    if (held->is_current &&
        same_view(held->anchor, &held->projection, frustum->anchor, &projection))
      found = held;
    if (!held->pins && (!spare || held->last_use < spare->last_use)) spare = held;
  }
  if (!found) {
    /* A view that comes straight back is one of two eyes, which are worth a map each. */
    const bool takes_turns =
        occlusion->maps.count == 1 && spare && spare->is_current &&
        same_view(occlusion->dropped_anchor, &occlusion->dropped, frustum->anchor, &projection);
    found = spare && !takes_turns ? spare : add_map(occlusion);
    if (!found) return CULL_NO_MEMORY;
    occlusion->dropped_anchor = found->anchor;
    occlusion->dropped = found->projection;
    occlusion->draws++;
    found->anchor = frustum->anchor;
    found->projection = projection;
    found->is_current = cull_occlusion_draw(occlusion, found);
    if (!found->is_current) return CULL_NO_MEMORY;
  }
  found->pins++;
  found->last_use = ++occlusion->uses;
  *map = found;
  return CULL_OK;
}
