/* The one place that includes cglm, and the way from doubles to its floats. */
#ifndef CULL_FLOATS_H
#define CULL_FLOATS_H

#include "vector.h"

/* Lua userdata is not 16-byte aligned. */
#ifndef CGLM_ALL_UNALIGNED
#define CGLM_ALL_UNALIGNED
#endif
/* A host's own conventions must not reach the projection matrix. */
#undef CGLM_FORCE_LEFT_HANDED
#undef CGLM_FORCE_DEPTH_ZERO_TO_ONE
#include <cglm/cglm.h>

/* Rounds to the nearest float; the caller pads for that. `v` must be within a float's range. */
CULL_INLINE void cull_vec_to_floats(cull_vec v, vec3 destination) {
  destination[0] = (float)v.x;
  destination[1] = (float)v.y;
  destination[2] = (float)v.z;
}

CULL_INLINE cull_vec cull_vec_from_floats(const float *v) {
  return cull_vec_make(v[0], v[1], v[2]);
}

#endif
