/* Whether a depth buffer hides a sphere, pixel by pixel. */
#ifndef CULL_OCCLUSION_SPHERES_H
#define CULL_OCCLUSION_SPHERES_H

#include "occlusion.h"

/* The sphere is relative to the map's anchor. `corners` are eight around it, all beyond the near
 * plane, or NULL. What is not on the screen at all is not hidden. */
CULL_PRIVATE bool cull_sphere_is_hidden(const cull_depth_map *map, cull_sphere sphere,
                                        const cull_clip_corner *corners);

#endif
