/* Writing to a caller's tables. All of it is raw, so no metamethod runs. */
#ifndef CULL_TABLES_H
#define CULL_TABLES_H

#include "state.h"

/* Pushes the table argument at `out`, or a new table. */
CULL_PRIVATE void cull_push_table(lua_State *L, int out);
CULL_PRIVATE void cull_push_weak_table(lua_State *L);
/* Sets the entries after `count` to nil, whatever holes lie between them. It visits every entry. */
CULL_PRIVATE void cull_truncate(lua_State *L, int table, size_t count);
/* Returns `count` lists of `width` numbers in a list, reusing the tables at `out`. */
CULL_PRIVATE int cull_return_rows(lua_State *L, int out, const double *numbers, int count,
                                  int width);

/* For long lists that are filled again and again, the last length is remembered. */
#define CULL_NEW_LIST SIZE_MAX
/* The length that cull_end_list last gave the table, or CULL_NEW_LIST. */
CULL_PRIVATE size_t cull_last_length(lua_State *L, int table);
/* cull_truncate, at a cost that depends only on what was cut off. So of what a script has since put
 * beyond the last length, it finds only what was appended. */
CULL_PRIVATE void cull_end_list(lua_State *L, int table, size_t count, size_t last_length);

#endif
