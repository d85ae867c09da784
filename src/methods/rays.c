#include "rays.h"

#include "../arguments/read.h"
#include "../geometry/screen.h"
#include "../query/nearest.h"
#include "../query/raycast.h"
#include "request.h"

static double read_max_distance(lua_State *L, int at) {
  return lua_isnoneornil(L, at) ? CULL_INFINITY : cull_read_distance(L, at, "max_distance");
}

static uint32_t read_wanted_layers(lua_State *L, int at) {
  return lua_isnoneornil(L, at) ? UINT32_MAX : cull_read_layers(L, at);
}

/* Reads `origin, direction [, max_distance [, layers]]`. */
static cull_ray_query read_ray(lua_State *L, int *at) {
  cull_ray_query query = {.start = 0};
  query.ray.origin = cull_read_vector(L, at, "origin");
  query.ray.direction = cull_read_direction(L, at, "direction");
  query.end = read_max_distance(L, (*at)++);
  query.layers = read_wanted_layers(L, (*at)++);
  return query;
}

/* Its position, or 0 if there is none. */
static int read_hit(lua_State *L, int at) {
  if (lua_isnoneornil(L, at)) return 0;
  if (!lua_istable(L, at)) cull_raise_expected(L, at, "hit", "a table to fill");
  lua_pushliteral(L, "hit");
  if (cull_rawget(L, at) == LUA_TTABLE)
    cull_raise(L, "hit holds options; pass the table to fill by itself");
  lua_pop(L, 1);
  return at;
}

static int return_item(lua_State *L, uint32_t id, double distance) {
  if (!id) return cull_return_nil(L);
  lua_getuservalue(L, 1);
  cull_push_item(L, lua_gettop(L), id);
  lua_pushnumber(L, distance);
  return 2;
}

static void write_hit(lua_State *L, int table, const cull_hit *hit, bool is_flat) {
  static const char *const names[] = {"x", "y", "z", "nx", "ny", "nz"};
  for (int i = 0; i < 6; i++) {
    if (is_flat && i % 3 == 2) continue;
    lua_pushstring(L, names[i]);
    lua_pushnumber(L, i < 3 ? hit->point.at[i] : hit->normal.at[i - 3]);
    lua_rawset(L, table);
  }
  if (is_flat) return;
  lua_pushliteral(L, "triangle");
  if (hit->triangle)
    cull_push_count(L, hit->triangle);
  else
    lua_pushnil(L);
  lua_rawset(L, table);
}

static int return_first_hit(lua_State *L, cull_keyed *keyed, const cull_ray_query *query,
                            int table) {
  cull_hit hit;
  cull_raycast_nearest(cull_index_for_querying(L, keyed), query, table != 0, &hit);
  int results = return_item(L, hit.id, hit.distance);
  if (hit.id && table) write_hit(L, table, &hit, cull_type_of_object(keyed) == CULL_TYPE_WORLD2D);
  return results;
}

int cull_lua_raycast(lua_State *L) {
  cull_keyed *keyed = cull_check_index(L);
  int at = 2;
  cull_ray_query query = read_ray(L, &at);
  return return_first_hit(L, keyed, &query, read_hit(L, at));
}

int cull_lua_raycast_all(lua_State *L) {
  cull_keyed *keyed = cull_check_index(L);
  int at = 2;
  cull_ray_query query = read_ray(L, &at);
  lua_settop(L, at);
  cull_out out =
      cull_read_last_out(L, at, "out", "raycast_all(origin, direction, max_distance, layers, out)");
  cull_check_status(
      L, cull_raycast_all(cull_index_for_querying(L, keyed), &query, cull_workspace_of(L)), NULL);
  return cull_return_out(L, at, cull_write_outs(L, &out, 1, 1, false));
}

int cull_lua_pick(lua_State *L) {
  static const char *const keys[] = {"layers", "hit", NULL};
  cull_keyed *keyed = cull_check_index(L);
  lua_settop(L, 5);
  int options = cull_read_options(L, 5, keys, 0), table = read_hit(L, options + 1);
  cull_ray_query query = {.layers = read_wanted_layers(L, options)};
  const cull_frustum *view = cull_read_view(L, 2);
  query.ray = cull_read_screen_ray(L, view, 3);
  cull_index_for_reading(L, keyed);
  return cull_screen_clip_ray(view, &query.ray, &query.start, &query.end)
             ? return_first_hit(L, keyed, &query, table)
             : cull_return_nil(L);
}

/* Reads `[max_distance [, layers]]` from `at` on. */
static int return_nearest(lua_State *L, cull_keyed *keyed, cull_vec point, int at) {
  double distance = read_max_distance(L, at);
  uint32_t layers = read_wanted_layers(L, at + 1);
  uint32_t id = cull_query_nearest(cull_index_for_querying(L, keyed), point, layers, &distance);
  return return_item(L, id, distance);
}

int cull_lua_nearest(lua_State *L) {
  cull_keyed *keyed = cull_check_index(L);
  int at = 2;
  cull_vec point = cull_read_vector(L, &at, "point");
  return return_nearest(L, keyed, point, at);
}

int cull_lua_flat_raycast(lua_State *L) {
  cull_keyed *keyed = cull_check_self(L, CULL_TYPE_WORLD2D);
  cull_ray_query query = {.ray.origin = cull_read_xy(L, 2, "x", "y")};
  query.ray.direction = cull_read_xy(L, 4, "dx", "dy");
  if (cull_vec_normalize(&query.ray.direction) == 0)
    cull_raise(L, "dx and dy are zero; they must give a direction");
  query.end = read_max_distance(L, 6);
  query.layers = read_wanted_layers(L, 7);
  return return_first_hit(L, keyed, &query, read_hit(L, 8));
}

int cull_lua_flat_nearest(lua_State *L) {
  cull_keyed *keyed = cull_check_self(L, CULL_TYPE_WORLD2D);
  return return_nearest(L, keyed, cull_read_xy(L, 2, "x", "y"), 4);
}
