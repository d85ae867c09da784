#include "raycast.h"

#include "../mesh/trace.h"
#include "probe.h"
#include "sort.h"

/* A hit's sort keys: the two halves of its distance, and its id. */
#define ROW_WIDTH 3

typedef struct {
  cull_probe probe;
  cull_ray ray; /* relative to the index's origin, from `start` on */
  double start, length;
  /* The nearest so far. */
  uint32_t id;
  double distance;
  const cull_columns *columns;
  uint32_t slot;
  const cull_triangle *triangle;
  /* Or else all of them, with rows as their keys. */
  cull_band *hits;
  cull_memory *memory;
  cull_status status;
} ray_probe;

static bool enters(const cull_ray *ray, const cull_volume *shape, double padding,
                   double *distance) {
  if (shape->kind == CULL_SPHERE)
    return cull_ray_hits_sphere(
        ray, &(cull_sphere){shape->sphere.center, shape->sphere.radius + padding}, distance);
  if (shape->kind == CULL_BOX) {
    cull_box box = cull_box_grown(&shape->box, padding);
    return cull_ray_hits_box(ray, &box, distance);
  }
  cull_frustum faces;
  cull_frustum_from_obb(&shape->obb, &faces);
  return cull_ray_hits_planes(ray, &faces, padding, distance);
}

CULL_NOINLINE static bool meets_shape(const ray_probe *self, const cull_columns *columns,
                                      uint32_t slot, double *distance) {
  cull_stored item;
  cull_probe_read(&self->probe, columns, slot, &item);
  double unpadded;
  if (!enters(&self->ray, &item.volume, item.padding, distance) || *distance > self->length)
    return false;
  /* Padding decides what is hit, but would blur a distance that is otherwise exact. */
  if (enters(&self->ray, &item.volume, 0, &unpadded)) *distance = unpadded;
  return true;
}

/* False if the item is no mesh. Its centre, relative to the index's origin, is as precise as it was
 * given until the item is moved along an axis, and is then the stored one on that axis. */
CULL_INLINE bool find_mesh(const cull_probe *probe, const cull_columns *columns, uint32_t slot,
                           cull_placed_mesh *placed) {
  const cull_placement *placement = cull_id_map_find(&probe->index->placements, columns->ids[slot]);
  if (!placement) return false;
  placed->mesh = cull_mesh_of(placement);
  cull_placement_matrix(placement, &placed->matrix);
  cull_item item;
  cull_block_read(&columns->blocks[slot / CULL_LANES], slot % CULL_LANES, &item);
  const cull_vec stored = cull_probe_is_at_outliers(probe, columns)
                              ? cull_outlier_at(probe->index, slot)->center
                              : cull_vec_from_floats(item.center);
  const cull_vec given = cull_vec_sub(cull_matrix_point(&placed->matrix, placed->mesh->box.center),
                                      probe->index->options.origin);
  CULL_UNROLLED for (int axis = 0; axis < 3; axis++) {
    const bool has_moved = fabs(stored.at[axis] - given.at[axis]) > 0x1p-24 * fabs(given.at[axis]);
    placed->center.at[axis] = has_moved ? stored.at[axis] : given.at[axis];
  }
  return true;
}

static void list_hit(ray_probe *self, uint32_t id, double distance) {
  cull_array *ids = &self->hits->ids, *rows = &self->hits->keys;
  if (!cull_array_reserve(self->memory, ids, 1, sizeof id) ||
      !cull_array_reserve(self->memory, rows, ROW_WIDTH, sizeof id)) {
    self->status = CULL_NO_MEMORY;
    return;
  }
  uint64_t order = cull_double_order(distance);
  const uint32_t row[ROW_WIDTH] = {(uint32_t)(order >> 32), (uint32_t)order, id};
  memcpy((uint32_t *)rows->at + rows->count, row, sizeof row);
  rows->count += ROW_WIDTH;
  ((uint32_t *)ids->at)[ids->count++] = id;
}

static void try_item(cull_probe *probe, const cull_columns *columns, uint32_t slot) {
  ray_probe *self = (ray_probe *)probe;
  const uint32_t id = columns->ids[slot];
  const cull_triangle *triangle = NULL;
  double distance = self->distance;
  cull_placed_mesh placed;
  if (find_mesh(probe, columns, slot, &placed)) {
    triangle = cull_mesh_trace(&placed, &self->ray, probe->index->kernel, &distance);
    if (!triangle) return;
  } else if (!meets_shape(self, columns, slot, &distance)) {
    return;
  }
  distance = cull_min(distance, self->length);
  if (self->hits) {
    list_hit(self, id, distance);
  } else if (!self->id || distance < self->distance ||
             (distance == self->distance && id < self->id)) {
    self->id = id;
    self->distance = distance;
    self->columns = columns;
    self->slot = slot;
    self->triangle = triangle;
    cull_probe_set_reach(probe, distance);
  }
}

