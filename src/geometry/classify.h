/* Any volume against any other. Some pairs with a cone err towards CULL_INTERSECT; the reference
 * has the table. All other pairs are exact. */
#ifndef CULL_CLASSIFY_H
#define CULL_CLASSIFY_H

#include "volume.h"

CULL_PRIVATE cull_verdict cull_volume_classify(const cull_volume *volume,
                                               const cull_volume *target);
/* The same as a verdict other than CULL_OUTSIDE, for less work. */
CULL_PRIVATE bool cull_volume_intersects(const cull_volume *a, const cull_volume *b);
/* The same for an oriented box that is grown by `padding`. */
CULL_PRIVATE bool cull_volume_meets_obb(const cull_volume *volume, const cull_obb *obb,
                                        double padding);

#endif
