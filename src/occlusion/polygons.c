/* Each polygon grows from one triangle, by taking in neighbours that keep it flat and strictly
 * convex. Fewer edges mean fewer seams to draw. */
#include "polygons.h"

#include "../index/bulk.h"
#include "adjacency.h"
#include "convex.h"
#include "grids.h"

/* As shares of a polygon's size, and as the sine of the least turn at a corner. */
#define FLAT_ENOUGH 1e-6
#define LEAST_TURN 1e-4
/* Up to this many parts are simply tried in turn. */
#define FEW_PARTS 16
#define LEAF_CAPACITY 128
#define UNUSED UINT32_MAX

typedef struct {
  cull_triangles source;
  cull_polygon_set *set;
  cull_memory *memory;
  uint32_t *twins;       /* of each half-edge */
  uint32_t *owners;      /* the polygon of each triangle */
  uint32_t *new_numbers; /* of each vertex */
} polygon_builder;

/* A polygon in the making, as a ring of half-edges. */
typedef struct {
  uint32_t edges[CULL_MAX_CORNERS];
  unsigned count;
  cull_vec normal, anchor;
  double warp;
} ring;

static cull_vec start_of(const polygon_builder *builder, uint32_t edge) {
  return builder->source.vertices[builder->source.indices[edge]];
}

/* Zero for a triangle without an area. */
static cull_vec normal_of(const cull_vec *vertices, const uint32_t *corners) {
  cull_vec first = cull_vec_sub(vertices[corners[1]], vertices[corners[0]]),
           second = cull_vec_sub(vertices[corners[2]], vertices[corners[0]]);
  cull_vec normal = cull_vec_cross(first, second);
  return cull_vec_normalize(&normal) > 1e-14 * cull_vec_length(first) * cull_vec_length(second)
             ? normal
             : cull_vec_all(0);
}

static void drop_degenerate(cull_triangles *source) {
  size_t kept = 0;
  for (size_t i = 0; i < source->triangle_count; i++)
    if (cull_vec_magnitude(normal_of(source->vertices, source->indices + 3 * i)) > 0)
      memmove(source->indices + 3 * kept++, source->indices + 3 * i, 3 * sizeof *source->indices);
  source->triangle_count = (uint32_t)kept;
}

static bool turns_left(cull_vec normal, cull_vec a, cull_vec b, cull_vec c) {
  cull_vec in = cull_vec_sub(b, a), out = cull_vec_sub(c, b);
  return cull_vec_dot(normal, cull_vec_cross(in, out)) >
         LEAST_TURN * cull_vec_length(in) * cull_vec_length(out);
}

/* Takes in the triangle across the edge at this position, if it suits. */
static bool widen(const polygon_builder *builder, ring *shape, unsigned at) {
  uint32_t twin = builder->twins[shape->edges[at]];
  if (shape->count == CULL_MAX_CORNERS || twin == CULL_NO_NEIGHBOR ||
      builder->owners[twin / 3] != UNUSED)
    return false;
  uint32_t towards = cull_next_half_edge(twin), back = cull_next_half_edge(towards);
  cull_vec around[4], apex = start_of(builder, back), offset = cull_vec_sub(apex, shape->anchor);
  for (unsigned i = 0; i < 4; i++)
    around[i] = start_of(builder, shape->edges[(at + shape->count + i - 1) % shape->count]);
  double warp = fabs(cull_vec_dot(shape->normal, offset));
  if (warp > FLAT_ENOUGH * cull_vec_length(offset) ||
      !turns_left(shape->normal, around[0], around[1], apex) ||
      !turns_left(shape->normal, around[1], apex, around[2]) ||
      !turns_left(shape->normal, apex, around[2], around[3]))
    return false;
  memmove(&shape->edges[at + 1], &shape->edges[at], (shape->count++ - at) * sizeof *shape->edges);
  shape->edges[at] = towards;
  shape->edges[at + 1] = back;
  shape->warp = cull_max(shape->warp, warp);
  builder->owners[twin / 3] = builder->set->count;
  return true;
}

