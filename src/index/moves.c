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
  if (location.leaf->roaming >> location.slot / CULL_LANES % 32 & 1 &&
      location.leaf->free_moves > 0)
    location.leaf->free_moves--;
  else
    cull_leaf_mark_moved(location.leaf, location.slot);
}

cull_status cull_index_move_relative(cull_index *index, cull_location location, cull_vec center) {
  if (!cull_fits_floats(center) || cull_leaf_holds_outliers(location.leaf))
    return move_in_double(index, location, center);
  move_in_float(index, location, center);
  index->sort_credit += CULL_CREDIT_FOR_MOVE;
  return CULL_OK;
}

CULL_NOINLINE static void apply_any(cull_index *index, cull_location location, cull_vec center) {
  cull_vec half = cull_shape_at(index, location).half_size;
  /* Beside an infinite bound, the finite one is the centre. */
  for (int axis = 0; axis < 2 && index->options.moves_by_corner; axis++)
    center.at[axis] += isinf(half.at[axis]) ? 0 : half.at[axis];
  cull_index_move_relative(index, location, center);
}

CULL_INLINE void prefetch(const cull_location *const *locations, size_t count, bool by_corner) {
  for (size_t i = 0; i < count; i++) CULL_PREFETCH(locations[i]->leaf);
  for (size_t i = 0; i < count; i++) {
    const cull_block *block = &locations[i]->leaf->columns.blocks[locations[i]->slot / CULL_LANES];
    CULL_UNROLLED for (int axis = 0; axis < 3; axis++) CULL_PREFETCH(block->center[axis]);
    if (!by_corner) continue;
    CULL_PREFETCH(block->extent[0]);
    CULL_PREFETCH(block->extent[1]);
  }
}

/* Up to a queue's worth. `can_wait` says that cull_move_can_wait holds for each; else there must be
 * room for as many outliers as there are for which it does not. */
CULL_INLINE void apply_as(bool by_corner, cull_index *index, const cull_move *moves, size_t count,
                          bool can_wait) {
  const cull_location *locations[CULL_QUEUED_MOVES];
  const cull_id_map directory = index->directory;
  const cull_vec origin = index->options.origin;
  for (size_t i = 0; i < count; i++)
    CULL_PREFETCH(locations[i] = cull_id_map_at(&directory, moves[i].id));
  if (cull_index_count(index) > FITS_IN_CACHE) prefetch(locations, count, by_corner);
  const cull_leaf *outliers = index->top.children[CULL_OUTLIER_BRANCH].leaf;
  for (size_t i = 0; i < count; i++) {
    const cull_location location = *locations[i];
    cull_vec center = cull_vec_sub(moves[i].position, origin);
    if (location.leaf == outliers || !can_wait) {
      apply_any(index, location, center);
      continue;
    }
    if (by_corner) {
      const cull_block *block = &location.leaf->columns.blocks[location.slot / CULL_LANES];
      center.x += block->extent[0][location.slot % CULL_LANES];
      center.y += block->extent[1][location.slot % CULL_LANES];
    }
    move_in_float(index, location, center);
  }
}

static void apply(cull_index *index, const cull_move *moves, size_t count, bool can_wait) {
  CULL_ASSERT(count <= CULL_QUEUED_MOVES);
  index->sort_credit += CULL_CREDIT_FOR_MOVE * count;
  if (index->options.moves_by_corner)
    apply_as(true, index, moves, count, can_wait);
  else
    apply_as(false, index, moves, count, can_wait);
  if (index->observer.note) index->observer.note(index->observer.context, moves, count);
}

void cull_index_apply_queue(cull_index *index) {
  cull_move *moves = index->moves.at;
  const cull_id_map directory = index->directory;
  size_t count = 0;
  while (count < index->moves.count && cull_id_map_find(&directory, moves[count].id)) count++;
  for (size_t i = count; i < index->moves.count; i++)
    if (cull_id_map_find(&directory, moves[i].id)) moves[count++] = moves[i];
  index->moves.count = 0;
  apply(index, moves, count, true);
}

cull_status cull_index_move_all(cull_index *index, const cull_move *moves, size_t count) {
  cull_index_apply_moves(index);
  uint32_t far_off = 0;
  for (size_t i = 0; i < count; i++) far_off += !cull_move_can_wait(index, moves[i].position);
  if (!cull_index_reserve_outliers(index, far_off)) return CULL_NO_MEMORY;
  for (size_t done = 0; done < count; done += CULL_QUEUED_MOVES)
    apply(index, moves + done, count - done < CULL_QUEUED_MOVES ? count - done : CULL_QUEUED_MOVES,
          far_off == 0);
  return CULL_OK;
}

cull_status cull_index_move_now(cull_index *index, const cull_move *move) {
  if (!cull_index_has(index, move->id)) return CULL_NO_SUCH_ITEM;
  if (!cull_vec_in_range(move->position)) return CULL_OUT_OF_RANGE;
  /* Without a queue, moves are only slower. */
  if (!index->moves.capacity)
    cull_array_resize(&index->memory, &index->moves, CULL_QUEUED_MOVES, sizeof *move);
  return cull_index_move_all(index, move, 1);
}
