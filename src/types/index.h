/* The userdata of a list, quadtree or octree. */
#ifndef CULL_TYPES_INDEX_H
#define CULL_TYPES_INDEX_H

#include "../methods/container.h"

typedef struct {
  cull_container container;
} cull_index_object;

#endif
