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

/* Gives the mesh the polygons of these triangles, or fails and leaves it with none. */
CULL_PRIVATE cull_status cull_mesh_find_polygons(cull_mesh *mesh, cull_triangles source);
/* The same from its own, unless it has polygons. */
CULL_PRIVATE cull_status cull_mesh_prepare_hiding(cull_mesh *mesh);

#endif
