/* What blocks sight in 2D: for each key, an outline of straight edges. */
#ifndef CULL_SIGHT_WALLS_H
#define CULL_SIGHT_WALLS_H

#include "../index/index.h"
#include "../query/workspace.h"

#define CULL_MAX_WALL_POINTS 4194304
#define CULL_MAX_TILES 16777216
/* Of a wall or an eye. Far inside the index's floats, so that no wall is an outlier. */
#define CULL_MAX_WALL_COORDINATE 1e15

typedef struct {
  double x, y;
} cull_point;

CULL_INLINE double cull_point_cross(cull_point a, cull_point b) {
  return a.x * b.y - a.y * b.x;
}

CULL_INLINE double cull_point_dot(cull_point a, cull_point b) {
  return a.x * b.x + a.y * b.y;
}

CULL_INLINE cull_point cull_point_sub(cull_point a, cull_point b) {
  return (cull_point){a.x - b.x, a.y - b.y};
}

CULL_INLINE cull_point cull_point_scale(cull_point point, double factor) {
  return (cull_point){point.x * factor, point.y * factor};
}

CULL_INLINE cull_point cull_point_step(cull_point from, cull_point direction, double distance) {
  return (cull_point){from.x + direction.x * distance, from.y + direction.y * distance};
}

CULL_INLINE double cull_point_magnitude(cull_point point) {
  return cull_max(fabs(point.x), fabs(point.y));
}

/* The square of the distance from zero to the segment. */
CULL_INLINE double cull_segment_square_distance(cull_point from, cull_point to) {
  const cull_point along = cull_point_sub(to, from);
  if (cull_point_dot(from, along) >= 0) return cull_point_dot(from, from);
  if (cull_point_dot(to, along) <= 0) return cull_point_dot(to, to);
  const double area = cull_point_cross(from, along);
  return area / cull_point_dot(along, along) * area;
}

/* From its front, the ends are seen at rising angles. */
typedef struct {
  cull_point from, to;
} cull_wall_edge;

typedef struct {
  cull_array edges; /* of cull_wall_edge */
  cull_index *tree; /* of the edges, numbered from 1; NULL if they are few */
  bool two_sided;
} cull_wall;

typedef struct {
  cull_index *index; /* the walls' bounds; its memory serves for the rest too */
  cull_id_map walls; /* of cull_wall, which is copied in and out, since a map does not align it */
  size_t tree_bytes;
  uint64_t version; /* goes up with each change */
} cull_walls;

typedef struct {
  const uint8_t *solid; /* in rows */
  uint32_t columns, rows;
  cull_point corner, size;
} cull_tiles;

/* These start a wall that is all zeros, and are false when memory runs out. Points that are not
 * closed make a line that blocks from both sides. */
CULL_PRIVATE bool cull_wall_from_points(cull_wall *wall, cull_memory *memory,
                                        const cull_point *points, size_t count, bool closed);
CULL_PRIVATE bool cull_wall_from_tiles(cull_wall *wall, cull_memory *memory,
                                       const cull_tiles *tiles);
/* Gives it a tree if it needs one. */
CULL_PRIVATE bool cull_wall_finish(cull_wall *wall, cull_index *index, const cull_box *bounds);
CULL_PRIVATE void cull_wall_free(cull_wall *wall, cull_memory *memory);

CULL_PRIVATE void cull_walls_init(cull_walls *walls, cull_index *index);
CULL_PRIVATE void cull_walls_free(cull_walls *walls);
/* Adds or replaces, in the index too. The wall is then the set's, unless this fails. */
CULL_PRIVATE cull_status cull_walls_put(cull_walls *walls, uint32_t id, const cull_wall *wall,
                                        const cull_box *bounds);
/* For after the id has left the index. */
CULL_PRIVATE void cull_walls_forget(cull_walls *walls, uint32_t id);

typedef struct {
  cull_wall_edge ends;
  bool two_sided;
} cull_near_edge;

/* Sets the workspace's `near_edges` to all that touch the area, and perhaps more. The index must be
 * settled. False when memory runs out. */
CULL_PRIVATE bool cull_walls_gather(const cull_walls *walls, const cull_box *area,
                                    cull_workspace *workspace);

#endif
