/* A mesh as an occluder: convex polygons that know their neighbours, in a tree of their own. */
#ifndef CULL_OCCLUSION_POLYGONS_H
#define CULL_OCCLUSION_POLYGONS_H

#include "../mesh/mesh.h"

#define CULL_MAX_CORNERS 8
#define CULL_NO_NEIGHBOR UINT32_MAX

typedef struct {
  float plane[4]; /* positive in front */
  float warp;     /* how far it is from flat */
  uint32_t first_corner;
  uint32_t stamp; /* draw.c's */
} cull_polygon;

typedef struct {
  uint32_t vertex;
  uint32_t neighbor; /* the polygon across the edge to the next corner */
} cull_corner;

CULL_INLINE uint32_t cull_corner_count(const cull_polygon *polygon) {
  return polygon[1].first_corner - polygon->first_corner;
}

CULL_INLINE uint32_t cull_part_start(const cull_polygon_set *set, size_t part) {
  return set->parts.at ? ((const uint32_t *)set->parts.at)[part] : (uint32_t)part;
}

/* How far a point must be from the polygon's plane to be surely on that side of the polygon. */
CULL_INLINE double cull_plane_doubt(const cull_polygon_set *set, const cull_polygon *polygon,
                                    cull_vec point) {
  return polygon->warp +
         4 * FLT_EPSILON * (cull_vec_magnitude(set->half_size) + cull_vec_magnitude(point));
}

/* Gives the mesh the polygons of these triangles, or fails and leaves it with none. */
CULL_PRIVATE cull_status cull_mesh_find_polygons(cull_mesh *mesh, cull_triangles source);
/* The same from its own, unless it has polygons. */
CULL_PRIVATE cull_status cull_mesh_prepare_hiding(cull_mesh *mesh);

#endif
