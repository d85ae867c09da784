/* cull.tracker. It keeps a snapshot of the ids in view, so a frame's work in Lua tables grows with
 * what changed. It also keeps the item behind each of those handles, since by the next update the
 * handle may be free, or stand for another item, or the index may be another. */
#include "../arguments/read.h"
#include "../binding/tables.h"
#include "../methods/request.h"
#include "../query/id_set.h"
#include "../query/sightings.h"

typedef struct {
  cull_owner owner;
  cull_snapshot in_view, next;
  size_t count;
  cull_id_set members; /* of `in_view`, made when `has` first asks */
  bool has_members;
  /* When handles have changed hands: those of `next`, and the items that stayed in view under a new
   * one. */
  cull_id_set after, renumbered;
  cull_array gained, lost, scratch;
  cull_handle_time last_time;
  size_t seen_length;
} tracker_object;

/* The tables in the user value. SEEN holds items by handle, and LAST_INDEX is weak. */
enum { ENTERED = 1, LEFT, SEEN, LAST_INDEX };
enum { INDEX_AT = 2 };

typedef struct {
  lua_State *L;
  tracker_object *tracker;
  const cull_handles *handles;
  int tables, items; /* stack positions */
} tracker_call;

static int new_tracker(lua_State *L) {
  cull_read_end(L, 1);
  lua_createtable(L, LAST_INDEX, 0);
  for (int i = ENTERED; i <= SEEN; i++) {
    lua_newtable(L);
    lua_rawseti(L, -2, i);
  }
  cull_push_weak_table(L);
  lua_rawseti(L, -2, LAST_INDEX);
  cull_push_owner(L, CULL_TYPE_TRACKER, sizeof(tracker_object));
  lua_insert(L, -2);
  lua_setuservalue(L, -2);
  return 1;
}

static tracker_object *check_tracker(lua_State *L) {
  return cull_check_alive(L, cull_check_self(L, CULL_TYPE_TRACKER));
}

/* Returns the position that the tables' numbers count from. */
static int push_tables(lua_State *L) {
  luaL_checkstack(L, LUA_MINSTACK, NULL);
  lua_getuservalue(L, 1);
  int tables = lua_gettop(L);
  for (int i = ENTERED; i <= LAST_INDEX; i++) lua_rawgeti(L, tables, i);
  return tables;
}

static void check_memory(lua_State *L, bool had_enough) {
  if (!had_enough) cull_raise_status(L, CULL_NO_MEMORY, NULL);
}

static void append_id(const tracker_call *update, cull_array *ids, uint32_t id) {
  check_memory(update->L, cull_array_reserve(&update->tracker->owner.memory, ids, 1, sizeof id));
  ((uint32_t *)ids->at)[ids->count++] = id;
}

/* Leaves the same ids in `scratch`. */
static void fill_set(lua_State *L, tracker_object *tracker, cull_id_set *set,
                     const cull_snapshot *snapshot) {
  cull_memory *memory = &tracker->owner.memory;
  check_memory(L, cull_snapshot_list(snapshot, memory, &tracker->scratch) &&
                      cull_id_set_fill(set, memory, cull_workspace_of(L), &tracker->scratch));
}

static const cull_id_set *members_of(lua_State *L, tracker_object *tracker) {
  if (!tracker->has_members) fill_set(L, tracker, &tracker->members, &tracker->in_view);
  tracker->has_members = true;
  return &tracker->members;
}

/* A handle that is in view both times, but has changed hands, counts as lost and gained. */
static void add_changed_handles(const tracker_call *update) {
  tracker_object *tracker = update->tracker;
  const cull_id_set *before = members_of(update->L, tracker);
  fill_set(update->L, tracker, &tracker->after, &tracker->next);
  for (size_t i = 0; i < tracker->scratch.count; i++) {
    uint32_t id = ((const uint32_t *)tracker->scratch.at)[i];
    if (cull_id_is_unchanged(update->handles, tracker->last_time, id) ||
        !cull_id_set_has(before, id))
      continue;
    append_id(update, &tracker->gained, id);
    append_id(update, &tracker->lost, id);
  }
}

