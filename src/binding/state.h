/* What the module keeps for each Lua state: calls back into Lua, scratch memory, and its account
 * with the collector. */
#ifndef CULL_STATE_H
#define CULL_STATE_H

#include "../kernel/kernel.h"
#include "../query/workspace.h"
#include "errors.h"

#include <string.h>

/* Callbacks and metamethods that call back in use the C stack, which LuaJIT does not watch. */
#define CULL_MAX_NESTING 16

typedef struct {
  const cull_kernel *kernel;
  cull_ledger ledger;  /* what objects hold now */
  cull_ledger kept;    /* and the least since the last full collection that it asked for */
  uint64_t last_epoch; /* see cull_handle_time */
  int nesting;
  bool has_filler;
  /* Lua code that reads or writes the workspace in steps holds a ticket, since a finaliser can run
   * between any two. Whatever uses a workspace or frees a handle voids it, by setting it to 0. */
  double ticket;
  const cull_array *filling; /* the ids that the ticket is for */
  cull_workspace workspaces[CULL_MAX_NESTING + 1];
} cull_state;

/* Positions in the shared table. */
enum {
  CULL_SHARED_GETTER = CULL_SHARED_API + 1,
  CULL_SHARED_BUFFER_METHODS,
  CULL_SHARED_FILLER,
  CULL_SHARED_IS_STRUCT,
  CULL_SHARED_LENGTHS, /* weak: how many entries each `out` table was last given */
  CULL_SHARED_HANDLES, /* weak: each index's table from items to handles, for cull/jit.lua */
  CULL_SHARED_ITEMS,   /* weak: and its table from handles to items */
  CULL_SHARED_WEAK,    /* the metatable of a weak table */
  CULL_SHARED_VERDICTS,
  CULL_SHARED_BOXES = CULL_SHARED_VERDICTS + 3, /* one for each level of nesting */
  CULL_SHARED_END = CULL_SHARED_BOXES + CULL_MAX_NESTING + 1
};

CULL_INLINE cull_state *cull_state_of(lua_State *L) {
  return lua_touserdata(L, CULL_STATE);
}

/* What it holds is good across cull_call, but not across any other call that can run a finaliser.
 */
CULL_INLINE cull_workspace *cull_workspace_of(lua_State *L) {
  cull_state *state = cull_state_of(L);
  state->ticket = 0;
  return &state->workspaces[state->nesting];
}

/* Pushes a new state, which lives as long as the Lua state does: objects point into it. */
CULL_PRIVATE void cull_push_state(lua_State *L, const cull_kernel *kernel);
CULL_PRIVATE void cull_free_idle_workspaces(cull_state *state);

/* lua_pcall, within the nesting limit. Call cull_check_nesting first. False leaves the error on
 * top. */
CULL_PRIVATE bool cull_call(lua_State *L, int arguments, int results);
CULL_PRIVATE void cull_check_nesting(lua_State *L);

/* Runs a full collection if objects' C memory has outgrown what the collector can see. */
CULL_PRIVATE void cull_collect_if_heavy(lua_State *L);

#endif
