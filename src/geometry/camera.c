#include "camera.h"

#include "floats.h"

void cull_lens_derive(cull_lens *lens) {
  lens->half_height = lens->orthographic ? lens->height / 2 : tan(lens->fov / 2);
}

cull_lens cull_lens_default(void) {
  cull_lens lens = {.fov = CULL_PI / 3, .aspect = 1, .near_distance = 0.1, .far_distance = 1000};
  cull_lens_derive(&lens);
  return lens;
}

cull_pose cull_pose_default(void) {
  cull_pose pose = {.up_hint = {{0, 1, 0}}};
  cull_pose_derive(&pose);
  return pose;
}

cull_status cull_pose_derive(cull_pose *pose) {
  cull_vec forward =
      pose->has_target ? cull_vec_sub(pose->target, pose->position) : cull_vec_make(0, 0, -1);
  if (cull_vec_normalize(&forward) == 0) return CULL_NO_DIRECTION;
  cull_vec right = cull_vec_cross(forward, pose->up_hint);
  double sine_squared = cull_vec_dot(right, right) / cull_vec_dot(pose->up_hint, pose->up_hint);
  if (!(sine_squared > 1e-6)) {
    /* Looking straight up or down, keep +X to the right, as a map does. */
    if (!(sine_squared > 1e-24)) right = cull_vec_axis(fabs(forward.x) < 0.9 ? 0 : 2);
    right = cull_vec_step(right, forward, -cull_vec_dot(right, forward));
  }
  if (cull_vec_normalize(&right) == 0) return CULL_NO_DIRECTION;
  pose->right = right;
  pose->up = cull_vec_cross(right, forward);
  pose->forward = forward;
  return CULL_OK;
}

cull_window cull_camera_full_window(const cull_camera *camera) {
  return (cull_window){0, 0, 1, 1, camera->lens.near_distance, camera->lens.far_distance};
}

/* The plane that keeps inward . point >= edge * depth (or >= edge, when orthographic). */
CULL_INLINE cull_plane side_plane(const cull_camera *camera, cull_vec inward, double edge) {
  if (camera->lens.orthographic) return (cull_plane){inward, camera->lens.margin - edge};
  double cosine = 1 / sqrt(1 + edge * edge), sine = -edge * cosine;
  return (cull_plane){cull_vec_step(cull_vec_scale(inward, cosine), camera->pose.forward, sine),
                      camera->lens.margin};
}

CULL_INLINE void build(const cull_camera *camera, const cull_window *window,
                       cull_frustum *frustum) {
  const cull_lens *lens = &camera->lens;
  const cull_pose *pose = &camera->pose;
  double half_height = lens->half_height, half_width = half_height * lens->aspect;
  cull_plane *planes = frustum->planes;
  planes[CULL_LEFT] = side_plane(camera, pose->right, (2 * window->left - 1) * half_width);
  planes[CULL_RIGHT] =
      side_plane(camera, cull_vec_scale(pose->right, -1), (1 - 2 * window->right) * half_width);
  planes[CULL_BOTTOM] = side_plane(camera, pose->up, (1 - 2 * window->bottom) * half_height);
  planes[CULL_TOP] =
      side_plane(camera, cull_vec_scale(pose->up, -1), (2 * window->top - 1) * half_height);
  planes[CULL_NEAR] = (cull_plane){pose->forward, lens->margin - window->near_distance};
  planes[CULL_FAR] =
      (cull_plane){cull_vec_scale(pose->forward, -1), lens->margin + window->far_distance};

  frustum->anchor = pose->position;
  frustum->plane_count = isinf(window->far_distance) ? 5 : 6;
  frustum->eye_kind = lens->orthographic ? CULL_EYE_PARALLEL : CULL_EYE_POINT;
  frustum->in_view_order = frustum->has_screen = true;
  frustum->is_2d = frustum->may_face_back = false;
  cull_frustum_note_margin(frustum, lens->margin);
  frustum->forward = pose->forward;
  cull_plane depth = {pose->forward, 0}, one = {cull_vec_all(0), 1};
  frustum->screen =
      (cull_screen){{cull_vec_scale(pose->right, 1 / half_width), 0},
                    {cull_vec_scale(pose->up, 1 / half_height), 0},
                    lens->orthographic ? one : depth,
                    depth,
                    cull_min(0, window->near_distance),
                    {pose->forward, -cull_max(window->near_distance, lens->near_distance)},
                    window->far_distance,
                    window->left < 0 || window->top < 0 || window->right > 1 ||
                        window->bottom > 1 || window->near_distance < lens->near_distance,
                    true};
  frustum->screen_height = lens->orthographic
                               ? (cull_plane){cull_vec_all(0), lens->height}
                               : (cull_plane){cull_vec_scale(pose->forward, 2 * half_height), 0};
}

void cull_camera_frustum(const cull_camera *camera, const cull_window *window,
                         cull_frustum *frustum) {
  build(camera, window, frustum);
}

void cull_camera_refresh(cull_camera *camera) {
  cull_window window = cull_camera_full_window(camera);
  build(camera, &window, &camera->frustum);
}

cull_status cull_camera_look_at(cull_camera *camera, cull_vec eye, cull_vec target, cull_vec up) {
  cull_pose pose = {.position = eye, .target = target, .up_hint = up, .has_target = true};
  cull_status status = cull_pose_derive(&pose);
  if (status) return status;
  camera->pose = pose;
  cull_camera_refresh(camera);
  return CULL_OK;
}

cull_matrix cull_camera_view(const cull_camera *camera) {
  const cull_pose *pose = &camera->pose;
  cull_vec axes[3] = {pose->right, pose->up, cull_vec_scale(pose->forward, -1)};
  cull_matrix view = {.rows[3].offset = 1};
  for (int i = 0; i < 3; i++)
    view.rows[i] = (cull_plane){axes[i], -cull_vec_dot(axes[i], pose->position)};
  return view;
}

cull_matrix cull_camera_projection(const cull_camera *camera) {
  const cull_lens *lens = &camera->lens;
  mat4 columns;
  float half_height = (float)lens->half_height, half_width = half_height * (float)lens->aspect;
  if (lens->orthographic)
    glm_ortho(-half_width, half_width, -half_height, half_height, 1, 2, columns);
  else
    glm_frustum(-half_width, half_width, -half_height, half_height, 1, 2, columns);
  double numbers[16];
  for (int i = 0; i < 16; i++) numbers[i] = columns[i / 4][i % 4];
  cull_matrix projection = cull_matrix_from_numbers(numbers, false);

  /* The depth row is by hand: cglm has no infinite far plane, and floats move a distant one. */
  double start = lens->near_distance, end = lens->far_distance;
  cull_plane *depth = &projection.rows[2];
  if (lens->orthographic) {
    /* No matrix maps an endless range linearly; this one keeps the near plane. */
    double span = isinf(end) ? 1e9 * lens->height : end - start;
    *depth = (cull_plane){cull_vec_make(0, 0, -2 / span), -1 - 2 * start / span};
  } else {
    double squeeze = 2 * start / (end - start);
    *depth = (cull_plane){cull_vec_make(0, 0, -1 - squeeze), -start * (2 + squeeze)};
  }
  return projection;
}
