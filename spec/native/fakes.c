/* The module `fakes`, for the specs: what they need and Lua cannot make. */
#include "../../src/types/world2d.h"

/* As if a world had already seen that many more sprites come and go. */
static int age_world(lua_State *L) {
  ((cull_world_object *)lua_touserdata(L, 1))->order.last_serial += (uint32_t)lua_tonumber(L, 2);
  return 0;
}

/* The header keeps a script's bytes away from where a type's tag would be. */
typedef struct {
  uintptr_t no_tag;
  size_t size;
  char bytes[];
} byte_data;

static int byte_data_pointer(lua_State *L) {
  lua_pushlightuserdata(L, ((byte_data *)luaL_checkudata(L, 1, "cull.byte_data"))->bytes);
  return 1;
}

static int byte_data_size(lua_State *L) {
  cull_push_count(L, ((byte_data *)luaL_checkudata(L, 1, "cull.byte_data"))->size);
  return 1;
}

static int byte_data_string(lua_State *L) {
  const byte_data *data = luaL_checkudata(L, 1, "cull.byte_data");
  lua_pushlstring(L, data->bytes, data->size);
  return 1;
}

/* A copy of a string behind the methods of a LÖVE Data, for specs without LÖVE. */
static int new_byte_data(lua_State *L) {
  static const luaL_Reg methods[] = {{"getPointer", byte_data_pointer},
                                     {"getSize", byte_data_size},
                                     {"__tostring", byte_data_string}};
  size_t size;
  const char *bytes = luaL_checklstring(L, 1, &size);
  byte_data *data = lua_newuserdata(L, sizeof *data + size);
  data->no_tag = 0;
  data->size = size;
  memcpy(data->bytes, bytes, size);
  luaL_newmetatable(L, "cull.byte_data");
  for (size_t i = 0; i < sizeof methods / sizeof *methods; i++) {
    lua_pushcfunction(L, methods[i].func);
    lua_setfield(L, -2, methods[i].name);
  }
  lua_setmetatable(L, -2);
  return 1;
}

int luaopen_fakes(lua_State *L);

int luaopen_fakes(lua_State *L) {
  lua_newtable(L);
  lua_pushcfunction(L, age_world);
  lua_setfield(L, -2, "age_world");
  lua_pushcfunction(L, new_byte_data);
  lua_setfield(L, -2, "byte_data");
  return 1;
}
