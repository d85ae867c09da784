#include "volume.h"

#include "../arguments/read.h"
#include "../geometry/classify.h"
#include "callback.h"

static const cull_volume *check_volume(lua_State *L, cull_volume *storage) {
  const cull_volume *volume = cull_to_volume(L, 1, storage);
  if (!volume) cull_raise_bad_self(L, "shape, frustum or camera");
  return volume;
}

/* Works on copies, since a Lua stage may change either volume. */
static cull_verdict classify_by_strategy(lua_State *L, const cull_volume *volume,
                                         const cull_volume *target, int at) {
  cull_volume copies[2] = {*volume, *target};
  cull_frustum frusta[2];
  for (int i = 0; i < 2; i++) {
    if (copies[i].kind != CULL_FRUSTUM) continue;
    cull_frustum_copy(copies[i].frustum, &frusta[i]);
    copies[i].frustum = &frusta[i];
  }
  cull_callback callback;
  const cull_strategy *strategy = cull_read_strategy(L, at, &callback);
  cull_ruling answer = cull_strategy_classify(strategy, cull_callback_script(&callback),
                                              cull_state_of(L)->kernel, &copies[0], &copies[1]);
  if (answer == CULL_SAYS_STOP) cull_callback_raise(&callback);
  if (answer == CULL_SAYS_OUTSIDE) return CULL_OUTSIDE;
  return answer == CULL_SAYS_INSIDE ? CULL_INSIDE : CULL_INTERSECT;
}

CULL_INLINE cull_verdict judge(lua_State *L, bool outside_or_not) {
  cull_volume volume_storage, target_storage;
  const cull_volume *volume = check_volume(L, &volume_storage);
  int at = 2;
  const cull_volume *target = cull_read_volume(L, &at, "target", &target_storage);
  if (!lua_isnoneornil(L, at)) return classify_by_strategy(L, volume, target, at);
  if (outside_or_not) return cull_volume_intersects(volume, target) ? CULL_INTERSECT : CULL_OUTSIDE;
  return cull_volume_classify(volume, target);
}

int cull_lua_classify(lua_State *L) {
  lua_rawgeti(L, CULL_SHARED, CULL_SHARED_VERDICTS + (int)judge(L, false));
  return 1;
}

int cull_lua_intersects(lua_State *L) {
  lua_pushboolean(L, judge(L, true) != CULL_OUTSIDE);
  return 1;
}

int cull_lua_contains(lua_State *L) {
  lua_pushboolean(L, judge(L, false) == CULL_INSIDE);
  return 1;
}

int cull_lua_bounding_box(lua_State *L) {
  cull_volume storage, result;
  cull_volume_set_box(&result, cull_volume_bounding_box(check_volume(L, &storage)));
  return cull_return_shape(L, 2, &result);
}

int cull_lua_bounding_sphere(lua_State *L) {
  cull_volume storage, result;
  cull_volume_set_sphere(&result, cull_volume_bounding_sphere(check_volume(L, &storage)));
  return cull_return_shape(L, 2, &result);
}
