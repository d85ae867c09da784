/* container:sync. It reads every item's position first, and moves them only if all are sound. */

#include "../arguments/read.h"
#include "../index/moves.h"
#include "container.h"

/* Stack positions. */
enum { LIST = 2, KEYS, HANDLES = KEYS + 3 };
/* Items read between two resets of the stack. Each leaves four values at most. */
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

typedef struct {
  const void *table;
  uint32_t id;
} synced_item;

/* A game syncs much the same list in every frame, and an address is quicker to compare than a key
 * is to look up. An item in the index is alive, so no other table can have its address. */
CULL_INLINE uint32_t id_at(lua_State *L, int item, size_t position, bool is_table,
                           cull_container *container) {
  cull_array *synced = &container->synced;
  const void *table = is_table ? lua_topointer(L, item) : NULL;
  synced_item *known = position <= synced->count ? (synced_item *)synced->at + position - 1 : NULL;
  if (table && known && known->table == table) return known->id;
  lua_pushvalue(L, item);
  lua_rawget(L, HANDLES);
  const uint32_t id = CULL_FIRST_HANDLE + (uint32_t)lua_tointeger(L, -1);
  lua_pop(L, 1);
  if (id == CULL_FIRST_HANDLE) cull_raise_status(L, CULL_NO_SUCH_ITEM, push_item_name(L, position));
  if (position == synced->count + 1 &&
      cull_array_reserve(&container->keyed.index.memory, synced, 1, sizeof *known))
    known = (synced_item *)synced->at + synced->count++;
  if (known) *known = (synced_item){table, id};
  return id;
}

/* Leaves the item and `axes` more values on the stack, the first at `item`. */
CULL_INLINE void read_move(lua_State *L, int item, size_t position, int axes,
                           cull_container *container, cull_handle_time before, cull_move *move) {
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
      cull_index_for_writing(L, &container->keyed);
      if (cull_handles_lost_any(&container->keyed.handles, before))
        cull_raise(L, "an item was removed while the fields were being read; remove it afterwards");
    }
    move->position.at[axis] = value;
  }
  move->id = id_at(L, item, position, is_table, container);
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

/* Pops the value on top. */
static bool is_item(lua_State *L) {
  lua_rawget(L, HANDLES);
  const bool found = !lua_isnil(L, -1);
  lua_pop(L, 1);
  return found;
}

/* A set of items, or one item, would pass for an empty list. A name is a field of its owner's. */
static void check_empty_list(lua_State *L) {
  lua_pushvalue(L, LIST);
  if (is_item(L)) cull_raise(L, "items must be a list, got one item; put it in a list");
  for (lua_pushnil(L); lua_next(L, LIST); lua_pop(L, 1)) {
    lua_pushvalue(L, -2);
    if (lua_type(L, -1) == LUA_TSTRING)
      lua_pop(L, 1);
    else if (is_item(L))
      cull_raise(L, "items must be a list, got a table with items for keys; copy them into a list");
  }
}

int cull_lua_sync(lua_State *L) {
  cull_container *container = cull_read_container(L, 1);
  cull_keyed *keyed = &container->keyed;
  const int axes = keyed->index.options.moves_by_corner ? 2 : 3;
  lua_settop(L, HANDLES - 1);
  if (!lua_istable(L, LIST)) cull_raise_expected(L, LIST, "items", "a list");
  read_keys(L, axes);
  const size_t count = cull_read_length(L, LIST, "items");
  if (count > CULL_MAX_ITEMS) cull_raise_status(L, CULL_TOO_MANY_ITEMS, "items");
  luaL_checkstack(L, 4 * BATCH + LUA_MINSTACK, NULL);

  cull_index_for_writing(L, keyed);
  const cull_handle_time before = keyed->handles.now;
  if (cull_handles_lost_any(&keyed->handles, container->synced_at)) container->synced.count = 0;
  container->synced_at = before;
  lua_getuservalue(L, 1);
  lua_rawgeti(L, -1, 0);
  lua_replace(L, HANDLES);
  if (count == 0) check_empty_list(L);
  cull_workspace *workspace = cull_workspace_of(L);
  cull_move *moves = cull_workspace_take(workspace, &workspace->moves, count, sizeof *moves);
  if (!moves) cull_raise_status(L, CULL_NO_MEMORY, NULL);
  for (size_t i = 0; i < count; i++) {
    int item = HANDLES + 1 + (int)(i % BATCH) * (axes + 1);
    if (i % BATCH == 0) lua_settop(L, HANDLES);
    if (axes == 2)
      read_move(L, item, i + 1, 2, container, before, &moves[i]);
    else
      read_move(L, item, i + 1, 3, container, before, &moves[i]);
  }
  cull_check_status(L, cull_index_move_all(&keyed->index, moves, count), NULL);
  return 0;
}
