/* cull.frustum, and the methods that frusta and cameras share. */
#include "../geometry/derived.h"
#include "read.h"
#include "tables.h"

enum {
  MATRIX,
  PROJECTION,
  PLANES,
  TRANSFORM,
  VIEW,
  LAYOUT,
  DEPTH,
  FORMAT,
  WIDTH,
  HEIGHT,
  EYE,
  MARGIN
};
static const char *const keys[] = {"matrix", "projection", "planes", "transform", "view",
                                   "layout", "depth",      "format", "width",     "height",
                                   "eye",    "margin",     NULL};

/* Which of the first four keys the table has. The others must suit it. */
static int read_form(lua_State *L, int options) {
  const unsigned matrix_keys = 1U << LAYOUT | 1U << DEPTH | 1U << FORMAT;
  const unsigned suited[] = {[MATRIX] = matrix_keys,
                             [PROJECTION] = matrix_keys | 1U << VIEW,
                             [PLANES] = 1U << EYE,
                             [TRANSFORM] = 1U << LAYOUT | 1U << WIDTH | 1U << HEIGHT};
  int form = MATRIX;
  while (form <= TRANSFORM && lua_isnil(L, options + form)) form++;
  if (form > TRANSFORM)
    cull_raise(L, "give one of matrix, projection (with view), planes or transform");
  for (int key = form + 1; key < MARGIN; key++)
    if (!lua_isnil(L, options + key) && !(suited[form] >> key & 1))
      cull_raise(L, "%s does not go with %s; remove one", keys[key], keys[form]);
  return form;
}

static void read_conventions(lua_State *L, int options, cull_layout *layout,
                             cull_depth_range *depth) {
  enum { GL, G3D, CPML, THREE_DREAM, MENORI, LOVR, DEFOLD };
  static const char *const formats[] = {"gl",     "g3d",  "cpml",   "3dream",
                                        "menori", "lovr", "defold", NULL};
  static const char *const depths[] = {"-1..1", "0..1", "1..0", NULL};
  int format = lua_isnil(L, options + FORMAT)
                   ? GL
                   : cull_read_choice(L, options + FORMAT, "format", formats);
  *layout = format == G3D || format == THREE_DREAM ? CULL_ROW_MAJOR : CULL_COLUMN_MAJOR;
  if (format == DEFOLD) *layout = CULL_NAMED_FIELDS;
  *depth = format == LOVR ? CULL_DEPTH_UNSIGNED : CULL_DEPTH_SIGNED;
  if (!lua_isnil(L, options + LAYOUT)) *layout = cull_read_layout(L, options + LAYOUT);
  if (!lua_isnil(L, options + DEPTH))
    *depth = (cull_depth_range)cull_read_choice(L, options + DEPTH, "depth", depths);
}

static cull_plane read_listed_plane(lua_State *L, int list, int position) {
  int top = lua_gettop(L);
  bool fits = cull_rawgeti(L, list, position) == LUA_TTABLE && lua_rawlen(L, -1) == 4;
  cull_volume storage;
  const cull_volume *object = cull_to_volume(L, top + 1, &storage);
  cull_plane plane = {0};
  for (int i = 0; i < 4 && fits; i++) {
    fits = cull_rawgeti(L, top + 1, i + 1) == LUA_TNUMBER;
    *(i < 3 ? &plane.normal.at[i] : &plane.offset) = lua_tonumber(L, -1);
  }
  if (object && object->kind == CULL_PLANE)
    plane = object->plane;
  else if (!fits)
    cull_raise(L, "planes[%d] must be {a, b, c, d} or a cull plane, got %s", position,
               cull_describe(L, top + 1));
  cull_status status = cull_sphere_check(&(cull_sphere){plane.normal, fabs(plane.offset)});
  if (!status && !cull_plane_normalize(&plane))
    cull_raise(L, "planes[%d] has a zero normal; it must have a direction", position);
  if (!status && fabs(plane.offset) > CULL_MAX_COORDINATE) status = CULL_OUT_OF_RANGE;
  if (status) cull_raise_status(L, status, lua_pushfstring(L, "planes[%d]", position));
  lua_settop(L, top);
  return plane;
}

static cull_status from_planes(lua_State *L, int options, cull_frustum *frustum) {
  int list = options + PLANES;
  size_t count = lua_istable(L, list) ? (size_t)lua_rawlen(L, list) : 0;
  if (count == 0) cull_raise_expected(L, list, "planes", "a list of one or more {a, b, c, d}");
  if (count > CULL_MAX_PLANES) cull_raise_status(L, CULL_TOO_MANY_PLANES, "the volume");
  cull_plane planes[CULL_MAX_PLANES];
  for (int i = 0; i < (int)count; i++) planes[i] = read_listed_plane(L, list, i + 1);
  bool has_eye = !lua_isnil(L, options + EYE);
  cull_vec eye = has_eye ? cull_read_vector_option(L, options + EYE, "eye") : cull_vec_all(0);
  return cull_frustum_from_planes(planes, (int)count, has_eye ? &eye : NULL, frustum);
}

static cull_status from_transform(lua_State *L, int options, cull_frustum *frustum) {
  const char *expected = "the screen's size, finite and not negative";
  double width = cull_read_between(L, options + WIDTH, "width", 0, CULL_MAX_COORDINATE, expected);
  double height =
      cull_read_between(L, options + HEIGHT, "height", 0, CULL_MAX_COORDINATE, expected);
  cull_matrix transform =
      cull_read_affine(L, options + TRANSFORM, "transform", cull_read_layout(L, options + LAYOUT));
  return cull_frustum_from_screen(&transform, width, height, frustum);
}

