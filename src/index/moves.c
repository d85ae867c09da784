#include "moves.h"

#include "ground.h"
#include "item.h"
#include "settle.h"
#include "tree.h"

/* Items; in an index of fewer, prefetching costs more than it saves. */
#define FITS_IN_CACHE 8192

static cull_status move_in_double(cull_index *index, cull_location location, cull_vec center) {
  cull_shape shape = cull_shape_at(index, location);
  shape.center = center;
  for (int axis = 0; axis < 3; axis++) {
    /* Beside an infinite bound, the finite one is the centre. */
    double half_size = isinf(shape.half_size.at[axis]) ? 0 : shape.half_size.at[axis];
    if (isfinite(shape.box.min.at[axis])) shape.box.min.at[axis] = center.at[axis] - half_size;
    if (isfinite(shape.box.max.at[axis])) shape.box.max.at[axis] = center.at[axis] + half_size;
  }
  return cull_index_update_relative(index, location, &shape,
                                    location.leaf->columns.layers[location.slot]);
}

CULL_NOINLINE static void move_out_of_box(cull_index *index, cull_location location,
                                          const float *center) {
  cull_item item = cull_leaf_read(location.leaf, location.slot);
  glm_vec3_copy((float *)center, item.center);
  cull_tree_replace(index, location, &item);
  cull_ground_note_change(index);
}

/* For an item that is no outlier, to a centre that fits floats. */
CULL_INLINE void move_in_float(cull_index *index, cull_location location, cull_vec center) {
  vec3 rounded;
  cull_vec_to_floats(center, rounded);
  if (!cull_leaf_covers(location.leaf, rounded)) {
    move_out_of_box(index, location, (vec3){rounded[0], rounded[1], rounded[2]});
    return;
  }
  cull_leaf_write_center(location.leaf, location.slot, rounded);
  cull_leaf_mark_moved(location.leaf, location.slot);
}

cull_status cull_index_move_relative(cull_index *index, cull_location location, cull_vec center) {
  if (!cull_fits_floats(center) || cull_leaf_holds_outliers(location.leaf))
    return move_in_double(index, location, center);
  move_in_float(index, location, center);
  index->sort_credit += CULL_CREDIT_FOR_MOVE;
  return CULL_OK;
}

static cull_status apply_any(cull_index *index, const cull_move *move) {
  cull_vec center = move->position, half = cull_shape_at(index, *move->location).half_size;
  /* Beside an infinite bound, the finite one is the centre. */
  for (int axis = 0; axis < 2 && index->options.moves_by_corner; axis++)
    center.at[axis] += isinf(half.at[axis]) ? 0 : half.at[axis];
  return cull_index_move_relative(index, *move->location, center);
}

static void prefetch(const cull_move *moves, size_t count) {
  for (size_t i = 0; i < count; i++) {
    CULL_PREFETCH(moves[i].location->leaf);
    CULL_PREFETCH(moves[i].location->leaf->moved);
  }
  for (size_t i = 0; i < count; i++) {
    const cull_block *block =
        &moves[i].location->leaf->columns.blocks[moves[i].location->slot / CULL_LANES];
    CULL_UNROLLED for (int axis = 0; axis < 3; axis++) CULL_PREFETCH(block->center[axis]);
  }
}

CULL_INLINE void apply_all(cull_index *index, const cull_move *moves, size_t count,
                           bool by_corner) {
  const cull_leaf *outliers = index->top.children[CULL_OUTLIER_BRANCH].leaf;
  for (const cull_move *move = moves; move < moves + count; move++) {
    const cull_location location = *move->location;
    if (location.leaf == outliers) {
      apply_any(index, move);
      continue;
    }
    cull_vec center = move->position;
    if (by_corner) {
      const cull_block *block = &location.leaf->columns.blocks[location.slot / CULL_LANES];
      center.x += block->extent[0][location.slot % CULL_LANES];
      center.y += block->extent[1][location.slot % CULL_LANES];
    }
    move_in_float(index, location, center);
  }
}

void cull_index_apply_queue(cull_index *index) {
  const size_t count = index->moves.count;
  index->moves.count = 0;
  index->sort_credit += CULL_CREDIT_FOR_MOVE * count;
  if (cull_index_count(index) > FITS_IN_CACHE) prefetch(index->moves.at, count);
  if (index->options.moves_by_corner)
    apply_all(index, index->moves.at, count, true);
  else
    apply_all(index, index->moves.at, count, false);
}

cull_status cull_index_move_now(cull_index *index, const cull_move *move) {
  cull_index_apply_moves(index);
  /* Without a queue, moves are only slower. */
  if (!index->moves.capacity)
    cull_array_resize(&index->memory, &index->moves, CULL_QUEUED_MOVES, sizeof *move);
  return apply_any(index, move);
}
