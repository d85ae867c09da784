/* Whether a depth buffer hides boxes, spheres and oriented boxes. */
#ifndef CULL_HIDING_H
#define CULL_HIDING_H

#include "../index/item.h"
#include "occlusion.h"

typedef struct {
  const cull_kernel *kernel;
  const cull_depth_map *map;
  const cull_frustum *frustum; /* in the shapes' space */
  double blur;                 /* of an occluder's position */
  double skew_margin;          /* at least what the margin reaches beyond its most along an axis */
  bool fits_floats;            /* if not, no block is hidden */
  bool keeps_overhangs; /* what reaches off the screen is wanted, and nothing is known of it */
  cull_projector projector;
} cull_hiding;

/* For shapes in the space of the frustum, which must outlast it. They count as grown by its margin.
 */
CULL_PRIVATE void cull_hiding_init(cull_hiding *hiding, const cull_kernel *kernel,
                                   const cull_depth_map *map, const cull_frustum *frustum);
/* Returns those of the lanes that are hidden, going by the rectangles around them. */
CULL_PRIVATE unsigned cull_hiding_test_block(const cull_hiding *hiding, const cull_block *block,
                                             unsigned lanes);
/* Drops those from `kept`. Of the rest, `doubtful` gets those that are not found to show, and the
 * result has a bit for each block with any. */
CULL_PRIVATE uint32_t cull_hiding_test_items(const cull_hiding *hiding, const cull_blocks *items,
                                             cull_selection *kept, cull_selection *doubtful);
/* The closer look at the shape grown by `padding`. Any but an oriented box or a sphere is taken as
 * the box around it. What is not on the screen at all is not hidden. */
CULL_PRIVATE bool cull_hiding_test_shape(const cull_hiding *hiding, const cull_volume *shape,
                                         double padding);

#endif
