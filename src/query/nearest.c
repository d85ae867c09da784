#include "nearest.h"

#include "probe.h"

typedef struct {
  cull_probe probe;
  cull_vec point;
  double limit, distance;
  uint32_t id;
} point_probe;

static void try_item(cull_probe *probe, const cull_columns *columns, uint32_t slot) {
  point_probe *self = (point_probe *)probe;
  const uint32_t id = columns->ids[slot];
  cull_stored item;
  cull_probe_read(probe, columns, slot, &item);
  const double distance = cull_shape_distance(&item.volume, self->point);
  if (distance * (1 - CULL_TOLERANCE) - 2 * item.padding > self->limit) return;
  if (self->id && (distance > self->distance || (distance == self->distance && id > self->id)))
    return;
  self->id = id;
  self->distance = distance;
  cull_probe_set_reach(probe, distance);
}

uint32_t cull_query_nearest(const cull_index *index, cull_vec point, uint32_t layers,
                            double *distance) {
  point_probe self = {
      {.index = index, .kind = CULL_FROM_POINT, .layers = layers, .try_item = try_item},
      cull_vec_sub(point, index->options.origin),
      *distance,
      *distance,
      0};
  cull_probe_run(&self.probe, self.point, self.distance);
  *distance = cull_min(self.distance, *distance);
  return self.id;
}
