/* Draws occluders so that each pixel's depth holds for all of the pixel's area. That is what makes
 * the answers right at any resolution.
 *
 * A pixel that lies wholly inside a polygon takes the polygon's farthest depth there. That alone
 * would leave a crack along every edge. So polygons that share edges and face the same way are
 * drawn as a run, outwards from the nearest, and each pixel that a shared edge touches keeps a
 * tally:
 *
 *        A drawn             then B: the seam closes
 *     +------+               +------+------+
 *     |  A   1               |  A   0   B  |        +1 for each edge that touches the pixel,
 *     |      1               |      0      |        -1 if the polygon across it is drawn already
 *     +------2               +------2------+
 *
 * The edges left open are the outline of what has been drawn. Where none touches a pixel and its
 * centre is covered, all of it is covered, and it takes the farthest depth of any polygon in its
 * tally. An edge at a silhouette, a hole or a clipping plane never closes. Each run starts its
 * tallies afresh, so that one thing's outline does not spoil the seams of what lies behind it.
 *
 * A polygon skips tiles where it is hidden, which can leave a tally short. But the polygon across
 * that seam is as far away there, so the pixel gets nothing nearer than it had.
 *
 * A convex solid needs no tally: see silhouette.c. mend.c closes the pixels that are covered in
 * other ways. */
#include "mend.h"
#include "near_first.h"
#include "relief.h"
#include "silhouette.h"

/* One placement being drawn. A polygon's stamp is below `first_stamp` until it is met; then it is
 * its run's stamp while it waits, and one more once it is drawn. */
typedef struct {
  cull_occlusion *occlusion;
  cull_depth_map *map;
  cull_polygon_set *set;
  bool two_sided, has_holes;
  cull_polygon *polygons;
  cull_projection projection;
  /* As from cull_projection_eye, with the sign that is above 0 for a polygon's front. */
  cull_plane eye;
  double front_winding;
  uint32_t first_stamp;
} mesh_painter;

CULL_INLINE double facing_of(const mesh_painter *painter, const cull_polygon *polygon) {
  return cull_vec_dot(cull_vec_from_floats(polygon->plane), painter->eye.normal) +
         polygon->plane[3] * painter->eye.offset;
}

CULL_INLINE bool can_start_run(const mesh_painter *painter, const cull_polygon *polygon) {
  return (polygon->stamp < painter->first_stamp) &
         ((facing_of(painter, polygon) > 0) | painter->two_sided);
}

CULL_INLINE cull_edge_kind edge_towards(const mesh_painter *painter, uint32_t neighbor,
                                        double side) {
  if (neighbor == CULL_NO_NEIGHBOR) return CULL_BORDER;
  const cull_polygon *polygon = &painter->polygons[neighbor];
  uint32_t waiting = painter->set->last_stamp - 1;
  if (polygon->stamp >= waiting)
    return polygon->stamp == waiting ? CULL_OPEN_SEAM : CULL_CLOSED_SEAM;
  return polygon->stamp < painter->first_stamp && side * facing_of(painter, polygon) > 0
             ? CULL_OPEN_SEAM
             : CULL_BORDER;
}

/* Through a hole one sees under a terrain. There a line of sight can pass through both halves of a
 * cell, and miss the cell as the game cuts it, along its other diagonal. That takes halves which
 * face different ways. */
static bool is_half_of_fold(const mesh_painter *painter, const cull_polygon *polygon, double side) {
  const cull_corner *corners = painter->set->corners.at;
  const cull_vec *vertices = painter->set->vertices.at;
  const uint32_t end = polygon[1].first_corner;
  for (uint32_t to = polygon->first_corner, from = end - 1; to < end; from = to++) {
    const cull_vec edge =
        cull_vec_sub(vertices[corners[to].vertex], vertices[corners[from].vertex]);
    if (edge.x != 0 && edge.z != 0 && corners[from].neighbor != CULL_NO_NEIGHBOR &&
        side * facing_of(painter, &painter->polygons[corners[from].neighbor]) <= 0)
      return true;
  }
  return false;
}

