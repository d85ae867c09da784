/* cull.camera. */
#include "../arguments/read.h"
#include "../binding/tables.h"
#include "../methods/view.h"

/* Keeps the projection matrix within a float's range. */
#define SMALLEST 1e-18
#define LARGEST 1e18

enum { FOV, HEIGHT, ASPECT, NEAR_KEY, FAR_KEY, MARGIN, POSITION, TARGET, UP };
static const char *const keys[] = {"fov",    "height",   "aspect", "near", "far",
                                   "margin", "position", "target", "up",   NULL};

static cull_camera *check_camera(lua_State *L) {
  return &((cull_view_object *)cull_check_self(L, CULL_TYPE_CAMERA))->camera;
}

static double read_size(lua_State *L, int at, const char *name) {
  return cull_read_between(L, at, name, SMALLEST, LARGEST, "a positive number, from 1e-18 to 1e18");
}

static double read_far(lua_State *L, int at) {
  bool endless = lua_type(L, at) == LUA_TNUMBER && lua_tonumber(L, at) == CULL_INFINITY;
  return endless ? CULL_INFINITY : cull_read_coordinate(L, at, "far");
}

static void check_depths(lua_State *L, double near_distance, double far_distance) {
  if (near_distance >= far_distance)
    cull_raise(L, "near (%f) must be below far (%f)", near_distance, far_distance);
}

static void read_lens(lua_State *L, int options, cull_lens *lens) {
  bool has_fov = !lua_isnil(L, options + FOV), has_height = !lua_isnil(L, options + HEIGHT);
  if (has_fov && has_height)
    cull_raise(L, "give fov for perspective or height for orthographic, not both");
  if (has_fov)
    lens->fov = cull_read_between(L, options + FOV, "fov", SMALLEST, CULL_PI - 1e-12,
                                  "in radians, above 0 and below pi (for degrees, use math.rad)");
  if (has_height) lens->height = read_size(L, options + HEIGHT, "height");
  if (has_fov || has_height) {
    lens->orthographic = has_height;
    cull_lens_derive(lens);
  }
  if (!lua_isnil(L, options + ASPECT)) lens->aspect = read_size(L, options + ASPECT, "aspect");
  if (!lua_isnil(L, options + NEAR_KEY))
    lens->near_distance = cull_read_coordinate(L, options + NEAR_KEY, "near");
  if (!lua_isnil(L, options + FAR_KEY)) lens->far_distance = read_far(L, options + FAR_KEY);
  if (!lua_isnil(L, options + MARGIN)) lens->margin = cull_read_margin(L, options + MARGIN);
  if (!lens->orthographic && lens->near_distance <= 0)
    cull_raise(L, "near must be above 0 for a perspective camera, got %f", lens->near_distance);
  check_depths(L, lens->near_distance, lens->far_distance);
}

static void read_pose(lua_State *L, int options, cull_pose *pose) {
  if (!lua_isnil(L, options + POSITION))
    pose->position = cull_read_vector_option(L, options + POSITION, "position");
  if (!lua_isnil(L, options + TARGET)) {
    pose->target = cull_read_vector_option(L, options + TARGET, "target");
    pose->has_target = true;
  }
  if (!lua_isnil(L, options + UP)) {
    pose->up_hint = cull_read_vector_option(L, options + UP, "up");
    if (cull_vec_normalize(&pose->up_hint) == 0)
      cull_raise(L, "up is zero; it must have a direction");
  }
  cull_check_status(L, cull_pose_derive(pose), "the view");
}

static int configure(lua_State *L, int at, cull_lens lens, cull_pose pose, int out) {
  int options = cull_read_options(L, at, keys, 0);
  read_lens(L, options, &lens);
  read_pose(L, options, &pose);
  cull_camera *camera = &((cull_view_object *)cull_push_result(L, out, CULL_TYPE_CAMERA))->camera;
  camera->lens = lens;
  camera->pose = pose;
  cull_camera_refresh(camera);
  return 1;
}

static int new_camera(lua_State *L) {
  return configure(L, 1, cull_lens_default(), cull_pose_default(), 0);
}

static int camera_set(lua_State *L) {
  const cull_camera *camera = check_camera(L);
  if (!lua_istable(L, 2)) cull_raise_expected(L, 2, "options", "a table");
  return configure(L, 2, camera->lens, camera->pose, 1);
}

static int camera_clone(lua_State *L) {
  const cull_camera *camera = check_camera(L);
  cull_view_object *copy = cull_push_result(L, 0, CULL_TYPE_CAMERA);
  copy->camera = *camera;
  return 1;
}

