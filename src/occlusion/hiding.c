#include "hiding.h"

#include "solids.h"
#include "spheres.h"

void cull_hiding_init(cull_hiding *hiding, const cull_kernel *kernel, const cull_depth_map *map,
                      const cull_frustum *frustum) {
  hiding->kernel = kernel;
  hiding->map = map;
  hiding->frustum = frustum;
  /* Far from zero, even doubles blur where an occluder is. */
  hiding->blur = 8 * DBL_EPSILON * cull_vec_magnitude(map->anchor);
  cull_vec margin, forward = map->projection.depth.normal;
  for (int axis = 0; axis < 3; axis++)
    margin.at[axis] = cull_frustum_margin_along(frustum, cull_vec_axis(axis));
  hiding->keeps_overhangs = cull_vec_magnitude(margin) > 0 || frustum->screen.overhangs;
  hiding->skew_margin = cull_vec_length(margin) - cull_vec_magnitude(margin);
  cull_vec_normalize(&forward);
  hiding->fits_floats =
      cull_projector_init(&hiding->projector, &map->projection, frustum->anchor,
                          cull_vec_add(margin, cull_vec_all(hiding->blur)),
                          cull_frustum_margin_along(frustum, forward) + hiding->blur);
}

/* Returns the lanes that are hidden, and sets those that might have been. */
static unsigned hidden_in_block(const cull_hiding *hiding, const cull_block *block, unsigned *lanes,
                                cull_pictures *pictures) {
  hiding->kernel->project(&hiding->projector, block, pictures);
  *lanes &= pictures->on_screen;
  return hiding->kernel->hidden_pictures(
      &hiding->map->buffer, pictures,
      *lanes & (hiding->keeps_overhangs ? pictures->uncut : pictures->projected));
}

unsigned cull_hiding_test_block(const cull_hiding *hiding, const cull_block *block,
                                unsigned lanes) {
  cull_pictures pictures;
  return hiding->fits_floats ? hidden_in_block(hiding, block, &lanes, &pictures) : 0;
}

uint32_t cull_hiding_test_items(const cull_hiding *hiding, const cull_blocks *items,
                                cull_selection *kept, cull_selection *doubtful) {
  const cull_depth_buffer *buffer = &hiding->map->buffer;
  cull_unseen unseen;
  unsigned count = hiding->fits_floats ? hiding->kernel->gather_unseen(&hiding->projector, buffer,
                                                                       items, kept, &unseen)
                                       : 0;
  uint32_t doubtful_blocks = 0;
  memset(doubtful, 0, sizeof *doubtful);
  for (int axis = 0; axis < 3; axis++) {
    memset(&unseen.center[axis][count], 0, sizeof(float) * CULL_LANES);
    memset(&unseen.extent[axis][count], 0, sizeof(float) * CULL_LANES);
  }
  for (unsigned first = 0; first < count; first += CULL_LANES) {
    cull_block block;
    for (int axis = 0; axis < 3; axis++) {
      memcpy(block.center[axis], &unseen.center[axis][first], sizeof block.center[axis]);
      memcpy(block.extent[axis], &unseen.extent[axis][first], sizeof block.extent[axis]);
    }
    cull_pictures pictures;
    unsigned lanes = cull_first_lanes(count - first),
             hidden = hidden_in_block(hiding, &block, &lanes, &pictures);
    for (unsigned rest = hidden; rest; rest &= rest - 1) {
      uint32_t slot = unseen.slots[first + cull_lowest_bit(rest)];
      kept->lanes[slot / CULL_LANES] ^= (uint16_t)(1U << slot % CULL_LANES);
    }
    lanes &= ~hidden;
    if (lanes) lanes ^= hiding->kernel->showing_corners(&hiding->projector, buffer, &block, lanes);
    CULL_EACH_BIT (lane, lanes) {
      uint32_t slot = unseen.slots[first + lane];
      doubtful->lanes[slot / CULL_LANES] |= (uint16_t)(1U << slot % CULL_LANES);
      doubtful_blocks |= 1U << slot / CULL_LANES;
    }
  }
  return doubtful_blocks;
}

/* Whether the box holds a point of the near plane that is on the screen. If any such point is
 * outside it, either all are, or a face crosses the plane on the screen, and so shows. */
static bool holds_near_plane(const cull_projection *projection, const cull_obb *box) {
  cull_plane column = cull_plane_mix(&projection->x, 1, &projection->w, projection->size[0] / -2);
  cull_plane row = cull_plane_mix(&projection->y, 1, &projection->w, projection->size[1] / -2);
  cull_vec middle;
  return !cull_planes_meet(&column, &row, &projection->near_plane, &middle) ||
         cull_vec_length(cull_obb_nearest(box, middle)) <=
             1e-9 * (cull_obb_radius(box) + cull_vec_magnitude(middle));
}

static bool is_on_screen(const cull_projection *projection, const cull_clip_corner *corner) {
  return corner->ahead >= 0 && corner->x >= 0 && corner->x <= projection->size[0] * corner->w &&
         corner->y >= 0 && corner->y <= projection->size[1] * corner->w;
}

/* The box is relative to the eye. `eye` is from cull_projection_eye, and gives the line of parallel
 * sight. */
