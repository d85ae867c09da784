/* The small queries of game logic: one sphere or box, with no option but layers. They find so
 * little that the traversal's bookkeeping would cost more than their tests, so they have a walk of
 * their own. */
#ifndef CULL_QUERY_NEARBY_H
#define CULL_QUERY_NEARBY_H

#include "../index/index.h"

/* Appends the ids of what touches the volume, which is in world space. False when memory runs out.
 */
CULL_PRIVATE bool cull_query_nearby(const cull_index *index, const cull_volume *volume,
                                    uint32_t layers, cull_memory *memory, cull_array *ids);

#endif
