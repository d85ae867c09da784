#include "request.h"

#include "../arguments/read.h"
#include "../binding/tables.h"
#include "../types/occlusion.h"
#include "../types/strategy.h"

static const cull_volume *volume_at(void *context, int position) {
  cull_request *request = context;
  if (request->only_volume) return request->only_volume;
  return cull_to_volume(request->L, request->volumes_at + position, &request->storage);
}

static bool is_list(lua_State *L, int at) {
  if (!lua_istable(L, at)) return false;
  int first = cull_rawgeti(L, at, 1);
  lua_pop(L, 1);
  if (first != LUA_TNIL) return first != LUA_TNUMBER;
  /* With nothing at 1, it is an empty list or a point with named fields. */
  int top = lua_gettop(L);
  lua_pushnil(L);
  bool empty = !lua_next(L, at) && !lua_getmetatable(L, at);
  lua_settop(L, top);
  return empty;
}

/* A list's volumes go on the stack, where no callback can take them away. */
static void read_volumes(lua_State *L, cull_request *request, int at) {
  request->only_volume = cull_to_volume(L, at, &request->storage);
  if (request->only_volume) return;
  void *object;
  if (cull_to_object(L, at, &object) == CULL_TYPE_SIGHT) {
    if (cull_type_of_object(request->container) != CULL_TYPE_WORLD2D)
      cull_raise(L, "a sight is for a cull.world2d; in 3D, see cull.occlusion");
    request->sight = object;
    request->only_volume = &request->storage;
    return;
  }
  if (!is_list(L, at)) {
    if (!cull_is_indexable(L, at))
      cull_raise_expected(L, at, "volume", "a cull camera, frustum or shape, or a list of them");
    request->only_volume = cull_read_volume(L, &at, "volume", &request->storage);
    return;
  }
  if (lua_rawlen(L, at) > CULL_MAX_VOLUMES)
    cull_raise(L, "a query has a limit of %d volumes", CULL_MAX_VOLUMES);
  int count = (int)lua_rawlen(L, at);
  /* As from a portal that shows nothing. The length of such a list may end at the gap. */
  if (cull_push_stray_key(L, at, (size_t)count))
    cull_raise(L, "the list of volumes has a gap, or does not start at 1; leave out what is nil");
  luaL_checkstack(L, count + LUA_MINSTACK, NULL);
  request->query.volume_count = count;
  request->volumes_at = lua_gettop(L) + 1;
  for (int i = 0; i < count; i++) {
    lua_rawgeti(L, at, i + 1);
    if (!volume_at(request, i))
      cull_raise_expected(
          L, request->volumes_at + i, lua_pushfstring(L, "volume %d", i + 1),
          "a cull camera, frustum or shape (make a cull.frustum from any other camera or matrix)");
  }
}

enum { LAYERS, MAX_DISTANCE, MIN_SIZE, SORT, STRATEGY, STATS, OCCLUSION };
static const char *const keys[] = {"layers",   "max_distance", "min_size",  "sort",
                                   "strategy", "stats",        "occlusion", NULL};
static const char *const orders[] = {"near", "far", NULL};

static bool suits_option(lua_State *L, int key, int at) {
  void *object;
  if (key == SORT) return lua_type(L, at) == LUA_TSTRING;
  if (key == OCCLUSION) return cull_to_object(L, at, &object) == CULL_TYPE_OCCLUSION;
  if (key == STRATEGY) return cull_to_object(L, at, &object) == CULL_TYPE_STRATEGY;
  return lua_type(L, at) == (key == STATS ? LUA_TTABLE : LUA_TNUMBER);
}

/* Whether it has options and nothing else. A list may have fields of its owner's, by any name. */
static bool holds_only_options(lua_State *L, int at) {
  int top = lua_gettop(L), count = 0;
  lua_pushnil(L);
  for (; count >= 0 && lua_next(L, at); lua_pop(L, 1)) {
    int key = cull_find_choice(L, top + 1, keys);
    count = key >= 0 && suits_option(L, key, top + 2) ? count + 1 : -1;
  }
  lua_settop(L, top);
  return count > 0;
}

cull_out cull_read_last_out(lua_State *L, int at, const char *name, const char *usage) {
  cull_out out = cull_read_out(L, at, name);
  if (out.last_length == CULL_NEW_LIST && lua_isnoneornil(L, at + 1) && holds_only_options(L, at))
    cull_raise(L, "%s holds options, and nothing else; write %s", name, usage);
  return out;
}

void cull_end_with_options(lua_State *L, int at, const char *usage) {
  if (lua_istable(L, at + 1) && holds_only_options(L, at + 1))
    cull_raise(L, "the options come one argument too late; write %s", usage);
  lua_settop(L, at);
}

