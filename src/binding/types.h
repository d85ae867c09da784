/* The Lua types, and how a value is recognised as one of them. */
#ifndef CULL_TYPES_H
#define CULL_TYPES_H

#include "../geometry/base.h"
#include "compat.h"

/* The first six are the values of cull_kind. */
typedef enum {
  CULL_TYPE_CONE,
  CULL_TYPE_FRUSTUM,
  CULL_TYPE_PLANE,
  CULL_TYPE_OBB,
  CULL_TYPE_BOX,
  CULL_TYPE_SPHERE,
  CULL_TYPE_CAMERA,
  CULL_TYPE_LIST,
  CULL_TYPE_QUADTREE,
  CULL_TYPE_OCTREE,
  CULL_TYPE_WORLD2D,
  CULL_TYPE_BUFFER,
  CULL_TYPE_STRATEGY,
  CULL_TYPE_TRACKER,
  CULL_TYPE_LODS,
  CULL_TYPE_MESH,
  CULL_TYPE_OCCLUDER,
  CULL_TYPE_OCCLUSION,
  CULL_TYPE_WALLS2D,
  CULL_TYPE_SIGHT,
  CULL_TYPE_NONE
} cull_type;

/* Each userdata starts with the address of its type's name here. A script cannot forge that, as
 * it can a metatable, and it is quicker to check. */
#define CULL_TYPE_NAME_SIZE 16
CULL_PRIVATE const char cull_type_names[CULL_TYPE_NONE][CULL_TYPE_NAME_SIZE];

/* No object is smaller, so nothing is read from another library's boxed pointer. */
#define CULL_SMALLEST_OBJECT 32

/* The upvalues of every bound function. */
#define CULL_STATE lua_upvalueindex(1)
#define CULL_SHARED lua_upvalueindex(2)
#define CULL_FUNCTION_NAME lua_upvalueindex(3)

/* The shared table holds each type's metatable at the type's number + 1, then the table that
 * scripts know as `cull`, and then what state.h lists. */
#define CULL_SHARED_API (CULL_TYPE_NONE + 1)

CULL_INLINE bool cull_type_is_index(cull_type type) {
  return type >= CULL_TYPE_LIST && type <= CULL_TYPE_OCTREE;
}

CULL_INLINE bool cull_type_is_container(cull_type type) {
  return cull_type_is_index(type) || type == CULL_TYPE_WORLD2D;
}

CULL_INLINE bool cull_type_is_keyed(cull_type type) {
  return cull_type_is_container(type) || type == CULL_TYPE_OCCLUSION || type == CULL_TYPE_WALLS2D;
}

CULL_INLINE cull_type cull_type_of_object(const void *object) {
  uintptr_t offset = *(const uintptr_t *)object - (uintptr_t)cull_type_names;
  return offset < sizeof cull_type_names ? (cull_type)(offset / CULL_TYPE_NAME_SIZE)
                                         : CULL_TYPE_NONE;
}

/* Sets `object`, unless the value is not one of ours. */
CULL_INLINE cull_type cull_to_object(lua_State *L, int at, void **object) {
  *object = lua_touserdata(L, at);
  if (!*object || lua_rawlen(L, at) < CULL_SMALLEST_OBJECT) return CULL_TYPE_NONE;
  return cull_type_of_object(*object);
}

#endif
