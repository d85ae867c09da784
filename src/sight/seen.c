/* Whether a sprite is seen: it is cut to each sector that it may reach, until some of it is left.
 */
#include "../query/filters.h"
#include "sight.h"

/* What a sprite counts as larger by: as a share of its distance, and of the eye's coordinates. */
#define SLACK 1e-6
#define EYE_SLACK 0x1p-37
/* Four, and room for what three cuts make of them under rounding. */
#define MOST_CORNERS 16

typedef struct {
  unsigned count;
  cull_point at[MOST_CORNERS];
} polygon;

/* Keeps where normal . point + room is 0 or more. */
static void cut(const polygon *whole, cull_point normal, double room, polygon *part) {
  part->count = 0;
  for (unsigned to = 0, from = whole->count - 1; to < whole->count; from = to++) {
    const double before = cull_point_dot(normal, whole->at[from]) + room,
                 after = cull_point_dot(normal, whole->at[to]) + room;
    if ((before < 0) != (after < 0)) {
      /* From the nearer end, in case the other is vast. */
      const bool is_first = fabs(before) < fabs(after);
      const cull_point near = whole->at[is_first ? from : to],
                       far = whole->at[is_first ? to : from];
      part->at[part->count++] = cull_point_step(
          near, cull_point_sub(far, near), fabs((is_first ? before : after) / (before - after)));
    }
    if (after >= 0) part->at[part->count++] = whole->at[to];
  }
}

static double distance_to_outline(const polygon *shape) {
  double square = CULL_INFINITY;
  for (unsigned to = 0, from = shape->count - 1; to < shape->count; from = to++)
    square = cull_min(square, cull_segment_square_distance(shape->at[from], shape->at[to]));
  return sqrt(square);
}

static bool shows_in(const cull_sector *sector, const polygon *shape, double padding) {
  polygon a, b;
  cut(shape, cull_point_turned(sector->first, 1), padding, &a);
  cut(&a, cull_point_turned(sector->last, 3), padding, &b);
  cut(&b, cull_point_scale(sector->wall, -1),
      1 + padding * (fabs(sector->wall.x) + fabs(sector->wall.y)), &a);
  return a.count > 0 && distance_to_outline(&a) <= sector->reach + padding;
}

/* The first that ends at this turn or later. */
CULL_INLINE const cull_sector *sector_from(const cull_sight *sight, double turn) {
  const cull_sector *first = sight->sectors.at;
  for (size_t count = sight->sectors.count; count > 0;) {
    const size_t half = count / 2;
    const bool is_later = first[half].end < turn;
    first += is_later ? half + 1 : 0;
    count = is_later ? count - half - 1 : half;
  }
  return first;
}

static bool holds_eye(const polygon *shape) {
  unsigned sides = 0;
  for (unsigned to = 0, from = 3; to < 4; from = to++) {
    /* Compared and not subtracted: a fused multiply-add would give a point an area. */
    const double left = shape->at[from].x * shape->at[to].y,
                 right = shape->at[from].y * shape->at[to].x;
    sides |= left > right ? 1 : left < right ? 2 : 3;
  }
  return sides != 3;
}

/* The turns that it lies between, with the first from 0 to 4. It must not hold the eye. */
static void find_turns(const polygon *shape, double turns[2]) {
  cull_point first = shape->at[0], last = first;
  for (unsigned i = 1; i < 4; i++) {
    if (cull_point_cross(shape->at[i], first) > 0) first = shape->at[i];
    if (cull_point_cross(last, shape->at[i]) > 0) last = shape->at[i];
  }
  turns[0] = cull_turn_of(first);
  turns[1] = cull_turn_of(last);
  turns[1] += turns[1] < turns[0] - 1 ? 4 : 0;
}

/* That is so of most that are seen. */
static bool middle_shows(const cull_sight *sight, const polygon *shape) {
  const cull_point middle = cull_point_scale(cull_point_step(shape->at[0], shape->at[2], 1), 0.5);
  const cull_sector *all = sight->sectors.at, *end = all + sight->sectors.count;
  if (cull_point_magnitude(middle) == 0) return true;
  double turn = cull_turn_of(middle);
  turn += turn < all->start ? 4 : 0;
  const cull_sector *sector = sector_from(sight, turn);
  return sector < end && cull_point_dot(sector->wall, middle) <= 1 &&
         cull_point_dot(middle, middle) <= sector->reach * sector->reach;
}

