/* Readers of shapes, frusta and cameras. */
#include "../geometry/screen.h"
#include "read.h"

const cull_frustum *cull_read_view(lua_State *L, int at) {
  cull_volume storage;
  const cull_volume *volume = cull_to_volume(L, at, &storage);
  if (volume && volume->kind == CULL_FRUSTUM) return volume->frustum;
  if (at == 1) cull_raise_bad_self(L, "frustum or camera");
  cull_raise_expected(
      L, at, "view",
      "a cull camera or frustum (make a cull.frustum from any other camera or matrix)");
}

double cull_read_screen_share(lua_State *L, int at, const char *name) {
  return cull_read_between(L, at, name, -16, 16,
                           "a share of the screen, 0 to 1 across it (divide pixels by its size)");
}

cull_ray cull_read_screen_ray(lua_State *L, const cull_frustum *view, int at) {
  double x = cull_read_screen_share(L, at, "x"), y = cull_read_screen_share(L, at + 1, "y");
  cull_ray ray;
  cull_check_status(L, cull_screen_ray(view, x, y, &ray), "the view");
  return ray;
}

cull_volume cull_read_local_shape(lua_State *L, int *at) {
  cull_volume storage, local;
  if (!cull_volume_as_model(cull_read_volume(L, at, "shape", &storage), &local))
    cull_raise(L, "shape must be finite to be placed; add an endless one");
  return local;
}

cull_box cull_read_rect(lua_State *L, int at) {
  double numbers[4];
  for (int i = 0; i < 4; i++)
    numbers[i] = lua_type(L, at + i) == LUA_TNUMBER ? lua_tonumber(L, at + i) : (double)NAN;
  cull_box box;
  cull_status status =
      cull_box_from_rect_checked(numbers[0], numbers[1], numbers[2], numbers[3], &box);
  if (!status) return box;
  /* These name the argument, if one is wrong by itself. */
  cull_read_coordinate(L, at, "x"), cull_read_coordinate(L, at + 1, "y");
  cull_read_distance(L, at + 2, "w"), cull_read_distance(L, at + 3, "h");
  cull_raise_status(L, status, "the box");
}

cull_volume cull_read_own_shape(lua_State *L) {
  cull_volume storage;
  const cull_volume *shape = cull_to_volume(L, 1, &storage);
  if (!shape || shape->kind == CULL_FRUSTUM) cull_raise_bad_self(L, "shape");
  return *shape;
}
