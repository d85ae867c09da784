/* Reads a string or a LÖVE Data as a block of memory. */
#include "read.h"

/* Only C functions are believed about memory: a script's could name any address and size. */
static bool push_method(lua_State *L, int at, const char *method) {
  return luaL_getmetafield(L, at, method) && lua_iscfunction(L, -1);
}

static void call_method(lua_State *L, int at, const char *name, int result_type) {
  lua_pushvalue(L, at);
  cull_check_nesting(L);
  if (!cull_call(L, 1, 1) || lua_type(L, -1) != result_type)
    cull_raise(L, "%s is a Data that cannot be read; has it been released?", name);
}

bool cull_read_bytes(lua_State *L, int at, const char *name, cull_bytes *bytes) {
  *bytes = (cull_bytes){.at = at};
  if (lua_type(L, at) == LUA_TSTRING) {
    bytes->size = (size_t)lua_rawlen(L, at);
    return true;
  }
  int top = lua_gettop(L);
  if (lua_type(L, at) != LUA_TUSERDATA || !push_method(L, at, "getPointer") ||
      !push_method(L, at, "getSize")) {
    lua_settop(L, top);
    return false;
  }
  call_method(L, at, name, LUA_TNUMBER);
  bytes->size = (size_t)cull_read_between(L, top + 2, name, 0, (double)(SIZE_MAX / 4), "a Data");
  bytes->pointer_function = top + 1;
  lua_pop(L, 1);
  return true;
}

void *cull_bytes_pointer(lua_State *L, const cull_bytes *bytes, const char *name) {
  if (!bytes->pointer_function) return (void *)lua_tostring(L, bytes->at);
  lua_pushvalue(L, bytes->pointer_function);
  call_method(L, bytes->at, name, LUA_TLIGHTUSERDATA);
  void *pointer = lua_touserdata(L, -1);
  lua_pop(L, 1);
  if (!pointer && bytes->size) cull_raise(L, "%s is a Data that holds no memory", name);
  return pointer;
}

/* The first word stays zero, so that the rest cannot pass for one of our objects. */
void *cull_push_scratch(lua_State *L, size_t count, size_t size) {
  double *block = lua_newuserdata(L, sizeof *block + count * size);
  *block = 0;
  return block + 1;
}
