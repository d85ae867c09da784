/* The userdata of cull.strategy. */
#ifndef CULL_TYPES_STRATEGY_H
#define CULL_TYPES_STRATEGY_H

#include "../binding/object.h"
#include "../strategy/strategy.h"

/* The user value holds each Lua stage at its position, from 1. */
typedef struct {
  uintptr_t tag;
  cull_strategy strategy;
} cull_strategy_object;

/* Fills the table at `at`, reusing the tables in it. `strategy` may be NULL. */
CULL_PRIVATE void cull_write_stats(lua_State *L, int at, const cull_stats *stats,
                                   const cull_strategy *strategy);

#endif
