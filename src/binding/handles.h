/* The link between an index's ids and Lua values.
 *
 * A small positive integer is its own id. Any other item gets a numbered handle. The index's user
 * value holds each such item at its number, and at 0 a table from the items back to the numbers. A
 * free number holds the next free one. */
#ifndef CULL_HANDLES_H
#define CULL_HANDLES_H

#include "../index/id_map.h"
#include "state.h"

/* A moment in the life of an index's handles. A number can pass to another item, so whoever keeps
 * ids from frame to frame keeps this too. No two indexes share an epoch, and clearing starts one.
 */
typedef struct {
  uint64_t epoch;
  uint32_t changes, frees;
} cull_handle_time;

typedef struct {
  uint32_t used, first_free;
  cull_handle_time now;
  cull_array changed_at; /* of uint32_t, for each number made: `changes` when last given or freed */
} cull_handles;

/* The id of an integer item; 0 for any other number. */
CULL_INLINE uint32_t cull_id_of_number(double value) {
  return value >= 1 && value < CULL_FIRST_HANDLE && value == (uint32_t)value ? (uint32_t)value : 0;
}

CULL_INLINE uint32_t cull_integer_id(lua_State *L, int at) {
  return lua_type(L, at) == LUA_TNUMBER ? cull_id_of_number(lua_tonumber(L, at)) : 0;
}

/* Raises unless the value can be a table key. */
CULL_PRIVATE void cull_check_key(lua_State *L, int at, const char *name);
/* The id of the item at `at`, or 0 for a handle that the index at `index_at` has not given out. */
CULL_PRIVATE uint32_t cull_id_of(lua_State *L, int index_at, int at);

/* `items` is the position of the index's user value. */
CULL_INLINE void cull_push_item(lua_State *L, int items, uint32_t id) {
  if (id < CULL_FIRST_HANDLE)
    lua_pushinteger(L, (lua_Integer)id);
  else
    (void)cull_rawgeti(L, items, id - CULL_FIRST_HANDLE);
}

/* Stores the items of these ids in a table: in a row from 1, or `by_handle`, as `items` has them.
 */
CULL_PRIVATE void cull_copy_items(lua_State *L, int items, const uint32_t *ids, size_t count,
                                  int table, bool by_handle);

/* Whether an id still stands for the item that it stood for `then`. */
CULL_INLINE bool cull_id_is_unchanged(const cull_handles *handles, cull_handle_time then,
                                      uint32_t id) {
  if (id < CULL_FIRST_HANDLE) return true;
  return handles->now.epoch == then.epoch &&
         ((const uint32_t *)handles->changed_at.at)[id - CULL_FIRST_HANDLE - 1] <= then.changes;
}

CULL_INLINE bool cull_handles_lost_any(const cull_handles *handles, cull_handle_time then) {
  return handles->now.epoch != then.epoch || handles->now.frees != then.frees;
}

/* Pushes empty tables for cull_handles_restart, which pops them into the index at `index_at`. */
CULL_PRIVATE void cull_push_handle_tables(lua_State *L);
CULL_PRIVATE void cull_handles_restart(lua_State *L, int index_at, cull_handles *handles,
                                       cull_memory *memory);
CULL_PRIVATE void cull_handles_free(cull_state *state, cull_handles *handles, cull_memory *memory);
/* These take the index and the item from arguments 1 and 2. Giving one raises, with nothing half
 * done, when memory runs out. */
CULL_PRIVATE uint32_t cull_handle_give(lua_State *L, cull_handles *handles, cull_memory *memory);
CULL_PRIVATE void cull_handle_take_back(lua_State *L, cull_handles *handles, uint32_t id);

#endif
