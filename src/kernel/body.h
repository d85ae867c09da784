/* The one kernel body. Each instruction set's file defines the names below, then includes this.
 *
 *   WIDTH, TARGET, KERNEL, KERNEL_NAME    lanes in a vector; function attribute; symbol; name
 *   floats, load, store, splat, add, sub, divide, root, least, most, size_of
 *   multiply(a, b)                        rounded, and never fused with what follows
 *   multiply_add(a, b, c)                 fused where that is faster
 *   at_least(a, b)                        a bit for each lane where a >= b
 *   if_at_least(a, b, yes, no)            `yes` in the lanes where a >= b, and `no` in the rest
 *   least_lane(a)                         as a float
 *   sharing(masks, bits)                  a bit for each lane whose 32 bits have one of `bits`
 *   copy_block(out, ids)                  copies CULL_LANES ids
 *   keep_words(out, words, lanes)         writes those lanes' 32 bits, and returns the new end
 */
#include "bvh_walk.h"
#include "vectors.h"

#include "output.h"

#include "box_pictures.h"
#include "plane_tests.h"
#include "shape_tests.h"
#include "stage_tests.h"
#include "tiles.h"

#include "gather.h"
#include "leaks.h"
#include "probes.h"
#include "raster.h"

const cull_kernel KERNEL = {
    .name = KERNEL_NAME,
    .bounds_in_planes = bounds_in_planes,
    .test_bounds = {bounds_in_sphere, bounds_in_box, bounds_in_cone, NULL},
    .items_in_planes = items_in_planes,
    .test_items = {items_in_sphere, items_in_box, items_in_cone, items_of_size},
    .gather = {gather_in_sphere, gather_in_box},
    .items_in_outline = items_in_outline,
    .items_on_layers = items_on_layers,
    .probe_bounds = {bounds_near_point, bounds_on_ray},
    .probe_items = {items_near_point, items_on_ray},
    .next_leaf = next_leaf,
    .write_ids = write_ids,
    .copy_ids = copy_ids,
    .write_keys = write_keys,
    .describe = describe,
    .sides_of_plane = sides_of_plane,
    .radar = radar_steps,
    .clear_depths = clear_depths,
    .draw_polygon = draw_polygon,
    .find_leaks = find_leaks,
    .showing_corners = showing_corners,
    .polygon_shows = polygon_shows,
    .gather_unseen = gather_unseen,
    .project = project,
    .hidden_pictures = hidden_pictures};
