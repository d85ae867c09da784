/* The outline of what is seen: each sector's wall as far as that is in range, and else an arc. */
#include "sight.h"

/* For each quarter of a circle. They stand at fixed angles, so that an arc does not shimmer. */
#define ARC_STEPS 32
/* Corners that are nearer to each other than this share of their coordinates are one. */
#define SAME_CORNER 0x1p-36

typedef struct {
  const cull_sight *sight;
  void (*put)(void *context, cull_point corner);
  void *context;
  /* The last corner waits, since it may be the first again. */
  cull_point first, waiting;
  size_t count;
  /* The next point of the circle, as a unit direction. */
  cull_point mark, mark_step;
} outliner;

CULL_INLINE bool is_same(const outliner *self, cull_point a, cull_point b) {
  return cull_point_magnitude(cull_point_sub(a, b)) <=
         SAME_CORNER * (cull_point_magnitude(a) + cull_point_magnitude(self->sight->eye));
}

static void flush(const outliner *self) {
  self->put(self->context, cull_point_step(self->sight->eye, self->waiting, 1));
}

CULL_INLINE void add(outliner *self, cull_point corner) {
  if (self->count && is_same(self, corner, self->waiting)) return;
  if (self->count++)
    flush(self);
  else
    self->first = corner;
  self->waiting = corner;
}

CULL_INLINE cull_point at_distance(cull_point direction, double distance) {
  return cull_point_scale(direction, distance / sqrt(cull_point_dot(direction, direction)));
}

static void add_arc(outliner *self, cull_point from, cull_point to) {
  const double range = self->sight->range;
  add(self, at_distance(from, range));
  while (cull_point_cross(self->mark, to) > 0) {
    const cull_point mark = self->mark, step = self->mark_step;
    if (cull_point_cross(from, mark) > 0) add(self, cull_point_scale(mark, range));
    self->mark = (cull_point){mark.x * step.x - mark.y * step.y, mark.x * step.y + mark.y * step.x};
  }
  add(self, at_distance(to, range));
}

/* Where the wall is in that direction, but no farther than the sector reaches. */
CULL_INLINE cull_point on_wall(const cull_sector *sector, cull_point direction) {
  const double nearness = cull_point_dot(sector->wall, direction), reach = nearness * sector->reach;
  return nearness > 0 && reach * reach >= cull_point_dot(direction, direction)
             ? cull_point_scale(direction, 1 / nearness)
             : at_distance(direction, sector->reach);
}

static void add_sector(outliner *self, const cull_sector *sector) {
  const double range = self->sight->range, square = cull_point_dot(sector->wall, sector->wall);
  cull_point from = sector->first, to = sector->last;
  if (sector->reach < range) {
    add(self, on_wall(sector, from));
    add(self, on_wall(sector, to));
    return;
  }
  /* The wall's line is in range between these two directions. */
  const double half_chord = sqrt(cull_max(range * range * square - 1, 0));
  const cull_point along = cull_point_turned(sector->wall, 1),
                   enters = cull_point_step(sector->wall, along, -half_chord),
                   leaves = cull_point_step(sector->wall, along, half_chord);
  if (!(half_chord > 0) || cull_point_cross(enters, to) <= 0 ||
      cull_point_cross(from, leaves) <= 0) {
    add_arc(self, from, to);
    return;
  }
  if (cull_point_cross(from, enters) > 0)
    add_arc(self, from, enters);
  else
    add(self, on_wall(sector, from));
  if (cull_point_cross(leaves, to) > 0)
    add_arc(self, leaves, to);
  else
    add(self, on_wall(sector, to));
}

bool cull_sight_outline(const cull_sight *sight, void (*put)(void *context, cull_point corner),
                        void *context) {
  const cull_sector *first = sight->sectors.at, *end = first + sight->sectors.count;
  for (const cull_sector *sector = first; sector < end; sector++)
    if (isinf(sector->reach)) return false;
  const double step = CULL_PI / 2 / ARC_STEPS;
  outliner self = {
      .sight = sight, .put = put, .context = context, .mark_step = {cos(step), sin(step)}};
  if (sight->half_angle < CULL_PI) add(&self, (cull_point){0, 0});
  for (const cull_sector *sector = first; sector < end; sector++) {
    if (sector == first || (unsigned)sector->start != (unsigned)sector[-1].start)
      self.mark = cull_point_turned((cull_point){1, 0}, (unsigned)sector->start);
    if (!sector->is_sliver) add_sector(&self, sector);
  }
  if (self.count == 1 || (self.count > 1 && !is_same(&self, self.waiting, self.first)))
    flush(&self);
  return true;
}
