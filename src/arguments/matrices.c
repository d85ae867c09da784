/* Readers of matrices, in each form that Lua libraries keep them in. */
#include "read.h"

#define A_MATRIX "a matrix: 16 numbers, four tables of four, or a LÖVE Transform"

const char cull_matrix_fields[16][4] = {"m00", "m01", "m02", "m03", "m10", "m11", "m12", "m13",
                                        "m20", "m21", "m22", "m23", "m30", "m31", "m32", "m33"};

#define FORMAT_NAMES "gl", "g3d", "cpml", "3dream", "menori", "lovr", "defold"
static const char *const layout_names[] = {"column", "row", FORMAT_NAMES, NULL};

const char *const cull_format_names[] = {FORMAT_NAMES, NULL};

cull_layout cull_layout_of(cull_format format) {
  if (format == CULL_DEFOLD) return CULL_NAMED_FIELDS;
  return format == CULL_G3D || format == CULL_3DREAM ? CULL_ROW_MAJOR : CULL_COLUMN_MAJOR;
}

static cull_layout layout_named(int choice) {
  return choice <= CULL_ROW_MAJOR ? (cull_layout)choice : cull_layout_of((cull_format)(choice - 2));
}

cull_layout cull_read_layout(lua_State *L, int at) {
  int choice = lua_isnoneornil(L, at) ? 0 : cull_find_choice(L, at, layout_names);
  if (choice < 0)
    cull_raise_expected(L, at, "layout", "\"column\" or \"row\", or a format such as \"g3d\"");
  return layout_named(choice);
}

void cull_push_layouts(lua_State *L) {
  lua_newtable(L);
  for (int choice = 0; layout_names[choice]; choice++) {
    lua_pushboolean(L, layout_named(choice) == CULL_ROW_MAJOR);
    lua_setfield(L, -2, layout_names[choice]);
  }
}

/* Each of these tries to push sixteen values. On failure it may leave anything on the stack. */

static bool push_nested(lua_State *L, int at) {
  if (lua_rawlen(L, at) != 4) return false;
  for (int outer = 1; outer <= 4; outer++) {
    if (cull_rawgeti(L, at, outer) != LUA_TTABLE || lua_rawlen(L, -1) != 4) return false;
    int inner = lua_gettop(L);
    for (int i = 1; i <= 4; i++) lua_rawgeti(L, inner, i);
    lua_remove(L, inner);
  }
  return true;
}

/* The caller then names the entry that is not a number. */
static bool push_listed(lua_State *L, int at) {
  for (int i = 1; i <= 16; i++) {
    lua_pushinteger(L, i);
    if (!cull_get(L, at)) return false;
  }
  return true;
}

static bool push_indexed(lua_State *L, int at, bool by_name) {
  for (int i = 0; i < 16; i++) {
    if (by_name)
      lua_pushstring(L, cull_matrix_fields[i]);
    else
      lua_pushinteger(L, i + 1);
    if (!cull_get(L, at) || lua_type(L, -1) != LUA_TNUMBER) return false;
  }
  return true;
}

static bool push_transform(lua_State *L, int at, const char *name) {
  if (!luaL_getmetafield(L, at, "getMatrix")) return false;
  cull_check_nesting(L);
  lua_pushvalue(L, at);
  if (!cull_call(L, 1, 16))
    cull_raise(L, "%s could not be read: %s", name,
               lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : luaL_typename(L, -1));
  return true;
}

/* An FFI array or pointer starts at 0, and would be read past its end. Any other value says for
 * itself what it has at 1 to 16. Only the FFI can tell which is which; see cull/jit.lua. */
static bool counts_from_zero(lua_State *L, int at) {
  if (lua_type(L, at) != CULL_TCDATA) return false;
  cull_check_nesting(L);
  lua_rawgeti(L, CULL_SHARED, CULL_SHARED_IS_STRUCT);
  lua_pushvalue(L, at);
  return !cull_call(L, 1, 1) || !lua_toboolean(L, -1);
}

