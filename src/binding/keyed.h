/* The part that every holder of keyed items starts with, be it an index, a 2D world, an occlusion
 * or 2D walls: the keys, the bounds of each, and its life from creation to finaliser. */
#ifndef CULL_BINDING_KEYED_H
#define CULL_BINDING_KEYED_H

#include "../index/settle.h"
#include "../query/workspace.h"
#include "handles.h"
#include "object.h"

typedef struct cull_keyed cull_keyed;

/* What a type keeps beside the shared part. Only `empty` must be there. */
typedef struct {
  const char *noun; /* for messages */
  size_t size;      /* of its userdata */
  /* Frees all of it, while the index still has the items. It is still all zeros if memory ran out
   * in cull_push_keyed. */
  void (*empty)(cull_keyed *keyed);
  /* Drops what it keeps for an item that has left the index, if it keeps anything. */
  void (*forget)(cull_keyed *keyed, uint32_t id);
  /* Of what it shares with other objects, and so is not in the index's account. */
  size_t (*shared_bytes)(const cull_keyed *keyed);
  /* Puts the workspace's first band in the type's own order. False when memory runs out. */
  bool (*sort)(const cull_keyed *keyed, cull_workspace *workspace);
} cull_keyed_traits;

struct cull_keyed {
  uintptr_t tag;
  bool finalized;
  int running_queries;
  const cull_keyed_traits *traits;
  cull_handles handles;
  cull_index index;
};

/* Pushes an object of the traits' size, zeroed beyond the shared part. */
CULL_PRIVATE void *cull_push_keyed(lua_State *L, cull_type type, const cull_keyed_traits *traits,
                                   const cull_index_options *options);

/* Raises why it cannot be used or changed just now. */
CULL_PRIVATE CULL_NORETURN void cull_raise_unavailable(lua_State *L, cull_keyed *keyed);

CULL_INLINE bool cull_keyed_can_change(const cull_keyed *keyed) {
  return !keyed->finalized && !keyed->running_queries;
}

/* Call one of these after the last Lua allocation before the index is used. */
CULL_INLINE cull_index *cull_index_for_reading(lua_State *L, cull_keyed *keyed) {
  if (keyed->finalized) cull_raise_unavailable(L, keyed);
  return &keyed->index;
}

/* One that is being queried already is settled, so this changes nothing under a traversal. */
CULL_INLINE cull_index *cull_index_for_querying(lua_State *L, cull_keyed *keyed) {
  cull_index_settle(cull_index_for_reading(L, keyed));
  return &keyed->index;
}

CULL_INLINE cull_index *cull_index_for_writing(lua_State *L, cull_keyed *keyed) {
  if (!cull_keyed_can_change(keyed)) cull_raise_unavailable(L, keyed);
  return &keyed->index;
}

/* Between these two a callback may run, and cannot change it. */
CULL_INLINE void cull_keyed_lock(cull_keyed *keyed) {
  keyed->running_queries++;
}

CULL_INLINE void cull_keyed_unlock(cull_keyed *keyed) {
  CULL_ASSERT(keyed->running_queries > 0);
  keyed->running_queries--;
}

/* Forgets every item, but leaves their handles to the caller. */
CULL_PRIVATE void cull_keyed_empty(cull_keyed *keyed);
/* Frees everything, at once or when the queries that are running end. */
CULL_PRIVATE void cull_keyed_finalize(lua_State *L, cull_keyed *keyed);

/* The rest take the object and the item from arguments 1 and 2. */

typedef enum { CULL_ADD = 1, CULL_UPDATE = 2, CULL_ADD_OR_UPDATE = 3 } cull_change;

/* Stores the shape, or raises, and returns the item's id. `layers` is NULL if none were given. */
CULL_PRIVATE uint32_t cull_store_item(lua_State *L, cull_keyed *keyed, cull_change change,
                                      const cull_volume *shape, const uint32_t *layers);
/* The steps before and after any other way to store one. The first gives the item's id, which may
 * be new. */
CULL_PRIVATE uint32_t cull_begin_store(lua_State *L, cull_keyed *keyed);
CULL_PRIVATE void cull_end_store(lua_State *L, cull_keyed *keyed, uint32_t id, cull_status status);
/* Returns whether it was there. Never raises. */
CULL_PRIVATE bool cull_drop_item(lua_State *L, cull_keyed *keyed, uint32_t id);
CULL_PRIVATE CULL_NORETURN void cull_raise_for_item(lua_State *L, cull_status status);

#endif