static int camera_look_at(lua_State *L) {
  cull_camera *camera = check_camera(L);
  int at = 2;
  cull_vec eye = cull_read_vector(L, &at, "eye"), target = cull_read_vector(L, &at, "target");
  cull_vec up = lua_isnoneornil(L, at) ? camera->pose.up_hint : cull_read_direction(L, &at, "up");
  cull_check_status(L, cull_camera_look_at(camera, eye, target, up), "the view");
  lua_settop(L, 1);
  return 1;
}

static int camera_resize(lua_State *L) {
  cull_camera *camera = check_camera(L);
  const char *expected = "a size from 0 to 1e18";
  double width = cull_read_between(L, 2, "width", 0, LARGEST, expected);
  double height = cull_read_between(L, 3, "height", 0, LARGEST, expected);
  /* A minimised window has no shape, so the last one stays. */
  if (width > 0 && height > 0) {
    camera->lens.aspect = cull_clamp(width / height, SMALLEST, LARGEST);
    cull_camera_refresh(camera);
  }
  lua_settop(L, 1);
  return 1;
}

static int return_matrix(lua_State *L, cull_matrix matrix) {
  double numbers[16];
  cull_matrix_to_numbers(&matrix, cull_read_layout(L, 2) == CULL_ROW_MAJOR, numbers);
  cull_push_table(L, 3);
  for (int i = 0; i < 16; i++) {
    /* Adding zero turns -0 into 0, which prints better. */
    lua_pushnumber(L, numbers[i] + 0.0);
    lua_rawseti(L, -2, i + 1);
  }
  cull_truncate(L, lua_gettop(L), 16);
  return 1;
}

static int camera_view(lua_State *L) {
  return return_matrix(L, cull_camera_view(check_camera(L)));
}

static int camera_projection(lua_State *L) {
  return return_matrix(L, cull_camera_projection(check_camera(L)));
}

static int camera_position(lua_State *L) {
  return cull_return_vector(L, check_camera(L)->pose.position);
}

static int camera_direction(lua_State *L) {
  return cull_return_vector(L, check_camera(L)->pose.forward);
}

static int return_window(lua_State *L, const cull_camera *camera, const cull_window *window,
                         int out) {
  cull_frustum frustum;
  cull_camera_frustum(camera, window, &frustum);
  return cull_return_frustum(L, out, &frustum);
}

static int camera_slice(lua_State *L) {
  const cull_camera *camera = check_camera(L);
  cull_window window = cull_camera_full_window(camera);
  window.near_distance = cull_read_coordinate(L, 2, "near");
  window.far_distance = read_far(L, 3);
  if (!camera->lens.orthographic && window.near_distance < 0)
    cull_raise_expected(L, 2, "near", "0 or more for a perspective camera");
  check_depths(L, window.near_distance, window.far_distance);
  return return_window(L, camera, &window, 4);
}

static int camera_region(lua_State *L) {
  const cull_camera *camera = check_camera(L);
  double x0 = cull_read_screen_share(L, 2, "x0"), y0 = cull_read_screen_share(L, 3, "y0");
  double x1 = cull_read_screen_share(L, 4, "x1"), y1 = cull_read_screen_share(L, 5, "y1");
  /* A selection can be dragged from any corner. */
  cull_window window = {cull_min(x0, x1), cull_min(y0, y1),           cull_max(x0, x1),
                        cull_max(y0, y1), camera->lens.near_distance, camera->lens.far_distance};
  return return_window(L, camera, &window, 6);
}

static int camera_tostring(lua_State *L) {
  const cull_camera *camera = check_camera(L);
  const cull_lens *lens = &camera->lens;
  cull_vec eye = camera->pose.position;
  lua_pushfstring(
      L, "cull.camera{%s = %f, aspect = %f, near = %f, far = %f, position = {%f, %f, %f}}",
      keys[lens->orthographic ? HEIGHT : FOV], lens->orthographic ? lens->height : lens->fov,
      lens->aspect, lens->near_distance, lens->far_distance, eye.x, eye.y, eye.z);
  return 1;
}

static const luaL_Reg functions[] = {
    {"camera", new_camera},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    CULL_VIEW_METHODS,
    {"set", camera_set},
    {"clone", camera_clone},
    {"look_at", camera_look_at},
    {"resize", camera_resize},
    {"view", camera_view},
    {"projection", camera_projection},
    {"position", camera_position},
    {"direction", camera_direction},
    {"slice", camera_slice},
    {"region", camera_region},
    {"__tostring", camera_tostring},
    {NULL, NULL},
};

const cull_class cull_camera_class = {functions, methods};
