/* Any shape or frustum behind one type, and the bounds around it. */
#ifndef CULL_VOLUME_H
#define CULL_VOLUME_H

#include "cone.h"
#include "frustum.h"
#include "hull.h"

/* In the order in which the pairwise tests take their arguments. */
typedef enum { CULL_CONE, CULL_FRUSTUM, CULL_PLANE, CULL_OBB, CULL_BOX, CULL_SPHERE } cull_kind;

typedef struct {
  cull_kind kind;
  union {
    cull_box box;
    cull_sphere sphere;
    cull_obb obb;
    cull_cone cone;
    cull_plane plane;            /* the half-space that its normal points into */
    const cull_frustum *frustum; /* borrowed */
  };
} cull_volume;

/* Not compound literals, which would clear the whole union first. */
CULL_INLINE void cull_volume_set_box(cull_volume *volume, cull_box box) {
  volume->kind = CULL_BOX;
  volume->box = box;
}

CULL_INLINE void cull_volume_set_sphere(cull_volume *volume, cull_sphere sphere) {
  volume->kind = CULL_SPHERE;
  volume->sphere = sphere;
}

CULL_INLINE void cull_volume_set_frustum(cull_volume *volume, const cull_frustum *frustum) {
  volume->kind = CULL_FRUSTUM;
  volume->frustum = frustum;
}

/* The volume's planes, built in `storage` if need be; NULL for a sphere or a cone. */
CULL_PRIVATE const cull_frustum *cull_volume_planes(const cull_volume *volume,
                                                    cull_frustum *storage);
/* Where distances are measured from: the eye, the apex or the centre. False if there is none. */
CULL_PRIVATE bool cull_volume_eye(const cull_volume *volume, cull_vec *eye);
CULL_PRIVATE cull_box cull_volume_bounding_box(const cull_volume *volume);
CULL_PRIVATE cull_sphere cull_volume_bounding_sphere(const cull_volume *volume);
/* To the nearest point of a box, oriented box or sphere. */
CULL_PRIVATE double cull_shape_distance(const cull_volume *shape, cull_vec point);
/* Whether every number is within the limits. */
CULL_PRIVATE cull_status cull_volume_check(const cull_volume *volume);
/* For any kind but a frustum. */
CULL_PRIVATE cull_status cull_volume_transformed(const cull_volume *volume,
                                                 const cull_matrix *matrix, cull_volume *result);

/* What a model with these bounds is placed as: a sphere or an oriented box. False if they are
 * endless. */
CULL_INLINE bool cull_volume_as_model(const cull_volume *bounds, cull_volume *local) {
  if (bounds->kind == CULL_SPHERE || bounds->kind == CULL_OBB) {
    *local = *bounds;
    return true;
  }
  cull_box box = bounds->kind == CULL_BOX ? bounds->box : cull_volume_bounding_box(bounds);
  if (!cull_box_is_finite(&box)) return false;
  local->kind = CULL_OBB;
  local->obb = cull_obb_from_box(&box);
  return true;
}

/* A cone from the eye that reaches the frustum's corners. */
CULL_PRIVATE cull_cone cull_frustum_bounding_cone(const cull_frustum *frustum);

#endif
