#include "ground.h"
#include "item.h"
#include "moves.h"
#include "settle.h"
#include "tree.h"

static const cull_ground no_ground = {.low = -INFINITY, .high = INFINITY};

void cull_index_init(cull_index *index, const cull_index_options *options,
                     const cull_kernel *kernel, cull_ledger *ledger) {
  memset(index, 0, sizeof *index);
  index->options = *options;
  index->kernel = kernel;
  index->memory.ledger = ledger;
  index->directory.value_size = sizeof(cull_location);
  index->orientations.value_size = sizeof(cull_orientation);
  index->placements.value_size = sizeof(cull_placement);
  index->ground = no_ground;
  cull_node_init(&index->top, &(cull_cell){.level = CULL_TOP_LEVEL, .large_reach = INFINITY});
}

static void free_scratch(cull_index *index) {
  cull_array_free(&index->memory, &index->staging);
  cull_array_free(&index->memory, &index->strays);
  index->peak_count = cull_index_count(index);
}

void cull_index_clear(cull_index *index) {
  cull_memory *memory = &index->memory;
  cull_node_free_branches(memory, &index->top, ~0U);
  cull_id_map_free(&index->directory, memory);
  cull_id_map_free(&index->orientations, memory);
  cull_placements_free(&index->placements, memory);
  cull_array_free(memory, &index->outliers);
  cull_array_free(memory, &index->moves);
  index->sort_credit = index->settle_count = 0;
  free_scratch(index);
  index->hidden_count = 0;
  index->ground = no_ground;
}

void cull_index_destroy(cull_index *index, cull_memory *memory) {
  if (!index) return;
  cull_index_clear(index);
  cull_memory_close(&index->memory);
  cull_memory_free_aligned(memory, index, sizeof *index);
}

bool cull_index_reserve_outliers(cull_index *index, uint32_t extra) {
  return extra == 0 ||
         (cull_array_reserve(&index->memory, &index->outliers, extra, sizeof(cull_shape)) &&
          cull_tree_reserve(index, &index->top, CULL_OUTLIER_BRANCH, extra));
}

static cull_location append_outlier(cull_index *index, const cull_item *item,
                                    const cull_shape *shape) {
  CULL_ASSERT(index->outliers.count < index->outliers.capacity);
  cull_leaf *leaf = index->top.children[CULL_OUTLIER_BRANCH].leaf;
  cull_leaf_append(leaf, &(cull_item){.id = item->id, .layers = item->layers});
  index->top.counts[CULL_OUTLIER_BRANCH] = leaf->count;
  *cull_outlier_at(index, (uint32_t)index->outliers.count++) = *shape;
  return (cull_location){leaf, leaf->count - 1};
}

/* Empties a slot; the directory entry of its item is the caller's concern. */
static void vacate(cull_index *index, cull_location location) {
  if (!cull_leaf_holds_outliers(location.leaf)) {
    cull_tree_vacate(index, location);
    return;
  }
  /* The room stays, since a bulk call may have reserved it. */
  *cull_outlier_at(index, location.slot) =
      *cull_outlier_at(index, (uint32_t)--index->outliers.count);
  cull_tree_fill_gap(index, location);
}

static cull_shape relative_shape(const cull_index *index, const cull_volume *shape) {
  cull_vec origin = index->options.origin;
  if (shape->kind == CULL_SPHERE)
    return cull_shape_from_sphere(cull_vec_sub(shape->sphere.center, origin), shape->sphere.radius);
  if (shape->kind == CULL_BOX)
    return cull_shape_from_box(cull_box_shifted(&shape->box, cull_vec_scale(origin, -1)));
  cull_obb obb = shape->obb;
  obb.center = cull_vec_sub(obb.center, origin);
  return cull_shape_from_obb(&obb);
}

static bool is_oriented(const cull_index *index, cull_location location) {
  if (cull_leaf_holds_outliers(location.leaf))
    return cull_outlier_at(index, location.slot)->kind == CULL_ITEM_ORIENTED;
  return cull_block_is_oriented(&location.leaf->columns.blocks[location.slot / CULL_LANES],
                                location.slot % CULL_LANES);
}

static void drop_orientation(cull_index *index, uint32_t id, cull_location location) {
  if (!index->orientations.count || !is_oriented(index, location)) return;
  cull_id_map_erase(&index->orientations, &index->memory, id);
  cull_placements_drop(&index->placements, &index->memory, id);
}

