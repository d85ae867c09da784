/* The tree of boxes that leads a ray to a mesh's triangles. */
#ifndef CULL_MESH_BVH_H
#define CULL_MESH_BVH_H

#include "mesh.h"

/* Builds it, unless it is there. It reorders the triangles. False when memory runs out. */
CULL_PRIVATE bool cull_mesh_prepare_rays(cull_mesh *mesh);

#endif