static void list_left(const tracker_call *update, cull_workspace *workspace) {
  lua_State *L = update->L;
  tracker_object *tracker = update->tracker;
  size_t count = 0, last_length = cull_last_length(L, update->tables + LEFT);
  tracker->scratch.count = 0;
  for (size_t i = 0; i < tracker->lost.count; i++) {
    uint32_t id = ((const uint32_t *)tracker->lost.at)[i];
    cull_push_item(L, update->tables + SEEN, id);
    uint32_t new_id = cull_id_is_unchanged(update->handles, tracker->last_time, id)
                          ? 0
                          : cull_id_of(L, INDEX_AT, lua_gettop(L));
    if (new_id && cull_id_set_has(&tracker->after, new_id)) {
      lua_pop(L, 1);
      append_id(update, &tracker->scratch, new_id);
    } else {
      count++;
      cull_rawseti(L, update->tables + LEFT, count);
    }
  }
  cull_end_list(L, update->tables + LEFT, count, last_length);
  check_memory(L, cull_id_set_fill(&tracker->renumbered, &tracker->owner.memory, workspace,
                                   &tracker->scratch));
}

static void list_entered(const tracker_call *update) {
  lua_State *L = update->L;
  const tracker_object *tracker = update->tracker;
  size_t count = 0, last_length = cull_last_length(L, update->tables + ENTERED);
  for (size_t i = 0; i < tracker->gained.count; i++) {
    uint32_t id = ((const uint32_t *)tracker->gained.at)[i];
    if (cull_id_set_has(&tracker->renumbered, id)) continue;
    cull_push_item(L, update->items, id);
    count++;
    cull_rawseti(L, update->tables + ENTERED, count);
  }
  cull_end_list(L, update->tables + ENTERED, count, last_length);
}

/* For when every handle stands for what it did. False if a finaliser came between. */
static bool list_plainly(const tracker_call *update, bool may_call) {
  lua_State *L = update->L;
  const tracker_object *tracker = update->tracker;
  cull_out left = {update->tables + LEFT, NULL, cull_last_length(L, update->tables + LEFT)};
  cull_out entered = {update->tables + ENTERED, NULL,
                      cull_last_length(L, update->tables + ENTERED)};
  return cull_write_table(L, &left, update->tables + SEEN, &tracker->lost, may_call) &&
         cull_write_table(L, &entered, update->items, &tracker->gained, may_call);
}

/* What can fail comes first, so a failed update is as if it never ran. */
static void commit(const tracker_call *update) {
  lua_State *L = update->L;
  tracker_object *tracker = update->tracker;
  for (; tracker->seen_length < update->handles->changed_at.count; tracker->seen_length++) {
    lua_pushboolean(L, false);
    cull_rawseti(L, update->tables + SEEN, tracker->seen_length + 1);
  }
  lua_pushvalue(L, INDEX_AT);
  lua_rawseti(L, update->tables + LAST_INDEX, 1);
  for (size_t i = 0; i < tracker->lost.count; i++) {
    uint32_t id = ((const uint32_t *)tracker->lost.at)[i];
    if (id < CULL_FIRST_HANDLE) continue;
    lua_pushboolean(L, false);
    cull_rawseti(L, update->tables + SEEN, id - CULL_FIRST_HANDLE);
  }
  if (update->handles->used)
    cull_copy_items(L, update->items, tracker->gained.at, tracker->gained.count,
                    update->tables + SEEN, true);
  tracker->count += tracker->gained.count - tracker->lost.count;
  tracker->has_members = false;
  cull_snapshot last = tracker->in_view;
  tracker->in_view = tracker->next;
  tracker->next = last;
  tracker->last_time = update->handles->now;
}

/* False if a finaliser came between, which takes `may_call`. */
static bool try_update(cull_request *request, int tables, bool may_call) {
  lua_State *L = request->L;
  cull_request_run(request);
  lua_getuservalue(L, INDEX_AT);
  tracker_object *tracker = check_tracker(L);
  tracker_call update = {L, tracker, &request->container->keyed.handles, tables, lua_gettop(L)};
  check_memory(L, cull_snapshot_advance(&tracker->in_view, &tracker->next, cull_workspace_of(L),
                                        &tracker->owner.memory, &tracker->gained, &tracker->lost));
  if (update.handles->used && cull_handles_lost_any(update.handles, tracker->last_time)) {
    add_changed_handles(&update);
    list_left(&update, cull_workspace_of(L));
    list_entered(&update);
  } else if (!list_plainly(&update, may_call)) {
    return false;
  }
  commit(&update);
  return true;
}

