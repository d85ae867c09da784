/* The methods that frusta and cameras share. */
#include "../geometry/corners.h"
#include "../geometry/derived.h"
#include "../geometry/screen.h"
#include "read.h"
#include "tables.h"

const cull_frustum *cull_read_view(lua_State *L, int at) {
  cull_volume storage;
  const cull_volume *volume = cull_to_volume(L, at, &storage);
  if (volume && volume->kind == CULL_FRUSTUM) return volume->frustum;
  if (at == 1) cull_raise_bad_self(L, "frustum or camera");
  cull_raise_expected(
      L, at, "view",
      "a cull camera or frustum (make a cull.frustum from any other camera or matrix)");
}

static int view_planes(lua_State *L) {
  const cull_frustum *frustum = cull_read_view(L, 1);
  double numbers[CULL_MAX_PLANES * 4], *next = numbers;
  for (int i = 0; i < frustum->plane_count; i++) {
    cull_plane plane = cull_frustum_world_plane(frustum, i);
    for (int axis = 0; axis < 3; axis++) *next++ = plane.normal.at[axis];
    *next++ = plane.offset;
  }
  return cull_return_rows(L, 2, numbers, frustum->plane_count, 4);
}

static int view_corners(lua_State *L) {
  cull_hull hull;
  cull_frustum_corners(cull_read_view(L, 1), &hull);
  return cull_return_rows(L, 2, (const double *)hull.points, hull.point_count, 3);
}

static int view_edges(lua_State *L) {
  const cull_frustum *frustum = cull_read_view(L, 1);
  double reach = lua_isnoneornil(L, 2)
                     ? 1000
                     : cull_read_between(L, 2, "reach", 0, CULL_MAX_COORDINATE, "a finite length");
  cull_vec ends[CULL_MAX_EDGES][2];
  int count = cull_frustum_edges(frustum, reach, ends);
  return cull_return_rows(L, 3, (const double *)ends, count, 6);
}

static int view_bounding_cone(lua_State *L) {
  cull_volume cone = {.kind = CULL_CONE, .cone = cull_frustum_bounding_cone(cull_read_view(L, 1))};
  return cull_return_shape(L, 2, &cone);
}

static int return_pulled(lua_State *L, const cull_matrix *model, const char *name) {
  cull_frustum local;
  cull_check_status(L, cull_frustum_to_local(cull_read_view(L, 1), model, &local), name);
  return cull_return_frustum(L, 4, &local);
}

static int view_to_local(lua_State *L) {
  cull_read_view(L, 1);
  cull_matrix model = cull_read_affine(L, 2, "model", cull_read_layout(L, 3));
  return return_pulled(L, &model, "model");
}

static int view_transformed(lua_State *L) {
  cull_read_view(L, 1);
  cull_matrix matrix = cull_read_affine(L, 2, "matrix", cull_read_layout(L, 3)), inverse;
  if (!cull_matrix_invert(&matrix, &inverse)) cull_raise_status(L, CULL_SINGULAR, "matrix");
  return return_pulled(L, &inverse, "matrix");
}

static int view_portal(lua_State *L) {
  const cull_frustum *frustum = cull_read_view(L, 1);
  cull_points points = cull_read_points(L, 2, 3, CULL_MAX_PLANES);
  cull_vec polygon[CULL_MAX_PLANES];
  for (size_t i = 0; i < points.count; i++) polygon[i] = cull_read_point(L, &points, i);
  cull_frustum result;
  cull_status status = cull_frustum_portal(frustum, polygon, (int)points.count, &result);
  if (status == CULL_EMPTY_VOLUME) {
    lua_pushnil(L);
    return 1;
  }
  cull_check_status(L, status, status == CULL_BAD_POLYGON ? "points" : "the frustum");
  return cull_return_frustum(L, 3, &result);
}

static int view_shadow_casters(lua_State *L) {
  const cull_frustum *frustum = cull_read_view(L, 1);
  int at = 2;
  cull_vec light = cull_read_direction(L, &at, "light_direction");
  cull_frustum result;
  cull_check_status(L, cull_frustum_shadow_casters(frustum, light, &result), "the result");
  return cull_return_frustum(L, at, &result);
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

static int view_ray(lua_State *L) {
  cull_ray ray = cull_read_screen_ray(L, cull_read_view(L, 1), 2);
  cull_return_vector(L, ray.origin);
  return 3 + cull_return_vector(L, ray.direction);
}

/* For the debug drawing: where a point lands on the screen; false behind the eye, nil without a
 * screen. */
static int project(lua_State *L) {
  int at = 2;
  cull_vec point = cull_read_bound(L, &at, "point");
  const cull_frustum *view = cull_read_view(L, 1);
  if (!view->has_screen) return cull_return_nil(L);
  if (cull_screen_project(view, point, &point)) return cull_return_vector(L, point);
  lua_pushboolean(L, false);
  return 1;
}

const luaL_Reg cull_view_functions[] = {{"project", project}, {NULL, NULL}};
const luaL_Reg cull_view_methods[] = {{"planes", view_planes},
                                      {"corners", view_corners},
                                      {"edges", view_edges},
                                      {"bounding_cone", view_bounding_cone},
                                      {"to_local", view_to_local},
                                      {"transformed", view_transformed},
                                      {"ray", view_ray},
                                      {"portal", view_portal},
                                      {"shadow_casters", view_shadow_casters},
                                      {NULL, NULL}};
