/* Readers of numbers, names and options tables. */
#include "read.h"

double cull_read_between(lua_State *L, int at, const char *name, double low, double high,
                         const char *expected) {
  double value = lua_type(L, at) == LUA_TNUMBER ? lua_tonumber(L, at) : (double)NAN;
  if (!(value >= low && value <= high)) cull_raise_expected(L, at, name, expected);
  return value;
}

double cull_read_coordinate(lua_State *L, int at, const char *name) {
  return cull_read_between(L, at, name, -CULL_MAX_COORDINATE, CULL_MAX_COORDINATE,
                           "a finite number, within 1e60");
}

double cull_read_distance(lua_State *L, int at, const char *name) {
  double value = cull_read_between(L, at, name, 0, CULL_INFINITY, "a number that is not negative");
  if (!cull_is_distance(value)) cull_raise_status(L, CULL_OUT_OF_RANGE, name);
  return fabs(value);
}

double cull_read_share(lua_State *L, int at, const char *name) {
  return cull_read_between(L, at, name, 0, CULL_MAX_COORDINATE,
                           "a share of the screen's height, 0 or more");
}

double cull_read_margin(lua_State *L, int at) {
  return cull_read_between(L, at, "margin", 0, CULL_MAX_COORDINATE,
                           "a finite number that is not negative");
}

double cull_read_angle(lua_State *L, int at, const char *name) {
  return cull_read_between(L, at, name, 0, CULL_PI,
                           "in radians, from 0 to pi (for degrees, use math.rad)");
}

static bool is_integer_between(lua_State *L, int at, double low, double high) {
  double value = lua_tonumber(L, at);
  return lua_type(L, at) == LUA_TNUMBER && value >= low && value <= high &&
         value == (double)(int64_t)value;
}

uint32_t cull_read_integer(lua_State *L, int at, const char *name, uint32_t low, uint32_t high) {
  if (!is_integer_between(L, at, low, high))
    cull_raise(L, "%s must be an integer from %d to %d, got %s", name, (int)low, (int)high,
               cull_describe(L, at));
  return (uint32_t)lua_tonumber(L, at);
}

/* LuaJIT's bit operations give signed results, and Lua 5.4's complement sets 32 more bits. */
uint32_t cull_read_layers(lua_State *L, int at) {
  uint32_t layers;
  if (lua_type(L, at) != LUA_TNUMBER || !cull_layers_from_number(lua_tonumber(L, at), &layers))
    cull_raise_expected(L, at, "layers", "a 32-bit integer mask");
  return layers;
}

bool cull_read_boolean(lua_State *L, int at, const char *name) {
  if (!lua_isboolean(L, at)) cull_raise_expected(L, at, name, "true or false");
  return lua_toboolean(L, at);
}

int cull_find_choice(lua_State *L, int at, const char *const *choices) {
  if (lua_type(L, at) != LUA_TSTRING) return -1;
  size_t length;
  const char *text = lua_tolstring(L, at, &length);
  for (int i = 0; choices[i]; i++)
    if (choices[i][0] == text[0] && strcmp(choices[i], text) == 0)
      return strlen(text) == length ? i : -1;
  return -1;
}

static const char *push_choices(lua_State *L, const char *const *choices) {
  lua_pushfstring(L, "\"%s\"", choices[0]);
  for (int i = 1; choices[i]; i++) {
    lua_pushfstring(L, choices[i + 1] ? ", \"%s\"" : " or \"%s\"", choices[i]);
    lua_concat(L, 2);
  }
  return lua_tostring(L, -1);
}

int cull_read_choice(lua_State *L, int at, const char *name, const char *const *choices) {
  int choice = cull_find_choice(L, at, choices);
  if (choice >= 0) return choice;
  const char *got = cull_describe(L, at);
  cull_raise(L, "%s must be %s, got %s", name, push_choices(L, choices), got);
}

