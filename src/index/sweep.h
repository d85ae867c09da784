/* Updates most of an index at once, leaf by leaf, so that its storage is written in order. */
#ifndef CULL_SWEEP_H
#define CULL_SWEEP_H

#include "records.h"

/* Gives the records' items what was staged for them, three floats each for positions and six for
 * shapes. An item that needs more than that, as when it leaves its cells,
 * stays as it is and is listed in `index->strays`. False if memory ran out part of the way. */
CULL_PRIVATE bool cull_sweep(cull_index *index, const cull_records *records, const float *staged);

#endif
