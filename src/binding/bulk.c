/* set_boxes, set_spheres and set_positions. */
#include "../index/bulk.h"

#include "container.h"
#include "read.h"

/* Values fetched from the table between two resets of the stack. */
#define BATCH 64

static void read_table(void *context, size_t first, size_t count, double *values) {
  lua_State *L = context;
  int top = lua_gettop(L);
  for (size_t i = 0; i < count; i++) {
    values[i] =
        cull_rawgeti(L, 2, first + i + 1) == LUA_TNUMBER ? lua_tonumber(L, -1) : (double)NAN;
    if (i % BATCH == BATCH - 1) lua_settop(L, top);
  }
  lua_settop(L, top);
}

CULL_NORETURN static void blame(lua_State *L, cull_status status, cull_record_kind kind,
                                uint32_t record, uint32_t first_id) {
  int start = (int)(record * kind) + 1, item = (int)(first_id + record);
  if (status == CULL_NO_SUCH_ITEM)
    cull_raise_status(L, status, lua_pushfstring(L, "item %d", item));
  if (status == CULL_TOO_MANY_ITEMS || status == CULL_NO_MEMORY)
    cull_raise_status(L, status, "data");
  for (int at = start; at < start + (int)kind && lua_istable(L, 2); at++) {
    if (cull_rawgeti(L, 2, at) != LUA_TNUMBER || isnan(lua_tonumber(L, -1)))
      cull_raise(L, "data[%d], for item %d, must be a number, got %s", at, item,
                 cull_describe(L, lua_gettop(L)));
  }
  cull_raise_status(
      L, status,
      lua_pushfstring(L, "item %d (numbers %d to %d of data)", item, start, start + (int)kind - 1));
}

static int set_records(lua_State *L, cull_record_kind kind) {
  cull_index_object *object = cull_read_index(L, 1);
  lua_settop(L, 3);
  luaL_checkstack(L, BATCH + LUA_MINSTACK, NULL);
  uint32_t first_id = lua_isnil(L, 3) ? 1 : cull_read_integer(L, 3, "first", 1, INT32_MAX);
  cull_bytes bytes;
  bool packed = cull_read_bytes(L, 2, "data", &bytes);
  if (!packed && !lua_istable(L, 2))
    cull_raise_expected(L, 2, "data",
                        "a flat table of numbers, a string of float32 or a LÖVE Data");
  size_t length = packed ? bytes.size : (size_t)lua_rawlen(L, 2),
         record_length = packed ? kind * sizeof(float) : kind;
  if (length / record_length > CULL_MAX_ITEMS) cull_raise_status(L, CULL_TOO_MANY_ITEMS, "data");
  if (length % record_length)
    cull_raise(L, "data must hold %d %s for each item, but its length leaves %d over",
               (int)record_length, packed ? "bytes of float32" : "numbers",
               (int)(length % record_length));
  cull_records records = {kind, (uint32_t)(length / record_length), NULL, read_table, L};
  if (records.count > CULL_FIRST_HANDLE - first_id)
    cull_raise(L, "first is too high: the last item would pass the limit of %d", INT32_MAX);
  if (packed) records.packed = cull_bytes_pointer(L, &bytes, "data");

  uint32_t culprit = 0;
  cull_status status =
      cull_index_set_records(cull_index_for_writing(L, object), &records, first_id, &culprit);
  if (status) blame(L, status, kind, culprit, first_id);
  return 0;
}

static int index_set_boxes(lua_State *L) {
  return set_records(L, CULL_BOXES);
}

static int index_set_spheres(lua_State *L) {
  return set_records(L, CULL_SPHERES);
}

static int index_set_positions(lua_State *L) {
  return set_records(L, CULL_POSITIONS);
}

const luaL_Reg cull_bulk_methods[] = {{"set_boxes", index_set_boxes},
                                      {"set_spheres", index_set_spheres},
                                      {"set_positions", index_set_positions},
                                      {NULL, NULL}};
