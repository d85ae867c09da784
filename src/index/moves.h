/* Moves wait in a short queue. Each leads from the directory to a leaf and on to a block, and taken
 * together those reads from memory overlap. Whatever can fail is found out at once. */
#ifndef CULL_INDEX_MOVES_H
#define CULL_INDEX_MOVES_H

#include "index.h"

#define CULL_QUEUED_MOVES 64

CULL_PRIVATE void cull_index_apply_queue(cull_index *index);

/* Must come before anything else that reads or changes an item. */
CULL_INLINE void cull_index_apply_moves(cull_index *index) {
  if (index->moves.count) cull_index_apply_queue(index);
}

/* At once, to a centre relative to the origin. It can fail only if that does not fit floats. */
CULL_PRIVATE cull_status cull_index_move_relative(cull_index *index, cull_location location,
                                                  cull_vec center);
/* For when the queue is full, or the move might fail. Its position may be anything. */
CULL_PRIVATE cull_status cull_index_move_now(cull_index *index, const cull_move *move);

/* The same for a list of items that are there, with positions within the limit. It moves all of
 * them or, when memory runs out, none. */
CULL_PRIVATE cull_status cull_index_move_all(cull_index *index, const cull_move *moves,
                                             size_t count);

/* False where it might make an outlier of its item, which takes memory; and for NaN. */
CULL_INLINE bool cull_move_can_wait(const cull_index *index, cull_vec position) {
  const cull_vec relative = cull_vec_sub(position, index->options.origin);
  return fabs(relative.x) + fabs(relative.y) + fabs(relative.z) <= CULL_SQUARE_RANGE;
}

/* A handle is taken on trust, since its caller's lookup is probably still on its way from memory.
 * The move of one that is not there, as when a finaliser has just removed it, is dropped later. */
CULL_INLINE cull_status cull_index_move(cull_index *index, uint32_t id, cull_vec position) {
  if (id < CULL_FIRST_HANDLE && !cull_id_map_find(&index->directory, id)) return CULL_NO_SUCH_ITEM;
  if (index->moves.count == index->moves.capacity || !cull_move_can_wait(index, position))
    return cull_index_move_now(index, &(cull_move){position, id});
  ((cull_move *)index->moves.at)[index->moves.count++] = (cull_move){position, id};
  return CULL_OK;
}

#endif
