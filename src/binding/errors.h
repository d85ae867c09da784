/* Raising errors that name the function, the argument and what to write instead. */
#ifndef CULL_ERRORS_H
#define CULL_ERRORS_H

#include "types.h"

/* Raises "function name: message", with the formats of lua_pushfstring. */
CULL_PRIVATE CULL_NORETURN void cull_raise(lua_State *L, const char *format, ...);
/* Raises "<name> must be <expected>, got <the value at `at`>". */
CULL_PRIVATE CULL_NORETURN void cull_raise_expected(lua_State *L, int at, const char *name,
                                                    const char *expected);
CULL_PRIVATE CULL_NORETURN void cull_raise_bad_self(lua_State *L, const char *expected);
/* Says what is wrong with `subject`. CULL_ABORTED rethrows the value on top of the stack. */
CULL_PRIVATE CULL_NORETURN void cull_raise_status(lua_State *L, cull_status status,
                                                  const char *subject);
/* A few words for a value, for messages. May push. */
CULL_PRIVATE const char *cull_describe(lua_State *L, int at);

CULL_INLINE void cull_check_status(lua_State *L, cull_status status, const char *subject) {
  if (status) cull_raise_status(L, status, subject);
}

#endif
