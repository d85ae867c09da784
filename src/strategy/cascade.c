/* Works out, once for each volume, what a strategy's stages need. */
#include "cascade.h"

/* How far from symmetric a view may be for the radar test, which allows for it. */
#define ASYMMETRY 5e-7

static void prepare_planes(cull_cascade *cascade) {
  const cull_frustum *frustum = cascade->frustum;
  if (!frustum) return;
  cascade->plane_count = frustum->plane_count;
  for (int i = 0; i < frustum->plane_count; i++) {
    cull_kernel_plane *plane = &cascade->planes[i];
    cull_vec_to_floats(frustum->planes[i].normal, plane->normal);
    glm_vec3_abs(plane->normal, plane->size);
    double offset =
        frustum->planes[i].offset +
        cull_vec_dot(frustum->planes[i].normal, cull_vec_sub(cascade->eye, frustum->anchor));
    plane->offset = (float)cull_clamp(offset, -1e30, 1e30);
  }
}

/* The simpler volume, relative to the eye, that one of the first four stages tests against. */
static bool find_bounds(const cull_cascade *cascade, cull_stage stage, cull_volume *bounds) {
  const cull_volume *volume = cascade->volume;
  if (stage == CULL_STAGE_BOUNDING_SPHERE) {
    cull_volume_set_sphere(bounds, cull_volume_bounding_sphere(volume));
    bounds->sphere.center = cull_vec_sub(bounds->sphere.center, cascade->eye);
    return bounds->sphere.radius <= CULL_SQUARE_RANGE;
  }
  if (stage == CULL_STAGE_BOUNDING_CONE) {
    if (volume->kind != CULL_FRUSTUM && volume->kind != CULL_CONE) return false;
    bounds->kind = CULL_CONE;
    bounds->cone =
        volume->kind == CULL_CONE ? volume->cone : cull_frustum_bounding_cone(volume->frustum);
    bounds->cone.apex = cull_vec_all(0);
    return true;
  }
  cull_box box = stage == CULL_STAGE_BOUNDING_BOX ? cull_volume_bounding_box(volume)
                                                  : (cull_box){cascade->eye, cascade->eye};
  cull_volume_set_box(bounds, cull_box_shifted(&box, cull_vec_scale(cascade->eye, -1)));
  return true;
}

/* Only the filter's kernel test is used. */
static bool prepare_bounds(cull_cascade *cascade, cull_stage stage) {
  cull_volume bounds;
  if (!find_bounds(cascade, stage, &bounds)) return false;
  cull_shape_filter_init(&cascade->bounds[stage], NULL, &bounds);
  cascade->bounds[stage].volume = NULL;
  return cascade->bounds[stage].fits_floats;
}

/* An unbounded volume gets no corners, and so no reversed test. */
static void prepare_corners(cull_cascade *cascade) {
  const cull_frustum *frustum = cascade->frustum;
  cull_hull hull;
  cull_hull_build(frustum->planes, frustum->plane_count, &hull);
  if (hull.ray_count) return;
  for (int i = 0; i < hull.point_count; i++) {
    cull_vec corner = cull_vec_add(hull.points[i], cull_vec_sub(frustum->anchor, cascade->eye));
    if (cull_vec_magnitude(corner) > CULL_SQUARE_RANGE) return;
    cull_vec_to_floats(corner, cascade->corners[i]);
  }
  cascade->corner_count = hull.point_count;
}

static bool prepare_radar(cull_cascade *cascade) {
  const cull_frustum *frustum = cascade->frustum;
  if (!frustum || !frustum->in_view_order) return false;
  const cull_plane *planes = frustum->planes;
  cull_radar *radar = &cascade->radar;
  cull_vec forward = planes[CULL_NEAR].normal;
  bool has_far = frustum->plane_count > CULL_FAR;
  if (has_far && cull_vec_length(cull_vec_add(planes[CULL_FAR].normal, forward)) > ASYMMETRY)
    return false;
  cull_vec_to_floats(forward, radar->forward);
  radar->near_distance = -cascade->planes[CULL_NEAR].offset;
  radar->far_distance = has_far ? cascade->planes[CULL_FAR].offset : INFINITY;
  for (size_t pair = 0; pair < 2; pair++) {
    const cull_plane *a = &planes[2 * pair], *b = &planes[2 * pair + 1];
    cull_vec shared = cull_vec_scale(cull_vec_add(a->normal, b->normal), 0.5);
    cull_vec across = cull_vec_sub(a->normal, shared);
    double cosine = cull_vec_normalize(&across);
    double scale = fabs(a->offset) + fabs(b->offset) + fabs(planes[CULL_NEAR].offset);
    if (cosine < 1e-6 || cull_vec_length(cull_vec_cross(shared, forward)) > ASYMMETRY ||
        fabs(a->offset - b->offset) > 1e-4 * scale || scale > CULL_SQUARE_RANGE)
      return false;
    cull_vec_to_floats(across, radar->across[pair]);
    radar->tangent[pair] = (float)(cull_vec_dot(shared, forward) / cosine);
    radar->secant[pair] = (float)(1 / cosine);
    radar->outer_offset[pair] = (float)cull_max(a->offset, b->offset);
    radar->inner_offset[pair] = (float)cull_min(a->offset, b->offset);
  }
  return true;
}

static bool prepare_stage(cull_cascade *cascade, cull_stage stage, bool has_eye) {
  switch (stage) {
  case CULL_STAGE_EYE_INSIDE: return has_eye && prepare_bounds(cascade, stage);
  case CULL_STAGE_BOUNDING_SPHERE:
  case CULL_STAGE_BOUNDING_CONE:
  case CULL_STAGE_BOUNDING_BOX: return prepare_bounds(cascade, stage);
  case CULL_STAGE_RADAR: return prepare_radar(cascade);
  case CULL_STAGE_FRUSTUM_CORNERS:
    if (cascade->frustum) prepare_corners(cascade);
    return cascade->frustum != NULL;
  case CULL_STAGE_EXACT:
  case CULL_STAGE_SCRIPT: return true;
  default: return cascade->frustum != NULL;
  }
}

void cull_cascade_prepare(cull_cascade *cascade, const cull_strategy *strategy,
                          const cull_kernel *kernel, const cull_volume *volume, cull_script script,
                          cull_stats *stats) {
  cascade->strategy = strategy;
  cascade->kernel = kernel;
  cascade->volume = volume;
  cascade->script = script;
  cascade->stats = stats;
  cascade->to_world = cull_vec_all(0);
  cascade->usable = 0;
  cascade->plane_count = cascade->corner_count = 0;
  cascade->frustum = cull_volume_planes(volume, &cascade->storage);
  bool has_eye = cull_volume_eye(volume, &cascade->eye);
  prepare_planes(cascade);
  for (int i = 0; i < strategy->stage_count; i++)
    if (prepare_stage(cascade, (cull_stage)strategy->stages[i], has_eye))
      cascade->usable |= 1U << strategy->stages[i];
  const unsigned round_stages = 1U << CULL_STAGE_BOUNDING_SPHERE | 1U << CULL_STAGE_BOUNDING_CONE |
                                1U << CULL_STAGE_SPHERE | 1U << CULL_STAGE_RADAR;
  cascade->needs_spheres = cascade->usable & round_stages;
}
