#include "out.h"

#include "../query/query.h"
#include "tables.h"

/* Below this, calling the filler costs more than it saves. */
#define FEWEST_FOR_FILLER 16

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

/* See cull/jit.lua for the other side. */
static void call_filler(lua_State *L, const cull_out *out, const cull_keyed *keyed, int items,
                        const cull_array *ids) {
  uint32_t handles = keyed->handles.used;
  lua_rawgeti(L, CULL_SHARED, CULL_SHARED_FILLER);
  lua_pushvalue(L, CULL_STATE);
  lua_pushvalue(L, out->at);
  cull_push_count(L, lua_rawlen(L, out->at));
  cull_push_count(L, ids->count);
  lua_pushvalue(L, items);
  lua_pushboolean(L, handles > 0);
  lua_pushboolean(L, handles < cull_index_count(&keyed->index));
  cull_state *state = cull_state_of(L);
  state->filling = ids;
  bool filled = cull_call(L, 7, 0);
  state->filling = NULL;
  if (!filled) cull_raise_status(L, CULL_ABORTED, NULL);
}

static void write_table(lua_State *L, int table, int items, const cull_array *ids) {
  const uint32_t *list = ids->at;
  for (size_t i = 0, count = ids->count; i < count; i++) {
    cull_push_item(L, items, list[i]);
    cull_rawseti(L, table, i + 1);
  }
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
  /* A nested call may come from inside the filler. */
  may_call = may_call && state->has_filler && !state->nesting;
  cull_handle_time before = keyed->handles.now;
  lua_getuservalue(L, index_at);
  int items = lua_gettop(L);
  for (int band = 0; band < count; band++) {
    const cull_array *ids = cull_query_result(workspace, band);
    if (outs[band].buffer) continue;
    if (may_call && ids->count >= FEWEST_FOR_FILLER && keyed->handles.now.epoch == before.epoch)
      call_filler(L, &outs[band], keyed, items, ids);
    else
      write_table(L, outs[band].at, items, ids);
    cull_end_list(L, outs[band].at, ids->count, outs[band].last_length);
    outs[band].last_length = ids->count;
  }
  lua_pop(L, 1);
  return keyed->handles.now.frees == before.frees ? total : CULL_STALE;
}

int cull_return_out(lua_State *L, int out, size_t count) {
  lua_pushvalue(L, out);
  lua_pushinteger(L, (lua_Integer)count);
  return 2;
}
