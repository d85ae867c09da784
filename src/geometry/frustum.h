/* A convex volume bounded by planes, and the ways to make one from matrices and shapes. */
#ifndef CULL_FRUSTUM_H
#define CULL_FRUSTUM_H

#include "shapes.h"

typedef enum { CULL_EYE_NONE, CULL_EYE_POINT, CULL_EYE_PARALLEL } cull_eye_kind;
typedef enum { CULL_DEPTH_SIGNED, CULL_DEPTH_UNSIGNED, CULL_DEPTH_REVERSED } cull_depth_range;
enum { CULL_LEFT, CULL_RIGHT, CULL_BOTTOM, CULL_TOP, CULL_NEAR, CULL_FAR };

/* How points land on a screen: at x / w and y / w, which run from -1 to 1, rightwards and upwards.
 * In perspective, w is the depth; otherwise it is 1. */
typedef struct {
  cull_plane x, y, w;
  cull_plane depth; /* along the line of sight, from the eye */
  double start;     /* the depth where sight begins: 0, or that of a near plane behind the eye */
  cull_plane near_plane; /* without the margin: nothing before it is drawn */
  double end;            /* no depth beyond this is */
  bool overhangs;        /* the volume holds more than the screen shows, its margin aside */
  bool is_picture; /* the volume is for drawing on this screen, unlike one of shadow casters */
} cull_screen;

typedef struct {
  /* The eye, or a point of the volume when there is none. Everything below is relative to it,
   * which keeps a frustum as precise at 1e12 as at 0. */
  cull_vec anchor;
  int plane_count;
  cull_eye_kind eye_kind;
  bool in_view_order; /* left, right, bottom, top, near, and far unless that is infinite */
  bool has_screen;
  bool is_2d;         /* it shows every z, so it has no depths */
  bool may_face_back; /* its matrix leaves open which end is near; `forward` is a guess */
  /* The margin is already part of the planes, and derived volumes add it to theirs. It is a ball
   * with these three axes, which an uneven scale makes an ellipsoid. */
  cull_vec margin_axes[3];
  cull_vec forward;         /* the line of sight, when there is a screen */
  cull_plane screen_height; /* how many world units the screen spans at a point */
  cull_screen screen;
  cull_plane planes[CULL_MAX_PLANES]; /* unit normals, pointing inwards */
} cull_frustum;

/* Copies only the planes in use. */
CULL_PRIVATE void cull_frustum_copy(const cull_frustum *source, cull_frustum *destination);
/* To one that has none. */
CULL_PRIVATE void cull_frustum_add_margin(cull_frustum *frustum, double margin);

/* How far the margin reaches along a unit normal. */
CULL_INLINE double cull_frustum_margin_along(const cull_frustum *frustum, cull_vec normal) {
  const cull_vec *axes = frustum->margin_axes;
  return cull_vec_length(cull_vec_make(cull_vec_dot(axes[0], normal), cull_vec_dot(axes[1], normal),
                                       cull_vec_dot(axes[2], normal)));
}
/* For planes that have the margin already. */
CULL_INLINE void cull_frustum_note_margin(cull_frustum *frustum, double margin) {
  for (int i = 0; i < 3; i++) frustum->margin_axes[i] = cull_vec_scale(cull_vec_axis(i), margin);
}
/* For a view with parallel lines of sight, whose planes do not say where it stands. */
CULL_PRIVATE void cull_frustum_move_eye(cull_frustum *frustum, cull_vec eye);
/* CULL_OK if distances and directions can be measured from its eye. */
CULL_INLINE cull_status cull_frustum_check_eye(const cull_frustum *frustum) {
  if (frustum->eye_kind == CULL_EYE_NONE) return CULL_NO_EYE;
  return frustum->may_face_back ? CULL_UNKNOWN_FACING : CULL_OK;
}
CULL_PRIVATE cull_plane cull_frustum_world_plane(const cull_frustum *frustum, int which);

/* Gribb and Hartmann, "Fast Extraction of Viewing Frustum Planes from the World-View-Projection
 * Matrix", 2001. glm_frustum_planes knows one depth range, divides by zero on an infinite far
 * plane, and loses a distant one to float rounding. */
CULL_PRIVATE cull_status cull_frustum_from_matrix(const cull_matrix *clip, cull_depth_range depth,
                                                  cull_frustum *frustum);
CULL_PRIVATE cull_status cull_frustum_from_view(const cull_matrix *projection,
                                                const cull_matrix *view, cull_depth_range depth,
                                                cull_frustum *frustum);
typedef struct {
  double x, y, width, height;
} cull_viewport;

/* What lands in the viewport under a 2D world-to-screen transform, at any z. */
CULL_PRIVATE cull_status cull_frustum_from_screen(const cull_matrix *transform,
                                                  cull_viewport viewport, cull_frustum *frustum);
/* Takes world planes with unit normals. `eye` may be NULL. */
CULL_PRIVATE cull_status cull_frustum_from_planes(const cull_plane *planes, int count,
                                                  const cull_vec *eye, cull_frustum *frustum);
CULL_PRIVATE void cull_frustum_from_box(const cull_box *box, cull_frustum *frustum);
CULL_PRIVATE void cull_frustum_from_obb(const cull_obb *obb, cull_frustum *frustum);
CULL_PRIVATE void cull_frustum_from_half_space(const cull_plane *plane, cull_frustum *frustum);

/* The points that `model` takes into the frustum. `local` must not be `frustum`. */
CULL_PRIVATE cull_status cull_frustum_to_local(const cull_frustum *frustum,
                                               const cull_matrix *model, cull_frustum *local);

#endif
