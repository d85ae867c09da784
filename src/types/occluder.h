/* The userdata of cull.occluder. */
#ifndef CULL_OCCLUDER_H
#define CULL_OCCLUDER_H

#include "../binding/object.h"
#include "../occlusion/mesh.h"

/* Each placement has its own reference to the mesh, which so outlives this. */
typedef struct {
  cull_owner owner;
  cull_mesh *mesh;
} cull_occluder_object;

#endif