/* The longest is most likely a quad's diagonal. */
static uint32_t longest_edge(const polygon_builder *builder, uint32_t triangle) {
  uint32_t longest = 0;
  double most = 0;
  for (uint32_t edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
    const cull_vec span =
        cull_vec_sub(start_of(builder, cull_next_half_edge(edge)), start_of(builder, edge));
    longest = cull_vec_dot(span, span) >= most ? edge : longest;
    most = cull_max(most, cull_vec_dot(span, span));
  }
  return longest;
}

/* Until all are made, a corner's neighbour is its half-edge. */
static void add_polygon(const polygon_builder *builder, uint32_t triangle) {
  cull_polygon_set *set = builder->set;
  const uint32_t first = longest_edge(builder, triangle), second = cull_next_half_edge(first);
  ring shape = {{first, second, cull_next_half_edge(second)},
                3,
                normal_of(builder->source.vertices, builder->source.indices + (size_t)3 * triangle),
                start_of(builder, first),
                0};
  builder->owners[triangle] = set->count;
  for (unsigned at = 0; at < shape.count;) at += !widen(builder, &shape, at);
  cull_polygon *polygon = (cull_polygon *)set->polygons.at + set->count++;
  *polygon =
      (cull_polygon){.warp = (float)shape.warp, .first_corner = (uint32_t)set->corners.count};
  cull_vec_to_floats(shape.normal, polygon->plane);
  polygon->plane[3] = (float)-cull_vec_dot(shape.normal, cull_vec_sub(shape.anchor, set->center));
  for (unsigned at = 0; at < shape.count; at++)
    ((cull_corner *)set->corners.at)[set->corners.count++] =
        (cull_corner){builder->source.indices[shape.edges[at]], shape.edges[at]};
}

/* Each connected piece of the mesh comes whole, before the next. */
static void add_polygons(const polygon_builder *builder) {
  const cull_array *corners = &builder->set->corners;
  size_t spread = 0;
  for (uint32_t triangle = 0; triangle < builder->source.triangle_count; triangle++) {
    if (builder->owners[triangle] == UNUSED) add_polygon(builder, triangle);
    for (; spread < corners->count; spread++) {
      uint32_t *neighbor = &((cull_corner *)corners->at)[spread].neighbor;
      const uint32_t twin = builder->twins[*neighbor];
      if (twin != CULL_NO_NEIGHBOR && builder->owners[twin / 3] == UNUSED)
        add_polygon(builder, twin / 3);
      *neighbor = twin == CULL_NO_NEIGHBOR ? twin : builder->owners[twin / 3];
    }
  }
}

static void keep_used_vertices(const polygon_builder *builder) {
  cull_polygon_set *set = builder->set;
  for (size_t i = 0; i < set->corners.count; i++) {
    uint32_t *vertex = &((cull_corner *)set->corners.at)[i].vertex,
             *number = &builder->new_numbers[*vertex];
    if (*number == UNUSED) {
      *number = (uint32_t)set->vertices.count++;
      ((cull_vec *)set->vertices.at)[*number] =
          cull_vec_sub(builder->source.vertices[*vertex], set->center);
    }
    *vertex = *number;
  }
}

/* Only a terrain has them. Its diagonals must keep their neighbours, for draw.c's test of folds. */
static bool has_holes(cull_triangles source) {
  for (uint32_t i = 0; i < source.vertex_count; i++)
    if (isnan(source.vertices[i].y)) return true;
  return false;
}

static bool find_polygons(const polygon_builder *builder) {
  cull_polygon_set *set = builder->set;
  cull_memory *memory = builder->memory;
  size_t count = builder->source.triangle_count;
  if (!cull_find_twins(builder->source, memory, builder->twins) ||
      !cull_array_resize(memory, &set->vertices, builder->source.vertex_count + 1,
                         sizeof(cull_vec)) ||
      !cull_array_resize(memory, &set->polygons, count + 1, sizeof(cull_polygon)) ||
      !cull_array_resize(memory, &set->corners, 3 * count + 1, sizeof(cull_corner)))
    return false;
  add_polygons(builder);
  ((cull_polygon *)set->polygons.at)[set->count] =
      (cull_polygon){.first_corner = (uint32_t)set->corners.count};
  if (!has_holes(builder->source) && !cull_merge_grids(set, builder->source.vertices, memory))
    return false;
  keep_used_vertices(builder);
  /* Shrinking may fail without harm. */
  cull_array_resize(memory, &set->vertices, set->vertices.count + 1, sizeof(cull_vec));
  cull_array_resize(memory, &set->polygons, set->count + 1, sizeof(cull_polygon));
  cull_array_resize(memory, &set->corners, set->corners.count + 1, sizeof(cull_corner));
  return true;
}

