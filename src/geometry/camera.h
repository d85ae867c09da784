/* A camera: a lens and a pose, from which the planes come directly, with no matrix. */
#ifndef CULL_CAMERA_H
#define CULL_CAMERA_H

#include "frustum.h"

typedef struct {
  bool orthographic;
  double fov, height; /* one of them is in use */
  double aspect, near_distance, far_distance, margin;
  double half_height; /* derived: at depth 1, or at any depth when orthographic */
} cull_lens;

typedef struct {
  cull_vec position, target, up_hint;
  bool has_target;             /* without one the camera looks down -Z */
  cull_vec right, up, forward; /* derived */
} cull_pose;

typedef struct {
  cull_frustum frustum; /* first, so that a camera can be read as a frustum */
  cull_lens lens;
  cull_pose pose;
} cull_camera;

/* A part of the screen, 0..1 from the top left, and a range of depths. */
typedef struct {
  double left, top, right, bottom, near_distance, far_distance;
} cull_window;

CULL_PRIVATE cull_lens cull_lens_default(void);
CULL_PRIVATE cull_pose cull_pose_default(void);
CULL_PRIVATE void cull_lens_derive(cull_lens *lens);
/* Works when looking along `up_hint`, where glm_lookat collapses. Fails without a direction. */
CULL_PRIVATE cull_status cull_pose_derive(cull_pose *pose);

CULL_PRIVATE cull_window cull_camera_full_window(const cull_camera *camera);
CULL_PRIVATE void cull_camera_frustum(const cull_camera *camera, const cull_window *window,
                                      cull_frustum *frustum);
/* Brings the frustum up to date with the lens and the pose. */
CULL_PRIVATE void cull_camera_refresh(cull_camera *camera);
/* Changes nothing if it fails. */
CULL_PRIVATE cull_status cull_camera_look_at(cull_camera *camera, cull_vec eye, cull_vec target,
                                             cull_vec up);
CULL_PRIVATE cull_matrix cull_camera_view(const cull_camera *camera);
/* For clip depth -1..1. */
CULL_PRIVATE cull_matrix cull_camera_projection(const cull_camera *camera);

#endif