/* Sets `layout` to CULL_NAMED_FIELDS for a matrix that knows its own, and comes row by row. */
static bool push_entries(lua_State *L, int at, const char *name, cull_layout *layout) {
  if (!cull_is_indexable(L, at)) return false;
  size_t length = lua_istable(L, at) ? (size_t)lua_rawlen(L, at) : 0;
  if (length > 0) {
    if (*layout == CULL_NAMED_FIELDS) *layout = CULL_COLUMN_MAJOR;
    return length == 16 ? push_listed(L, at) : push_nested(L, at);
  }
  int top = lua_gettop(L);
  if (!push_transform(L, at, name)) {
    if (*layout != CULL_NAMED_FIELDS && !counts_from_zero(L, at) && push_indexed(L, at, false))
      return true;
    lua_settop(L, top);
    if (!push_indexed(L, at, true)) return false;
  }
  *layout = CULL_NAMED_FIELDS;
  return true;
}

/* The usual case, in the fewest calls. */
static bool read_plain_table(lua_State *L, int at, double numbers[16]) {
  bool is_plain = lua_istable(L, at) && lua_rawlen(L, at) == 16;
  for (int i = 0; i < 16 && is_plain; i++) {
    is_plain = cull_rawgeti(L, at, i + 1) == LUA_TNUMBER;
    numbers[i] = lua_tonumber(L, -1);
  }
  return is_plain && !cull_matrix_check_range(numbers);
}

static void read_entries(lua_State *L, int at, const char *name, cull_layout *layout,
                         double numbers[16]) {
  int top = lua_gettop(L);
  luaL_checkstack(L, 16 + LUA_MINSTACK, NULL);
  bool is_plain = read_plain_table(L, at, numbers);
  lua_settop(L, top);
  if (is_plain && *layout == CULL_NAMED_FIELDS) *layout = CULL_COLUMN_MAJOR;
  if (is_plain) return;
  if (!push_entries(L, at, name, layout)) {
    lua_settop(L, top);
    cull_raise_expected(L, at, name, A_MATRIX);
  }
  int first = lua_gettop(L) - 15;
  for (int i = 0; i < 16; i++) {
    numbers[i] = lua_tonumber(L, first + i);
    if (lua_type(L, first + i) != LUA_TNUMBER || !(fabs(numbers[i]) <= CULL_MAX_COORDINATE))
      cull_read_coordinate(L, first + i, lua_pushfstring(L, "entry %d of %s", i + 1, name));
  }
  lua_settop(L, top);
}

cull_matrix cull_read_matrix(lua_State *L, int at, const char *name, cull_layout layout) {
  double numbers[16];
  read_entries(L, at, name, &layout, numbers);
  return cull_matrix_from_numbers(numbers, layout != CULL_COLUMN_MAJOR);
}

static cull_matrix read_affine(lua_State *L, int at, const char *name, cull_layout layout,
                               bool takes_layout) {
  double numbers[16];
  read_entries(L, at, name, &layout, numbers);
  bool row_major = layout != CULL_COLUMN_MAJOR;
  cull_matrix matrix;
  if (!cull_matrix_from_affine(numbers, row_major, &matrix)) return matrix;
  if (layout == CULL_NAMED_FIELDS || cull_matrix_from_affine(numbers, !row_major, &matrix))
    cull_raise(L, "%s must be affine, with a last row of 0, 0, 0, 1; is it a projection?", name);
  if (!takes_layout)
    cull_raise(L,
               "%s is row-major; transpose it, so that the translation is at 13 and 14, or pass a "
               "LÖVE Transform",
               name);
  cull_raise(L, "%s is affine only in the other layout; pass the layout \"%s\"", name,
             row_major ? "column" : "row");
}

cull_matrix cull_read_affine(lua_State *L, int at, const char *name, cull_layout layout) {
  return read_affine(L, at, name, layout, true);
}

cull_matrix cull_read_transform(lua_State *L, int at) {
  return read_affine(L, at, "the transform", CULL_COLUMN_MAJOR, false);
}
