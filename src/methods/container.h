/* What an index and a 2D world share: holders of items that can be queried. */
#ifndef CULL_METHODS_CONTAINER_H
#define CULL_METHODS_CONTAINER_H

#include "../strategy/strategy.h"
#include "keyed.h"

typedef struct {
  cull_keyed keyed;
  cull_coherence coherence;
  /* What `sync` found at each position of its last list, and when. */
  cull_array synced;
  cull_handle_time synced_at;
} cull_container;

CULL_PRIVATE cull_container *cull_read_container(lua_State *L, int at);
/* Argument 1, which must be a list or a tree. */
CULL_INLINE cull_keyed *cull_check_index(lua_State *L) {
  void *object;
  if (!cull_type_is_index(cull_to_object(L, 1, &object))) cull_raise_bad_self(L, "index");
  return object;
}

/* Its part of a type's `empty`. */
CULL_PRIVATE void cull_container_empty(cull_keyed *keyed);
/* Puts the workspace's first band in the container's own order, if it has one, or raises. */
CULL_PRIVATE void cull_container_sort(lua_State *L, const cull_keyed *keyed);

CULL_PRIVATE int cull_lua_layers(lua_State *L);
CULL_PRIVATE int cull_lua_set_layers(lua_State *L);
CULL_PRIVATE int cull_lua_sync(lua_State *L);
CULL_PRIVATE int cull_lua_items(lua_State *L);
CULL_PRIVATE int cull_lua_walk(lua_State *L);

/* clang-format off */
#define CULL_CONTAINER_METHODS \
  CULL_KEYED_METHODS, \
  {"layers", cull_lua_layers}, \
  {"set_layers", cull_lua_set_layers}, \
  {"sync", cull_lua_sync}, \
  {"items", cull_lua_items}, \
  {"walk", cull_lua_walk}
/* clang-format on */

#endif
