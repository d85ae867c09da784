#include "handles.h"

void cull_check_key(lua_State *L, int at, const char *name) {
  int type = lua_type(L, at);
  if (type <= LUA_TNIL || (type == LUA_TNUMBER && isnan(lua_tonumber(L, at))))
    cull_raise_expected(L, at, name, "any value that can be a table key");
}

uint32_t cull_id_of(lua_State *L, int index_at, int at) {
  uint32_t id = cull_integer_id(L, at);
  if (id) return id;
  lua_getuservalue(L, index_at);
  lua_rawgeti(L, -1, 0);
  lua_pushvalue(L, at);
  lua_rawget(L, -2);
  uint32_t number = (uint32_t)lua_tointeger(L, -1);
  lua_pop(L, 3);
  if (number) return CULL_FIRST_HANDLE + number;
  cull_check_key(L, at, "item");
  return 0;
}

CULL_INLINE void store_item(lua_State *L, int table, const uint32_t *ids, size_t i,
                            bool by_handle) {
  if (by_handle && ids[i] < CULL_FIRST_HANDLE)
    lua_pop(L, 1);
  else
    cull_rawseti(L, table, by_handle ? ids[i] - CULL_FIRST_HANDLE : i + 1);
}

/* The collector's barrier reads each item that is stored, which among many is a wait for memory. So
 * several are pushed and prefetched, and then stored. */
void cull_copy_items(lua_State *L, int items, const uint32_t *ids, size_t count, int table,
                     bool by_handle) {
  enum { FITS_IN_CACHE = 16384, AT_ONCE = 32 };
  /* A table that grows must be filled in order, or its entries would go through its hash part. */
  const bool prefetches =
      count >= AT_ONCE && lua_rawlen(L, items) > FITS_IN_CACHE && lua_checkstack(L, AT_ONCE);
  const size_t ready = !prefetches ? 0 : by_handle ? count : (size_t)lua_rawlen(L, table);
  size_t done = 0;
  for (; done + AT_ONCE <= count && done + AT_ONCE <= ready; done += AT_ONCE) {
    for (size_t i = done; i < done + AT_ONCE; i++) {
      cull_push_item(L, items, ids[i]);
      CULL_PREFETCH(lua_topointer(L, -1));
    }
    for (size_t i = done + AT_ONCE; i-- > done;) store_item(L, table, ids, i, by_handle);
  }
  for (; done < count; done++) {
    cull_push_item(L, items, ids[done]);
    store_item(L, table, ids, done, by_handle);
  }
}

void cull_push_handle_tables(lua_State *L) {
  lua_createtable(L, 0, 1);
  lua_newtable(L);
  lua_rawseti(L, -2, 0);
}

void cull_handles_free(cull_state *state, cull_handles *handles, cull_memory *memory) {
  cull_array_free(memory, &handles->changed_at);
  handles->used = handles->first_free = handles->now.changes = 0;
  handles->now.epoch = ++state->last_epoch;
  state->ticket = 0;
}

/* Pops a value into the shared table at this position, with the index for its key. */
static void publish(lua_State *L, int position, int index_at) {
  lua_rawgeti(L, CULL_SHARED, position);
  lua_pushvalue(L, index_at);
  lua_pushvalue(L, -3);
  lua_rawset(L, -3);
  lua_pop(L, 2);
}

/* Only a new index's keys are new, so for any other this cannot run out of memory. */
void cull_handles_restart(lua_State *L, int index_at, cull_handles *handles, cull_memory *memory) {
  lua_rawgeti(L, -1, 0);
  publish(L, CULL_SHARED_HANDLES, index_at);
  lua_pushvalue(L, -1);
  publish(L, CULL_SHARED_ITEMS, index_at);
  lua_setuservalue(L, index_at);
  cull_handles_free(cull_state_of(L), handles, memory);
}

static void note_change(lua_State *L, cull_handles *handles, uint32_t number) {
  if (handles->now.changes == UINT32_MAX) {
    memset(handles->changed_at.at, 0, handles->changed_at.count * sizeof(uint32_t));
    handles->now.changes = 0;
    handles->now.epoch = ++cull_state_of(L)->last_epoch;
  }
  ((uint32_t *)handles->changed_at.at)[number - 1] = ++handles->now.changes;
}

/* Sets or, for 0, clears the number of the item in argument 2. */
static void set_number(lua_State *L, int items, uint32_t number) {
  lua_rawgeti(L, items, 0);
  lua_pushvalue(L, 2);
  if (number)
    lua_pushinteger(L, (lua_Integer)number);
  else
    lua_pushnil(L);
  lua_rawset(L, -3);
  lua_pop(L, 1);
}

static void list_as_free(lua_State *L, int items, cull_handles *handles, uint32_t number) {
  lua_pushinteger(L, (lua_Integer)handles->first_free);
  cull_rawseti(L, items, number);
  handles->first_free = number;
  note_change(L, handles, number);
}

uint32_t cull_handle_give(lua_State *L, cull_handles *handles, cull_memory *memory) {
  lua_getuservalue(L, 1);
  int items = lua_gettop(L);
  if (!handles->first_free) {
    if (!cull_array_reserve(memory, &handles->changed_at, 1, sizeof(uint32_t)))
      cull_raise_status(L, CULL_NO_MEMORY, NULL);
    list_as_free(L, items, handles, (uint32_t)handles->changed_at.count + 1);
    handles->changed_at.count++;
  }
  uint32_t number = handles->first_free;
  set_number(L, items, number);
  (void)cull_rawgeti(L, items, number);
  handles->first_free = (uint32_t)lua_tointeger(L, -1);
  handles->used++;
  note_change(L, handles, number);
  lua_pushvalue(L, 2);
  cull_rawseti(L, items, number);
  lua_pop(L, 2);
  return CULL_FIRST_HANDLE + number;
}

void cull_handle_take_back(lua_State *L, cull_handles *handles, uint32_t id) {
  CULL_ASSERT(id > CULL_FIRST_HANDLE && handles->used > 0);
  lua_getuservalue(L, 1);
  set_number(L, lua_gettop(L), 0);
  list_as_free(L, lua_gettop(L), handles, id - CULL_FIRST_HANDLE);
  lua_pop(L, 1);
  handles->used--;
  handles->now.frees++;
  cull_state_of(L)->ticket = 0;
}
