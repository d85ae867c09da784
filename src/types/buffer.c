/* cull.buffer. */
#include "../arguments/read.h"
#include "../binding/out.h"

static int new_buffer(lua_State *L) {
  cull_read_end(L, 1);
  cull_buffer_object *buffer = cull_push_owner(L, CULL_TYPE_BUFFER, sizeof *buffer);
  /* So that pointer() is never NULL. */
  if (!cull_array_reserve(&buffer->owner.memory, &buffer->ids, CULL_LANES, sizeof(uint32_t)))
    cull_raise_status(L, CULL_NO_MEMORY, NULL);
  return 1;
}

static const cull_array *check_ids(lua_State *L) {
  const cull_buffer_object *buffer = cull_check_alive(L, cull_check_self(L, CULL_TYPE_BUFFER));
  return &buffer->ids;
}

/* A number gives an item, or nil past the end, so that ipairs works; a name gives a method. */
static int buffer_index(lua_State *L) {
  if (lua_type(L, 2) != LUA_TNUMBER) {
    lua_settop(L, 2);
    lua_rawgeti(L, CULL_SHARED, CULL_SHARED_BUFFER_METHODS);
    lua_insert(L, 2);
    lua_rawget(L, 2);
    return 1;
  }
  const cull_array *ids = check_ids(L);
  uint32_t position = cull_id_of_number(lua_tonumber(L, 2));
  if (position == 0 || position > ids->count)
    lua_pushnil(L);
  else
    lua_pushinteger(L, (lua_Integer)((const uint32_t *)ids->at)[position - 1]);
  return 1;
}

static int buffer_length(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)check_ids(L)->count);
  return 1;
}

static int buffer_pointer(lua_State *L) {
  lua_pushlightuserdata(L, check_ids(L)->at);
  return 1;
}

CULL_INLINE void copy_records(const uint32_t *ids, size_t count, const char *source, size_t stride,
                              char *destination) {
  for (size_t i = 0; i < count; i++)
    memcpy(destination + i * stride, source + (ids[i] - 1) * stride, stride);
}

static void gather(const uint32_t *ids, size_t count, const char *source, size_t stride,
                   char *destination) {
  /* A constant size turns memcpy into a few moves. */
  switch (stride) {
  case 8: copy_records(ids, count, source, 8, destination); break;
  case 12: copy_records(ids, count, source, 12, destination); break;
  case 16: copy_records(ids, count, source, 16, destination); break;
  case 32: copy_records(ids, count, source, 32, destination); break;
  case 64: copy_records(ids, count, source, 64, destination); break;
  default: copy_records(ids, count, source, stride, destination);
  }
}

static int buffer_gather(lua_State *L) {
  check_ids(L);
  lua_settop(L, 4);
  size_t stride = cull_read_integer(L, 3, "stride", 1, INT32_MAX);
  cull_bytes source, destination;
  if (!cull_read_bytes(L, 2, "source", &source))
    cull_raise_expected(L, 2, "source", "a string or a LÖVE Data");
  if (lua_type(L, 4) == LUA_TSTRING || !cull_read_bytes(L, 4, "destination", &destination))
    cull_raise_expected(L, 4, "destination", "a LÖVE Data");
  const char *from = cull_bytes_pointer(L, &source, "source");
  char *to = cull_bytes_pointer(L, &destination, "destination");

  const cull_array *array = check_ids(L);
  const uint32_t *ids = array->at;
  uint32_t highest = 0;
  for (size_t i = 0; i < array->count; i++) highest = ids[i] > highest ? ids[i] : highest;
  if (highest > source.size / stride)
    cull_raise(L, "source is too small: it has %d records, and item %d is wanted",
               (int)(source.size / stride), (int)highest);
  if (array->count > destination.size / stride)
    cull_raise(L, "destination is too small: it has room for %d records, and there are %d",
               (int)(destination.size / stride), (int)array->count);
  if ((uintptr_t)from < (uintptr_t)to + array->count * stride &&
      (uintptr_t)to < (uintptr_t)from + highest * stride)
    cull_raise(L, "source and destination overlap; gather into a Data of its own");
  gather(ids, array->count, from, stride, to);
  lua_pushinteger(L, (lua_Integer)array->count);
  return 1;
}

static int buffer_tostring(lua_State *L) {
  const cull_buffer_object *buffer = cull_check_self(L, CULL_TYPE_BUFFER);
  lua_pushfstring(L, "cull.buffer(%d items)", (int)buffer->ids.count);
  return 1;
}

static int buffer_finalize(lua_State *L) {
  cull_buffer_object *buffer = cull_check_self(L, CULL_TYPE_BUFFER);
  cull_array_free(&buffer->owner.memory, &buffer->ids);
  cull_close_owner(&buffer->owner);
  return 0;
}

static const luaL_Reg functions[] = {
    {"buffer", new_buffer},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    {"pointer", buffer_pointer},
    {"gather", buffer_gather},
    {"__index", buffer_index},
    {"__len", buffer_length},
    {"__tostring", buffer_tostring},
    {"__gc", buffer_finalize},
    {NULL, NULL},
};

const cull_class cull_buffer_class = {functions, methods};