/* Adds an oriented box, or updates the item at `location` to one. */
static cull_status set_oriented(cull_index *index, uint32_t id, const cull_location *location,
                                const cull_volume *shape, uint32_t layers) {
  cull_shape relative = relative_shape(index, shape);
  if (!cull_fits_floats(relative.half_size)) return CULL_TOO_LARGE_TO_PLACE;
  cull_orientation *orientation = cull_id_map_find(&index->orientations, id);
  bool is_new = !orientation;
  if (is_new) orientation = cull_id_map_insert(&index->orientations, &index->memory, id, 1);
  if (!orientation) return CULL_NO_MEMORY;
  cull_status status = location ? cull_index_update_relative(index, *location, &relative, layers)
                                : cull_index_add_relative(index, id, &relative, layers, 1);
  if (!status) cull_orientation_set(orientation, &shape->obb);
  if (status && is_new) cull_id_map_erase(&index->orientations, &index->memory, id);
  return status;
}

cull_status cull_index_add_relative(cull_index *index, uint32_t id, const cull_shape *shape,
                                    uint32_t layers, uint32_t range_length) {
  if (cull_index_count(index) >= CULL_MAX_ITEMS) return CULL_TOO_MANY_ITEMS;
  cull_item item = {.id = id, .layers = layers};
  bool fits = cull_item_from_shape(shape, &item);
  if (!cull_tree_enter(index, id, range_length)) return CULL_NO_MEMORY;
  cull_leaf *leaf = fits ? cull_tree_find_room(index, &item) : NULL;
  if (fits ? !leaf : !cull_index_reserve_outliers(index, 1)) {
    cull_id_map_erase(&index->directory, &index->memory, id);
    return CULL_NO_MEMORY;
  }
  index->hidden_count += layers == 0;
  if (fits) {
    cull_tree_append(index, leaf, &item);
    cull_ground_note_change(index);
    cull_tree_split_if_full(index, id);
  } else {
    *cull_directory_find(&index->directory, id) = append_outlier(index, &item, shape);
  }
  return CULL_OK;
}

cull_status cull_index_add(cull_index *index, uint32_t id, const cull_volume *shape,
                           uint32_t layers) {
  CULL_ASSERT(shape->kind == CULL_BOX || shape->kind == CULL_SPHERE || shape->kind == CULL_OBB);
  CULL_ASSERT(!cull_volume_check(shape));
  cull_index_apply_moves(index);
  if (shape->kind == CULL_OBB) return set_oriented(index, id, NULL, shape, layers);
  cull_shape relative = relative_shape(index, shape);
  return cull_index_add_relative(index, id, &relative, layers, 1);
}

cull_status cull_index_update_relative(cull_index *index, cull_location location,
                                       const cull_shape *shape, uint32_t layers) {
  cull_item item = {.id = location.leaf->columns.ids[location.slot], .layers = layers};
  bool fits = cull_item_from_shape(shape, &item),
       was_outlier = cull_leaf_holds_outliers(location.leaf);
  if (!fits && !was_outlier && !cull_index_reserve_outliers(index, 1)) return CULL_NO_MEMORY;
  if (shape->kind != CULL_ITEM_ORIENTED) drop_orientation(index, item.id, location);
  index->hidden_count +=
      (uint32_t)(layers == 0) - (uint32_t)(location.leaf->columns.layers[location.slot] == 0);

  cull_leaf *leaf = fits && was_outlier ? cull_tree_find_room(index, &item) : NULL;
  if (leaf) {
    cull_tree_append(index, leaf, &item);
    vacate(index, location);
    cull_tree_split_if_full(index, item.id);
  } else if (was_outlier) {
    *cull_outlier_at(index, location.slot) = *shape;
    location.leaf->columns.layers[location.slot] = layers;
  } else if (fits) {
    cull_tree_replace(index, location, &item);
    cull_ground_note_change(index);
  } else {
    *cull_directory_find(&index->directory, item.id) = append_outlier(index, &item, shape);
    vacate(index, location);
  }
  return CULL_OK;
}

cull_status cull_index_update(cull_index *index, uint32_t id, const cull_volume *shape,
                              const uint32_t *layers) {
  CULL_ASSERT(!cull_volume_check(shape));
  cull_index_apply_moves(index);
  const cull_location *location = cull_directory_find(&index->directory, id);
  if (!location) return CULL_NO_SUCH_ITEM;
  uint32_t new_layers = layers ? *layers : location->leaf->columns.layers[location->slot];
  if (shape->kind == CULL_OBB) {
    cull_status status = set_oriented(index, id, location, shape, new_layers);
    if (!status && index->placements.count)
      cull_placements_drop(&index->placements, &index->memory, id);
    return status;
  }
  cull_shape relative = relative_shape(index, shape);
  return cull_index_update_relative(index, *location, &relative, new_layers);
}

