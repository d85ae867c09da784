#include "keyed.h"

/* Item tables that grew past this are replaced when they empty, to give their memory back. */
#define FEW_HANDLES 256

static cull_keyed *check_keyed(lua_State *L) {
  void *object;
  if (!cull_type_is_keyed(cull_to_object(L, 1, &object))) cull_raise_bad_self(L, "index");
  return object;
}

int cull_lua_keyed_remove(lua_State *L) {
  cull_keyed *keyed = check_keyed(L);
  cull_handles *handles = &keyed->handles;
  lua_settop(L, 2);
  bool has_spare_tables = handles->used == 1 && handles->changed_at.count > FEW_HANDLES &&
                          cull_id_of(L, 1, 2) >= CULL_FIRST_HANDLE;
  if (has_spare_tables) cull_push_handle_tables(L);
  cull_index *index = cull_index_for_writing(L, keyed);
  bool removed = cull_drop_item(L, keyed, cull_id_of(L, 1, 2));
  if (has_spare_tables && handles->used == 0) cull_handles_restart(L, 1, handles, &index->memory);
  lua_pushboolean(L, removed);
  return 1;
}

int cull_lua_keyed_clear(lua_State *L) {
  cull_keyed *keyed = check_keyed(L);
  bool has_spare_tables = keyed->handles.changed_at.count > 0;
  if (has_spare_tables) cull_push_handle_tables(L);
  cull_index *index = cull_index_for_writing(L, keyed);
  cull_keyed_empty(keyed);
  if (has_spare_tables) cull_handles_restart(L, 1, &keyed->handles, &index->memory);
  return 0;
}

static cull_index *check_readable(lua_State *L) {
  return cull_index_for_reading(L, check_keyed(L));
}

int cull_lua_keyed_has(lua_State *L) {
  const cull_index *index = check_readable(L);
  lua_pushboolean(L, cull_index_has(index, cull_id_of(L, 1, 2)));
  return 1;
}

int cull_lua_keyed_length(lua_State *L) {
  return cull_return_count(L, cull_index_count(check_readable(L)));
}

int cull_lua_keyed_memory(lua_State *L) {
  cull_keyed *keyed = check_keyed(L);
  const cull_keyed_traits *traits = keyed->traits;
  size_t bytes = traits->size + cull_index_for_reading(L, keyed)->memory.bytes;
  return cull_return_count(L, bytes + (traits->shared_bytes ? traits->shared_bytes(keyed) : 0));
}

int cull_lua_keyed_tostring(lua_State *L) {
  const cull_keyed *keyed = check_keyed(L);
  lua_pushfstring(L, "cull.%s(%d items)", cull_type_names[cull_type_of_object(keyed)],
                  (int)cull_index_count(&keyed->index));
  return 1;
}

int cull_lua_keyed_finalize(lua_State *L) {
  cull_keyed_finalize(L, check_keyed(L));
  return 0;
}
