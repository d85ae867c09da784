/* A strategy's stages, run one after another on up to sixteen shapes.
 *
 * A stage takes only the shapes that no earlier one decided, and counts its tests as if it had
 * taken them one by one. The stages run in float, relative to the eye, on shapes that are grown to
 * cover the rounding. */
#ifndef CULL_CASCADE_H
#define CULL_CASCADE_H

#include "../query/filters.h"
#include "strategy.h"

/* The float stages' rounding, as a share of a shape's coordinates. */
#define CULL_STAGE_SLACK 2e-6F

/* A strategy, prepared for one volume. It points into itself, so it must not be copied. */
typedef struct {
  const cull_strategy *strategy;
  const cull_kernel *kernel;
  const cull_volume *volume;
  cull_script script;
  cull_vec to_world; /* added to boxes that a script sees */
  cull_stats *stats; /* may be NULL */
  unsigned usable;   /* a bit for each stage that can serve this volume */
  bool needs_spheres;
  cull_vec eye;
  const cull_frustum *frustum; /* NULL for a sphere or a cone */
  cull_frustum storage;
  /* The rest is relative to the eye. */
  int plane_count, corner_count;
  cull_kernel_plane planes[CULL_MAX_PLANES];
  vec3 corners[CULL_HULL_CAPACITY];
  cull_shape_filter bounds[CULL_STAGE_SPHERE]; /* for the first four stages */
  cull_radar radar;
} cull_cascade;

/* The shapes under test. Each `unsigned` is a set of lanes. */
typedef struct cull_subjects {
  cull_block boxes, spheres; /* around each shape */
  unsigned in_range;         /* the others are too large for the float stages */
  unsigned oriented;
  vec3 axes[CULL_LANES][3]; /* of the oriented boxes */
  float padding[CULL_LANES];
  /* The shape itself, for a stage in double. */
  void (*read)(const struct cull_subjects *subjects, unsigned lane, cull_stored *shape);
  const void *source;
  unsigned first_slot;
  const uint32_t *ids; /* NULL unless they are items */

  uint64_t planes;
  uint16_t needing[CULL_MAX_PLANES]; /* for each of `planes`; plane_masks clears the lanes that it
                                        holds */
  bool met_planes;                   /* an earlier stage has tried the boxes against every plane */
  /* If set, the plane to try first for each lane. It gets the plane that rejects the lane, which
   * then joins `behind_plane`, with a gap. */
  uint8_t *first_planes;
  unsigned behind_plane;
  float gaps[CULL_LANES];
} cull_subjects;

/* All the pointers must outlive the cascade. */
CULL_PRIVATE void cull_cascade_prepare(cull_cascade *cascade, const cull_strategy *strategy,
                                       const cull_kernel *kernel, const cull_volume *volume,
                                       cull_script script, cull_stats *stats);
/* Sets the float shapes from a block whose positions are relative to `eye`, and starts on `planes`.
 */
CULL_PRIVATE void cull_subjects_describe(const cull_cascade *cascade, cull_subjects *subjects,
                                         const cull_block *block, const float *eye,
                                         uint64_t planes);
/* The same, from whatever shapes `read` gives for these lanes. */
CULL_PRIVATE void cull_subjects_read(const cull_cascade *cascade, cull_subjects *subjects,
                                     unsigned lanes, uint64_t planes);
CULL_PRIVATE void cull_subjects_orient(cull_subjects *subjects, unsigned lane,
                                       const cull_stored *shape);
/* Finds the lanes that no stage rejects, and those that one finds inside. False if a script failed.
 */
CULL_PRIVATE bool cull_cascade_run(const cull_cascade *cascade, cull_subjects *subjects,
                                   unsigned lanes, cull_overlap *result);

#endif
