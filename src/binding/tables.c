#include "tables.h"

void cull_push_table(lua_State *L, int out) {
  if (lua_isnoneornil(L, out))
    lua_newtable(L);
  else if (lua_istable(L, out))
    lua_pushvalue(L, out);
  else
    cull_raise_expected(L, out, "out", "nil or a table");
}

void cull_push_weak_table(lua_State *L) {
  lua_newtable(L);
  lua_rawgeti(L, CULL_SHARED, CULL_SHARED_WEAK);
  lua_setmetatable(L, -2);
}

void cull_truncate(lua_State *L, int table, size_t count) {
  lua_pushnil(L);
  while (lua_next(L, table)) {
    lua_pop(L, 1);
    double key = lua_type(L, -1) == LUA_TNUMBER ? lua_tonumber(L, -1) : 0;
    if (key <= (double)count || key > INT32_MAX || key != (int32_t)key) continue;
    lua_pushnil(L);
    cull_rawseti(L, table, key);
  }
}

size_t cull_last_length(lua_State *L, int table) {
  lua_rawgeti(L, CULL_SHARED, CULL_SHARED_LENGTHS);
  lua_pushvalue(L, table);
  lua_rawget(L, -2);
  size_t length_plus_one = (size_t)lua_tointeger(L, -1);
  lua_pop(L, 2);
  return length_plus_one - 1;
}

void cull_end_list(lua_State *L, int table, size_t count, size_t last_length) {
  bool is_as_left = last_length != CULL_NEW_LIST;
  for (size_t position = count + 1; is_as_left && position <= last_length; position++) {
    lua_pushnil(L);
    cull_rawseti(L, table, position);
  }
  if (is_as_left) {
    is_as_left =
        cull_rawgeti(L, table, (count > last_length ? count : last_length) + 1) == LUA_TNIL;
    lua_pop(L, 1);
  }
  if (!is_as_left) cull_truncate(L, table, count);
  if (count == last_length) return;
  lua_rawgeti(L, CULL_SHARED, CULL_SHARED_LENGTHS);
  lua_pushvalue(L, table);
  lua_pushinteger(L, (lua_Integer)count + 1);
  lua_rawset(L, -3);
  lua_pop(L, 1);
}

int cull_return_rows(lua_State *L, int out, const double *numbers, int count, int width) {
  cull_push_table(L, out);
  int table = lua_gettop(L);
  for (int row = 1; row <= count; row++) {
    if (cull_rawgeti(L, table, row) != LUA_TTABLE) {
      lua_pop(L, 1);
      lua_createtable(L, width, 0);
    }
    for (int column = 1; column <= width; column++) {
      lua_pushnumber(L, *numbers++);
      lua_rawseti(L, -2, column);
    }
    if (lua_rawlen(L, -1) > (size_t)width) cull_truncate(L, lua_gettop(L), (size_t)width);
    lua_rawseti(L, table, row);
  }
  cull_truncate(L, table, (size_t)count);
  return 1;
}
