/* The sphere is grown by half a pixel. It is then hidden in all of a pixel if the line of sight
 * through the pixel's middle ends before it. */
#include "spheres.h"

/* The point at pixel x, y and depth d is d (x across + y down + ahead) in perspective, and
 * otherwise x across + y down + d ahead + corner. */
typedef struct {
  const cull_depth_map *map;
  cull_vec across, down, ahead, center; /* the sphere's centre is relative to `corner` */
  double radius;
  float nearness; /* of its nearest point, or nearer */
} sphere_test;

static bool shows_at(const sphere_test *test, unsigned x, unsigned y) {
  if (cull_depth_at(&test->map->buffer, x, y) > test->nearness) return false;
  const cull_vec place = cull_vec_step(cull_vec_scale(test->across, x + 0.5), test->down, y + 0.5);
  const bool spreads = test->map->projection.in_perspective;
  const cull_vec sight = spreads ? cull_vec_add(place, test->ahead) : test->ahead,
                 center = spreads ? test->center : cull_vec_sub(test->center, place);
  const double passing = cull_vec_dot(center, sight) / cull_vec_dot(sight, sight);
  if (cull_vec_length(cull_vec_step(center, sight, -passing)) > test->radius) return false;
  return cull_pixel_shows(&test->map->buffer, cull_pixel_position(&test->map->buffer, x, y),
                          test->nearness) &&
         !(cull_vec_length(cull_vec_step(center, sight,
                                         -cull_min(passing, cull_depth_map_at(test->map, x, y)))) >
           test->radius);
}

static bool shows_in_tile(const sphere_test *test, unsigned column, unsigned row) {
  const cull_depth_buffer *buffer = &test->map->buffer;
  if (buffer->floors[row * buffer->columns + column] > test->nearness) return false;
  for (unsigned y = row * CULL_TILE_SIDE; y < (row + 1) * CULL_TILE_SIDE && y < buffer->height; y++)
    for (unsigned x = column * CULL_TILE_SIDE;
         x < (column + 1) * CULL_TILE_SIDE && x < buffer->width; x++)
      if (shows_at(test, x, y)) return true;
  return false;
}

static bool begin_test(const cull_depth_map *map, cull_sphere sphere, sphere_test *test) {
  const cull_projection *projection = &map->projection;
  const cull_plane *x = &projection->x, *y = &projection->y, *depth = &projection->depth;
  const double volume = cull_vec_dot(x->normal, cull_vec_cross(y->normal, depth->normal));
  if (!(fabs(volume) > 1e-100)) return false;
  test->map = map;
  test->across = cull_vec_scale(cull_vec_cross(y->normal, depth->normal), 1 / volume);
  test->down = cull_vec_scale(cull_vec_cross(depth->normal, x->normal), 1 / volume);
  test->ahead = cull_vec_scale(cull_vec_cross(x->normal, y->normal), 1 / volume);
  test->center = cull_vec_step(
      cull_vec_step(cull_vec_step(sphere.center, test->across, x->offset), test->down, y->offset),
      test->ahead, depth->offset);
  const double middle = cull_plane_distance(depth, sphere.center),
               reach = sphere.radius * cull_vec_length(depth->normal);
  const double nearness =
      projection->in_perspective ? 1 / cull_max(middle - reach, 1e-30) : reach - middle;
  test->nearness = (float)cull_clamp(nearness + 1e-6 * fabs(nearness), -FLT_MAX, FLT_MAX);
  const double pixel = cull_max(cull_vec_length(cull_vec_add(test->across, test->down)),
                                cull_vec_length(cull_vec_sub(test->across, test->down)));
  test->radius = sphere.radius + (0.5 + CULL_PIXEL_SLACK) * pixel *
                                     (projection->in_perspective ? fabs(middle) + reach : 1);
  return true;
}

bool cull_sphere_is_hidden(const cull_depth_map *map, cull_sphere sphere,
                           const cull_clip_corner *corners) {
  const double *size = map->projection.size;
  cull_box area = corners ? cull_box_empty() : cull_box_everything();
  for (int i = 0; i < 8 && corners; i++)
    cull_box_include(&area, cull_vec_scale(cull_vec_make(corners[i].x, corners[i].y, 0),
                                           1 / cull_max(corners[i].w, 1e-100)));
  unsigned first[2], last[2];
  for (int axis = 0; axis < 2; axis++) {
    if (area.max.at[axis] < 0 || area.min.at[axis] > size[axis]) return false;
    first[axis] = (unsigned)cull_clamp(area.min.at[axis] - CULL_PIXEL_SLACK, 0, size[axis] - 1) /
                  CULL_TILE_SIDE;
    last[axis] = (unsigned)cull_clamp(area.max.at[axis] + CULL_PIXEL_SLACK, 0, size[axis] - 1) /
                 CULL_TILE_SIDE;
  }
  sphere_test test;
  if (!begin_test(map, sphere, &test)) return false;
  for (unsigned row = first[1]; row <= last[1]; row++)
    for (unsigned column = first[0]; column <= last[0]; column++)
      if (shows_in_tile(&test, column, row)) return false;
  return true;
}
