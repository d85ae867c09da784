/* The part of body.h that the strategies' stages are made of. */

TARGET CULL_INLINE void store_points(float (*rows)[CULL_LANES], unsigned lane, points values) {
  store(&rows[0][lane], values.x);
  store(&rows[1][lane], values.y);
  store(&rows[2][lane], values.z);
}

TARGET static unsigned describe(const cull_block *items, const float *eye, float slack,
                                cull_block *boxes, cull_block *spheres) {
  float eye_magnitude = fabsf(eye[0]) + fabsf(eye[1]) + fabsf(eye[2]);
  unsigned in_range = 0;
  EACH_VECTOR(lane) {
    shapes vector = load_shapes(items, lane, ANY_KIND);
    floats magnitude = add(magnitude_of(&vector), splat(eye_magnitude));
    floats growth =
        add(vector.radius, add(multiply(magnitude, splat(slack)), splat(CULL_SQUARE_FLOOR)));
    points center = sub_points(vector.center, splat_point(eye));
    store_points(boxes->center, lane, center);
    store_points(boxes->extent, lane, add_points(vector.half, all_axes(growth)));
    in_range |= at_least(splat(CULL_SQUARE_RANGE), magnitude) << lane;
    if (!spheres) continue;
    store_points(spheres->center, lane, center);
    store_points(spheres->extent, lane,
                 (points){negated(add(length_of(vector.half), growth)), splat(0), splat(0)});
  }
  return in_range;
}

TARGET static cull_overlap sides_of_plane(const cull_kernel_plane *plane, const cull_block *block) {
  cull_overlap found = {0, 0};
  EACH_VECTOR(lane) {
    floats distance = add(dot(splat_point(plane->normal), load_points(block->center, lane)),
                          splat(plane->offset));
    floats reach = dot(splat_point(plane->size), load_points(block->extent, lane));
    found.reaching |= at_least(distance, negated(reach)) << lane;
    found.inside |= at_least(distance, reach) << lane;
  }
  return found;
}

TARGET static void radar_steps(const cull_radar *radar, const cull_block *spheres,
                               cull_overlap *steps) {
  cull_overlap found[3] = {{0, 0}, {0, 0}, {0, 0}};
  EACH_VECTOR(lane) {
    points center = load_points(spheres->center, lane);
    floats radius = negated(load(&spheres->extent[0][lane]));
    floats depth = dot(center, splat_point(radar->forward));
    floats room =
        least(sub(depth, splat(radar->near_distance)), sub(splat(radar->far_distance), depth));
    found[0].reaching |= at_least(room, negated(radius)) << lane;
    found[0].inside |= at_least(room, radius) << lane;
    UNROLLED for (int pair = 0; pair < 2; pair++) {
      floats excess = sub(size_of(dot(center, splat_point(radar->across[pair]))),
                          multiply(depth, splat(radar->tangent[pair])));
      floats outer = add(splat(radar->outer_offset[pair]), radius),
             inner = sub(splat(radar->inner_offset[pair]), radius);
      found[2 - pair].reaching |= at_least(multiply(outer, splat(radar->secant[pair])), excess)
                                  << lane;
      found[2 - pair].inside |= at_least(multiply(inner, splat(radar->secant[pair])), excess)
                                << lane;
    }
  }
  memcpy(steps, found, sizeof found);
}
