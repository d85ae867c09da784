/* Handing lists of ids back to Lua, in tables or buffers. */
#ifndef CULL_OUT_H
#define CULL_OUT_H

#include "keyed.h"

typedef struct {
  cull_owner owner;
  cull_array ids;
} cull_buffer_object;

typedef struct {
  int at;
  cull_buffer_object *buffer; /* NULL for a table */
  size_t last_length;         /* of a table, from cull_last_length */
} cull_out;

/* Checks that `at` holds a table or a buffer, replacing nil by a new table. */
CULL_PRIVATE cull_out cull_read_out(lua_State *L, int at, const char *name);
/* Raises if a buffer would refuse these ids. */
CULL_PRIVATE void cull_reserve_out(lua_State *L, const cull_out *out, const cull_keyed *keyed,
                                   const cull_array *ids);
/* Writes the workspace's first bands to as many outs, and returns how many items that was.
 *
 * On LuaJIT a compiled loop stores an item several times as fast as the C API does. With `may_call`
 * that loop is used. A finaliser can run in the middle of it and use the workspace or remove an
 * item; the result is then CULL_STALE, and the query must run again. */
CULL_PRIVATE size_t cull_write_outs(lua_State *L, cull_out *outs, int count, int index_at,
                                    bool may_call);
#define CULL_STALE SIZE_MAX
/* The same for one table, with the items that `items` has at their handles. False for CULL_STALE.
 */
CULL_PRIVATE bool cull_write_table(lua_State *L, cull_out *out, int items, const cull_array *ids,
                                   bool may_call);
/* Returns `out, count`. */
CULL_PRIVATE int cull_return_out(lua_State *L, int out, size_t count);

#endif