void cull_read_end(lua_State *L, int at) {
  for (; at <= lua_gettop(L); at++)
    if (!lua_isnil(L, at)) cull_raise(L, "too many arguments; remove %s", cull_describe(L, at));
}

bool cull_has_four_numbers(lua_State *L, int at) {
  for (int i = 0; i < 4; i++)
    if (lua_type(L, at + i) != LUA_TNUMBER) return false;
  return lua_isnoneornil(L, at + 4);
}

static bool is_filled_table(lua_State *L, int at) {
  if (!lua_istable(L, at)) return false;
  lua_pushnil(L);
  return lua_next(L, at);
}

/* An empty list may have fields of its owner's, but not one that holds something. */
static bool hides_entries(lua_State *L, int at) {
  lua_pushinteger(L, 1);
  if (cull_get(L, at) && lua_toboolean(L, -1)) return true;
  if (luaL_getmetafield(L, at, "__len")) {
    cull_check_nesting(L);
    lua_pushvalue(L, at);
    if (cull_call(L, 1, 1) && lua_tonumber(L, -1) > 0) return true;
  }
  for (lua_pushnil(L); lua_next(L, at); lua_pop(L, 1))
    if (lua_isuserdata(L, -1) || lua_type(L, -1) == CULL_TCDATA ||
        is_filled_table(L, lua_gettop(L)))
      return true;
  return false;
}

size_t cull_read_length(lua_State *L, int at, const char *name) {
  size_t length = (size_t)lua_rawlen(L, at);
  int top = lua_gettop(L);
  if (length == 0 && hides_entries(L, at))
    cull_raise(L, "%s must be a plain list, got an object; copy its entries into one", name);
  lua_settop(L, top);
  return length;
}

bool cull_push_stray_key(lua_State *L, int at, size_t count) {
  for (lua_pushnil(L); lua_next(L, at);) {
    lua_pop(L, 1);
    if (lua_type(L, -1) == LUA_TNUMBER &&
        (lua_tonumber(L, -1) < 1 || lua_tonumber(L, -1) > (double)count))
      return true;
  }
  return false;
}

/* Options that the table gets from its metatable, as from a table of defaults. */
static void read_inherited(lua_State *L, int at, const char *const *keys, int first) {
  if (!luaL_getmetafield(L, at, "__index")) return;
  lua_pop(L, 1);
  for (int i = 0; keys[i]; i++) {
    if (!lua_isnil(L, first + i)) continue;
    lua_pushstring(L, keys[i]);
    if (cull_get(L, at) && !lua_isfunction(L, -1))
      lua_replace(L, first + i);
    else
      lua_pop(L, 1);
  }
}

int cull_read_options(lua_State *L, int at, const char *const *keys, int listed) {
  bool given = !lua_isnoneornil(L, at);
  if (given && !lua_istable(L, at)) cull_raise_expected(L, at, "options", "a table");
  int count = 0, first = lua_gettop(L) + 1;
  while (keys[count]) count++;
  luaL_checkstack(L, count + LUA_MINSTACK, NULL);
  lua_settop(L, first + count - !given);
  while (given && lua_next(L, at)) {
    int key = first + count, choice = cull_find_choice(L, key, keys);
    if (choice >= 0) {
      lua_replace(L, first + choice);
    } else if (is_integer_between(L, key, 1, listed)) {
      lua_pop(L, 1);
    } else {
      const char *got = cull_describe(L, key);
      cull_raise(L, "unknown option %s; use %s", got, push_choices(L, keys));
    }
  }
  if (given) read_inherited(L, at, keys, first);
  return first;
}

uint32_t cull_read_layers_option(lua_State *L, int at) {
  static const char *const keys[] = {"layers", NULL};
  if (lua_isnoneornil(L, at)) return UINT32_MAX;
  int layers = cull_read_options(L, at, keys, 0);
  return lua_isnil(L, layers) ? UINT32_MAX : cull_read_layers(L, layers);
}