static int tracker_update(lua_State *L) {
  check_tracker(L);
  cull_end_with_options(L, 4, "update(index, volume, options); a tracker takes no out");
  cull_request request;
  cull_request_read(L, &request, INDEX_AT, 3, 4);
  if (request.query.order) cull_raise(L, "sort does not apply to a tracker; remove it");
  int tables = push_tables(L);
  request.query.gives_sightings = true;
  if (!try_update(&request, tables, !request.callback.box)) try_update(&request, tables, false);
  cull_request_write_stats(&request);
  lua_settop(L, tables + LEFT);
  return 2;
}

/* Looks for argument 2 behind the handles that have changed since. `handles` may be NULL. */
static bool was_seen_under_old_handle(lua_State *L, tracker_object *tracker, int seen,
                                      const cull_handles *handles) {
  check_memory(L, cull_snapshot_list(&tracker->in_view, &tracker->owner.memory, &tracker->scratch));
  for (size_t i = 0; i < tracker->scratch.count; i++) {
    uint32_t id = ((const uint32_t *)tracker->scratch.at)[i];
    if (handles && cull_id_is_unchanged(handles, tracker->last_time, id)) continue;
    cull_push_item(L, seen, id);
    if (lua_rawequal(L, 2, -1)) return true;
    lua_pop(L, 1);
  }
  return false;
}

static bool was_seen(lua_State *L) {
  int tables = push_tables(L);
  tracker_object *tracker = check_tracker(L);
  lua_rawgeti(L, tables + LAST_INDEX, 1);
  const cull_keyed *object = lua_touserdata(L, -1);
  if (!object || object->finalized)
    return was_seen_under_old_handle(L, tracker, tables + SEEN, NULL);
  uint32_t id = cull_id_of(L, lua_gettop(L), 2);
  if (id && cull_id_is_unchanged(&object->handles, tracker->last_time, id))
    return cull_id_set_has(members_of(L, tracker), id);
  return cull_handles_lost_any(&object->handles, tracker->last_time) &&
         was_seen_under_old_handle(L, tracker, tables + SEEN, &object->handles);
}

static int tracker_has(lua_State *L) {
  tracker_object *tracker = check_tracker(L);
  cull_check_key(L, 2, "item");
  uint32_t id = cull_integer_id(L, 2);
  lua_pushboolean(L, id ? cull_id_set_has(members_of(L, tracker), id) : was_seen(L));
  return 1;
}

static int tracker_tostring(lua_State *L) {
  const tracker_object *tracker = cull_check_self(L, CULL_TYPE_TRACKER);
  lua_pushfstring(L, "cull.tracker(%d items in view)", (int)tracker->count);
  return 1;
}

static int tracker_finalize(lua_State *L) {
  tracker_object *tracker = cull_check_self(L, CULL_TYPE_TRACKER);
  cull_id_set *sets[] = {&tracker->members, &tracker->after, &tracker->renumbered};
  cull_array *arrays[] = {&tracker->gained, &tracker->lost, &tracker->scratch};
  for (int i = 0; i < 3; i++) {
    cull_id_set_free(sets[i], &tracker->owner.memory);
    cull_array_free(&tracker->owner.memory, arrays[i]);
  }
  cull_snapshot_free(&tracker->in_view, &tracker->owner.memory);
  cull_snapshot_free(&tracker->next, &tracker->owner.memory);
  tracker->count = 0;
  /* The filler may be reading its arrays. */
  cull_state_of(L)->ticket = 0;
  cull_close_owner(&tracker->owner);
  return 0;
}

static const luaL_Reg functions[] = {
    {"tracker", new_tracker},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    {"update", tracker_update}, {"has", tracker_has}, {"__tostring", tracker_tostring},
    {"__gc", tracker_finalize}, {NULL, NULL},
};

const cull_class cull_tracker_class = {functions, methods};
