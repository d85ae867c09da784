#include "keyed.h"

void *cull_push_keyed(lua_State *L, cull_type type, const cull_keyed_traits *traits,
                      const cull_index_options *options) {
  cull_collect_if_heavy(L);
  cull_push_handle_tables(L);
  cull_keyed *keyed = cull_push_object(L, type, traits->size);
  cull_state *state = cull_state_of(L);
  keyed->traits = traits;
  cull_index_init(&keyed->index, options, state->kernel, &state->ledger);
  lua_insert(L, -2);
  cull_handles_restart(L, lua_gettop(L) - 1, &keyed->handles, &keyed->index.memory);
  return keyed;
}

void cull_keyed_empty(cull_keyed *keyed) {
  CULL_ASSERT(!keyed->running_queries);
  keyed->traits->empty(keyed);
  cull_index_clear(&keyed->index);
}

void cull_keyed_finalize(lua_State *L, cull_keyed *keyed) {
  keyed->finalized = true;
  if (keyed->running_queries) return;
  /* The scratch memory may have grown for this index alone. */
  if (cull_index_count(&keyed->index)) cull_free_idle_workspaces(cull_state_of(L));
  cull_keyed_empty(keyed);
  cull_handles_free(cull_state_of(L), &keyed->handles, &keyed->index.memory);
  cull_memory_close(&keyed->index.memory);
}

void cull_raise_unavailable(lua_State *L, cull_keyed *keyed) {
  const char *name = keyed->traits->noun;
  if (keyed->running_queries && !keyed->finalized)
    cull_raise(L, "the %s cannot change during a query or walk; make the change afterwards", name);
  /* A finaliser that ran in mid-query left this to be done. */
  cull_keyed_finalize(L, keyed);
  cull_raise(L, "the %s has been finalised", name);
}

void cull_raise_for_item(lua_State *L, cull_status status) {
  cull_raise_status(L, status, lua_pushfstring(L, "the item (%s)", cull_describe(L, 2)));
}

uint32_t cull_begin_store(lua_State *L, cull_keyed *keyed) {
  cull_index *index = cull_index_for_writing(L, keyed);
  uint32_t id = cull_id_of(L, 1, 2);
  return id ? id : cull_handle_give(L, &keyed->handles, &index->memory);
}

void cull_end_store(lua_State *L, cull_keyed *keyed, uint32_t id, cull_status status) {
  if (!status) return;
  if (id >= CULL_FIRST_HANDLE && !cull_index_has(&keyed->index, id))
    cull_handle_take_back(L, &keyed->handles, id);
  cull_raise_for_item(L, status);
}

uint32_t cull_store_item(lua_State *L, cull_keyed *keyed, cull_change change,
                         const cull_volume *shape, const uint32_t *layers) {
  cull_index *index = cull_index_for_writing(L, keyed);
  uint32_t id = change == CULL_UPDATE ? cull_id_of(L, 1, 2) : cull_begin_store(L, keyed);
  bool updates = change == CULL_UPDATE || cull_index_has(index, id);
  if (updates && change == CULL_ADD)
    cull_raise(L, "the item (%s) is already in the index; use update", cull_describe(L, 2));
  cull_end_store(L, keyed, id,
                 updates
                     ? cull_index_update(index, id, shape, layers)
                     : cull_index_add(index, id, shape, layers ? *layers : CULL_DEFAULT_LAYERS));
  return id;
}

bool cull_drop_item(lua_State *L, cull_keyed *keyed, uint32_t id) {
  CULL_ASSERT(cull_keyed_can_change(keyed));
  if (!cull_index_remove(&keyed->index, id)) return false;
  if (keyed->traits->forget) keyed->traits->forget(keyed, id);
  if (id >= CULL_FIRST_HANDLE) cull_handle_take_back(L, &keyed->handles, id);
  if (cull_index_count(&keyed->index) == 0) cull_keyed_empty(keyed);
  return true;
}
