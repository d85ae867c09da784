/* Triangles that any number of items and occlusions share. What rays and occlusion each need is
 * prepared from them when it is first asked for, by bvh.c and by occlusion/polygons.c. */
#ifndef CULL_MESH_MESH_H
#define CULL_MESH_MESH_H

#include "../index/index.h"
#include "../kernel/bvh_walk.h"

#define CULL_MAX_TRIANGLES 16777216

/* What a mesh is made from. */
typedef struct {
  const cull_vec *vertices;
  /* Three for each triangle, from 0, anticlockwise from the front. They get changed. */
  uint32_t *indices;
  uint32_t vertex_count, triangle_count;
} cull_triangles;

typedef struct {
  uint32_t corners[3];
  uint32_t number; /* its place among those given, from 0 */
} cull_triangle;

/* Convex polygons that know their neighbours; the types are in occlusion/polygons.h. */
typedef struct {
  uint32_t count, part_count, last_stamp;
  cull_vec center, half_size;
  cull_array vertices; /* of cull_vec, relative to `center` */
  cull_array polygons; /* of cull_polygon, and one more that ends the last one's corners */
  cull_array corners;  /* of cull_corner, anticlockwise from the front */
  /* A part is a convex solid, or one polygon. Of uint32_t: each part's first polygon, and the last
   * one's end. Empty if there is no solid. */
  cull_array parts;
  cull_index *tree; /* of the parts, numbered from 1; NULL if they are few */
} cull_polygon_set;

/* A large terrain's heights, for occlusion/relief.c. */
typedef struct {
  uint32_t columns, rows, levels;
  double spacing;
  cull_array heights; /* of double; empty for any other mesh */
  cull_array patches;
} cull_relief;

typedef struct {
  cull_shared shared;
  cull_memory memory;
  bool two_sided;
  uint32_t triangle_count;
  cull_box bounds;
  cull_obb box;         /* the same */
  cull_vec reach;       /* of the same, from zero */
  cull_array vertices;  /* of cull_vec */
  cull_array triangles; /* of cull_triangle, in the order of the nodes' leaves */
  cull_bvh_node *nodes; /* NULL until rays need them */
  size_t node_count;
  double node_scale;       /* their boxes are around the centre, in units of 1 / this */
  cull_polygon_set hiding; /* all zeros until occlusion needs it */
  cull_relief relief;
} cull_mesh;

/* One with no triangles yet, and one reference. NULL when memory runs out. `ledger` is as for an
 * index. */
CULL_PRIVATE cull_mesh *cull_mesh_create(cull_ledger *ledger);
/* Gives it a copy of one or more. */
CULL_PRIVATE cull_status cull_mesh_fill(cull_mesh *mesh, cull_triangles source);
CULL_PRIVATE void cull_mesh_drop_polygons(cull_mesh *mesh);
/* Brings `shared.bytes` up to date. */
CULL_PRIVATE void cull_mesh_count_bytes(cull_mesh *mesh);

CULL_INLINE cull_mesh *cull_mesh_of(const cull_placement *placement) {
  return (cull_mesh *)placement->mesh;
}

CULL_INLINE cull_vec cull_mesh_corner(const cull_mesh *mesh, const cull_triangle *triangle,
                                      int which) {
  return ((const cull_vec *)mesh->vertices.at)[triangle->corners[which]];
}

#endif
