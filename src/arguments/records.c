#include "records.h"

#include "read.h"
#include "spacing.h"

/* Values fetched from the table between two resets of the stack. */
#define BATCH 64

/* Each kind of call takes the options of the one before it, and more. */
enum { FIRST, COUNT, STRIDE, OFFSET, LAYERS, LAYOUT };
static const char *const position_keys[] = {"first", "count", "stride", "offset", NULL};
static const char *const shape_keys[] = {"first", "count", "stride", "offset", "layers", NULL};
static const char *const matrix_keys[] = {"first",  "count",  "stride", "offset",
                                          "layers", "layout", NULL};

static void read_table(void *context, size_t first, size_t count, double *values) {
  const cull_bulk_call *call = context;
  lua_State *L = call->L;
  int top = lua_gettop(L), data = call->data_at;
  for (size_t i = 0; i < count; i++) {
    values[i] =
        cull_rawgeti(L, data, first + i + 1) == LUA_TNUMBER ? lua_tonumber(L, -1) : (double)NAN;
    if (i % BATCH == BATCH - 1) lua_settop(L, top);
  }
  lua_settop(L, top);
}

void cull_bulk_raise(const cull_bulk_call *call, cull_status status, uint32_t culprit) {
  lua_State *L = call->L;
  size_t width = cull_record_width(call->records.kind), start = culprit * width + 1;
  int item = (int)(call->records.first_id + culprit);
  if (status == CULL_TOO_MANY_ITEMS || status == CULL_NO_MEMORY)
    cull_raise_status(L, status, "data");
  if (status == CULL_NO_SUCH_ITEM ||
      (call->records.packed && call->records.stride != width * sizeof(float)))
    cull_raise_status(L, status, lua_pushfstring(L, "item %d", item));
  for (size_t at = start; at < start + width && !call->records.packed; at++) {
    if (cull_rawgeti(L, call->data_at, at) != LUA_TNUMBER || isnan(lua_tonumber(L, -1)))
      cull_raise(L, "data[%d], for item %d, must be a number, got %s", (int)at, item,
                 cull_describe(L, lua_gettop(L)));
  }
  cull_raise_status(L, status,
                    lua_pushfstring(L, "item %d (numbers %d to %d of data)", item, (int)start,
                                    (int)(start + width - 1)));
}

/* Returns the position of the first option's value. A number stands for `first`. */
static int read_options(lua_State *L, int at, cull_bulk_call *call) {
  cull_records *records = &call->records;
  const char *const *keys = records->kind == CULL_MATRICES    ? matrix_keys
                            : records->kind == CULL_POSITIONS ? position_keys
                                                              : shape_keys;
  bool is_table = lua_istable(L, at);
  lua_pushnil(L);
  int options = cull_read_options(L, is_table ? at : lua_gettop(L), keys, 0),
      first = is_table ? options + FIRST : at;
  records->first_id = lua_isnil(L, first) ? 1 : cull_read_integer(L, first, "first", 1, INT32_MAX);
  if (keys != position_keys && !lua_isnil(L, options + LAYERS)) {
    call->layers = cull_read_layers(L, options + LAYERS);
    records->layers = &call->layers;
  }
  if (keys == matrix_keys)
    records->row_major = cull_read_layout(L, options + LAYOUT) == CULL_ROW_MAJOR;
  return options;
}

static uint32_t read_count(lua_State *L, int at, cull_spacing data, const char *unit) {
  size_t count = cull_spacing_count(data);
  if (!lua_isnil(L, at)) {
    uint32_t wanted = cull_read_integer(L, at, "count", 0, CULL_MAX_ITEMS);
    if (wanted > count)
      cull_raise(L, "count is %d, but data holds only %d records", (int)wanted, (int)count);
    return wanted;
  }
  if (count > CULL_MAX_ITEMS) cull_raise_status(L, CULL_TOO_MANY_ITEMS, "data");
  if (cull_spacing_ends_evenly(data)) return (uint32_t)count;
  if (data.offset || data.stride != data.record)
    cull_raise(L,
               "a stride of %d and an offset of %d do not fit the data's length; correct them, or "
               "give count",
               (int)data.stride, (int)data.offset);
  cull_raise(L, "data must hold %d %s for each item, but its length leaves %d over",
             (int)data.record, unit, (int)(data.length % data.record));
}

void cull_bulk_read(lua_State *L, int at, cull_record_kind kind, cull_bulk_call *call) {
  *call = (cull_bulk_call){{.kind = kind, .read = read_table, .context = call}, L, at, 0};
  cull_records *records = &call->records;
  lua_settop(L, at + 2);
  int options = read_options(L, at + 1, call);
  luaL_checkstack(L, BATCH + LUA_MINSTACK, NULL);
  cull_bytes bytes;
  bool packed = cull_read_bytes(L, at, "data", &bytes);
  if (!packed && !lua_istable(L, at))
    cull_raise_expected(L, at, "data",
                        "a flat table of numbers, a string of float32 or a LÖVE Data");
  cull_spacing data = cull_read_spacing(L, options + STRIDE, "data", packed ? &bytes : NULL,
                                        cull_record_width(kind));
  if (!packed) data.length = cull_read_length(L, at, "data");
  records->count = read_count(L, options + COUNT, data, packed ? "bytes of float32" : "numbers");
  if (lua_type(L, at + 2) == LUA_TNUMBER && lua_tonumber(L, at + 2) != records->count)
    cull_raise(L, "there is no argument after first; for a count, write { first =, count = }");
  if (records->count > CULL_FIRST_HANDLE - records->first_id)
    cull_raise(L, "first is too high: the last item would pass the limit of %d", INT32_MAX);
  records->stride = data.stride;
  if (packed && records->count)
    records->packed = (const char *)cull_bytes_pointer(L, &bytes, "data") + data.offset;
}
