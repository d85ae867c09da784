/* The userdata of cull.walls2d. */
#ifndef CULL_TYPES_WALLS2D_H
#define CULL_TYPES_WALLS2D_H

#include "../binding/keyed.h"
#include "../sight/walls.h"

typedef struct {
  cull_keyed keyed;
  cull_walls walls;
} cull_walls_object;

#endif
