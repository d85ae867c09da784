/* The userdata of cull.sight. Its user value keeps its walls alive. */
#ifndef CULL_TYPES_SIGHT_H
#define CULL_TYPES_SIGHT_H

#include "../sight/sight.h"
#include "walls2d.h"

typedef struct {
  cull_owner owner;
  cull_walls_object *walls; /* may be NULL */
  bool is_current;
  uint64_t walls_version;
  cull_sight sight;
} cull_sight_object;

/* Looks again if anything has changed, or raises. The result is good until Lua next allocates. */
CULL_PRIVATE const cull_sight *cull_sight_refresh(lua_State *L, cull_sight_object *object);

#endif