/* An endless line may as well start before the first item. */
static double finite_start(const cull_index *index, const cull_ray *ray) {
  cull_box bounds = cull_index_bounds(index);
  if (cull_index_count(index) == 0) return 0;
  return -cull_clamp(cull_box_support(&bounds, ray->origin, cull_vec_scale(ray->direction, -1)), 0,
                     CULL_MAX_COORDINATE);
}

static void cast(const cull_index *index, const cull_ray_query *query, ray_probe *self) {
  self->probe.index = index;
  self->probe.kind = CULL_ALONG_RAY;
  self->probe.layers = query->layers;
  self->probe.try_item = try_item;
  self->ray =
      (cull_ray){cull_vec_sub(query->ray.origin, index->options.origin), query->ray.direction};
  self->start = isinf(query->start) ? finite_start(index, &self->ray) : query->start;
  self->ray.origin = cull_vec_step(self->ray.origin, self->ray.direction, self->start);
  self->distance = self->length = query->end - self->start;
  self->id = 0;
  /* The slack hides so slight a slope, and a finite inverse keeps 0 * infinity out. */
  CULL_UNROLLED for (int axis = 0; axis < 3; axis++) {
    double speed = self->ray.direction.at[axis];
    self->probe.test.vector[axis] = fabs(speed) > 1e-12 ? 1 / (float)speed : 1e12F;
  }
  cull_probe_run(&self->probe, self->ray.origin, self->length);
}

/* The normal of the face through which a ray enters last; zero if it starts inside them all. */
static cull_vec entry_normal(const cull_ray *ray, const cull_frustum *faces) {
  cull_vec normal = cull_vec_all(0);
  double latest = -CULL_INFINITY;
  for (int i = 0; i < faces->plane_count; i++) {
    const cull_plane *face = &faces->planes[i];
    const double speed = cull_vec_dot(face->normal, ray->direction),
                 height = cull_plane_distance(face, cull_vec_sub(ray->origin, faces->anchor));
    if (speed <= 0 || height > 0 || -height / speed <= latest) continue;
    latest = -height / speed;
    normal = face->normal;
  }
  return normal;
}

/* Of any length, on either side; zero inside a shape. */
static cull_vec surface_normal(const ray_probe *self) {
  cull_placed_mesh placed;
  if (find_mesh(&self->probe, self->columns, self->slot, &placed))
    return cull_mesh_normal(&placed, self->triangle);
  cull_stored item;
  cull_probe_read(&self->probe, self->columns, self->slot, &item);
  const cull_volume *shape = &item.volume;
  cull_frustum storage;
  if (shape->kind != CULL_SPHERE)
    return entry_normal(&self->ray, cull_volume_planes(shape, &storage));
  if (self->distance == 0 || shape->sphere.radius == 0) return cull_vec_all(0);
  return cull_vec_sub(cull_vec_step(self->ray.origin, self->ray.direction, self->distance),
                      shape->sphere.center);
}

void cull_raycast_nearest(const cull_index *index, const cull_ray_query *query, bool wants_surface,
                          cull_hit *hit) {
  ray_probe self;
  self.hits = NULL;
  cast(index, query, &self);
  hit->id = self.id;
  hit->distance = self.start + self.distance;
  if (!self.id || !wants_surface) return;
  const cull_vec direction = query->ray.direction;
  cull_vec normal = surface_normal(&self);
  if (cull_vec_normalize(&normal) == 0) normal = direction;
  /* Adding zero turns -0 into 0, which prints better. */
  hit->normal = cull_vec_add(cull_vec_scale(normal, cull_vec_dot(normal, direction) > 0 ? -1 : 1),
                             cull_vec_all(0));
  hit->point = cull_vec_step(query->ray.origin, direction, hit->distance);
  hit->triangle = self.triangle ? self.triangle->number + 1 : 0;
}

cull_status cull_raycast_all(const cull_index *index, const cull_ray_query *query,
                             cull_workspace *workspace) {
  ray_probe self;
  cull_band *hits = self.hits = cull_workspace_bands(workspace, 1);
  if (!hits) return CULL_NO_MEMORY;
  self.memory = &workspace->memory;
  self.status = CULL_OK;
  cast(index, query, &self);
  return !self.status && cull_sort_by_rows(workspace, hits->ids.at, hits->ids.count, hits->keys.at,
                                           ROW_WIDTH)
             ? CULL_OK
             : CULL_NO_MEMORY;
}
