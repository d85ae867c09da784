/* raycast, raycast_all and pick. */
#include "../geometry/screen.h"
#include "../query/raycast.h"
#include "read.h"
#include "request.h"

/* Reads `origin, direction [, max_distance [, layers]]`. */
static cull_ray_query read_ray(lua_State *L, int *at) {
  cull_ray_query query = {.end = CULL_INFINITY, .layers = UINT32_MAX};
  query.ray.origin = cull_read_vector(L, at, "origin");
  query.ray.direction = cull_read_direction(L, at, "direction");
  if (!lua_isnoneornil(L, *at)) query.end = cull_read_distance(L, *at, "max_distance");
  if (!lua_isnoneornil(L, *at + 1)) query.layers = cull_read_layers(L, *at + 1);
  *at += 2;
  return query;
}

static int return_nearest(lua_State *L, cull_index_object *object, const cull_ray_query *query) {
  uint32_t id;
  double distance;
  cull_check_status(L,
                    cull_raycast_nearest(cull_index_for_reading(L, object), query,
                                         cull_workspace_of(L), &id, &distance),
                    NULL);
  if (!id) return cull_return_nil(L);
  lua_getuservalue(L, 1);
  cull_push_item(L, lua_gettop(L), id);
  lua_pushnumber(L, distance);
  return 2;
}

static int index_raycast(lua_State *L) {
  cull_index_object *object = cull_read_index(L, 1);
  int at = 2;
  cull_ray_query query = read_ray(L, &at);
  return return_nearest(L, object, &query);
}

static int index_raycast_all(lua_State *L) {
  cull_index_object *object = cull_read_index(L, 1);
  int at = 2;
  cull_ray_query query = read_ray(L, &at);
  lua_settop(L, at);
  cull_out out =
      cull_read_last_out(L, at, "out", "raycast_all(origin, direction, max_distance, layers, out)");
  cull_check_status(
      L, cull_raycast_all(cull_index_for_reading(L, object), &query, cull_workspace_of(L)), NULL);
  return cull_return_out(L, at, cull_write_outs(L, &out, 1, 1, false));
}

static int index_pick(lua_State *L) {
  cull_index_object *object = cull_read_index(L, 1);
  lua_settop(L, 5);
  cull_ray_query query = {.layers = cull_read_layers_option(L, 5)};
  const cull_frustum *view = cull_read_view(L, 2);
  query.ray = cull_read_screen_ray(L, view, 3);
  cull_index_for_reading(L, object);
  return cull_screen_clip_ray(view, &query.ray, &query.start, &query.end)
             ? return_nearest(L, object, &query)
             : cull_return_nil(L);
}

const luaL_Reg cull_ray_methods[] = {{"raycast", index_raycast},
                                     {"raycast_all", index_raycast_all},
                                     {"pick", index_pick},
                                     {NULL, NULL}};
