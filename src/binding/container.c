#include "container.h"

#include "read.h"

/* Item tables that grew past this are replaced when they empty, to give their memory back. */
#define FEW_HANDLES 256

cull_index_object *cull_push_index(lua_State *L, cull_type type,
                                   const cull_index_options *options) {
  cull_collect_if_heavy(L);
  cull_push_handle_tables(L);
  cull_index_object *object = cull_push_object(L, type, sizeof *object);
  cull_state *state = cull_state_of(L);
  cull_index_init(&object->index, options, state->kernel, &state->ledger);
  cull_occlusion_init(&object->occlusion, &object->index, 0, 0);
  lua_insert(L, -2);
  cull_handles_restart(L, lua_gettop(L) - 1, &object->handles, &object->index.memory);
  return object;
}

cull_index_object *cull_read_index(lua_State *L, int at) {
  void *object;
  if (cull_type_is_index(cull_to_object(L, at, &object))) return object;
  if (at == 1) cull_raise_bad_self(L, "index");
  cull_raise_expected(L, at, "index", "a cull list, quadtree, octree or world2d");
}

cull_index_object *cull_read_container(lua_State *L, int at) {
  void *object;
  return cull_to_object(L, at, &object) == CULL_TYPE_WORLD2D ? object : cull_read_index(L, at);
}

static cull_index_object *check_holder(lua_State *L) {
  void *object;
  return cull_to_object(L, 1, &object) == CULL_TYPE_OCCLUSION ? object : cull_read_container(L, 1);
}

static void empty(cull_index_object *object) {
  cull_occlusion_free(&object->occlusion);
  cull_index_clear(&object->index);
  cull_draw_order_free(&object->order, &object->index.memory);
  cull_coherence_free(&object->coherence, &object->index.memory);
}

static void release(lua_State *L, cull_index_object *object) {
  if (object->running_queries) return;
  /* The scratch memory may have grown for this index alone. */
  if (cull_index_count(&object->index)) cull_free_idle_workspaces(cull_state_of(L));
  empty(object);
  cull_handles_free(cull_state_of(L), &object->handles, &object->index.memory);
  cull_memory_close(&object->index.memory);
}

void cull_raise_unavailable(lua_State *L, cull_index_object *object) {
  const char *name = cull_type_of_object(object) == CULL_TYPE_OCCLUSION ? "occlusion" : "index";
  if (object->running_queries && !object->finalized)
    cull_raise(L, "the %s cannot change during a query or walk; make the change afterwards", name);
  /* A finaliser that ran in mid-query left this to be done. */
  release(L, object);
  cull_raise(L, "the %s has been finalised", name);
}

void cull_raise_for_item(lua_State *L, cull_status status) {
  cull_raise_status(L, status, lua_pushfstring(L, "the item (%s)", cull_describe(L, 2)));
}

uint32_t cull_store_item(lua_State *L, cull_index_object *object, cull_change change,
                         const cull_volume *shape, const uint32_t *layers) {
  cull_index *index = cull_index_for_writing(L, object);
  uint32_t id = cull_id_of(L, 1, 2);
  cull_status status;
  if (change == CULL_UPDATE || cull_index_has(index, id)) {
    if (change == CULL_ADD)
      cull_raise(L, "the item (%s) is already in the index; use update", cull_describe(L, 2));
    status = cull_index_update(index, id, shape, layers);
  } else {
    if (!id) id = cull_handle_give(L, &object->handles, &index->memory);
    status = cull_index_add(index, id, shape, layers ? *layers : CULL_DEFAULT_LAYERS);
    if (status && id >= CULL_FIRST_HANDLE) cull_handle_take_back(L, &object->handles, id);
  }
  if (status) cull_raise_for_item(L, status);
  return id;
}

bool cull_drop_item(lua_State *L, cull_index_object *object, uint32_t id) {
  if (!cull_index_remove(&object->index, id)) return false;
  cull_draw_order_remove(&object->order, &object->index.memory, id);
  cull_occlusion_remove(&object->occlusion, id);
  if (id >= CULL_FIRST_HANDLE) cull_handle_take_back(L, &object->handles, id);
  if (cull_index_count(&object->index) == 0) empty(object);
  return true;
}

static int container_remove(lua_State *L) {
  cull_index_object *object = check_holder(L);
  cull_handles *handles = &object->handles;
  lua_settop(L, 2);
  bool has_spare_tables = handles->used == 1 && handles->changed_at.count > FEW_HANDLES;
  if (has_spare_tables) cull_push_handle_tables(L);
  cull_index *index = cull_index_for_writing(L, object);
  bool removed = cull_drop_item(L, object, cull_id_of(L, 1, 2));
  if (has_spare_tables && handles->used == 0) cull_handles_restart(L, 1, handles, &index->memory);
  lua_pushboolean(L, removed);
  return 1;
}

static int container_clear(lua_State *L) {
  cull_index_object *object = check_holder(L);
  bool has_spare_tables = object->handles.changed_at.count > 0;
  if (has_spare_tables) cull_push_handle_tables(L);
  cull_index *index = cull_index_for_writing(L, object);
  empty(object);
  if (has_spare_tables) cull_handles_restart(L, 1, &object->handles, &index->memory);
  return 0;
}

static cull_index *check_readable(lua_State *L) {
  return cull_index_for_reading(L, check_holder(L));
}

static int container_has(lua_State *L) {
  const cull_index *index = check_readable(L);
  lua_pushboolean(L, cull_index_has(index, cull_id_of(L, 1, 2)));
  return 1;
}

static int container_layers(lua_State *L) {
  const cull_index *index = check_readable(L);
  cull_volume shape;
  uint32_t layers;
  return cull_index_get(index, cull_id_of(L, 1, 2), &shape, &layers) ? cull_return_count(L, layers)
                                                                     : cull_return_nil(L);
}

static int container_length(lua_State *L) {
  return cull_return_count(L, cull_index_count(check_readable(L)));
}

static int container_memory(lua_State *L) {
  cull_index_object *object = check_holder(L);
  size_t bytes = sizeof *object + cull_index_for_reading(L, object)->memory.bytes;
  return cull_return_count(L, bytes + (object->occlusion.placements.count
                                           ? cull_occlusion_mesh_bytes(&object->occlusion)
                                           : 0));
}

static int container_tostring(lua_State *L) {
  const cull_index_object *object = check_holder(L);
  lua_pushfstring(L, "cull.%s(%d items)", cull_type_names[cull_type_of_object(object)],
                  (int)cull_index_count(&object->index));
  return 1;
}

static int container_finalize(lua_State *L) {
  cull_index_object *object = check_holder(L);
  object->finalized = true;
  release(L, object);
  return 0;
}

const luaL_Reg cull_container_methods[] = {
    {"remove", container_remove}, {"clear", container_clear},
    {"has", container_has},       {"memory", container_memory},
    {"__len", container_length},  {"__tostring", container_tostring},
    {"__gc", container_finalize}, {NULL, NULL}};
const luaL_Reg cull_layer_methods[] = {{"layers", container_layers}, {NULL, NULL}};
