/* The built-in filters. Each keeps pointers to its arguments, which must outlast it. */
#ifndef CULL_FILTERS_H
#define CULL_FILTERS_H

#include "../occlusion/hiding.h"
#include "filter.h"

/* A convex volume's planes. */
typedef struct {
  cull_filter filter;
  const cull_frustum *frustum;
  int doubts_until_outline; /* finding it costs as much as settling several boxes */
  cull_outline outline;
  cull_kernel_planes planes;
} cull_plane_filter;

/* One of cull_test_kind. */
typedef struct {
  cull_filter filter;
  cull_test_kind kind;
  bool fits_floats; /* if not, every item is tested in double */
  cull_test test;
  cull_exact_test *passes;
  const cull_volume *volume;
  cull_vec eye;
  double limit;
} cull_shape_filter;

typedef struct {
  cull_filter filter;
  uint32_t layers;
} cull_layer_filter;

typedef struct {
  cull_filter filter;
  cull_hiding hiding;
} cull_occlusion_filter;

/* NULL for a frustum without planes, which holds everything. */
CULL_PRIVATE cull_filter *cull_plane_filter_init(cull_plane_filter *storage, cull_search *search,
                                                 const cull_frustum *frustum);
/* For a box, sphere or cone. */
CULL_PRIVATE cull_filter *cull_shape_filter_init(cull_shape_filter *storage, cull_search *search,
                                                 const cull_volume *volume);
/* Keeps the items whose nearest point is within `limit` of the eye. */
CULL_PRIVATE cull_filter *cull_distance_filter_init(cull_shape_filter *storage, cull_search *search,
                                                    cull_vec eye, double limit);
/* Keeps the items that span at least this share of the height of a frustum's screen. */
CULL_PRIVATE cull_filter *cull_size_filter_init(cull_shape_filter *storage, cull_search *search,
                                                const cull_volume *view, double share);
/* NULL if every item is on one of the layers. */
CULL_PRIVATE cull_filter *cull_layer_filter_init(cull_layer_filter *storage, cull_search *search,
                                                 uint32_t layers);
/* NULL if nothing was drawn. */
CULL_PRIVATE cull_filter *cull_occlusion_filter_init(cull_occlusion_filter *storage,
                                                     cull_search *search, const cull_depth_map *map,
                                                     const cull_frustum *frustum);

/* What a kernel's rounding of this point can amount to. */
CULL_INLINE float cull_slack_at(cull_vec point) {
  return 3 * CULL_KERNEL_SLACK * (float)cull_min(cull_vec_magnitude(point), CULL_FLOAT_RANGE) +
         CULL_SQUARE_FLOOR;
}

#endif
