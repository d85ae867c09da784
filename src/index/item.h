/* Between world shapes in double and stored items in float. */
#ifndef CULL_ITEM_H
#define CULL_ITEM_H

#include "index.h"

/* What rounding to float can have moved an item by, as a share of its coordinates. */
#define CULL_ITEM_PADDING 0x1p-22

CULL_INLINE cull_shape cull_shape_from_sphere(cull_vec center, double radius) {
  /* fabs, because the sign bit of a stored extent marks a sphere. */
  cull_vec half_size = cull_vec_all(fabs(radius));
  return (cull_shape){cull_box_around(center, half_size), center, half_size, CULL_ITEM_SPHERE};
}

CULL_INLINE cull_shape cull_shape_from_box(cull_box box) {
  cull_vec center = cull_box_is_finite(&box) ? cull_vec_scale(cull_vec_add(box.min, box.max), 0.5)
                                             : cull_box_center(&box);
  return (cull_shape){box, center, cull_vec_abs(cull_box_half_size(&box)), CULL_ITEM_BOX};
}

CULL_INLINE cull_shape cull_shape_from_obb(const cull_obb *obb) {
  cull_vec half_size = cull_obb_half_size(obb);
  return (cull_shape){cull_box_around(obb->center, half_size), obb->center, half_size,
                      CULL_ITEM_ORIENTED};
}

CULL_INLINE void cull_orientation_set(cull_orientation *orientation, const cull_obb *obb) {
  cull_vec_to_floats(obb->axes[0], orientation->axes[0]);
  cull_vec_to_floats(obb->axes[1], orientation->axes[1]);
  cull_vec_to_floats(obb->axes[2], orientation->axes[2]);
}

CULL_INLINE cull_item_kind cull_kind_of_extent(const float *extent) {
  if (cull_extent_is_sphere(extent)) return CULL_ITEM_SPHERE;
  return cull_extent_is_oriented(extent) ? CULL_ITEM_ORIENTED : CULL_ITEM_BOX;
}

CULL_INLINE bool cull_fits_floats(cull_vec v) {
  return fabs(v.x) <= CULL_FLOAT_RANGE && fabs(v.y) <= CULL_FLOAT_RANGE &&
         fabs(v.z) <= CULL_FLOAT_RANGE;
}

/* Sets the item's centre and extent; false if the shape does not fit floats. */
CULL_INLINE bool cull_item_from_shape(const cull_shape *shape, cull_item *item) {
  if (!cull_fits_floats(shape->center) || !cull_fits_floats(shape->half_size)) return false;
  cull_vec_to_floats(shape->center, item->center);
  cull_vec extent = shape->half_size;
  if (shape->kind == CULL_ITEM_SPHERE) extent = cull_vec_make(-extent.x, 0, 0);
  if (shape->kind == CULL_ITEM_ORIENTED) extent.z = -extent.z;
  cull_vec_to_floats(extent, item->extent);
  return true;
}

CULL_INLINE cull_shape cull_shape_from_item(const cull_item *item) {
  vec3 reach;
  cull_item_reach(item, reach);
  cull_vec center = cull_vec_from_floats(item->center), half_size = cull_vec_from_floats(reach);
  return (cull_shape){cull_box_around(center, half_size), center, half_size,
                      cull_kind_of_extent(item->extent)};
}

CULL_INLINE bool cull_leaf_holds_outliers(const cull_leaf *leaf) {
  return leaf->branch == CULL_OUTLIER_BRANCH && !leaf->parent->parent;
}

CULL_INLINE cull_shape *cull_outlier_at(const cull_index *index, uint32_t slot) {
  CULL_ASSERT(slot < index->outliers.capacity);
  return (cull_shape *)index->outliers.at + slot;
}

CULL_INLINE cull_shape cull_shape_at(const cull_index *index, cull_location location) {
  if (cull_leaf_holds_outliers(location.leaf)) return *cull_outlier_at(index, location.slot);
  cull_item item = cull_leaf_read(location.leaf, location.slot);
  return cull_shape_from_item(&item);
}

/* A stored item as a box, sphere or oriented box, relative to the origin. The shape that was given
 * lies within `padding` of it, along each axis. */
typedef struct {
  cull_volume volume;
  cull_vec center;
  double padding;
} cull_stored;

CULL_INLINE void cull_stored_from_shape(const cull_index *index, uint32_t id,
                                        const cull_shape *shape, bool rounded_center,
                                        cull_stored *stored) {
  stored->center = shape->center;
  stored->padding = 0;
  if (rounded_center)
    stored->padding = CULL_ITEM_PADDING * cull_vec_magnitude(shape->center) + 1e-37;
  if (rounded_center || shape->kind == CULL_ITEM_ORIENTED)
    stored->padding += CULL_ITEM_PADDING * cull_vec_magnitude(shape->half_size);
  if (shape->kind == CULL_ITEM_BOX) {
    cull_volume_set_box(&stored->volume, shape->box);
  } else if (shape->kind == CULL_ITEM_SPHERE) {
    cull_volume_set_sphere(&stored->volume, (cull_sphere){shape->center, shape->half_size.x});
  } else {
    const cull_orientation *orientation = cull_id_map_at(&index->orientations, id);
    stored->volume.kind = CULL_OBB;
    stored->volume.obb.center = shape->center;
    for (int i = 0; i < 3; i++)
      stored->volume.obb.axes[i] = cull_vec_from_floats(orientation->axes[i]);
  }
}

/* The item in this slot of a leaf's columns. */
CULL_INLINE void cull_stored_read(const cull_index *index, const cull_columns *columns,
                                  uint32_t slot, cull_stored *stored) {
  cull_item item;
  cull_block_read(&columns->blocks[slot / CULL_LANES], slot % CULL_LANES, &item);
  cull_shape shape = cull_shape_from_item(&item);
  cull_stored_from_shape(index, columns->ids[slot], &shape, true, stored);
}

CULL_INLINE void cull_stored_read_outlier(const cull_index *index, uint32_t slot,
                                          cull_stored *stored) {
  uint32_t id = index->top.columns[CULL_OUTLIER_BRANCH].ids[slot];
  cull_stored_from_shape(index, id, cull_outlier_at(index, slot), false, stored);
}

/* Grows a box or sphere by its padding. An oriented box keeps its own, as it may be flat. */
CULL_INLINE void cull_stored_pad(cull_stored *stored) {
  if (stored->volume.kind == CULL_SPHERE)
    stored->volume.sphere.radius += stored->padding;
  else if (stored->volume.kind == CULL_BOX)
    stored->volume.box = cull_box_grown(&stored->volume.box, stored->padding);
  else
    return;
  stored->padding = 0;
}

/* The calls behind add and update, taking shapes relative to the origin. Once there is room
 * for an outlier, only adding can fail. `range_length` is as for cull_id_map_insert. */
CULL_PRIVATE bool cull_index_reserve_outliers(cull_index *index, uint32_t extra);
CULL_PRIVATE cull_status cull_index_add_relative(cull_index *index, uint32_t id,
                                                 const cull_shape *shape, uint32_t layers,
                                                 uint32_t range_length);
CULL_PRIVATE cull_status cull_index_update_relative(cull_index *index, cull_location location,
                                                    const cull_shape *shape, uint32_t layers);

#endif
