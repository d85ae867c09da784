/* Linked round luaopen_cull_core, so that opening the core also preloads the module `fakes`. */
#include <lua.h>

int luaopen_fakes(lua_State *L);
int open_core(lua_State *L) __asm__("__real_luaopen_cull_core");
int open_with_fakes(lua_State *L) __asm__("__wrap_luaopen_cull_core");

int open_with_fakes(lua_State *L) {
  lua_getglobal(L, "package");
  lua_getfield(L, -1, "preload");
  lua_pushcfunction(L, luaopen_fakes);
  lua_setfield(L, -2, "fakes");
  return open_core(L);
}
