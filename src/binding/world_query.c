/* A 2D world's queries. */
#include "../query/raycast.h"
#include "read.h"
#include "request.h"

#define USAGE "out and then options last, with nil for a new out"

static void put_in_order(cull_request *request, const cull_out *outs) {
  (void)outs;
  if (!cull_draw_order_sort(&request->object->order, cull_workspace_of(request->L)))
    cull_raise_status(request->L, CULL_NO_MEMORY, NULL);
}

static cull_index_object *begin(lua_State *L, int out_at) {
  cull_index_object *world = cull_check_self(L, CULL_TYPE_WORLD2D);
  cull_end_with_options(L, out_at + 1, USAGE);
  return world;
}

static int answer(lua_State *L, cull_request *request, int out_at) {
  request->query.layers = cull_read_layers_option(L, out_at + 1);
  cull_out out = cull_read_last_out(L, out_at, "out", USAGE);
  return cull_return_out(L, out_at, cull_request_answer(request, &out, put_in_order));
}

static int answer_for(lua_State *L, const cull_volume *volume, int out_at) {
  cull_request request;
  cull_request_begin(L, &request, 1, volume);
  return answer(L, &request, out_at);
}

static cull_vec read_point(lua_State *L, int at, const char *x_name, const char *y_name) {
  double x = cull_read_coordinate(L, at, x_name);
  return cull_vec_make(x, cull_read_coordinate(L, at + 1, y_name), 0);
}

static int world_query(lua_State *L) {
  begin(L, 3);
  cull_request request;
  cull_request_read(L, &request, 1, 2, 0);
  return answer(L, &request, 3);
}

static int world_query_rect(lua_State *L) {
  begin(L, 6);
  return answer_for(L, &(cull_volume){.kind = CULL_BOX, .box = cull_read_rect(L, 2)}, 6);
}

static int world_query_point(lua_State *L) {
  begin(L, 4);
  cull_vec point = read_point(L, 2, "x", "y");
  return answer_for(L, &(cull_volume){.kind = CULL_BOX, .box = {point, point}}, 4);
}

static int world_query_circle(lua_State *L) {
  begin(L, 5);
  cull_vec center = read_point(L, 2, "x", "y");
  return answer_for(
      L,
      &(cull_volume){.kind = CULL_SPHERE, .sphere = {center, cull_read_distance(L, 4, "radius")}},
      5);
}

static int world_query_segment(lua_State *L) {
  cull_index_object *world = begin(L, 6);
  cull_ray_query query = {.ray.origin = read_point(L, 2, "x0", "y0")};
  query.ray.direction = cull_vec_sub(read_point(L, 4, "x1", "y1"), query.ray.origin);
  query.end = cull_vec_normalize(&query.ray.direction);
  if (query.end == 0) query.ray.direction = cull_vec_axis(0);
  query.layers = cull_read_layers_option(L, 7);
  cull_out out = cull_read_last_out(L, 6, "out", USAGE);
  cull_check_status(
      L, cull_raycast_all(cull_index_for_reading(L, world), &query, cull_workspace_of(L)), NULL);
  return cull_return_out(L, 6, cull_write_outs(L, &out, 1, 1, false));
}

const luaL_Reg cull_world_query_methods[] = {{"query", world_query},
                                             {"query_rect", world_query_rect},
                                             {"query_point", world_query_point},
                                             {"query_circle", world_query_circle},
                                             {"query_segment", world_query_segment},
                                             {NULL, NULL}};
