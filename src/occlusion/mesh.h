/* An occluder: convex polygons that know their neighbours, in a tree of their own. */
#ifndef CULL_MESH_H
#define CULL_MESH_H

#include "../index/index.h"

#define CULL_MAX_TRIANGLES 16777216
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

typedef struct {
  cull_memory memory;
  size_t references;
  bool two_sided;
  bool is_counted; /* for whoever adds up the memory of several */
  uint32_t triangle_count, polygon_count, last_stamp;
  cull_vec center, half_size;
  cull_array vertices; /* of cull_vec, relative to `center` */
  cull_array polygons; /* of cull_polygon, and one more that ends the last one's corners */
  cull_array corners;  /* of cull_corner, anticlockwise from the front */
  cull_index *tree;    /* of the polygons, numbered from 1; NULL if they are few */
} cull_mesh;

typedef struct {
  const cull_vec *vertices;
  /* Three for each triangle, from 0, anticlockwise from the front. They get changed. */
  uint32_t *indices;
  uint32_t vertex_count, triangle_count;
} cull_triangles;

/* The mesh starts with one reference. `ledger` is as for an index. */
CULL_PRIVATE cull_status cull_mesh_create(cull_triangles triangles, cull_ledger *ledger,
                                          cull_mesh **mesh);
/* Drops a reference, and frees the mesh with the last. */
CULL_PRIVATE void cull_mesh_release(cull_mesh *mesh);

CULL_INLINE size_t cull_mesh_bytes(const cull_mesh *mesh) {
  return mesh->memory.bytes + (mesh->tree ? mesh->tree->memory.bytes : 0);
}

#endif