static void read_bounds(void *context, size_t first, size_t count, double *values) {
  const cull_polygon_set *set = context;
  const cull_polygon *polygons = set->polygons.at;
  for (size_t done = 0, part = first / 6; done < count; done += 6, part++) {
    cull_box box = cull_box_empty();
    for (uint32_t i = polygons[cull_part_start(set, part)].first_corner;
         i < polygons[cull_part_start(set, part + 1)].first_corner; i++)
      cull_box_include(
          &box,
          ((const cull_vec *)set->vertices.at)[((const cull_corner *)set->corners.at)[i].vertex]);
    memcpy(values + done, &box, sizeof box);
  }
}

static bool plant_tree(cull_polygon_set *set, cull_memory *memory) {
  if (set->part_count <= FEW_PARTS) return true;
  set->tree = cull_memory_allocate_aligned(memory, sizeof *set->tree);
  if (!set->tree) return false;
  cull_index_init(set->tree,
                  &(cull_index_options){.axes = CULL_AXES_XYZ,
                                        .capacity = LEAF_CAPACITY,
                                        .max_depth = CULL_MAX_DEPTH},
                  NULL, memory->ledger);
  return cull_index_fill_for_good(set->tree, read_bounds, set, set->part_count);
}

static cull_status build(cull_polygon_set *set, cull_memory *memory, cull_triangles source) {
  drop_degenerate(&source);
  size_t count = source.triangle_count, words = 4 * count + source.vertex_count + 1;
  cull_box bounds = count ? cull_box_empty() : cull_box_around(cull_vec_all(0), cull_vec_all(0));
  for (size_t i = 0; i < 3 * count; i++)
    cull_box_include(&bounds, source.vertices[source.indices[i]]);
  set->center = cull_box_center(&bounds);
  set->half_size = cull_box_half_size(&bounds);
  if (!cull_fits_floats(set->half_size)) return CULL_TOO_LARGE_TO_PLACE;
  uint32_t *scratch = cull_memory_allocate(memory, words, sizeof *scratch);
  if (!scratch) return CULL_NO_MEMORY;
  memset(scratch, 0xFF, words * sizeof *scratch);
  bool found = find_polygons(
      &(polygon_builder){source, set, memory, scratch, scratch + 3 * count, scratch + 4 * count});
  cull_memory_free(memory, scratch, words, sizeof *scratch);
  return found && cull_find_solids(set, memory) && plant_tree(set, memory) ? CULL_OK
                                                                           : CULL_NO_MEMORY;
}

cull_status cull_mesh_find_polygons(cull_mesh *mesh, cull_triangles source) {
  cull_status status = build(&mesh->hiding, &mesh->memory, source);
  if (status) cull_mesh_drop_polygons(mesh);
  cull_mesh_count_bytes(mesh);
  return status;
}

cull_status cull_mesh_prepare_hiding(cull_mesh *mesh) {
  if (mesh->hiding.polygons.at) return CULL_OK;
  const uint32_t count = mesh->triangle_count;
  uint32_t *indices = cull_memory_allocate(&mesh->memory, count, 3 * sizeof *indices);
  if (!indices) return CULL_NO_MEMORY;
  /* As they were given, so that it does not matter whether rays came first. */
  const cull_triangle *triangles = mesh->triangles.at;
  for (uint32_t i = 0; i < count; i++)
    memcpy(indices + (size_t)3 * triangles[i].number, triangles[i].corners,
           sizeof triangles->corners);
  cull_status status = cull_mesh_find_polygons(
      mesh, (cull_triangles){mesh->vertices.at, indices, (uint32_t)mesh->vertices.count, count});
  cull_memory_free(&mesh->memory, indices, count, 3 * sizeof *indices);
  cull_mesh_count_bytes(mesh);
  return status;
}
