/* cull.lods, and query_lods. */
#include "lods.h"

#include "../arguments/read.h"
#include "../methods/request.h"
#include "../query/id_set.h"

#define USAGE "query_lods(camera, distances, outs, options), with nil for new outs"

typedef struct {
  cull_owner owner;
  cull_band_rule rule;
  cull_handle_time last_time;
  cull_id_set last_members[CULL_MAX_BANDS]; /* kept only with hysteresis */
} lods_object;

/* What the core's questions about the last frame are answered from. */
typedef struct {
  lods_object *lods;
  const cull_handles *handles;
} last_frame;

static void read_limits(lua_State *L, int at, const char *advice, cull_band_rule *rule) {
  const char *name = rule->by_size ? "sizes" : "distances";
  size_t count = lua_istable(L, at) ? (size_t)lua_rawlen(L, at) : 0;
  if (count == 0 || count >= CULL_MAX_BANDS)
    cull_raise(L, "%s must be a list of 1 to %d numbers, got %s%s", name, CULL_MAX_BANDS - 1,
               cull_describe(L, at), advice);
  rule->limit_count = (int)count;
  double *limits = rule->limits;
  for (int i = 0; i < rule->limit_count; i++) {
    lua_rawgeti(L, at, i + 1);
    limits[i] = rule->by_size ? cull_read_share(L, lua_gettop(L), "each of sizes")
                              : cull_read_distance(L, lua_gettop(L), "each of distances");
    if (i > 0 && (rule->by_size ? limits[i] >= limits[i - 1] : limits[i] <= limits[i - 1]))
      cull_raise(L, "%s must %s, but %s[%d] does not", name, rule->by_size ? "fall" : "rise", name,
                 i + 1);
    lua_pop(L, 1);
  }
}

static int new_lods(lua_State *L) {
  enum { DISTANCES, SIZES, HYSTERESIS };
  static const char *const keys[] = {"distances", "sizes", "hysteresis", NULL};
  int at = cull_read_options(L, 1, keys, 0);
  cull_band_rule rule = {.by_size = !lua_isnil(L, at + SIZES)};
  if (rule.by_size != lua_isnil(L, at + DISTANCES)) cull_raise(L, "give either distances or sizes");
  read_limits(L, at + (rule.by_size ? SIZES : DISTANCES), "", &rule);
  if (!lua_isnil(L, at + HYSTERESIS))
    rule.hysteresis = cull_read_between(L, at + HYSTERESIS, "hysteresis", 0, 1 - DBL_EPSILON,
                                        "a share of each limit, from 0 to below 1");
  ((lods_object *)cull_push_owner(L, CULL_TYPE_LODS, sizeof(lods_object)))->rule = rule;
  return 1;
}

static int lods_tostring(lua_State *L) {
  const cull_band_rule *rule = &((lods_object *)cull_check_self(L, CULL_TYPE_LODS))->rule;
  lua_pushfstring(L, "cull.lods(%d %s, hysteresis %f)", rule->limit_count,
                  rule->by_size ? "sizes" : "distances", rule->hysteresis);
  return 1;
}

static void forget(lods_object *lods, int first_band) {
  for (int band = first_band; band <= lods->rule.limit_count; band++)
    cull_id_set_free(&lods->last_members[band], &lods->owner.memory);
}

static int lods_finalize(lua_State *L) {
  lods_object *lods = cull_check_self(L, CULL_TYPE_LODS);
  forget(lods, 0);
  cull_close_owner(&lods->owner);
  return 0;
}

static bool is_unchanged(const void *context, uint32_t id) {
  const last_frame *last = context;
  return cull_id_is_unchanged(last->handles, last->lods->last_time, id);
}

static void remember_bands(cull_request *request, const cull_out *outs) {
  const last_frame *last = request->query.last_bands.context;
  if (!last) return;
  lua_State *L = request->L;
  lods_object *lods = cull_check_alive(L, last->lods);
  cull_workspace *workspace = cull_workspace_of(L);
  int count = request->query.band_count;
  for (int band = 0; band < count; band++)
    cull_reserve_out(L, &outs[band], &request->container->keyed,
                     cull_query_result(workspace, band));
  for (int band = 0; band < count; band++) {
    if (cull_id_set_fill(&lods->last_members[band], &lods->owner.memory, workspace,
                         cull_query_result(workspace, band)))
      continue;
    forget(lods, 0);
    cull_raise_status(L, CULL_NO_MEMORY, NULL);
  }
  forget(lods, count);
  lods->last_time = last->handles->now;
}

/* Reads the list in argument 4, and returns how many bands it asks for. */
static int read_outs(lua_State *L, int limit_count, cull_out *outs) {
  if (!lua_isnil(L, 4) && !lua_istable(L, 4))
    cull_raise_expected(L, 4, "outs", "a list of tables or buffers");
  cull_read_last_out(L, 4, "outs", USAGE);
  size_t given = (size_t)lua_rawlen(L, 4);
  int count = limit_count + (given == (size_t)limit_count + 1);
  if (given != 0 && given != (size_t)count)
    cull_raise(L, "outs must hold %d outs, or %d to catch the rest, got %s", count, count + 1,
               cull_describe(L, 4));
  luaL_checkstack(L, count + LUA_MINSTACK, NULL);
  for (int band = 0; band < count; band++) {
    lua_rawgeti(L, 4, band + 1);
    outs[band] = cull_read_out(L, lua_gettop(L), "each of outs");
    for (int earlier = 0; earlier < band; earlier++)
      if (lua_rawequal(L, outs[earlier].at, outs[band].at))
        cull_raise(L, "outs[%d] is outs[%d] again; give each band its own", band + 1, earlier + 1);
  }
  return count;
}

int cull_lua_query_lods(lua_State *L) {
  cull_end_with_options(L, 5, USAGE);
  cull_request request;
  cull_request_read(L, &request, 1, 2, 5);
  cull_query *query = &request.query;
  cull_band_rule listed;
  void *object;
  last_frame last = {NULL, &request.container->keyed.handles};
  if (cull_to_object(L, 3, &object) == CULL_TYPE_LODS) {
    last.lods = cull_check_alive(L, object);
    query->band_rule = &last.lods->rule;
    if (last.lods->rule.hysteresis > 0)
      query->last_bands = (cull_last_bands){last.lods->last_members, is_unchanged, &last};
  } else {
    listed.by_size = false;
    listed.hysteresis = 0;
    read_limits(L, 3, "; for sizes or hysteresis, pass a cull.lods", &listed);
    query->band_rule = &listed;
  }
  cull_out outs[CULL_MAX_BANDS];
  query->band_count = read_outs(L, query->band_rule->limit_count, outs);
  size_t total = cull_request_fill(&request, outs, remember_bands);
  for (int band = 0; band < query->band_count; band++) {
    lua_pushvalue(L, outs[band].at);
    lua_rawseti(L, 4, band + 1);
  }
  return cull_return_out(L, 4, total);
}

static const luaL_Reg functions[] = {
    {"lods", new_lods},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    {"__tostring", lods_tostring},
    {"__gc", lods_finalize},
    {NULL, NULL},
};

const cull_class cull_lods_class = {functions, methods};
