#include "out.h"

#include "../query/query.h"
#include "tables.h"

/* Below this, calling the filler costs more than it saves. */
#define FEWEST_FOR_FILLER 16
/* Those that Lua makes for itself count up from 1. */
#define FILLER_TICKET (-1)

cull_out cull_read_out(lua_State *L, int at, const char *name) {
  int type = lua_type(L, at);
  if (type == LUA_TTABLE) return (cull_out){at, NULL, cull_last_length(L, at)};
  void *object;
  if (cull_to_object(L, at, &object) == CULL_TYPE_BUFFER)
    return (cull_out){at, cull_check_alive(L, object), 0};
  if (type != LUA_TNIL) cull_raise_expected(L, at, name, "nil, a table or a cull buffer");
  lua_newtable(L);
  lua_replace(L, at);
  return (cull_out){at, NULL, 0};
}

void cull_reserve_out(lua_State *L, const cull_out *out, const cull_keyed *keyed,
                      const cull_array *ids) {
  if (!out->buffer) return;
  cull_buffer_object *buffer = cull_check_alive(L, out->buffer);
  uint32_t all_bits = 0;
  for (size_t i = 0; keyed->handles.used && i < ids->count; i++)
    all_bits |= ((const uint32_t *)ids->at)[i];
  if (all_bits >= CULL_FIRST_HANDLE)
    cull_raise(L, "a buffer holds only integer items from 1 to %d; use a table for others",
               INT32_MAX);
  if (ids->count > buffer->ids.capacity &&
      !cull_array_grow(&buffer->owner.memory, &buffer->ids, ids->count, sizeof(uint32_t)))
    cull_raise_status(L, CULL_NO_MEMORY, NULL);
}

/* See cull/jit/fill.lua for the other side. False if the ticket was voided. */
static bool call_filler(lua_State *L, const cull_out *out, int items, const cull_array *ids) {
  cull_state *state = cull_state_of(L);
  lua_rawgeti(L, CULL_SHARED, CULL_SHARED_FILLER);
  lua_pushnumber(L, FILLER_TICKET);
  lua_pushvalue(L, out->at);
  cull_push_count(L, lua_rawlen(L, out->at));
  cull_push_count(L, ids->count);
  lua_pushvalue(L, items);
  state->ticket = FILLER_TICKET;
  state->filling = ids;
  bool filled = cull_call(L, 5, 0), kept_ticket = state->ticket == FILLER_TICKET;
  state->ticket = 0;
  if (!filled) cull_raise_status(L, CULL_ABORTED, NULL);
  return kept_ticket;
}

bool cull_write_table(lua_State *L, cull_out *out, int items, const cull_array *ids,
                      bool may_call) {
  const cull_state *state = cull_state_of(L);

  const size_t count = ids->count;
  const int table = out->at;
  /* A nested call may come from inside the filler. */
  if (may_call && count >= FEWEST_FOR_FILLER && state->has_filler && !state->nesting) {
    if (!call_filler(L, out, items, ids)) {
      out->last_length = CULL_NEW_LIST;
      return false;
    }
  } else {
    cull_copy_items(L, items, ids->at, count, table, false);
  }
  cull_end_list(L, table, count, out->last_length);
  out->last_length = count;
  return true;
}

size_t cull_write_outs(lua_State *L, cull_out *outs, int count, int index_at, bool may_call) {
  const cull_keyed *keyed = lua_touserdata(L, index_at);
  cull_state *state = cull_state_of(L);
  const cull_workspace *workspace = &state->workspaces[state->nesting];
  size_t total = 0;
  for (int band = 0; band < count; band++)
    cull_reserve_out(L, &outs[band], keyed, cull_query_result(workspace, band));
  for (int band = 0; band < count; band++) {
    const cull_array *ids = cull_query_result(workspace, band);
    total += ids->count;
    if (!outs[band].buffer) continue;
    if (ids->count) memcpy(outs[band].buffer->ids.at, ids->at, ids->count * sizeof(uint32_t));
    outs[band].buffer->ids.count = ids->count;
  }
  lua_getuservalue(L, index_at);
  int items = lua_gettop(L);
  for (int band = 0; band < count && total != CULL_STALE; band++)
    if (!outs[band].buffer &&
        !cull_write_table(L, &outs[band], items, cull_query_result(workspace, band), may_call))
      total = CULL_STALE;
  lua_pop(L, 1);
  return total;
}

int cull_return_out(lua_State *L, int out, size_t count) {
  lua_pushvalue(L, out);
  lua_pushinteger(L, (lua_Integer)count);
  return 2;
}
