/* A bounding volume hierarchy, built from the top by the surface area heuristic over a few bins
 * (Wald, "On fast Construction of SAH-based Bounding Volume Hierarchies", 2007). A node's triangles
 * are split in two until there are sixteen groups.
 *
 * A node with few triangles wastes memory. So groups that one node can finish are left whole while
 * there are larger ones, and a node's spare branches go to breaking the smallest into leaves. */
#include "bvh.h"

#define BINS 16
/* In triangles: what one node finishes, in leaves of two or three; what is too few for a node of
 * its own; and the largest leaf. */
#define NODEFUL 40
#define SPARSE 16
#define LEAF 6
/* Deeper than this, groups are cut in half as they lie, which bounds the depth for any input. */
#define DEEP (CULL_BVH_DEPTH - 8)

/* A box. A triangle's has the triangle's position in low[3], which a float holds exactly. */
typedef struct {
  vec4 low, high;
} extent;

typedef struct {
  extent box, centers; /* a centre is kept doubled, as low + high */
  uint32_t first, count;
} group;

typedef struct {
  extent *triangles;
  cull_memory *memory;
  cull_array nodes;
} builder;

static const extent nothing = {{FLT_MAX, FLT_MAX, FLT_MAX, FLT_MAX},
                               {-FLT_MAX, -FLT_MAX, -FLT_MAX, -FLT_MAX}};

CULL_INLINE void include(extent *box, const float *low, const float *high) {
  glm_vec4_minv(box->low, (float *)low, box->low);
  glm_vec4_maxv(box->high, (float *)high, box->high);
}

CULL_INLINE float area_of(const extent *box) {
  vec4 size;
  glm_vec4_sub((float *)box->high, (float *)box->low, size);
  return size[0] * (size[1] + size[2]) + size[1] * size[2];
}

static group group_of(const extent *triangles, uint32_t first, uint32_t count) {
  extent box = nothing, centers = nothing;
  for (const extent *triangle = triangles + first; triangle < triangles + first + count;
       triangle++) {
    vec4 center;
    glm_vec4_add((float *)triangle->low, (float *)triangle->high, center);
    include(&box, triangle->low, triangle->high);
    include(&centers, center, center);
  }
  return (group){box, centers, first, count};
}

/* The triangles whose doubled centres are below `at` go first. */
typedef struct {
  int axis;
  float at;
} divide;

static divide cheapest_divide(const extent *triangles, const group *whole) {
  const unsigned bin_count = whole->count <= BINS      ? BINS / 4
                             : whole->count < 8 * BINS ? BINS / 2
                                                       : BINS;
  extent bins[3][BINS];
  uint32_t counts[3][BINS] = {{0}};
  vec4 scale = {0, 0, 0, 0};
  for (int axis = 0; axis < 3; axis++) {
    scale[axis] = ((float)bin_count - 0.01F) /
                  (whole->centers.high[axis] - whole->centers.low[axis] + 1e-20F);
    for (unsigned bin = 0; bin < bin_count; bin++) bins[axis][bin] = nothing;
  }
  /* A sample of a large group tells as much. */
  const uint32_t step = whole->count < 1024 ? 1 : (whole->count / 512 | 1);
  for (uint32_t i = 0; i < whole->count; i += step) {
    extent triangle = triangles[whole->first + i];
    vec4 place;
    glm_vec4_add(triangle.low, triangle.high, place);
    glm_vec4_sub(place, (float *)whole->centers.low, place);
    glm_vec4_mul(place, scale, place);
    CULL_UNROLLED for (int axis = 0; axis < 3; axis++) {
      const int bin = (int)place[axis];
      counts[axis][bin]++;
      include(&bins[axis][bin], triangle.low, triangle.high);
    }
  }
  divide best = {0, -FLT_MAX};
  float least = FLT_MAX;
  for (int axis = 0; axis < 3; axis++) {
    float costs[BINS];
    extent side = nothing;
    uint32_t total = 0, below = 0;
    for (unsigned bin = bin_count; bin-- > 0;) {
      include(&side, bins[axis][bin].low, bins[axis][bin].high);
      total += counts[axis][bin];
      costs[bin] = total ? area_of(&side) * (float)total : 0;
    }
    side = nothing;
    for (unsigned bin = 1; bin < bin_count && (below += counts[axis][bin - 1]) < total; bin++) {
      include(&side, bins[axis][bin - 1].low, bins[axis][bin - 1].high);
      const float cost = below ? costs[bin] + area_of(&side) * (float)below : FLT_MAX;
      if (cost >= least) continue;
      least = cost;
      best = (divide){axis, whole->centers.low[axis] + (float)bin / scale[axis]};
    }
  }
  return best;
}

/* Without a branch, which would be guessed wrong half of the time. Returns how many are below. */
static uint32_t partition(extent *triangles, uint32_t count, divide by) {
  uint32_t below = 0;
  for (uint32_t i = 0; i < count; i++) {
    const bool is_below = triangles[i].low[by.axis] + triangles[i].high[by.axis] < by.at;
    const extent triangle = triangles[i];
    triangles[i] = triangles[below];
    triangles[below] = triangle;
    below += is_below;
  }
  return below;
}

