#include "container.h"

#include "../arguments/read.h"
#include "request.h"

cull_container *cull_read_container(lua_State *L, int at) {
  void *object;
  if (cull_type_is_container(cull_to_object(L, at, &object))) return object;
  if (at == 1) cull_raise_bad_self(L, "index");
  cull_raise_expected(L, at, "index", "a cull list, quadtree, octree or world2d");
}

void cull_container_empty(cull_keyed *keyed) {
  cull_coherence_free(&((cull_container *)keyed)->coherence, &keyed->index.memory);
  cull_array_free(&keyed->index.memory, &((cull_container *)keyed)->synced);
}

void cull_container_sort(lua_State *L, const cull_keyed *keyed) {
  if (keyed->traits->sort && !keyed->traits->sort(keyed, cull_workspace_of(L)))
    cull_raise_status(L, CULL_NO_MEMORY, NULL);
}

int cull_lua_layers(lua_State *L) {
  cull_index *index = cull_index_for_reading(L, &cull_read_container(L, 1)->keyed);
  cull_volume shape;
  uint32_t layers;
  return cull_index_get(index, cull_id_of(L, 1, 2), &shape, &layers) ? cull_return_count(L, layers)
                                                                     : cull_return_nil(L);
}

int cull_lua_set_layers(lua_State *L) {
  cull_keyed *keyed = &cull_read_container(L, 1)->keyed;
  uint32_t layers = cull_read_layers(L, 3);
  cull_index *index = cull_index_for_writing(L, keyed);
  cull_status status = cull_index_set_layers(index, cull_id_of(L, 1, 2), layers);
  if (status) cull_raise_for_item(L, status);
  return 0;
}

int cull_lua_walk(lua_State *L) {
  cull_keyed *keyed = &cull_read_container(L, 1)->keyed;
  if (!lua_isfunction(L, 2))
    cull_raise_expected(L, 2, "the callback", "a function(box, depth, count)");
  lua_settop(L, 3);
  cull_out out = cull_read_last_out(L, 3, "out", "walk(visit, out); only a query takes options");
  cull_callback callback;
  cull_callback_prepare(L, 2, &callback);
  cull_index *index = cull_index_for_querying(L, keyed);
  cull_keyed_lock(keyed);
  cull_status status = cull_query_walk(index, cull_callback_guide, &callback, cull_workspace_of(L));
  cull_keyed_unlock(keyed);
  cull_index_for_reading(L, keyed);
  if (status == CULL_ABORTED) cull_callback_raise(&callback);
  cull_check_status(L, status, NULL);
  cull_container_sort(L, keyed);
  return cull_return_out(L, 3, cull_write_outs(L, &out, 1, 1, false));
}

int cull_lua_items(lua_State *L) {
  cull_keyed *keyed = &cull_read_container(L, 1)->keyed;
  lua_settop(L, 2);
  cull_out out = cull_read_last_out(L, 2, "out", "items(out); only a query takes options");
  cull_check_status(L, cull_query_items(cull_index_for_querying(L, keyed), cull_workspace_of(L)),
                    NULL);
  cull_container_sort(L, keyed);
  return cull_return_out(L, 2, cull_write_outs(L, &out, 1, 1, false));
}
