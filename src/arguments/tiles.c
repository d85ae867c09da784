#include "tiles.h"

#include "read.h"

enum { CELLS, COLUMNS, SIZE, X, Y };

static cull_point read_size(lua_State *L, int at) {
  const char *expected = "a positive number or {w, h}";
  if (!lua_istable(L, at)) {
    const double size = cull_read_between(L, at, "size", DBL_MIN, CULL_MAX_COORDINATE, expected);
    return (cull_point){size, size};
  }
  cull_point size;
  lua_rawgeti(L, at, 1);
  size.x = cull_read_between(L, lua_gettop(L), "size[1]", DBL_MIN, CULL_MAX_COORDINATE,
                             "a positive number");
  lua_rawgeti(L, at, 2);
  size.y = cull_read_between(L, lua_gettop(L), "size[2]", DBL_MIN, CULL_MAX_COORDINATE,
                             "a positive number");
  return size;
}

/* Takes the cell on top. */
static bool pop_is_solid(lua_State *L) {
  const bool solid =
      lua_toboolean(L, -1) && !(lua_type(L, -1) == LUA_TNUMBER && lua_tonumber(L, -1) == 0);
  lua_pop(L, 1);
  return solid;
}

/* Without `columns`, nothing tells a short row from one with a nil in it. */
static void read_rows(lua_State *L, int cells, bool may_be_short, const cull_tiles *tiles,
                      uint8_t *solid) {
  for (uint32_t row = 1; row <= tiles->rows; row++) {
    const size_t length =
        cull_rawgeti(L, cells, row) == LUA_TTABLE ? (size_t)lua_rawlen(L, -1) : SIZE_MAX;
    const int at = lua_gettop(L);
    if (length > tiles->columns || (length < tiles->columns && !may_be_short))
      cull_raise(L,
                 "cells[%d] must be a row of %d, got %s; for rows with nil in them, give columns",
                 (int)row, (int)tiles->columns, cull_describe(L, at));
    if (cull_push_stray_key(L, at, tiles->columns))
      cull_raise(L,
                 "cells[%d][%s] is outside a row of %d; count from 1, and for rows with nil in "
                 "them, give columns",
                 (int)row, lua_tostring(L, -1), (int)tiles->columns);
    for (uint32_t column = 1; column <= tiles->columns; column++) {
      (void)cull_rawgeti(L, at, column);
      *solid++ = pop_is_solid(L);
    }
    lua_pop(L, 1);
  }
}

/* Tiles may be tables too, but have names for keys. An empty table is a row only among tables. */
static bool are_rows(lua_State *L, int cells, size_t length) {
  const int top = lua_gettop(L);
  bool all_tables = true, has_empty = false, has_list = false;
  for (size_t i = 1; i <= length && !has_list; i++) {
    if (cull_rawgeti(L, cells, i) == LUA_TTABLE) {
      lua_pushnil(L);
      if (lua_next(L, -2))
        has_list = lua_type(L, -2) == LUA_TNUMBER;
      else
        has_empty = true;
    } else {
      all_tables = false;
    }
    lua_settop(L, top);
  }
  return has_list || (all_tables && has_empty);
}

cull_tiles cull_read_tiles(lua_State *L, int at) {
  static const char *const keys[] = {"cells", "columns", "size", "x", "y", NULL};
  const int options = cull_read_options(L, at, keys, 0), cells = options + CELLS;
  if (!lua_istable(L, cells))
    cull_raise_expected(L, cells, "cells", "a list of tiles, or of rows of them");
  cull_tiles tiles = {.size = read_size(L, options + SIZE)};
  if (!lua_isnil(L, options + X)) tiles.corner.x = cull_read_coordinate(L, options + X, "x");
  if (!lua_isnil(L, options + Y)) tiles.corner.y = cull_read_coordinate(L, options + Y, "y");
  const size_t length = cull_read_length(L, cells, "cells");
  if (cull_push_stray_key(L, cells, length))
    cull_raise(L,
               "cells[%s] is outside a list of %d; count from 1, and write 0 or false for an empty "
               "tile and {} for an empty row, not nil",
               lua_tostring(L, -1), (int)length);
  const bool has_columns = !lua_isnil(L, options + COLUMNS),
             in_rows = length <= CULL_MAX_TILES && are_rows(L, cells, length);
  size_t columns = 0;
  if (in_rows && !has_columns) {
    lua_rawgeti(L, cells, 1);
    if (!lua_istable(L, -1))
      cull_raise_expected(L, lua_gettop(L), "cells[1]", "a row, as others are");
    columns = (size_t)lua_rawlen(L, -1);
  } else if (length > 0 || has_columns) {
    columns = cull_read_integer(L, options + COLUMNS, "unless cells is a list of rows, columns", 1,
                                CULL_MAX_TILES);
  }
  if ((double)length * (double)(in_rows ? columns : 1) > CULL_MAX_TILES)
    cull_raise(L, "cells would pass the limit of %d tiles", CULL_MAX_TILES);
  if (!in_rows && columns && length % columns)
    cull_raise(L,
               "cells must hold whole rows of %d columns, but there are %d; write 0 or false for "
               "an empty tile, not nil",
               (int)columns, (int)length);
  tiles.columns = (uint32_t)columns;
  tiles.rows = (uint32_t)(in_rows || !columns ? length : length / columns);
  uint8_t *solid = cull_push_scratch(L, columns * tiles.rows, 1);
  if (in_rows) read_rows(L, cells, has_columns, &tiles, solid);
  for (size_t i = 0; i < length && !in_rows; i++) {
    (void)cull_rawgeti(L, cells, i + 1);
    solid[i] = pop_is_solid(L);
  }
  tiles.solid = solid;
  return tiles;
}