static void split(extent *triangles, bool is_deep, group *whole, group *second) {
  uint32_t below = 0;
  if (!is_deep && whole->count > 2)
    below = partition(triangles + whole->first, whole->count, cheapest_divide(triangles, whole));
  if (below == 0 || below == whole->count) below = whole->count / 2;
  *second = group_of(triangles, whole->first + below, whole->count - below);
  *whole = group_of(triangles, whole->first, below);
}

/* How much a group needs splitting in a node of `total` triangles; 0 for not at all. Areas are at
 * most 12, so each kind of group comes before the next. */
static double urgency(const group *part, uint32_t total, bool is_deep) {
  const double area = area_of(&part->box) + FLT_MIN;
  if (part->count == 1) return 0;
  if (is_deep || (total <= NODEFUL && part->count > LEAF)) return 1e100 * part->count;
  if (part->count > NODEFUL) return 1e100 * area;
  if (part->count > SPARSE) return 0;
  return part->count > LEAF ? 1e50 * area : area * (part->count - 1);
}

static bool add_node(builder *self, const group *whole, int depth) {
  CULL_ASSERT(depth < CULL_BVH_DEPTH);
  const size_t number = self->nodes.count;
  if (!cull_array_reserve(self->memory, &self->nodes, 1, sizeof(cull_bvh_node))) return false;
  self->nodes.count++;
  const bool is_deep = depth >= DEEP;
  group parts[CULL_LANES];
  double urgencies[CULL_LANES];
  parts[0] = *whole;
  unsigned count = 1;
  for (unsigned next = 0; count < CULL_LANES && parts[next].count > 1;) {
    split(self->triangles, is_deep, &parts[next], &parts[count]);
    urgencies[next] = urgency(&parts[next], whole->count, is_deep);
    urgencies[count] = urgency(&parts[count], whole->count, is_deep);
    count++;
    for (unsigned i = 0; i < count; i++) next = urgencies[i] > urgencies[next] ? i : next;
    if (urgencies[next] == 0) break;
  }
  cull_bvh_node node = {.children = {0}};
  for (unsigned lane = count; lane < CULL_LANES; lane++) cull_bounds_unset(&node.bounds, lane);
  for (unsigned lane = 0; lane < count; lane++) {
    const group *part = &parts[lane];
    cull_bounds_set(&node.bounds, lane, part->box.low, part->box.high);
    node.children[lane] =
        part->count <= LEAF ? cull_bvh_leaf(part->first, part->count) : (uint32_t)self->nodes.count;
    if (part->count > LEAF && !add_node(self, part, depth + 1)) return false;
  }
  ((cull_bvh_node *)self->nodes.at)[number] = node;
  return true;
}

static void measure_triangles(const cull_mesh *mesh, extent *extents) {
  for (uint32_t i = 0; i < mesh->triangle_count; i++) {
    cull_box box = cull_box_empty();
    CULL_UNROLLED for (int corner = 0; corner < 3; corner++) cull_box_include(
        &box, cull_mesh_corner(mesh, (const cull_triangle *)mesh->triangles.at + i, corner));
    cull_vec_to_floats(cull_vec_scale(cull_vec_sub(box.min, mesh->box.center), mesh->node_scale),
                       extents[i].low);
    cull_vec_to_floats(cull_vec_scale(cull_vec_sub(box.max, mesh->box.center), mesh->node_scale),
                       extents[i].high);
    extents[i].low[3] = (float)i;
    extents[i].high[3] = 0;
  }
}

/* Each extent has done its work, and holds its triangle for a moment. */
static void reorder_triangles(cull_mesh *mesh, extent *extents) {
  cull_triangle *triangles = mesh->triangles.at;
  for (uint32_t i = 0; i < mesh->triangle_count; i++)
    memcpy(extents[i].high, &triangles[(uint32_t)extents[i].low[3]], sizeof *triangles);
  for (uint32_t i = 0; i < mesh->triangle_count; i++)
    memcpy(&triangles[i], extents[i].high, sizeof *triangles);
}

bool cull_mesh_prepare_rays(cull_mesh *mesh) {
  if (mesh->nodes) return true;
  const size_t size = mesh->triangle_count * sizeof(extent);
  builder self = {cull_memory_allocate_aligned(&mesh->memory, size), &mesh->memory, {0}};
  if (!self.triangles) return false;
  mesh->node_scale = 1 / cull_max(cull_vec_magnitude(cull_box_half_size(&mesh->bounds)), 1e-100);
  measure_triangles(mesh, self.triangles);
  const group all = group_of(self.triangles, 0, mesh->triangle_count);
  if (add_node(&self, &all, 0))
    mesh->nodes = cull_memory_allocate_aligned(self.memory, self.nodes.count * sizeof *mesh->nodes);
  if (mesh->nodes) {
    mesh->node_count = self.nodes.count;
    memcpy(mesh->nodes, self.nodes.at, mesh->node_count * sizeof *mesh->nodes);
    reorder_triangles(mesh, self.triangles);
  }
  cull_array_free(self.memory, &self.nodes);
  cull_memory_free_aligned(self.memory, self.triangles, size);
  cull_mesh_count_bytes(mesh);
  return mesh->nodes != NULL;
}
