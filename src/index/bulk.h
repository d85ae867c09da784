/* Sets a run of integer items in one call: all of them, or none. */
#ifndef CULL_BULK_H
#define CULL_BULK_H

#include "records.h"

/* On a fault in the data, or a missing item, `culprit` gets the record's number, from 0. */
CULL_PRIVATE cull_status cull_index_set_records(cull_index *index, const cull_records *records,
                                                uint32_t *culprit);

#endif
