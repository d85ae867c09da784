/* love.js exports no Lua API, so cull brings a second copy of Lua's core, which works on the states
 * of love.js's own. This is where that copy must differ from a stock one. lua.h includes it. */
#ifndef CULL_HOST_H
#define CULL_HOST_H

struct lua_State;

/* Tables with no hash part share one node, which Lua knows by its address. */
extern struct Node *cull_host_empty_node;
#define dummynode cull_host_empty_node

/* From link.js, where an error unwinds through both copies as a JavaScript exception. */
__attribute__((import_name("jump"))) _Noreturn void cull_host_jump(void *target, int value);

typedef void cull_host_body(struct lua_State *L, void *data);

/* Returns when the body does, or when it jumps to the target. */
void cull_host_try(void *target, cull_host_body *body, struct lua_State *L, void *data);

/* Their one use is in ldo.c, where the statement to try is `(*f)(L, ud)`. */
#undef LUAI_THROW
#undef LUAI_TRY
#define LUAI_THROW(L, handler) cull_host_jump((handler)->b, 1)
#define LUAI_TRY(L, handler, statement) cull_host_try((handler)->b, f, L, ud)

#endif