/* `side` is 1 for its front and -1 for its back. False when memory runs out. */
static bool paint(const mesh_painter *painter, cull_polygon *polygon, double side, bool *showed) {
  const cull_polygon_set *set = painter->set;
  const cull_corner *corners = (const cull_corner *)set->corners.at + polygon->first_corner;
  cull_clip_polygon clipped;
  clipped.count = cull_corner_count(polygon);
  clipped.winding = side * painter->front_winding;
  clipped.doubt = polygon->warp > 0 ? 4 * polygon->warp / fabs(facing_of(painter, polygon)) : 0;
  for (unsigned i = 0; i < clipped.count; i++) {
    cull_project_corner(&painter->projection,
                        (const cull_vec *)set->vertices.at + corners[i].vertex,
                        &clipped.corners[i]);
    clipped.corners[i].edge = edge_towards(painter, corners[i].neighbor, side);
  }
  cull_raster_polygon picture;
  *showed = false;
  if (!(painter->has_holes && is_half_of_fold(painter, polygon, side)) &&
      cull_project_polygon(&painter->projection, &clipped, &picture) == CULL_FACING &&
      !cull_mend_draw(painter->occlusion, painter->map, &picture, &picture, showed))
    return false;
  polygon->stamp = *showed ? set->last_stamp : painter->first_stamp;
  painter->map->polygon_count += *showed;
  return true;
}

static void begin_run(const mesh_painter *painter) {
  cull_seams *seams = &painter->occlusion->seams;
  const cull_depth_buffer *buffer = &painter->map->buffer;
  if (seams->run == UINT32_MAX) {
    memset(seams->runs, 0, (size_t)buffer->rows * buffer->columns * sizeof *seams->runs);
    seams->run = 0;
  }
  seams->run++;
  painter->set->last_stamp += 2;
  painter->occlusion->run.count = 0;
}

static bool join_run(const mesh_painter *painter, uint32_t number) {
  cull_array *run = &painter->occlusion->run;
  if (!cull_array_reserve(&painter->occlusion->index->memory, run, 1, sizeof number)) return false;
  ((uint32_t *)run->at)[run->count++] = number;
  painter->polygons[number].stamp = painter->set->last_stamp - 1;
  return true;
}

static bool draw_run(const mesh_painter *painter, uint32_t start) {
  if (!can_start_run(painter, &painter->polygons[start])) return true;
  double side = facing_of(painter, &painter->polygons[start]) > 0 ? 1 : -1;
  const cull_array *run = &painter->occlusion->run;
  begin_run(painter);
  bool has_memory = join_run(painter, start);
  for (size_t at = 0; at < run->count && has_memory; at++) {
    cull_polygon *polygon = &painter->polygons[((const uint32_t *)run->at)[at]];
    bool showed;
    has_memory = paint(painter, polygon, side, &showed);
    if (!showed) continue;
    for (uint32_t i = polygon->first_corner; i < polygon[1].first_corner && has_memory; i++) {
      uint32_t neighbor = ((const cull_corner *)painter->set->corners.at)[i].neighbor;
      if (neighbor != CULL_NO_NEIGHBOR &&
          painter->polygons[neighbor].stamp < painter->first_stamp &&
          side * facing_of(painter, &painter->polygons[neighbor]) > 0)
        has_memory = join_run(painter, neighbor);
    }
  }
  return has_memory;
}

/* False if the solid's polygons must be drawn one by one. */
static bool project_solid(const mesh_painter *painter, uint32_t first, uint32_t end,
                          cull_silhouette *picture) {
  unsigned fronts = 0;
  for (uint32_t i = first; i < end; i++) {
    const cull_polygon *face = &painter->polygons[i];
    const double doubt = painter->projection.in_perspective
                             ? cull_plane_doubt(painter->set, face, painter->eye.normal)
                             : FLT_EPSILON * cull_vec_magnitude(painter->eye.normal);
    const double facing = facing_of(painter, face);
    if (facing > 0 && facing <= doubt) return false;
    fronts |= (unsigned)(facing > 0) << (i - first);
  }
  return fronts && cull_project_solid(&painter->projection, painter->set, first, fronts,
                                      painter->front_winding, picture);
}

static bool draw_part(void *context, uint32_t id) {
  const mesh_painter *painter = context;
  const uint32_t first = cull_part_start(painter->set, id - 1),
                 end = cull_part_start(painter->set, id);
  cull_silhouette solid;
  if (end - first > 1 && project_solid(painter, first, end, &solid)) {
    bool showed = false;
    if (solid.outline.facet_count &&
        !cull_mend_draw(painter->occlusion, painter->map, &solid.outline, solid.faces, &showed))
      return false;
    painter->map->polygon_count += showed ? solid.outline.facet_count : 0;
    return true;
  }
  for (uint32_t i = first; i < end; i++)
    if (!draw_run(painter, i)) return false;
  return true;
}

