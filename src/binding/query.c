/* query, walk and items. */
#include "read.h"
#include "request.h"

static int index_query(lua_State *L) {
  const char *usage = "query(volume, out, options), with nil for a new out";
  cull_end_with_options(L, 4, usage);
  cull_request request;
  cull_request_read(L, &request, 1, 2, 4);
  cull_out out = cull_read_last_out(L, 3, "out", usage);
  return cull_return_out(L, 3, cull_request_answer(&request, &out, NULL));
}

static int index_walk(lua_State *L) {
  cull_index_object *object = cull_read_container(L, 1);
  if (!lua_isfunction(L, 2))
    cull_raise_expected(L, 2, "the callback", "a function(box, depth, count)");
  lua_settop(L, 3);
  cull_out out = cull_read_last_out(L, 3, "out", "walk(visit, out); only a query takes options");
  cull_callback callback;
  cull_callback_prepare(L, 2, &callback);
  cull_index *index = cull_index_for_reading(L, object);
  object->running_queries++;
  cull_status status = cull_query_walk(index, cull_callback_guide, &callback, cull_workspace_of(L));
  object->running_queries--;
  cull_index_for_reading(L, object);
  if (status == CULL_ABORTED) cull_callback_raise(&callback);
  cull_check_status(L, status, NULL);
  return cull_return_out(L, 3, cull_write_outs(L, &out, 1, 1, false));
}

static int index_items(lua_State *L) {
  cull_index_object *object = cull_read_container(L, 1);
  lua_settop(L, 2);
  cull_out out = cull_read_last_out(L, 2, "out", "items(out); only a query takes options");
  cull_check_status(L, cull_query_items(cull_index_for_reading(L, object), cull_workspace_of(L)),
                    NULL);
  if (object->order.sprites.count && !cull_draw_order_sort(&object->order, cull_workspace_of(L)))
    cull_raise_status(L, CULL_NO_MEMORY, NULL);
  return cull_return_out(L, 2, cull_write_outs(L, &out, 1, 1, false));
}

const luaL_Reg cull_query_methods[] = {{"query", index_query}, {NULL, NULL}};
const luaL_Reg cull_listing_methods[] = {
    {"walk", index_walk}, {"items", index_items}, {NULL, NULL}};
