/* Lua 5.4's names on the 5.1 API, which LuaJIT has. */
#ifndef CULL_COMPAT_H
#define CULL_COMPAT_H

#include <lauxlib.h>
#include <lua.h>

#if LUA_VERSION_NUM == 501
#define lua_rawlen lua_objlen
#define lua_getuservalue lua_getfenv
#define lua_setuservalue lua_setfenv
/* Pushes table[position] and gives its type. */
#define cull_rawgeti(L, table, position) (lua_rawgeti(L, table, (int)(position)), lua_type(L, -1))
#define cull_rawget(L, table) (lua_rawget(L, table), lua_type(L, -1))
#define cull_rawseti(L, table, position) lua_rawseti(L, table, (int)(position))
/* 5.1's lua_Integer can be 32 bits. */
#define cull_push_count(L, count) lua_pushnumber(L, (lua_Number)(count))
#elif LUA_VERSION_NUM >= 503
#define cull_rawgeti(L, table, position) lua_rawgeti(L, table, (lua_Integer)(position))
#define cull_rawget lua_rawget
#define cull_rawseti(L, table, position) lua_rawseti(L, table, (lua_Integer)(position))
#define cull_push_count(L, count) lua_pushinteger(L, (lua_Integer)(count))
#else
#error "cull needs Lua 5.4, LuaJIT or Lua 5.1"
#endif

/* What lua_type gives for LuaJIT's FFI values. */
#define CULL_TCDATA 10

#endif
