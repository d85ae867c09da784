/* The item whose stored shape is nearest to a point. Of several, it is the one with the lowest id.
 */
#ifndef CULL_QUERY_NEAREST_H
#define CULL_QUERY_NEAREST_H

#include "../index/index.h"

/* Returns its id and sets `distance`, or returns 0 if there is none within that. */
CULL_PRIVATE uint32_t cull_query_nearest(const cull_index *index, cull_vec point, uint32_t layers,
                                         double *distance);

#endif