cull_status cull_index_place_mesh(cull_index *index, uint32_t id, const cull_volume *box,
                                  cull_shared *mesh, const cull_matrix *matrix,
                                  const uint32_t *layers) {
  CULL_ASSERT(box->kind == CULL_OBB && !cull_volume_check(box));
  cull_index_apply_moves(index);
  cull_placement *placement = cull_placements_reserve(&index->placements, &index->memory, id);
  if (!placement) return CULL_NO_MEMORY;
  const cull_location *location = cull_directory_find(&index->directory, id);
  uint32_t old_layers =
      location ? location->leaf->columns.layers[location->slot] : CULL_DEFAULT_LAYERS;
  cull_status status = set_oriented(index, id, location, box, layers ? *layers : old_layers);
  if (status)
    cull_placements_cancel(&index->placements, &index->memory, id);
  else
    cull_placement_set(placement, mesh, matrix);
  return status;
}

cull_status cull_index_set_layers(cull_index *index, uint32_t id, uint32_t layers) {
  cull_index_apply_moves(index);
  const cull_location *location = cull_directory_find(&index->directory, id);
  if (!location) return CULL_NO_SUCH_ITEM;
  cull_shape shape = cull_shape_at(index, *location);
  return cull_index_update_relative(index, *location, &shape, layers);
}

static void give_back_room(cull_index *index) {
  free_scratch(index);
  cull_leaf *leaf = index->top.children[CULL_OUTLIER_BRANCH].leaf;
  if (!leaf) return;
  cull_leaf_trim(&index->memory, leaf);
  cull_leaf_note_storage(leaf);
  cull_array_resize(&index->memory, &index->outliers, leaf->count + 1, sizeof(cull_shape));
}

bool cull_index_remove(cull_index *index, uint32_t id) {
  cull_index_apply_moves(index);
  const cull_location *found = cull_directory_find(&index->directory, id);
  if (!found) return false;
  if (cull_index_count(index) == 1) {
    cull_index_clear(index);
    return true;
  }
  cull_location location = *found;
  index->hidden_count -= location.leaf->columns.layers[location.slot] == 0;
  drop_orientation(index, id, location);
  if (cull_index_count(index) > index->peak_count) index->peak_count = cull_index_count(index);
  cull_id_map_erase(&index->directory, &index->memory, id);
  vacate(index, location);
  if (cull_index_count(index) < index->peak_count / 4) give_back_room(index);
  return true;
}

/* A move or rounding can take a stored shape past what a shape may hold. */
static cull_vec within_limit(cull_vec point) {
  for (int axis = 0; axis < 3; axis++)
    if (isfinite(point.at[axis]))
      point.at[axis] = cull_clamp(point.at[axis], -CULL_MAX_COORDINATE, CULL_MAX_COORDINATE);
  return point;
}

bool cull_index_get(cull_index *index, uint32_t id, cull_volume *shape, uint32_t *layers) {
  cull_index_apply_moves(index);
  const cull_location *location = cull_directory_find(&index->directory, id);
  if (!location) return false;
  *layers = location->leaf->columns.layers[location->slot];
  cull_stored stored;
  if (cull_leaf_holds_outliers(location->leaf))
    cull_stored_read_outlier(index, location->slot, &stored);
  else
    cull_stored_read(index, &location->leaf->columns, location->slot, &stored);
  *shape = stored.volume;
  if (shape->kind == CULL_OBB) {
    shape->obb.center = within_limit(cull_vec_add(shape->obb.center, index->options.origin));
  } else if (shape->kind == CULL_SPHERE) {
    shape->sphere.center = within_limit(cull_vec_add(shape->sphere.center, index->options.origin));
  } else {
    cull_box box = cull_box_shifted(&shape->box, index->options.origin);
    shape->box = (cull_box){within_limit(box.min), within_limit(box.max)};
  }
  return true;
}

cull_box cull_index_bounds(const cull_index *index) {
  CULL_ASSERT(cull_index_is_settled(index));
  cull_box box = cull_box_empty();
  for (unsigned branches = cull_node_occupied(&index->top); branches; branches &= branches - 1) {
    cull_box branch_box = cull_node_branch_box(&index->top, cull_lowest_bit(branches));
    box = cull_box_merge(&box, &branch_box);
  }
  for (uint32_t slot = 0; slot < index->outliers.count; slot++)
    box = cull_box_merge(&box, &cull_outlier_at(index, slot)->box);
  return box;
}
