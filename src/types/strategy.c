/* cull.strategy. */
#include "strategy.h"

#include "../arguments/read.h"
#include "../binding/tables.h"

/* In the order of cull_stage. */
static const char *const stage_names[] = {
    "eye_inside",  "bounding_sphere", "bounding_cone",   "bounding_box", "sphere", "radar",
    "box_corners", "box_pn",          "frustum_corners", "exact",        NULL};
static const char *const switch_names[] = {"inherit_inside", "plane_masks", "plane_coherence",
                                           "motion_coherence", NULL};

static const char *name_of(unsigned stage) {
  return stage == CULL_STAGE_SCRIPT ? "function" : stage_names[stage];
}

static int new_strategy(lua_State *L) {
  if (!lua_istable(L, 1))
    cull_raise_expected(L, 1, "the strategy", "a table of stages and switches");
  if (lua_rawlen(L, 1) > CULL_MAX_STAGES)
    cull_raise(L, "a strategy has a limit of %d stages", CULL_MAX_STAGES);
  cull_strategy strategy = {.stage_count = (uint8_t)lua_rawlen(L, 1), .inherit_inside = true};
  int options = cull_read_options(L, 1, switch_names, strategy.stage_count);
  bool *switches[] = {&strategy.inherit_inside, &strategy.plane_masks, &strategy.plane_coherence,
                      &strategy.motion_coherence};
  for (int i = 0; switch_names[i]; i++)
    if (!lua_isnil(L, options + i))
      *switches[i] = cull_read_boolean(L, options + i, switch_names[i]);

  lua_newtable(L);
  int functions = lua_gettop(L);
  for (int i = 0; i < strategy.stage_count; i++) {
    int stage = CULL_STAGE_SCRIPT;
    if (cull_rawgeti(L, 1, i + 1) != LUA_TFUNCTION)
      stage = cull_find_choice(L, functions + 1, stage_names);
    if (stage < 0)
      cull_read_choice(L, functions + 1, lua_pushfstring(L, "stage %d, if not a function,", i + 1),
                       stage_names);
    strategy.stages[i] = (uint8_t)stage;
    lua_rawseti(L, functions, i + 1);
  }
  ((cull_strategy_object *)cull_push_object(L, CULL_TYPE_STRATEGY, sizeof(cull_strategy_object)))
      ->strategy = strategy;
  lua_pushvalue(L, functions);
  lua_setuservalue(L, -2);
  return 1;
}

static void add_word(luaL_Buffer *text, int *words, const char *word) {
  if ((*words)++) luaL_addstring(text, ", ");
  luaL_addstring(text, word);
}

static int strategy_tostring(lua_State *L) {
  const cull_strategy *strategy =
      &((cull_strategy_object *)cull_check_self(L, CULL_TYPE_STRATEGY))->strategy;
  luaL_Buffer text;
  luaL_buffinit(L, &text);
  luaL_addstring(&text, "cull.strategy{");
  int words = 0;
  for (int i = 0; i < strategy->stage_count; i++)
    add_word(&text, &words, name_of(strategy->stages[i]));
  if (!strategy->inherit_inside) add_word(&text, &words, "inherit_inside = false");
  if (strategy->plane_masks) add_word(&text, &words, "plane_masks = true");
  if (strategy->plane_coherence) add_word(&text, &words, "plane_coherence = true");
  if (strategy->motion_coherence) add_word(&text, &words, "motion_coherence = true");
  luaL_addstring(&text, "}");
  luaL_pushresult(&text);
  return 1;
}

/* Raw, like every write to a caller's table, so that no metamethod runs. */
static void set_count(lua_State *L, int table, const char *key, uint64_t count) {
  lua_pushstring(L, key);
  cull_push_count(L, count);
  lua_rawset(L, table);
}

/* Replaces the key on top by the table at that key, which is made if need be. */
static int open_table(lua_State *L, int table) {
  lua_pushvalue(L, -1);
  lua_rawget(L, table);
  if (!lua_istable(L, -1)) {
    lua_pop(L, 1);
    lua_newtable(L);
    lua_pushvalue(L, -2);
    lua_pushvalue(L, -2);
    lua_rawset(L, table);
  }
  lua_remove(L, -2);
  return lua_gettop(L);
}

void cull_write_stats(lua_State *L, int at, const cull_stats *stats,
                      const cull_strategy *strategy) {
  set_count(L, at, "nodes", stats->nodes);
  set_count(L, at, "blocks", stats->blocks);
  set_count(L, at, "items", stats->items);
  set_count(L, at, "plane_tests", stats->plane_tests);
  set_count(L, at, "occluded", stats->occluded);
  set_count(L, at, "polygons", stats->polygons);
  lua_pushliteral(L, "stages");
  int stages = open_table(L, at), count = strategy ? strategy->stage_count : 0;
  for (int i = 0; i < count; i++) {
    lua_pushinteger(L, i + 1);
    int row = open_table(L, stages);
    lua_pushliteral(L, "name");
    lua_pushstring(L, name_of(strategy->stages[i]));
    lua_rawset(L, row);
    set_count(L, row, "tested", stats->stages[i].tested);
    set_count(L, row, "outside", stats->stages[i].outside);
    set_count(L, row, "inside", stats->stages[i].inside);
    lua_pop(L, 1);
  }
  cull_truncate(L, stages, (size_t)count);
  lua_pop(L, 1);
}

static const luaL_Reg functions[] = {
    {"strategy", new_strategy},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    {"__tostring", strategy_tostring},
    {NULL, NULL},
};

const cull_class cull_strategy_class = {functions, methods};
