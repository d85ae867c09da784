#include "state.h"

void cull_free_idle_workspaces(cull_state *state) {
  for (int level = state->nesting; level <= CULL_MAX_NESTING; level++)
    if (state->workspaces[level].memory.bytes) cull_workspace_free(&state->workspaces[level]);
}

static int finalize_state(lua_State *L) {
  cull_free_idle_workspaces(cull_state_of(L));
  return 0;
}

void cull_push_state(lua_State *L, const cull_kernel *kernel) {
  cull_state *state = memset(lua_newuserdata(L, sizeof *state), 0, sizeof *state);
  state->kernel = kernel;
  for (int level = 0; level <= CULL_MAX_NESTING; level++)
    state->workspaces[level].memory.total = &state->native_bytes;
  lua_newtable(L);
  lua_pushvalue(L, -2);
  lua_pushcclosure(L, finalize_state, 1);
  lua_setfield(L, -2, "__gc");
  lua_setmetatable(L, -2);
  lua_pushvalue(L, -1);
  luaL_ref(L, LUA_REGISTRYINDEX);
}

void cull_check_nesting(lua_State *L) {
  if (cull_state_of(L)->nesting >= CULL_MAX_NESTING)
    cull_raise(L, "callbacks and metamethods are nested past the limit of %d", CULL_MAX_NESTING);
}

bool cull_call(lua_State *L, int arguments, int results) {
  cull_state *state = cull_state_of(L);
  state->nesting++;
  int failure = lua_pcall(L, arguments, results, 0);
  state->nesting--;
  return failure == 0;
}

static bool collector_is_running(lua_State *L) {
#if LUA_VERSION_NUM == 501
  /* LuaJIT's LUA_GCISRUNNING, which the 5.1 headers lack. Plain 5.1 answers -1. */
  return lua_gc(L, 9, 0) != 0;
#else
  return lua_gc(L, LUA_GCISRUNNING, 0) > 0;
#endif
}

/* Only constructors call this. Dropped objects pile up only while new ones are made, and so no add
 * or query ever pays for a collection. Steps would not do: in generational mode they skip old
 * objects. Counting Lua's heap in keeps the cost proportional to what was allocated. */
void cull_collect_if_heavy(lua_State *L) {
  cull_state *state = cull_state_of(L);
  if (state->native_bytes < state->native_bytes_kept) return;
  size_t gained = state->native_bytes - state->native_bytes_kept;
  if (gained < ((size_t)4 << 20) || !collector_is_running(L)) return;
  if (gained < state->native_bytes_kept / 2 + (size_t)lua_gc(L, LUA_GCCOUNT, 0) * 1024) return;
  state->native_bytes_kept = state->native_bytes;
  lua_gc(L, LUA_GCCOLLECT, 0);
  state->native_bytes_kept = state->native_bytes;
}
