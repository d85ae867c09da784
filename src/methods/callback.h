/* Strategies as arguments, and Lua callbacks that the core calls in mid-query. */
#ifndef CULL_METHODS_CALLBACK_H
#define CULL_METHODS_CALLBACK_H

#include "../binding/object.h"
#include "../strategy/strategy.h"

/* Callbacks run protected, and calling one allocates nothing, so no error can unwind the core.
 * The numbers are stack positions. */
typedef struct {
  lua_State *L;
  int functions; /* a strategy's user value, or a walk's function */
  int box;       /* reused for every call; 0 when there is nothing to call */
  int items;     /* the index's user value */
  cull_volume *box_shape;
  const char *expected; /* set when a callback's answer was wrong; the answer is on top */
} cull_callback;

/* Pushes the box that callbacks at this level of nesting are given. */
CULL_PRIVATE void cull_callback_prepare(lua_State *L, int functions, cull_callback *callback);
/* Pushes what the strategy's Lua stages need. */
CULL_PRIVATE const cull_strategy *cull_read_strategy(lua_State *L, int at, cull_callback *callback);
CULL_PRIVATE cull_script cull_callback_script(cull_callback *callback);
CULL_PRIVATE cull_step cull_callback_guide(void *callback, const cull_box *box, unsigned depth,
                                           uint32_t count);
/* Raises what stopped a callback. */
CULL_PRIVATE CULL_NORETURN void cull_callback_raise(const cull_callback *callback);

#endif
