#include "state.h"

void cull_free_idle_workspaces(cull_state *state) {
  state->ticket = 0;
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
    state->workspaces[level].memory.ledger = &state->ledger;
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
  CULL_ASSERT(state->nesting < CULL_MAX_NESTING);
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

/* The mark follows the level down, so that what was freed is no allowance for new garbage. */
static size_t rise_above(size_t *mark, size_t level) {
  if (level < *mark) *mark = level;
  return level - *mark;
}

/* Only constructors call this. Dropped objects pile up only while new ones are made, and so no add
 * or query ever pays for a collection. Steps would not do: in generational mode they skip old
 * objects. Counting Lua's heap in keeps the cost proportional to what was allocated. An index that
 * is cleared and filled again raises the bytes but not the peaks, and is no reason to collect. */
void cull_collect_if_heavy(lua_State *L) {
  cull_state *state = cull_state_of(L);
  size_t new_bytes = rise_above(&state->kept.bytes, state->ledger.bytes);
  size_t new_peaks = rise_above(&state->kept.peaks, state->ledger.peaks);
  size_t gained = new_bytes < new_peaks ? new_bytes : new_peaks;
  if (gained < ((size_t)4 << 20) || !collector_is_running(L)) return;
  if (gained < state->kept.bytes / 2 + (size_t)lua_gc(L, LUA_GCCOUNT, 0) * 1024) return;
  state->kept = state->ledger;
  lua_gc(L, LUA_GCCOLLECT, 0);
  state->kept = state->ledger;
}
