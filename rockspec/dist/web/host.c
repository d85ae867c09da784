/* What joins cull and its copy of Lua to love.js. */
#include <lauxlib.h>
#include <lstate.h>

#include <stdbool.h>
#include <stdlib.h>

Node *cull_host_empty_node;

int luaopen_cull_core(lua_State *L);

/* Takes a new, empty table. No table can be touched before that has shown the empty node. */
static int open_core(lua_State *L) {
  if (!lua_istable(L, 1)) return 0;
  cull_host_empty_node = hvalue(L->base)->node;
  return luaopen_cull_core(L);
}

__attribute__((export_name("opener"))) lua_CFunction cull_host_opener(void) {
  return open_core;
}

/* As cull_host_try, but it also returns at a C++ exception, and then gives true. */
__attribute__((import_name("protect"))) bool cull_host_protect(void *target, cull_host_body *body,
                                                               lua_State *L, void *data);

static void raise_exception(lua_State *L, void *data) {
  (void)data;
  luaL_error(L, "a function of LÖVE's failed, and love.js does not say why");
}

/* love.js does not turn LÖVE's exceptions into Lua errors. One that left a callback would skip the
 * end of the query that made the call. */
void cull_host_try(void *target, cull_host_body *body, lua_State *L, void *data) {
  if (cull_host_protect(target, body, L, data)) cull_host_protect(target, raise_exception, L, NULL);
}

/* A page has no environment, and libc's own would ask the system for one. */
char *getenv(const char *name) {
  (void)name;
  return NULL;
}
