/* cull.frustum: each way to make one. */
#include "../arguments/read.h"
#include "../methods/view.h"

enum {
  MATRIX,
  PROJECTION,
  PLANES,
  TRANSFORM,
  VIEW,
  LAYOUT,
  DEPTH,
  FORMAT,
  X,
  Y,
  WIDTH,
  HEIGHT,
  EYE,
  MARGIN
};
static const char *const keys[] = {"matrix", "projection", "planes", "transform", "view",
                                   "layout", "depth",      "format", "x",         "y",
                                   "width",  "height",     "eye",    "margin",    NULL};

/* Which of the first four keys the table has. The others must suit it. */
static int read_form(lua_State *L, int options) {
  const unsigned matrix_keys = 1U << LAYOUT | 1U << DEPTH | 1U << FORMAT | 1U << EYE;
  const unsigned suited[] = {[MATRIX] = matrix_keys,
                             [PROJECTION] = matrix_keys | 1U << VIEW,
                             [PLANES] = 1U << EYE,
                             [TRANSFORM] = 1U << LAYOUT | 1U << X | 1U << Y | 1U << WIDTH |
                                           1U << HEIGHT | 1U << EYE};
  int form = MATRIX;
  while (form <= TRANSFORM && lua_isnil(L, options + form)) form++;
  if (form > TRANSFORM)
    cull_raise(L, "give one of matrix, projection (with view), planes or transform");
  for (int key = form + 1; key < MARGIN; key++)
    if (!lua_isnil(L, options + key) && !(suited[form] >> key & 1))
      cull_raise(L, "%s does not go with %s; remove one", keys[key], keys[form]);
  return form;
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
  cull_viewport viewport = {0, 0, 0, 0};
  if (!lua_isnil(L, options + X)) viewport.x = cull_read_coordinate(L, options + X, "x");
  if (!lua_isnil(L, options + Y)) viewport.y = cull_read_coordinate(L, options + Y, "y");
  viewport.width = cull_read_between(L, options + WIDTH, "width", 0, CULL_MAX_COORDINATE, expected);
  viewport.height =
      cull_read_between(L, options + HEIGHT, "height", 0, CULL_MAX_COORDINATE, expected);
  cull_matrix transform =
      cull_read_affine(L, options + TRANSFORM, "transform", cull_read_layout(L, options + LAYOUT));
  return cull_frustum_from_screen(&transform, viewport, frustum);
}

/* LÖVR's depth may be reversed, which an orthographic matrix does not show. But its cameras look
 * down -Z in a space with Y up. That settles a projection on its own, and a view that is upright
 * and not reversed. False for any other. */
static bool find_lovr_depth(const cull_matrix *clip, bool is_projection, cull_depth_range *depth) {
  cull_vec right = clip->rows[0].normal, up = clip->rows[1].normal, deeper = clip->rows[2].normal;
  cull_vec_normalize(&right), cull_vec_normalize(&up);
  if (is_projection || (right.x > 1 - 1e-9 && fabs(up.y) > 1 - 1e-9)) {
    *depth = deeper.z > 0 ? CULL_DEPTH_REVERSED : CULL_DEPTH_UNSIGNED;
    return true;
  }
  return fabs(up.y) > 1e-4 && up.y * cull_vec_dot(cull_vec_cross(up, right), deeper) > 0;
}

/* Whether the top of the picture is at y = -1. 3DreamEngine flips it only for a canvas. */
static bool is_upside_down(cull_format format, const cull_screen *screen) {
  cull_vec forward = cull_vec_cross(screen->y.normal, screen->x.normal);
  return format == CULL_LOVR ||
         (format == CULL_3DREAM && cull_vec_dot(forward, screen->depth.normal) < 0);
}

static cull_status from_matrices(lua_State *L, int options, int form, cull_frustum *frustum) {
  static const char *const depths[] = {"-1..1", "0..1", "1..0", NULL};
  cull_format format =
      lua_isnil(L, options + FORMAT)
          ? CULL_GL
          : (cull_format)cull_read_choice(L, options + FORMAT, "format", cull_format_names);
  cull_layout layout = lua_isnil(L, options + LAYOUT) ? cull_layout_of(format)
                                                      : cull_read_layout(L, options + LAYOUT);
  cull_depth_range depth = format == CULL_LOVR ? CULL_DEPTH_UNSIGNED : CULL_DEPTH_SIGNED;
  bool has_depth = !lua_isnil(L, options + DEPTH);
  if (has_depth) depth = (cull_depth_range)cull_read_choice(L, options + DEPTH, "depth", depths);
  cull_matrix clip = cull_read_matrix(L, options + form, keys[form], layout), view;
  if (form == PROJECTION) view = cull_read_affine(L, options + VIEW, "view", layout);
  bool knows_depth =
      has_depth || format != CULL_LOVR || find_lovr_depth(&clip, form == PROJECTION, &depth);
  cull_status status = form == MATRIX ? cull_frustum_from_matrix(&clip, depth, frustum)
                                      : cull_frustum_from_view(&clip, &view, depth, frustum);
  if (status) return status;
  frustum->may_face_back = !knows_depth && frustum->eye_kind == CULL_EYE_PARALLEL;
  cull_screen *screen = &frustum->screen;
  if (is_upside_down(format, screen)) screen->y = cull_plane_mix(&screen->y, -1, &screen->y, 0);
  return CULL_OK;
}

static void read_eye(lua_State *L, int at, cull_frustum *frustum) {
  if (frustum->eye_kind != CULL_EYE_PARALLEL)
    cull_raise(L, "eye does not go with a perspective matrix, which has its own; remove it");
  cull_frustum_move_eye(frustum, cull_read_vector_option(L, at, "eye"));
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
  if (form != PLANES && !lua_isnil(L, options + EYE)) read_eye(L, options + EYE, &frustum);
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

static int frustum_clone(lua_State *L) {
  return cull_return_frustum(L, 0, cull_read_view(L, 1));
}

static int frustum_tostring(lua_State *L) {
  lua_pushfstring(L, "cull.frustum(%d planes)", cull_read_view(L, 1)->plane_count);
  return 1;
}

static const luaL_Reg functions[] = {
    {"frustum", new_frustum},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    CULL_VIEW_METHODS,
    {"set", frustum_set},
    {"clone", frustum_clone},
    {"__tostring", frustum_tostring},
    {NULL, NULL},
};

const cull_class cull_frustum_class = {functions, methods};
