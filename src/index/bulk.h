/* Sets a run of integer items in one call: all of them, or none. */
#ifndef CULL_BULK_H
#define CULL_BULK_H

#include "records.h"

/* On a fault in the data, or a missing item, `culprit` gets the record's number, from 0. */
CULL_PRIVATE cull_status cull_index_set_records(cull_index *index, const cull_records *records,
                                                uint32_t *culprit);

/* For an empty index that will never change: `count` boxes, numbered from 1, which `read` gives as
 * for cull_records. No item can be looked up afterwards. False when memory runs out. */
CULL_PRIVATE bool cull_index_fill_for_good(cull_index *index,
                                           void (*read)(void *context, size_t first, size_t count,
                                                        double *values),
                                           void *context, uint32_t count);

#endif