static void read_options(lua_State *L, cull_request *request, int at) {
  cull_query *query = &request->query;
  int options = cull_read_options(L, at, keys, 0);
  if (!lua_isnil(L, options + LAYERS)) query->layers = cull_read_layers(L, options + LAYERS);
  if (!lua_isnil(L, options + MAX_DISTANCE))
    query->max_distance = cull_read_distance(L, options + MAX_DISTANCE, "max_distance");
  if (!lua_isnil(L, options + MIN_SIZE))
    query->min_size = cull_read_share(L, options + MIN_SIZE, "min_size");
  if (!lua_isnil(L, options + SORT))
    query->order =
        cull_read_choice(L, options + SORT, "sort", orders) ? CULL_FAR_FIRST : CULL_NEAR_FIRST;
  if (!lua_isnil(L, options + STRATEGY)) {
    if (request->sight) cull_raise(L, "a strategy does not go with a sight; remove it");
    request->by_strategy.strategy = cull_read_strategy(L, options + STRATEGY, &request->callback);
    request->by_strategy.script = cull_callback_script(&request->callback);
  }
  if (lua_toboolean(L, options + OCCLUSION)) {
    void *object;
    if (cull_to_object(L, options + OCCLUSION, &object) != CULL_TYPE_OCCLUSION)
      cull_raise_expected(L, options + OCCLUSION, "occlusion",
                          "made by cull.occlusion, with occluders placed in it");
    request->occluders = object;
    query->occlusion = &((cull_occlusion_object *)object)->occlusion;
  }
  if (lua_isnil(L, options + STATS)) return;
  if (!lua_istable(L, options + STATS))
    cull_raise_expected(L, options + STATS, "stats", "a table to fill");
  request->stats_at = options + STATS;
  query->stats = &request->stats;
}

void cull_request_begin(lua_State *L, cull_request *request, int index_at,
                        const cull_volume *volume) {
  request->L = L;
  request->index_at = index_at;
  request->container = cull_read_container(L, index_at);
  request->query = cull_query_default();
  request->query.volume_at = volume_at;
  request->query.context = request;
  request->query.volume_count = 1;
  request->only_volume = volume;
  request->occluders = NULL;
  request->sight = NULL;
  request->callback.box = 0;
  request->by_strategy.strategy = NULL;
}

void cull_request_read(lua_State *L, cull_request *request, int index_at, int volume_position,
                       int options_at) {
  cull_request_begin(L, request, index_at, NULL);
  read_volumes(L, request, volume_position);
  if (options_at && !lua_isnil(L, options_at)) read_options(L, request, options_at);
}

void cull_request_run(cull_request *request) {
  lua_State *L = request->L;
  cull_keyed *keyed = &request->container->keyed;
  cull_index *index = cull_index_for_querying(L, keyed);
  if (request->sight) {
    const cull_sight *sight = cull_sight_refresh(L, request->sight);
    cull_volume_set_sphere(
        &request->storage,
        (cull_sphere){cull_vec_make(sight->eye.x, sight->eye.y, 0), sight->range});
    request->query.volume_filters = cull_sight_filters_init(&request->by_sight, sight);
  }
  if (request->by_strategy.strategy) {
    request->by_strategy.coherence = keyed->running_queries ? NULL : &request->container->coherence;
    request->by_strategy.memory = &index->memory;
    request->query.volume_filters = cull_strategy_filters_init(&request->by_strategy);
  }
  if (request->callback.box) {
    lua_getuservalue(L, request->index_at);
    request->callback.items = lua_gettop(L);
  }
  if (request->query.stats) request->stats = (cull_stats){0};
  cull_keyed *occluders = request->occluders ? request->occluders : keyed;
  cull_index_for_querying(L, occluders);
  cull_keyed_lock(keyed), cull_keyed_lock(occluders);
  cull_status status = cull_query_run(index, &request->query, cull_workspace_of(L));
  cull_keyed_unlock(keyed), cull_keyed_unlock(occluders);
  cull_index_for_reading(L, occluders);
  cull_index_for_reading(L, keyed);
  if (status == CULL_ABORTED) cull_callback_raise(&request->callback);
  cull_check_status(L, status, "the volume");
}

/* Not if the buffer may refuse an item, or a callback may use it. */
static bool goes_straight_to_buffer(const cull_request *request, const cull_out *out) {
  return out->buffer && !request->query.order && !request->container->keyed.handles.used &&
         !request->callback.box;
}

size_t cull_request_fill(cull_request *request, cull_out *outs, cull_request_step *between) {
  size_t count = CULL_STALE;
  if (!between && goes_straight_to_buffer(request, outs)) {
    cull_buffer_object *buffer = cull_check_alive(request->L, outs->buffer);
    request->query.destination = &buffer->ids;
    request->query.destination_memory = &buffer->owner.memory;
    cull_request_run(request);
    count = buffer->ids.count;
  }
  for (bool may_call = !request->callback.box; count == CULL_STALE; may_call = false) {
    cull_request_run(request);
    if (between) between(request, outs);
    count =
        cull_write_outs(request->L, outs, request->query.band_count, request->index_at, may_call);
  }
  cull_request_write_stats(request);
  return count;
}

void cull_request_write_stats(const cull_request *request) {
  if (request->query.stats)
    cull_write_stats(request->L, request->stats_at, &request->stats, request->by_strategy.strategy);
}
