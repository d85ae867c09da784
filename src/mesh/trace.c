/* The ray is taken into the mesh's space as a line in Plücker coordinates. That needs no inverse,
 * so the matrix may be flat; all of the line is then equally deep.
 *
 * Triangles are sheared so that the line is an axis, and tested in 2D, as by Woop, Benthin and
 * Wald, "Watertight Ray/Triangle Intersection", 2013. Each counts as wider by what rounding can
 * amount to, so that no ray slips between two, though they be of different meshes. */
#include "trace.h"

/* As a share of the coordinates that a position is summed from. */
#define ROUNDING 0x1p-47
/* The rounding of the boxes, which lie within 1 of zero, and of the kernel's test of them. */
#define BOX_SLACK 0x1p-19
/* No box is more steps away than this. */
#define FARTHEST 4.0

typedef struct {
  /* The line is where `across[i]` - slopes[i] * `along` = offsets[i], on those axes. */
  unsigned across[2], along;
  double slopes[2], offsets[2], padding;
  double front; /* the sign of a front's area; 0 if both sides count */
  cull_plane depth;
  double depth_padding;
  /* Among the boxes: the depth at step 0, and how far off a box's depth may be. */
  double start, steps_per_depth, doubt;
} local_line;

typedef struct {
  double x, y;
} flat_point;

CULL_INLINE flat_point shear(const local_line *line, const cull_vec *point) {
  const double along = point->at[line->along];
  return (flat_point){point->at[line->across[0]] - line->offsets[0] - line->slopes[0] * along,
                      point->at[line->across[1]] - line->offsets[1] - line->slopes[1] * along};
}

CULL_INLINE double cross(flat_point a, flat_point b) {
  return a.x * b.y - a.y * b.x;
}

CULL_INLINE bool meets(const local_line *line, const cull_vec *vertices,
                       const cull_triangle *triangle, double *depth) {
  const cull_vec *corners[3] = {&vertices[triangle->corners[0]], &vertices[triangle->corners[1]],
                                &vertices[triangle->corners[2]]};
  const flat_point a = shear(line, corners[0]), b = shear(line, corners[1]),
                   c = shear(line, corners[2]);
  cull_vec weights = cull_vec_make(cross(b, c), cross(c, a), cross(a, b));
  const double area = weights.x + weights.y + weights.z,
               side = line->front != 0 ? line->front : copysign(1, area);
  const double widest =
      2 * line->padding * (fabs(b.x - a.x) + fabs(b.y - a.y) + fabs(c.x - a.x) + fabs(c.y - a.y));
  weights = cull_vec_scale(weights, side);
  if (cull_min(weights.x, cull_min(weights.y, weights.z)) < -widest) return false;
  /* One that is thinner than rounding is edge on, or has no area; its neighbours cover it. */
  if (!(side * area > widest / 16)) return false;
  /* The widened edges of a sliver would meet far beyond its tip. */
  if (cull_max(cull_min(a.x, cull_min(b.x, c.x)), cull_min(a.y, cull_min(b.y, c.y))) >
          line->padding ||
      cull_min(cull_max(a.x, cull_max(b.x, c.x)), cull_max(a.y, cull_max(b.y, c.y))) <
          -line->padding)
    return false;
  weights = cull_vec_max(weights, cull_vec_all(0));
  /* From the first corner, so that a triangle that faces the ray has one exact depth. */
  const cull_vec inwards =
      cull_vec_step(cull_vec_scale(cull_vec_sub(*corners[1], *corners[0]), weights.y),
                    cull_vec_sub(*corners[2], *corners[0]), weights.z);
  *depth = cull_plane_distance(&line->depth, *corners[0]) +
           cull_vec_dot(line->depth.normal, inwards) / (weights.x + weights.y + weights.z);
  return *depth >= -line->depth_padding;
}

CULL_INLINE cull_vec mix(cull_vec a, cull_vec b, cull_vec c, cull_vec weights) {
  return cull_vec_step(cull_vec_step(cull_vec_scale(a, weights.x), b, weights.y), c, weights.z);
}

CULL_INLINE float steps_to(const local_line *line, double depth) {
  return (float)cull_clamp((depth - line->start) * line->steps_per_depth, -FARTHEST, FARTHEST);
}

