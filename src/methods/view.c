#include "view.h"

#include "../arguments/read.h"
#include "../binding/tables.h"
#include "../geometry/corners.h"
#include "../geometry/derived.h"
#include "../geometry/screen.h"
#include "../geometry/screen_rect.h"

int cull_lua_view_planes(lua_State *L) {
  const cull_frustum *frustum = cull_read_view(L, 1);
  double numbers[CULL_MAX_PLANES * 4], *next = numbers;
  for (int i = 0; i < frustum->plane_count; i++) {
    cull_plane plane = cull_frustum_world_plane(frustum, i);
    for (int axis = 0; axis < 3; axis++) *next++ = plane.normal.at[axis];
    *next++ = plane.offset;
  }
  return cull_return_rows(L, 2, numbers, frustum->plane_count, 4);
}

int cull_lua_view_corners(lua_State *L) {
  cull_hull hull;
  cull_frustum_corners(cull_read_view(L, 1), &hull);
  return cull_return_rows(L, 2, (const double *)hull.points, hull.point_count, 3);
}

int cull_lua_view_edges(lua_State *L) {
  const cull_frustum *frustum = cull_read_view(L, 1);
  double reach = lua_isnoneornil(L, 2)
                     ? 1000
                     : cull_read_between(L, 2, "reach", 0, CULL_MAX_COORDINATE, "a finite length");
  cull_vec ends[CULL_MAX_EDGES][2];
  int count = cull_frustum_edges(frustum, reach, ends);
  return cull_return_rows(L, 3, (const double *)ends, count, 6);
}

int cull_lua_view_bounding_cone(lua_State *L) {
  cull_volume cone = {.kind = CULL_CONE, .cone = cull_frustum_bounding_cone(cull_read_view(L, 1))};
  return cull_return_shape(L, 2, &cone);
}

static int return_pulled(lua_State *L, const cull_matrix *model, const char *name) {
  cull_frustum local;
  cull_check_status(L, cull_frustum_to_local(cull_read_view(L, 1), model, &local), name);
  return cull_return_frustum(L, 4, &local);
}

int cull_lua_view_to_local(lua_State *L) {
  cull_read_view(L, 1);
  cull_matrix model = cull_read_affine(L, 2, "model", cull_read_layout(L, 3));
  return return_pulled(L, &model, "model");
}

int cull_lua_view_transformed(lua_State *L) {
  cull_read_view(L, 1);
  cull_matrix matrix = cull_read_affine(L, 2, "matrix", cull_read_layout(L, 3)), inverse;
  if (!cull_matrix_invert(&matrix, &inverse)) cull_raise_status(L, CULL_SINGULAR, "matrix");
  return return_pulled(L, &inverse, "matrix");
}

int cull_lua_view_portal(lua_State *L) {
  const cull_frustum *frustum = cull_read_view(L, 1);
  cull_points points = cull_read_points(L, 2, 3, CULL_MAX_PLANES);
  cull_vec polygon[CULL_MAX_PLANES];
  for (size_t i = 0; i < points.count; i++) polygon[i] = cull_read_point(L, &points, "point", i);
  cull_frustum result;
  cull_status status = cull_frustum_portal(frustum, polygon, (int)points.count, &result);
  if (status == CULL_EMPTY_VOLUME) {
    lua_pushnil(L);
    return 1;
  }
  cull_check_status(L, status, status == CULL_BAD_POLYGON ? "points" : "the frustum");
  return cull_return_frustum(L, 3, &result);
}

int cull_lua_view_shadow_casters(lua_State *L) {
  const cull_frustum *frustum = cull_read_view(L, 1);
  int at = 2;
  cull_vec light = cull_read_direction(L, &at, "light_direction");
  cull_frustum result;
  cull_check_status(L, cull_frustum_shadow_casters(frustum, light, &result), "the result");
  return cull_return_frustum(L, at, &result);
}

int cull_lua_view_ray(lua_State *L) {
  cull_ray ray = cull_read_screen_ray(L, cull_read_view(L, 1), 2);
  cull_return_vector(L, ray.origin);
  return 3 + cull_return_vector(L, ray.direction);
}

int cull_lua_view_project(lua_State *L) {
  const cull_frustum *view = cull_read_view(L, 1);
  int at = 2;
  cull_vec point = cull_read_vector(L, &at, "point"), projected;
  cull_check_status(L, view->has_screen ? cull_frustum_check_eye(view) : CULL_NO_SCREEN,
                    "the view");
  return cull_screen_project(view, point, &projected) ? cull_return_vector(L, projected)
                                                      : cull_return_nil(L);
}

int cull_lua_view_screen_rect(lua_State *L) {
  const cull_frustum *view = cull_read_view(L, 1);
  int at = 2;
  cull_volume storage;
  const cull_volume *shape = cull_read_volume(L, &at, "shape", &storage);
  if (shape->kind != CULL_BOX && shape->kind != CULL_OBB && shape->kind != CULL_SPHERE)
    cull_raise_expected(L, 2, "shape", "a box, obb, sphere or point");
  if (!view->has_screen) cull_raise_status(L, CULL_NO_SCREEN, "the view");
  cull_box rect;
  if (!cull_screen_rect(view, shape, &rect)) return cull_return_nil(L);
  for (int i = 0; i < 4; i++) lua_pushnumber(L, (i < 2 ? rect.min : rect.max).at[i % 2]);
  return 4;
}
