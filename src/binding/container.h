/* What every holder of keyed items shares, be it an index, a 2D world or an occlusion: its
 * userdata, and its life from creation to finaliser. */
#ifndef CULL_CONTAINER_H
#define CULL_CONTAINER_H

#include "../query/draw_order.h"
#include "../strategy/strategy.h"
#include "handles.h"
#include "object.h"

typedef struct {
  uintptr_t tag;
  bool finalized;
  int running_queries;
  cull_handles handles;
  cull_coherence coherence;
  cull_draw_order order;    /* empty, except in a 2D world */
  cull_occlusion occlusion; /* empty, except in an occlusion */
  cull_index index;
} cull_index_object;

CULL_INLINE bool cull_type_is_index(cull_type type) {
  return type >= CULL_TYPE_LIST && type <= CULL_TYPE_OCTREE;
}

CULL_PRIVATE cull_index_object *cull_push_index(lua_State *L, cull_type type,
                                                const cull_index_options *options);
/* These check the type alone. The first takes a 2D world too. */
CULL_PRIVATE cull_index_object *cull_read_container(lua_State *L, int at);
CULL_PRIVATE cull_index_object *cull_read_index(lua_State *L, int at);
/* Raises why the index cannot be used or changed just now. */
CULL_PRIVATE CULL_NORETURN void cull_raise_unavailable(lua_State *L, cull_index_object *object);

/* Call one of these after the last Lua allocation before the index is used. */
CULL_INLINE cull_index *cull_index_for_reading(lua_State *L, cull_index_object *object) {
  if (object->finalized) cull_raise_unavailable(L, object);
  return &object->index;
}

CULL_INLINE cull_index *cull_index_for_writing(lua_State *L, cull_index_object *object) {
  if (object->finalized || object->running_queries) cull_raise_unavailable(L, object);
  return &object->index;
}

/* These take the index and the item from arguments 1 and 2. */
typedef enum { CULL_ADD = 1, CULL_UPDATE = 2, CULL_ADD_OR_UPDATE = 3 } cull_change;
/* Stores the shape, or raises, and returns the item's id. `layers` is NULL if none were given. */
CULL_PRIVATE uint32_t cull_store_item(lua_State *L, cull_index_object *object, cull_change change,
                                      const cull_volume *shape, const uint32_t *layers);
/* Returns whether it was there. Never raises. */
CULL_PRIVATE bool cull_drop_item(lua_State *L, cull_index_object *object, uint32_t id);
CULL_PRIVATE CULL_NORETURN void cull_raise_for_item(lua_State *L, cull_status status);

#endif
