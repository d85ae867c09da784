/* container:sync. It reads every item's position first, and moves them only if all are sound. */

#include "../arguments/read.h"
#include "../index/moves.h"
#include "container.h"

/* Stack positions. */
enum { LIST = 2, KEYS, HANDLES = KEYS + 3 };
/* Items read between two resets of the stack. Each leaves five values at most. */
#define BATCH 16

static const char *push_item_name(lua_State *L, size_t position) {
  return lua_pushfstring(L, "items[%d]", (int)position);
}

/* For a field that a raw read did not find to be a coordinate. Leaves its value on top. */
CULL_NOINLINE static double read_field(lua_State *L, int item, size_t position, int key) {
  lua_pushvalue(L, key);
  bool got = cull_get(L, item);
  int at = lua_gettop(L);
  if (got && lua_type(L, at) == LUA_TNUMBER && fabs(lua_tonumber(L, at)) <= CULL_MAX_COORDINATE)
    return lua_tonumber(L, at);
  const char *name =
      lua_pushfstring(L, "field %s of %s", cull_describe(L, key), push_item_name(L, position));
  if (!got)
    cull_raise(L, "reading %s raised: %s", name,
               lua_type(L, at) == LUA_TSTRING ? lua_tostring(L, at) : luaL_typename(L, at));
  return cull_read_coordinate(L, at, name);
}

/* Leaves the item and `axes` + 1 more values on the stack, the first at `item`. */
CULL_INLINE void read_move(lua_State *L, int item, size_t position, int axes, cull_move *move) {
  bool is_table = cull_rawgeti(L, LIST, position) == LUA_TTABLE;
  if (!is_table && !cull_is_indexable(L, item))
    cull_raise_expected(L, item, push_item_name(L, position),
                        "a table or an object with its position in its fields");
  move->position.z = 0;
  CULL_UNROLLED for (int axis = 0; axis < axes; axis++) {
    lua_pushvalue(L, KEYS + axis);
    double value =
        is_table && cull_rawget(L, item) == LUA_TNUMBER ? lua_tonumber(L, -1) : (double)NAN;
    if (!(fabs(value) <= CULL_MAX_COORDINATE)) {
      lua_pop(L, 1);
      value = read_field(L, item, position, KEYS + axis);
    }
    move->position.at[axis] = value;
  }
  lua_pushvalue(L, item);
  lua_rawget(L, HANDLES);
  move->id = CULL_FIRST_HANDLE + (uint32_t)lua_tointeger(L, -1);
  if (move->id == CULL_FIRST_HANDLE)
    cull_raise_status(L, CULL_NO_SUCH_ITEM, push_item_name(L, position));
}

static void read_keys(lua_State *L, int axes) {
  static const char *const names[] = {"x_key", "y_key", "z_key"};
  if (axes == 2 && !lua_isnil(L, KEYS + 2)) cull_raise(L, "a 2D world takes no z_key; remove it");
  bool has_keys = !lua_isnil(L, KEYS) || !lua_isnil(L, KEYS + 1) || !lua_isnil(L, KEYS + 2);
  for (int axis = 0; axis < axes; axis++) {
    int type = lua_type(L, KEYS + axis);
    if (type == LUA_TNIL && (axis == 2 || !has_keys)) {
      lua_pushlstring(L, &"xyz"[axis], 1);
      lua_replace(L, KEYS + axis);
    } else if (type != LUA_TSTRING && !cull_integer_id(L, KEYS + axis)) {
      cull_raise_expected(L, KEYS + axis, names[axis], "the name of a field, or a position from 1");
    }
  }
}

int cull_lua_sync(lua_State *L) {
  cull_keyed *keyed = &cull_read_container(L, 1)->keyed;
  const int axes = keyed->index.options.moves_by_corner ? 2 : 3;
  lua_settop(L, HANDLES - 1);
  if (!lua_istable(L, LIST)) cull_raise_expected(L, LIST, "items", "a list");
  read_keys(L, axes);
  const size_t count = cull_read_length(L, LIST, "items");
  if (count > CULL_MAX_ITEMS) cull_raise_status(L, CULL_TOO_MANY_ITEMS, "items");
  luaL_checkstack(L, 5 * BATCH + LUA_MINSTACK, NULL);

  cull_index_for_writing(L, keyed);
  const cull_handle_time before = keyed->handles.now;
  lua_getuservalue(L, 1);
  lua_rawgeti(L, -1, 0);
  lua_replace(L, HANDLES);
  cull_workspace *workspace = cull_workspace_of(L);
  cull_move *moves = cull_workspace_take(workspace, &workspace->moves, count, sizeof *moves);
  if (!moves) cull_raise_status(L, CULL_NO_MEMORY, NULL);
  for (size_t i = 0; i < count; i++) {
    int item = HANDLES + 1 + (int)(i % BATCH) * (axes + 2);
    if (i % BATCH == 0) lua_settop(L, HANDLES);
    if (axes == 2)
      read_move(L, item, i + 1, 2, &moves[i]);
    else
      read_move(L, item, i + 1, 3, &moves[i]);
  }
  cull_index_for_writing(L, keyed);
  if (cull_handles_lost_any(&keyed->handles, before))
    cull_raise(L, "an item was removed while the fields were being read; remove it afterwards");
  cull_check_status(L, cull_index_move_all(&keyed->index, moves, count), NULL);
  return 0;
}
