/* A set of placed occluders, and the depth buffers of the views that it was last asked about. */
#ifndef CULL_OCCLUSION_H
#define CULL_OCCLUSION_H

#include "polygons.h"
#include "projection.h"

/* One view's depth buffer. */
typedef struct {
  cull_depth_buffer buffer;
  cull_vec anchor;
  cull_projection projection;
  bool is_current;
  unsigned pins;
  uint32_t polygon_count; /* drawn */
  uint64_t last_use;
  /* mend.c's */
  const cull_kernel *kernel;
  cull_notebook notebook;
  cull_array notes, pieces;
} cull_depth_map;

typedef struct {
  cull_index *index;      /* the placements' bounds; its memory serves for the rest too */
  cull_id_map placements; /* of cull_placement */
  unsigned width, height;
  cull_array maps; /* of cull_depth_map * */
  uint64_t uses, draws;
  cull_vec dropped_anchor; /* of the view whose map was last drawn over */
  cull_projection dropped;
  cull_seams seams;
  cull_array queues[2], run; /* draw.c's */
} cull_occlusion;

CULL_PRIVATE void cull_occlusion_init(cull_occlusion *occlusion, cull_index *index, unsigned width,
                                      unsigned height);
/* Forgets every placement, and frees all but the index. No map may be pinned. */
CULL_PRIVATE void cull_occlusion_free(cull_occlusion *occlusion);
/* The bounds that a placement must have in the index. */
CULL_PRIVATE cull_box cull_placement_bounds(const cull_mesh *mesh, const cull_matrix *matrix);
/* These follow a change to the index. Placing is false when memory runs out, which needs a new id.
 */
CULL_PRIVATE bool cull_occlusion_place(cull_occlusion *occlusion, uint32_t id, cull_mesh *mesh,
                                       const cull_matrix *matrix);
CULL_PRIVATE void cull_occlusion_remove(cull_occlusion *occlusion, uint32_t id);

/* Finds the view's buffer, or draws one. It stays as it is until it is unpinned. */
CULL_PRIVATE cull_status cull_occlusion_pin(cull_occlusion *occlusion, const cull_frustum *frustum,
                                            cull_depth_map **map);

CULL_INLINE void cull_occlusion_unpin(cull_depth_map *map) {
  CULL_ASSERT(map->pins > 0);
  map->pins--;
}
/* Fills the buffer from the view's projection. False when memory runs out. */
CULL_PRIVATE bool cull_occlusion_draw(cull_occlusion *occlusion, cull_depth_map *map);

/* Beyond this depth all of the pixel is hidden. */
CULL_INLINE double cull_depth_map_at(const cull_depth_map *map, unsigned x, unsigned y) {
  cull_tile_changes(&map->buffer, cull_pixel_position(&map->buffer, x, y) / CULL_TILE_PIXELS);
  double nearness = cull_depth_at(&map->buffer, x, y);
  if (map->projection.in_perspective) return nearness > 0 ? 1 / nearness : CULL_INFINITY;
  return nearness > CULL_NOTHING_DRAWN ? -nearness : CULL_INFINITY;
}

#endif