static cull_status from_matrices(lua_State *L, int options, int form, cull_frustum *frustum) {
  cull_layout layout;
  cull_depth_range depth;
  read_conventions(L, options, &layout, &depth);
  cull_matrix clip = cull_read_matrix(L, options + form, keys[form], layout);
  if (form == MATRIX) return cull_frustum_from_matrix(&clip, depth, frustum);
  cull_matrix view = cull_read_affine(L, options + VIEW, "view", layout);
  return cull_frustum_from_view(&clip, &view, depth, frustum);
}

static int construct(lua_State *L, int at, int out) {
  if (!lua_istable(L, at)) cull_raise_expected(L, at, "options", "a table");
  int options = cull_read_options(L, at, keys, 0), form = read_form(L, options);
  double margin = lua_isnil(L, options + MARGIN) ? 0 : cull_read_margin(L, options + MARGIN);
  cull_frustum frustum;
  cull_status status = form == PLANES      ? from_planes(L, options, &frustum)
                       : form == TRANSFORM ? from_transform(L, options, &frustum)
                                           : from_matrices(L, options, form, &frustum);
  static const char *const subjects[] = {"matrix", "projection or view", "the list of planes",
                                         "transform"};
  cull_check_status(L, status, subjects[form]);
  cull_frustum_add_margin(&frustum, margin);
  return cull_return_frustum(L, out, &frustum);
}

static int new_frustum(lua_State *L) {
  return construct(L, 1, 0);
}

static int frustum_set(lua_State *L) {
  cull_check_self(L, CULL_TYPE_FRUSTUM);
  return construct(L, 2, 1);
}

static const cull_frustum *check_view(lua_State *L) {
  cull_volume storage;
  const cull_volume *volume = cull_to_volume(L, 1, &storage);
  if (!volume || volume->kind != CULL_FRUSTUM) cull_raise_bad_self(L, "frustum or camera");
  return volume->frustum;
}

static int frustum_clone(lua_State *L) {
  return cull_return_frustum(L, 0, check_view(L));
}

static int frustum_tostring(lua_State *L) {
  lua_pushfstring(L, "cull.frustum(%d planes)", check_view(L)->plane_count);
  return 1;
}

static int view_planes(lua_State *L) {
  const cull_frustum *frustum = check_view(L);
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
  cull_frustum_corners(check_view(L), &hull);
  return cull_return_rows(L, 2, (const double *)hull.points, hull.point_count, 3);
}

static int view_edges(lua_State *L) {
  const cull_frustum *frustum = check_view(L);
  double reach = lua_isnoneornil(L, 2)
                     ? 1000
                     : cull_read_between(L, 2, "reach", 0, CULL_MAX_COORDINATE, "a finite length");
  cull_vec ends[CULL_MAX_EDGES][2];
  int count = cull_frustum_edges(frustum, reach, ends);
  return cull_return_rows(L, 3, (const double *)ends, count, 6);
}

static int view_bounding_cone(lua_State *L) {
  cull_volume cone = {.kind = CULL_CONE, .cone = cull_frustum_bounding_cone(check_view(L))};
  return cull_return_shape(L, 2, &cone);
}

static int return_pulled(lua_State *L, const cull_matrix *model, const char *name) {
  cull_frustum local;
  cull_check_status(L, cull_frustum_to_local(check_view(L), model, &local), name);
  return cull_return_frustum(L, 4, &local);
}

static int view_to_local(lua_State *L) {
  check_view(L);
  cull_matrix model = cull_read_affine(L, 2, "model", cull_read_layout(L, 3));
  return return_pulled(L, &model, "model");
}

static int view_transformed(lua_State *L) {
  check_view(L);
  cull_matrix matrix = cull_read_affine(L, 2, "matrix", cull_read_layout(L, 3)), inverse;
  if (!cull_matrix_invert(&matrix, &inverse)) cull_raise_status(L, CULL_SINGULAR, "matrix");
  return return_pulled(L, &inverse, "matrix");
}

static int view_portal(lua_State *L) {
  const cull_frustum *frustum = check_view(L);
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
  const cull_frustum *frustum = check_view(L);
  int at = 2;
  cull_vec light = cull_read_direction(L, &at, "light_direction");
  cull_frustum result;
  cull_check_status(L, cull_frustum_shadow_casters(frustum, light, &result), "the result");
  return cull_return_frustum(L, at, &result);
}

const luaL_Reg cull_frustum_functions[] = {{"frustum", new_frustum}, {NULL, NULL}};
const luaL_Reg cull_frustum_methods[] = {
    {"set", frustum_set}, {"clone", frustum_clone}, {"__tostring", frustum_tostring}, {NULL, NULL}};
const luaL_Reg cull_view_methods[] = {{"planes", view_planes},
                                      {"corners", view_corners},
                                      {"edges", view_edges},
                                      {"bounding_cone", view_bounding_cone},
                                      {"to_local", view_to_local},
                                      {"transformed", view_transformed},
                                      {"portal", view_portal},
                                      {"shadow_casters", view_shadow_casters},
                                      {NULL, NULL}};