static bool sees(const cull_sight *sight, const polygon *shape, double padding) {
  if (middle_shows(sight, shape)) return true;
  const double distance = distance_to_outline(shape);
  padding += SLACK * distance + EYE_SLACK * cull_point_magnitude(sight->eye) + 1e-50;
  /* What touches the position is seen, though the eye may have stepped off it. */
  const double step = 2 * cull_point_magnitude(cull_point_sub(sight->eye, sight->position));
  if (distance <= 4 * padding + step || holds_eye(shape)) return true;
  if (distance - padding > sight->range) return false;
  double turns[2];
  find_turns(shape, turns);
  const double spread = 2 * padding / distance;
  const cull_sector *all = sight->sectors.at, *end = all + sight->sectors.count;
  for (int lap = -1; lap <= 1; lap++) {
    const double from = turns[0] - spread + 4 * lap, to = turns[1] + spread + 4 * lap;
    if (to < all->start || from > end[-1].end) continue;
    for (const cull_sector *sector = sector_from(sight, from); sector < end && sector->start <= to;
         sector++)
      if (sector->reach + padding >= distance && shows_in(sector, shape, padding)) return true;
  }
  return false;
}

bool cull_sight_sees(const cull_sight *sight, const cull_volume *shape, cull_vec origin,
                     double padding) {
  static const int around[4] = {0, 1, 3, 2};
  const cull_vec eye = cull_vec_sub(cull_vec_make(sight->eye.x, sight->eye.y, 0), origin);
  cull_box box = shape->box;
  if (shape->kind == CULL_BOX) {
    /* An endless one is cut to what may be seen. */
    box = (cull_box){cull_vec_max(box.min, cull_vec_sub(sight->bounds.min, origin)),
                     cull_vec_min(box.max, cull_vec_sub(sight->bounds.max, origin))};
    if (box.min.x > box.max.x + padding || box.min.y > box.max.y + padding) return false;
  }
  polygon corners;
  corners.count = 4;
  for (int i = 0; i < 4; i++) {
    const cull_vec corner =
        cull_vec_sub(shape->kind == CULL_BOX ? cull_box_corner(&box, around[i])
                                             : cull_obb_corner(&shape->obb, around[i]),
                     eye);
    corners.at[i] = (cull_point){corner.x, corner.y};
  }
  return sees(sight, &corners, 2 * padding);
}

typedef struct {
  cull_filter filter;
  const cull_sight *sight;
  cull_volume bounds;
  cull_shape_filter by_bounds;
} sight_filter;

static bool passes(cull_filter *filter, cull_stored *item, uint32_t id) {
  (void)id;
  return cull_sight_sees(((sight_filter *)filter)->sight, &item->volume,
                         filter->search->index->options.origin, item->padding);
}

static cull_overlap test_bounds(cull_filter *filter, const cull_bounds *bounds, unsigned lanes,
                                uint64_t planes, cull_node_notes *notes) {
  cull_filter *first = &((sight_filter *)filter)->by_bounds.filter;
  return (cull_overlap){first->test_bounds(first, bounds, lanes, planes, notes).reaching, 0};
}

static void test_batch(cull_filter *filter, const cull_batch *batch, uint64_t planes,
                       cull_selection *kept) {
  cull_filter *first = &((sight_filter *)filter)->by_bounds.filter;
  first->test_batch(first, batch, planes, kept);
  cull_selection unsure;
  cull_filter_settle(filter, passes, batch, cull_batch_doubt_all(batch, kept, &unsure), &unsure,
                     kept);
}

static cull_filter *make(const cull_filter_maker *maker, void *storage, cull_search *search,
                         const cull_volume *volume, int volume_count) {
  (void)volume, (void)volume_count;
  sight_filter *self = storage;
  self->filter = (cull_filter){NULL, test_bounds, test_batch, search, 0};
  self->sight = ((const cull_sight_filters *)maker)->sight;
  cull_volume_set_box(
      &self->bounds,
      cull_box_shifted(&self->sight->bounds, cull_vec_scale(search->index->options.origin, -1)));
  cull_shape_filter_init(&self->by_bounds, search, &self->bounds);
  return &self->filter;
}

const cull_filter_maker *cull_sight_filters_init(cull_sight_filters *storage,
                                                 const cull_sight *sight) {
  *storage = (cull_sight_filters){{sizeof(sight_filter), make}, sight};
  return &storage->maker;
}