/* False if the ray cannot meet the mesh. */
CULL_INLINE bool find_line(const cull_placed_mesh *placed, const cull_ray *ray, local_line *line,
                           cull_bvh_walk *walk) {
  const cull_mesh *mesh = placed->mesh;
  const cull_vec x = placed->matrix.rows[0].normal, y = placed->matrix.rows[1].normal,
                 z = placed->matrix.rows[2].normal;
  const cull_vec offset = cull_vec_sub(ray->origin, placed->center),
                 cofactors = cull_vec_cross(y, z);
  const cull_vec direction =
      mix(cofactors, cull_vec_cross(z, x), cull_vec_cross(x, y), ray->direction);
  const cull_vec moment = mix(x, y, z, cull_vec_cross(offset, ray->direction)),
                 climb = mix(x, y, z, ray->direction);
  const cull_vec stretch =
                     cull_vec_add(cull_vec_add(cull_vec_abs(x), cull_vec_abs(y)), cull_vec_abs(z)),
                 size = cull_vec_abs(direction);
  const unsigned is_y = size.y > size.x, is_z = size.z > cull_max(size.x, size.y),
                 along = is_z << 1 | (is_y & ~is_z);
  const unsigned first = along + 1 - 3 * is_z, second = 3 - along - first;
  if (!(size.at[along] > 1e-290)) return false;
  const double scale = 1 / direction.at[along], determinant = cull_vec_dot(x, cofactors);
  line->depth_padding =
      ROUNDING * (cull_vec_magnitude(placed->center) + cull_vec_magnitude(ray->origin) +
                  cull_vec_dot(stretch, mesh->reach));
  line->padding =
      line->depth_padding * cull_max(stretch.at[first], stretch.at[second]) * fabs(scale);
  const double slack = BOX_SLACK + 8 * line->padding * mesh->node_scale;
  const double across[2] = {-moment.at[second] * scale, moment.at[first] * scale};
  /* With so much rounding, every triangle is thinner than it. */
  if (!(slack < 256) || cull_max(fabs(across[0]), fabs(across[1])) * mesh->node_scale > 2 + slack)
    return false;

  /* A determinant that is only rounding is that of a flat matrix, which does not mirror. */
  const double travel =
      copysign(1, scale) * (determinant < -ROUNDING * stretch.x * stretch.y * stretch.z ? -1 : 1);
  const cull_vec center = mesh->box.center;
  line->front = mesh->two_sided ? 0 : -travel;
  line->along = along;
  line->start = -cull_vec_dot(ray->direction, offset);
  line->depth = (cull_plane){climb, line->start - cull_vec_dot(climb, center)};
  cull_bvh_begin(walk, mesh->nodes);
  cull_bvh_set_axis(walk, along, 0, travel, slack);
  CULL_UNROLLED for (int i = 0; i < 2; i++) {
    const unsigned axis = line->across[i] = i ? second : first;
    line->slopes[i] = direction.at[axis] * scale;
    line->offsets[i] = across[i] + center.at[axis] - line->slopes[i] * center.at[along];
    line->start += climb.at[axis] * across[i];
    cull_bvh_set_axis(walk, axis, across[i] * mesh->node_scale, line->slopes[i] * travel, slack);
  }
  line->steps_per_depth = mesh->node_scale / (fabs(determinant * scale) + 1e-100);
  line->doubt = 4 * (line->depth_padding + slack * cull_vec_magnitude(climb) / mesh->node_scale);
  return true;
}

const cull_triangle *cull_mesh_trace(const cull_placed_mesh *placed, const cull_ray *ray,
                                     const cull_kernel *kernel, double *distance) {
  const cull_mesh *mesh = placed->mesh;
  CULL_ASSERT(mesh->nodes);
  local_line line;
  cull_bvh_walk walk;
  if (!find_line(placed, ray, &line, &walk)) return NULL;
  walk.start = steps_to(&line, -line.doubt);
  walk.end = steps_to(&line, *distance + line.doubt);
  const cull_triangle *nearest = NULL;
  /* A triangle just at the limit counts. */
  double least = *distance + line.depth_padding;
  for (uint32_t leaf; (leaf = kernel->next_leaf(&walk)) != 0;) {
    const cull_triangle *triangle =
        (const cull_triangle *)mesh->triangles.at + cull_bvh_leaf_first(leaf);
    for (const cull_triangle *end = triangle + cull_bvh_leaf_count(leaf); triangle < end;
         triangle++) {
      double depth;
      if (!meets(&line, mesh->vertices.at, triangle, &depth) || depth > least) continue;
      depth = cull_max(depth, 0);
      if (nearest && depth == least && triangle->number > nearest->number) continue;
      nearest = triangle;
      least = depth;
      walk.end = steps_to(&line, least + line.doubt);
    }
  }
  if (nearest) *distance = least;
  return nearest;
}

cull_vec cull_mesh_normal(const cull_placed_mesh *placed, const cull_triangle *triangle) {
  cull_vec edges[2];
  for (int i = 0; i < 2; i++) {
    edges[i] = cull_matrix_direction(&placed->matrix,
                                     cull_vec_sub(cull_mesh_corner(placed->mesh, triangle, i + 1),
                                                  cull_mesh_corner(placed->mesh, triangle, 0)));
    cull_vec_normalize(&edges[i]);
  }
  return cull_vec_cross(edges[0], edges[1]);
}
