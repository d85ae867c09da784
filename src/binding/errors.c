#include "errors.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#define TEXT(number) #number
#define LIMIT(macro) TEXT(macro)

CULL_NORETURN static void throw_top(lua_State *L) {
  lua_error(L);
  abort(); /* lua_error is not declared as never returning */
}

/* Whatever else is wrong with `cull:box(...)` follows from its colon. */
static bool has_module_for_self(lua_State *L) {
  lua_rawgeti(L, CULL_SHARED, CULL_SHARED_API);
  bool is_module = lua_gettop(L) > 1 && lua_rawequal(L, 1, -1);
  lua_pop(L, 1);
  return is_module && !strchr(lua_tostring(L, CULL_FUNCTION_NAME), ':');
}

void cull_raise(lua_State *L, const char *format, ...) {
  luaL_checkstack(L, 8, NULL);
  if (has_module_for_self(L)) format = "call it with a dot, not a colon";
  luaL_where(L, 1);
  lua_pushvalue(L, CULL_FUNCTION_NAME);
  lua_pushliteral(L, ": ");
  va_list arguments;
  va_start(arguments, format);
  lua_pushvfstring(L, format, arguments);
  va_end(arguments);
  lua_concat(L, 4);
  throw_top(L);
}

const char *cull_describe(lua_State *L, int at) {
  luaL_checkstack(L, 4, NULL);
  void *object;
  cull_type type = cull_to_object(L, at, &object);
  if (type != CULL_TYPE_NONE) return cull_type_names[type];
  switch (lua_type(L, at)) {
  /* The FFI wrappers pass a missing argument on as nil. */
  case LUA_TNONE: return "nil";
  case LUA_TNUMBER:
    if (isnan(lua_tonumber(L, at))) return "NaN";
    lua_pushvalue(L, at);
    return lua_tostring(L, -1);
  case LUA_TSTRING:
    return lua_rawlen(L, at) > 40 ? "a long string"
                                  : lua_pushfstring(L, "\"%s\"", lua_tostring(L, at));
  case LUA_TTABLE: return lua_pushfstring(L, "a table of length %d", (int)lua_rawlen(L, at));
  default: return luaL_typename(L, at);
  }
}

void cull_raise_expected(lua_State *L, int at, const char *name, const char *expected) {
  cull_raise(L, "%s must be %s, got %s", name, expected, cull_describe(L, at));
}

void cull_raise_bad_self(lua_State *L, const char *expected) {
  cull_raise(L, "self must be a cull %s, got %s; call methods with ':', not '.'", expected,
             cull_describe(L, 1));
}

static const char *complaint_for(cull_status status) {
  switch (status) {
  case CULL_NOT_A_NUMBER: return "holds NaN; every value must be a number";
  case CULL_OUT_OF_RANGE:
    return "is out of range; only a box's outer bounds, a radius or a range may be math.huge, and "
           "coordinates go up to " LIMIT(CULL_MAX_COORDINATE);
  case CULL_INVERTED_BOX: return "has min above max; swap them";
  case CULL_NEGATIVE_RADIUS: return "has a negative radius; use 0 or more";
  case CULL_NEGATIVE_SIZE: return "has a negative width or height; use 0 or more";
  case CULL_NOT_AFFINE: return "must be affine, with a last row of 0, 0, 0, 1; check its layout";
  case CULL_SINGULAR: return "is singular; check for a zero scale, or near equal to far";
  case CULL_EMPTY_VOLUME:
    return "encloses nothing; check that normals point inwards, and a matrix's layout and depth";
  case CULL_TOO_MANY_PLANES:
    return "needs more than the limit of " LIMIT(CULL_MAX_PLANES) " planes";
  case CULL_TOO_MANY_ITEMS: return "would pass the limit of " LIMIT(CULL_MAX_ITEMS) " items";
  case CULL_TOO_LARGE_TO_PLACE:
    return "is too large to place; keep its size within 1e30, or use update";
  case CULL_NO_EYE: return "has no eye to measure from; use a camera, or give cull.frustum an eye";
  case CULL_NO_SCREEN:
    return "has no screen; use a camera, or a frustum from a matrix or a transform";
  case CULL_NO_PROJECTION:
    return "has no projection to hide things in; use a camera, or a frustum from matrices";
  case CULL_UNKNOWN_FACING:
    return "comes from an orthographic matrix that may be reversed; give cull.frustum its depth, "
           "\"0..1\" or \"1..0\"";
  case CULL_NO_DIRECTION: return "has no direction; the target must differ from the position";
  case CULL_BAD_POLYGON: return "must be a flat, convex polygon with an area, in order round it";
  default: return "is not in the index; add it first";
  }
}

void cull_raise_status(lua_State *L, cull_status status, const char *subject) {
  if (status == CULL_ABORTED) throw_top(L);
  if (status == CULL_NO_MEMORY) cull_raise(L, "not enough memory");
  cull_raise(L, "%s %s", subject, complaint_for(status));
}
