/* Triangles are tested in the ray's own space, where it is the z axis, as by Woop, Benthin and
 * Wald, "Watertight Ray/Triangle Intersection", 2013. That needs no inverse of the model's matrix,
 * which may be flat. Each counts as wider by what rounding can amount to, so that no ray slips
 * between two, though they be of different meshes. glm_ray_triangle is in float, and lets rays
 * through.
 *
 * The boxes are in the mesh's own space. There the ray is the line on which that space's x and y
 * are both zero. A flat matrix makes all of the line equally deep. */
#include "trace.h"

/* As a share of the coordinates that a point in the ray's space is summed from. */
#define ROUNDING 0x1p-47
/* The rounding of the boxes, which lie within 1 of zero, and of the kernel's test of them. */
#define BOX_SLACK 0x1p-19

/* Duff and others, "Building an Orthonormal Basis, Revisited", 2017: it takes no root. */
void cull_ray_space_init(cull_ray_space *space, const cull_ray *ray) {
  const cull_vec along = ray->direction;
  const double sign = along.z < 0 ? -1 : 1, scale = -1 / (sign + along.z),
               skew = along.x * along.y * scale;
  space->origin = ray->origin;
  space->axes[0] =
      cull_vec_make(1 + sign * along.x * along.x * scale, sign * skew, -sign * along.x);
  space->axes[1] = cull_vec_make(skew, sign + along.y * along.y * scale, -along.y);
  space->axes[2] = along;
}

typedef struct {
  cull_matrix to_ray; /* from the mesh's space */
  double padding;
  double front; /* the sign of a front's area; 0 if both sides count */
} triangle_test;

CULL_INLINE double cross_2d(cull_vec a, cull_vec b) {
  return a.x * b.y - a.y * b.x;
}

CULL_INLINE double length_2d(cull_vec a, cull_vec b) {
  return fabs(a.x - b.x) + fabs(a.y - b.y);
}

CULL_INLINE cull_vec across_ray(const triangle_test *test, cull_vec point) {
  return cull_vec_make(cull_plane_distance(&test->to_ray.rows[0], point),
                       cull_plane_distance(&test->to_ray.rows[1], point), 0);
}

CULL_INLINE bool meets(const triangle_test *test, const cull_mesh *mesh,
                       const cull_triangle *triangle, double *depth) {
  const cull_vec a = across_ray(test, cull_mesh_corner(mesh, triangle, 0)),
                 b = across_ray(test, cull_mesh_corner(mesh, triangle, 1)),
                 c = across_ray(test, cull_mesh_corner(mesh, triangle, 2));
  cull_vec weights = cull_vec_make(cross_2d(b, c), cross_2d(c, a), cross_2d(a, b));
  const double area = weights.x + weights.y + weights.z;
  const double side = test->front != 0 ? test->front : area < 0 ? -1 : 1;
  weights = cull_vec_scale(weights, side);
  const double widest = test->padding * (length_2d(b, c) + length_2d(c, a) + length_2d(a, b));
  if (cull_min(weights.x, cull_min(weights.y, weights.z)) < -widest) return false;
  /* One that is thinner than rounding is edge on, or has no area; its neighbours cover it. */
  if (!(side * area > widest / 16)) return false;
  /* The widened edges of a sliver would meet far beyond its tip. */
  const cull_vec low = cull_vec_min(a, cull_vec_min(b, c)),
                 high = cull_vec_max(a, cull_vec_max(b, c));
  if (cull_max(low.x, low.y) > test->padding || cull_min(high.x, high.y) < -test->padding)
    return false;
  weights = cull_vec_max(weights, cull_vec_all(0));
  cull_vec depths;
  CULL_UNROLLED for (int i = 0; i < 3; i++) depths.at[i] =
      cull_plane_distance(&test->to_ray.rows[2], cull_mesh_corner(mesh, triangle, i));
  /* From the first corner, so that a triangle that faces the ray has one exact depth. */
  *depth = depths.x + (weights.y * (depths.y - depths.x) + weights.z * (depths.z - depths.x)) /
                          (weights.x + weights.y + weights.z);
  return *depth >= -test->padding;
}

CULL_INLINE void aim(triangle_test *test, const cull_mesh *mesh, const cull_matrix *matrix,
                     const cull_ray_space *ray) {
  const cull_plane *rows = matrix->rows;
  const cull_vec place = cull_vec_make(rows[0].offset, rows[1].offset, rows[2].offset),
                 shift = cull_vec_sub(place, ray->origin);
  CULL_UNROLLED for (int i = 0; i < 3; i++) {
    const cull_vec axis = ray->axes[i];
    test->to_ray.rows[i] = (cull_plane){
        cull_vec_step(cull_vec_step(cull_vec_scale(rows[0].normal, axis.x), rows[1].normal, axis.y),
                      rows[2].normal, axis.z),
        cull_vec_dot(axis, shift)};
  }
  const cull_vec stretch =
      cull_vec_add(cull_vec_add(cull_vec_abs(rows[0].normal), cull_vec_abs(rows[1].normal)),
                   cull_vec_abs(rows[2].normal));
  const cull_vec reach = cull_vec_max(cull_vec_scale(mesh->bounds.min, -1), mesh->bounds.max);
  test->padding = ROUNDING * (cull_vec_magnitude(place) + cull_vec_magnitude(ray->origin) +
                              cull_vec_dot(stretch, reach));
  /* Seen along the ray, a front is clockwise, unless it is mirrored. A determinant that is only
   * rounding is that of a flat matrix. */
  test->front = mesh->two_sided ? 0
                : cull_matrix_determinant(matrix) < -ROUNDING * stretch.x * stretch.y * stretch.z
                    ? 1
                    : -1;
}

