/* container:sync. It reads every item's position first, and moves them only if all are sound. */
#ifndef CULL_METHODS_SYNC_H
#define CULL_METHODS_SYNC_H

#include "container.h"

typedef struct {
  cull_vec position;
  uint32_t id;
} cull_listed_move;

/* The items must be there, and the positions within the limit. It moves all or, when memory runs
 * out, none. */
CULL_PRIVATE cull_status cull_container_move_all(cull_container *container,
                                                 const cull_listed_move *moves, size_t count);

#endif
