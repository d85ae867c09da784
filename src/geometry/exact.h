/* Exact tests of a shape against a frustum.
 *
 * A shape misses a convex volume exactly when some positive mix of the volume's planes has the
 * shape wholly behind it (Farkas' lemma). Only planes that the shape straddles take part, and three
 * at a time are enough. Any such mix is a proof, so rounding in its weights cannot lose a shape,
 * and nothing has to be prepared when the camera moves. */
#ifndef CULL_EXACT_H
#define CULL_EXACT_H

#include "frustum.h"

CULL_PRIVATE cull_verdict cull_frustum_classify_box(const cull_frustum *frustum,
                                                    const cull_box *box);
CULL_PRIVATE cull_verdict cull_frustum_classify_sphere(const cull_frustum *frustum,
                                                       const cull_sphere *sphere);
/* `padding` moves each plane outwards. */
CULL_PRIVATE cull_verdict cull_frustum_classify_obb(const cull_frustum *frustum,
                                                    const cull_obb *obb, double padding);
CULL_PRIVATE bool cull_frustum_meets_frustum(const cull_frustum *a, const cull_frustum *b);

#endif