/* The ray among the boxes: its depth is `depth` where it is nearest their centre, and a step along
 * it is `steps_per_depth` of that. It is within `doubt` of that depth. */
typedef struct {
  double depth, steps_per_depth, doubt;
} line_depths;

/* No box is more steps away than this. */
#define FARTHEST 4.0

CULL_INLINE float steps_to(const line_depths *line, double depth, double side) {
  return (float)cull_clamp((depth - line->depth + side * line->doubt) * line->steps_per_depth,
                           -FARTHEST, FARTHEST);
}

/* False if the ray cannot meet the mesh. */
CULL_INLINE bool find_line(const triangle_test *test, const cull_mesh *mesh, cull_bvh_walk *walk,
                           line_depths *line) {
  const cull_plane *rows = test->to_ray.rows;
  const cull_vec center = cull_matrix_point(&test->to_ray, mesh->box.center);
  cull_vec along = cull_vec_cross(rows[0].normal, rows[1].normal);
  const double square = cull_vec_dot(along, along);
  if (!(square > 1e-290)) return false;
  const double inverse_length = 1 / sqrt(square),
               climb = cull_vec_dot(rows[2].normal, along) * inverse_length;
  along = cull_vec_scale(along, climb < 0 ? -inverse_length : inverse_length);
  const cull_vec point =
      cull_vec_scale(cull_vec_cross(cull_vec_step(cull_vec_scale(rows[0].normal, center.y),
                                                  rows[1].normal, -center.x),
                                    along),
                     climb < 0 ? -inverse_length : inverse_length);
  const double slack =
      BOX_SLACK + 16 * test->padding * mesh->node_scale * inverse_length *
                      (cull_vec_magnitude(rows[0].normal) + cull_vec_magnitude(rows[1].normal));
  if (cull_vec_magnitude(point) * mesh->node_scale > 2 + slack) return false;
  line->depth = center.z + cull_vec_dot(rows[2].normal, point);
  line->steps_per_depth = mesh->node_scale / (fabs(climb) + 1e-100);
  line->doubt =
      4 * test->padding + 4 * slack * cull_vec_magnitude(rows[2].normal) / mesh->node_scale;
  /* Where rounding is as large as the mesh, every box counts. */
  cull_bvh_begin(walk, mesh->nodes, cull_vec_scale(point, slack < 1 ? mesh->node_scale : 0), along,
                 slack < 1 ? slack : 2 * FARTHEST);
  return true;
}

const cull_triangle *cull_mesh_trace(const cull_mesh *mesh, const cull_matrix *matrix,
                                     const cull_ray_space *ray, const cull_kernel *kernel,
                                     double *distance) {
  CULL_ASSERT(mesh->nodes);
  triangle_test test;
  cull_bvh_walk walk;
  line_depths line;
  aim(&test, mesh, matrix, ray);
  if (!find_line(&test, mesh, &walk, &line)) return NULL;
  walk.start = steps_to(&line, 0, -1);
  walk.end = steps_to(&line, *distance, 1);
  const cull_triangle *nearest = NULL;
  /* A triangle just at the limit counts. */
  double least = *distance + test.padding;
  for (uint32_t leaf; (leaf = kernel->next_leaf(&walk)) != 0;) {
    const cull_triangle *triangle =
        (const cull_triangle *)mesh->triangles.at + cull_bvh_leaf_first(leaf);
    for (const cull_triangle *end = triangle + cull_bvh_leaf_count(leaf); triangle < end;
         triangle++) {
      double depth;
      if (!meets(&test, mesh, triangle, &depth) || depth > least) continue;
      depth = cull_max(depth, 0);
      if (nearest && depth == least && triangle->number > nearest->number) continue;
      nearest = triangle;
      least = depth;
      walk.end = steps_to(&line, least, 1);
    }
  }
  if (nearest) *distance = least;
  return nearest;
}

cull_vec cull_mesh_normal(const cull_mesh *mesh, const cull_matrix *matrix,
                          const cull_triangle *triangle) {
  const cull_vec first = cull_mesh_corner(mesh, triangle, 0);
  return cull_vec_cross(
      cull_matrix_direction(matrix, cull_vec_sub(cull_mesh_corner(mesh, triangle, 1), first)),
      cull_matrix_direction(matrix, cull_vec_sub(cull_mesh_corner(mesh, triangle, 2), first)));
}
