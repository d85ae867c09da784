/* Where a ray meets a placed mesh. */
#ifndef CULL_MESH_TRACE_H
#define CULL_MESH_TRACE_H

#include "../geometry/ray.h"
#include "mesh.h"

/* A ray's own axes: two across it, and then its direction. They are right-handed. */
typedef struct {
  cull_vec origin, axes[3];
} cull_ray_space;

CULL_PRIVATE void cull_ray_space_init(cull_ray_space *space, const cull_ray *ray);

/* The nearest triangle within `*distance`, which it then sets; or NULL. Of several that are equally
 * near, it is the first that was given. The mesh must be prepared for rays. */
CULL_PRIVATE const cull_triangle *cull_mesh_trace(const cull_mesh *mesh, const cull_matrix *matrix,
                                                  const cull_ray_space *ray,
                                                  const cull_kernel *kernel, double *distance);
/* At right angles to the placed triangle, of any length and on either side. */
CULL_PRIVATE cull_vec cull_mesh_normal(const cull_mesh *mesh, const cull_matrix *matrix,
                                       const cull_triangle *triangle);

#endif
