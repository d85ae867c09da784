/* Turns items, nodes and single shapes into what the stages test. */
#include "cascade.h"

void cull_subjects_describe(const cull_cascade *cascade, cull_subjects *subjects,
                            const cull_block *block, const float *eye, uint64_t planes) {
  subjects->in_range =
      cascade->kernel->describe(block, eye, CULL_STAGE_SLACK, &subjects->boxes,
                                cascade->needs_spheres ? &subjects->spheres : NULL);
  subjects->oriented = subjects->behind_plane = 0;
  subjects->met_planes = false;
  subjects->planes = planes;
  memset(subjects->needing, 0xFF, sizeof subjects->needing);
}

void cull_subjects_orient(cull_subjects *subjects, unsigned lane, const cull_stored *shape) {
  if (shape->volume.kind != CULL_OBB || !(subjects->in_range >> lane & 1)) return;
  const cull_obb *obb = &shape->volume.obb;
  float magnitude = 0;
  for (int i = 0; i < 3; i++) {
    cull_vec_to_floats(obb->axes[i], subjects->axes[lane][i]);
    magnitude += fabsf(subjects->boxes.center[i][lane]) + subjects->boxes.extent[i][lane];
  }
  /* The box around it was grown by enough for the rounding of its centre. */
  float growth = subjects->boxes.extent[0][lane] - (float)cull_obb_reach(obb, cull_vec_axis(0));
  subjects->padding[lane] = fabsf(growth) + CULL_STAGE_SLACK * magnitude;
  subjects->spheres.extent[0][lane] = -((float)cull_obb_radius(obb) + subjects->padding[lane]);
  subjects->oriented |= 1U << lane;
}

void cull_subjects_read(const cull_cascade *cascade, cull_subjects *subjects, unsigned lanes,
                        uint64_t planes) {
  cull_block block = {0};
  cull_stored shapes[CULL_LANES];
  unsigned fitting = 0;
  for (unsigned rest = lanes; rest; rest &= rest - 1) {
    unsigned lane = cull_lowest_bit(rest);
    subjects->read(subjects, lane, &shapes[lane]);
    const cull_volume *volume = &shapes[lane].volume;
    cull_box box = cull_volume_bounding_box(volume);
    cull_shape shape =
        volume->kind == CULL_SPHERE
            ? cull_shape_from_sphere(cull_vec_sub(volume->sphere.center, cascade->eye),
                                     volume->sphere.radius)
            : cull_shape_from_box(cull_box_shifted(&box, cull_vec_scale(cascade->eye, -1)));
    cull_item item;
    if (!cull_item_from_shape(&shape, &item)) continue;
    cull_block_write(&block, lane, &item);
    fitting |= 1U << lane;
  }
  cull_subjects_describe(cascade, subjects, &block, (vec3){0, 0, 0}, planes);
  subjects->in_range &= fitting;
  for (; lanes; lanes &= lanes - 1)
    cull_subjects_orient(subjects, cull_lowest_bit(lanes), &shapes[cull_lowest_bit(lanes)]);
}