static unsigned select_parts(void *context, const uint32_t *ids, unsigned lanes) {
  const mesh_painter *painter = context;
  CULL_EACH_BIT (lane, lanes) {
    const uint32_t first = cull_part_start(painter->set, ids[lane] - 1);
    if (cull_part_start(painter->set, ids[lane]) - first == 1)
      lanes ^= (unsigned)!can_start_run(painter, &painter->polygons[first]) << lane;
  }
  return lanes;
}

/* Takes the projection into the mesh's own space, so that no vertex needs transforming, and finds
 * which way a front turns on the screen. Two things reverse that, and together they cancel: a
 * projection that flips the picture, and a matrix that mirrors the mesh. */
static void look_at_placement(mesh_painter *painter, const cull_placement *placement) {
  const cull_projection *world = &painter->map->projection;
  cull_matrix matrix;
  cull_placement_matrix(placement, &matrix);
  cull_vec shift =
      cull_vec_sub(cull_matrix_point(&matrix, painter->set->center), painter->map->anchor);
  for (int row = 0; row < 3; row++) matrix.rows[row].offset = shift.at[row];
  painter->projection = cull_projection_through(world, &matrix);
  cull_plane eye = cull_projection_eye(world);
  /* The sign of this says whether the projection flips the picture. */
  double towards_viewer =
      world->in_perspective ? eye.offset : -cull_vec_dot(eye.normal, world->depth.normal);
  painter->front_winding = (towards_viewer < 0) != (cull_matrix_determinant(&matrix) < 0) ? -1 : 1;
  /* Scaled so that a polygon's facing is the eye's distance from it, or its slope per unit of
   * depth. */
  eye = cull_projection_eye(&painter->projection);
  double scale =
      fabs(world->in_perspective ? eye.offset
                                 : cull_vec_dot(eye.normal, painter->projection.depth.normal));
  painter->eye =
      cull_plane_mix(&eye, painter->front_winding / (scale > 1e-100 ? scale : 1), &eye, 0);
}

static bool draw_placement(void *context, uint32_t id) {
  mesh_painter painter = *(const mesh_painter *)context;
  const cull_placement *placement = cull_id_map_at(&painter.occlusion->placements, id);
  cull_polygon_set *set = painter.set = &cull_mesh_of(placement)->hiding;
  painter.two_sided = cull_mesh_of(placement)->two_sided;
  painter.has_holes = cull_relief_has_holes(cull_mesh_of(placement));
  painter.polygons = set->polygons.at;
  if (set->last_stamp > UINT32_MAX - 2 * set->count - 2) {
    for (uint32_t i = 0; i < set->count; i++) painter.polygons[i].stamp = 0;
    set->last_stamp = 0;
  }
  painter.first_stamp = ++set->last_stamp;
  look_at_placement(&painter, placement);
  if (cull_relief_suits(cull_mesh_of(placement), &painter.projection))
    return cull_relief_draw(painter.occlusion, painter.map, cull_mesh_of(placement),
                            &painter.projection);
  if (set->tree)
    return cull_near_first_walk(
        &(cull_near_first){painter.occlusion->index->kernel, set->tree, &painter.map->buffer,
                           &painter.projection, cull_vec_all(0), &painter.occlusion->index->memory,
                           &painter.occlusion->queues[1], select_parts, draw_part, &painter});
  for (uint32_t number = 1; number <= set->part_count; number++)
    if (!draw_part(&painter, number)) return false;
  return true;
}

bool cull_occlusion_draw(cull_occlusion *occlusion, cull_depth_map *map) {
  cull_index *index = occlusion->index;
  mesh_painter painter = {.occlusion = occlusion, .map = map};
  index->kernel->clear_depths(&map->buffer);
  map->polygon_count = 0;
  cull_mend_begin(map);
  const bool has_memory = cull_near_first_walk(
      &(cull_near_first){index->kernel, index, &map->buffer, &map->projection,
                         cull_vec_sub(map->anchor, index->options.origin), &index->memory,
                         &occlusion->queues[0], NULL, draw_placement, &painter});
  cull_mend_end(map);
  return has_memory;
}