static bool faces_away(const cull_projection *projection, const cull_plane *eye,
                       const cull_obb *box, int face) {
  cull_vec outwards = cull_vec_scale(box->axes[face / 2], face % 2 ? 1 : -1);
  cull_vec normal = cull_vec_cross(box->axes[(face / 2 + 1) % 3], box->axes[(face / 2 + 2) % 3]);
  cull_vec sight =
      projection->in_perspective
          ? cull_vec_add(box->center, outwards)
          : cull_vec_scale(eye->normal, cull_vec_dot(eye->normal, projection->depth.normal));
  return cull_vec_dot(normal, outwards) * cull_vec_dot(normal, sight) > 0;
}

/* Moves each face of a solid box outwards by the margin. */
static void add_margin(const cull_frustum *frustum, cull_obb *box) {
  cull_vec directions[3];
  for (int i = 0; i < 3; i++) {
    directions[i] = box->axes[i];
    cull_vec_normalize(&directions[i]);
  }
  for (int i = 0; i < 3; i++) {
    cull_vec normal = cull_vec_cross(directions[(i + 1) % 3], directions[(i + 2) % 3]);
    cull_vec_normalize(&normal);
    double step =
        cull_frustum_margin_along(frustum, normal) / fabs(cull_vec_dot(normal, directions[i]));
    box->axes[i] = cull_vec_step(box->axes[i], directions[i], step);
  }
}

/* A solid box around the shape, relative to the eye. False if there is none. */
static bool find_box(const cull_hiding *hiding, const cull_volume *shape, double padding,
                     cull_obb *box) {
  cull_box bounds = cull_volume_bounding_box(shape);
  if (!cull_box_is_finite(&bounds)) return false;
  *box = shape->kind == CULL_OBB ? shape->obb : cull_obb_from_box(&bounds);
  box->center = cull_vec_sub(box->center, hiding->frustum->anchor);
  double size = cull_vec_magnitude(box->center) + cull_vec_magnitude(cull_box_half_size(&bounds));
  double growth = 2 * padding + hiding->blur + CULL_KERNEL_SLACK * size + 1e-30;
  if (shape->kind == CULL_OBB) *box = cull_obb_grown(box, growth);
  for (int axis = 0; axis < 3 && shape->kind != CULL_OBB; axis++)
    box->axes[axis].at[axis] += growth;
  if (hiding->keeps_overhangs) add_margin(hiding->frustum, box);
  return true;
}

static bool faces_are_hidden(const cull_hiding *hiding, const cull_obb *box,
                             const cull_clip_corner *corners, bool is_ahead) {
  const cull_projection *projection = &hiding->map->projection;
  if (!is_ahead && holds_near_plane(projection, box)) return false;
  cull_plane eye = cull_projection_eye(projection);
  bool touches_screen = false;
  for (int face = 0; face < 6; face++) {
    if (is_ahead && faces_away(projection, &eye, box, face)) continue;
    cull_clip_polygon polygon;
    polygon.count = 4;
    polygon.winding = polygon.doubt = 0;
    for (int i = 0; i < 4; i++) polygon.corners[i] = corners[cull_box_faces[face][i]];
    cull_raster_polygon picture;
    if (cull_project_polygon(projection, &polygon, &picture) == CULL_OFF_SCREEN) continue;
    if (hiding->kernel->polygon_shows(&hiding->map->buffer, &picture)) return false;
    touches_screen = true;
  }
  return touches_screen;
}

static bool corner_shows(const cull_depth_map *map, const cull_clip_corner *corner) {
  const cull_projection *projection = &map->projection;
  if (!is_on_screen(projection, corner) || corner->w < 1e-30) return false;
  const double scale = 1 / corner->w;
  const uint32_t position = cull_pixel_position(
      &map->buffer, (unsigned)cull_min(corner->x * scale, projection->size[0] - 1),
      (unsigned)cull_min(corner->y * scale, projection->size[1] - 1));
  return cull_pixel_shows(
      &map->buffer, position,
      (float)cull_clamp(projection->in_perspective ? scale : -corner->depth, -FLT_MAX, FLT_MAX));
}

bool cull_hiding_test_shape(const cull_hiding *hiding, const cull_volume *shape, double padding) {
  const cull_projection *projection = &hiding->map->projection;
  cull_obb box;
  if (!find_box(hiding, shape, padding, &box)) return false;
  cull_clip_corner corners[8];
  bool is_ahead = true, box_shows = false;
  for (int i = 0; i < 8; i++) {
    cull_vec corner = cull_obb_corner(&box, i);
    cull_project_corner(projection, &corner, &corners[i]);
    corners[i].edge = CULL_BORDER;
    is_ahead &= corners[i].ahead > 0;
    if (hiding->keeps_overhangs && !is_on_screen(projection, &corners[i])) return false;
    box_shows = box_shows || corner_shows(hiding->map, &corners[i]);
    if (box_shows && shape->kind != CULL_SPHERE) return false;
  }
  if (shape->kind == CULL_SPHERE &&
      cull_sphere_is_hidden(hiding->map,
                            (cull_sphere){box.center, cull_vec_magnitude(cull_obb_half_size(&box)) +
                                                          hiding->skew_margin},
                            is_ahead ? corners : NULL))
    return true;
  return !box_shows && faces_are_hidden(hiding, &box, corners, is_ahead);
}
