#include "callback.h"

#include "../arguments/read.h"
#include "../binding/handles.h"
#include "../types/strategy.h"

void cull_callback_prepare(lua_State *L, int functions, cull_callback *callback) {
  cull_check_nesting(L);
  lua_rawgeti(L, CULL_SHARED, CULL_SHARED_BOXES + cull_state_of(L)->nesting);
  cull_shape_object *box = lua_touserdata(L, -1);
  *callback = (cull_callback){
      .L = L, .functions = functions, .box = lua_gettop(L), .box_shape = &box->volume};
}

const cull_strategy *cull_read_strategy(lua_State *L, int at, cull_callback *callback) {
  void *object;
  if (cull_to_object(L, at, &object) != CULL_TYPE_STRATEGY)
    cull_raise_expected(L, at, "strategy", "made by cull.strategy");
  const cull_strategy *strategy = &((cull_strategy_object *)object)->strategy;
  *callback = (cull_callback){.L = L};
  if (memchr(strategy->stages, CULL_STAGE_SCRIPT, strategy->stage_count)) {
    lua_getuservalue(L, at);
    cull_callback_prepare(L, lua_gettop(L), callback);
  }
  return strategy;
}

static void push_box(const cull_callback *callback, const cull_box *box) {
  callback->box_shape->box = *box;
  lua_pushvalue(callback->L, callback->box);
}

/* Pops the answer and gives its position among the choices; or leaves it, and gives -1. */
static int take_choice(cull_callback *callback, const char *const *choices, const char *expected) {
  int choice = cull_find_choice(callback->L, -1, choices);
  if (choice < 0)
    callback->expected = expected;
  else
    lua_pop(callback->L, 1);
  return choice;
}

static cull_ruling run_stage(void *context, int position, const cull_box *box, uint32_t id) {
  static const char *const answers[] = {"outside", "inside", NULL};
  cull_callback *callback = context;
  lua_State *L = callback->L;
  lua_rawgeti(L, callback->functions, position + 1);
  push_box(callback, box);
  if (id)
    cull_push_item(L, callback->items, id);
  else
    lua_pushnil(L);
  if (!cull_call(L, 2, 1)) return CULL_SAYS_STOP;
  if (!lua_toboolean(L, -1)) {
    lua_pop(L, 1);
    return CULL_SAYS_NOTHING;
  }
  int answer = take_choice(callback, answers, "a stage must return \"outside\", \"inside\" or nil");
  return answer < 0 ? CULL_SAYS_STOP : answer ? CULL_SAYS_INSIDE : CULL_SAYS_OUTSIDE;
}

cull_script cull_callback_script(cull_callback *callback) {
  return (cull_script){run_stage, callback};
}

cull_step cull_callback_guide(void *context, const cull_box *box, unsigned depth, uint32_t count) {
  static const char *const steps[] = {"skip", "accept", "descend", NULL};
  cull_callback *callback = context;
  lua_State *L = callback->L;
  lua_pushvalue(L, callback->functions);
  push_box(callback, box);
  lua_pushinteger(L, (lua_Integer)depth);
  lua_pushinteger(L, (lua_Integer)count);
  if (!cull_call(L, 3, 1)) return CULL_STOP;
  int step =
      take_choice(callback, steps, "the callback must return \"skip\", \"accept\" or \"descend\"");
  return step < 0 ? CULL_STOP : (cull_step)step;
}

void cull_callback_raise(const cull_callback *callback) {
  lua_State *L = callback->L;
  if (callback->expected)
    cull_raise(L, "%s, got %s", callback->expected, cull_describe(L, lua_gettop(L)));
  cull_raise_status(L, CULL_ABORTED, NULL);
}
