/* Where a ray meets a placed mesh. */
#ifndef CULL_MESH_TRACE_H
#define CULL_MESH_TRACE_H

#include "../geometry/ray.h"
#include "mesh.h"

/* The matrix turns and stretches the mesh about the centre of its box, which is at `center`. */
typedef struct {
  const cull_mesh *mesh;
  cull_matrix matrix;
  cull_vec center;
} cull_placed_mesh;

/* The nearest triangle within `*distance`, which it then sets; or NULL. Of several that are equally
 * near, it is the first that was given. The mesh must be prepared for rays. */
CULL_PRIVATE const cull_triangle *cull_mesh_trace(const cull_placed_mesh *placed,
                                                  const cull_ray *ray, const cull_kernel *kernel,
                                                  double *distance);
/* At right angles to the placed triangle, of any length and on either side. */
CULL_PRIVATE cull_vec cull_mesh_normal(const cull_placed_mesh *placed,
                                       const cull_triangle *triangle);

#endif
