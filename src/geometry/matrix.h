/* Matrices in double precision, kept as rows, since a row read as a plane is what culling uses. */
#ifndef CULL_MATRIX_H
#define CULL_MATRIX_H

#include "vector.h"

/* The function normal . point + offset. As a boundary, the side where it is positive is inside. */
typedef struct {
  cull_vec normal;
  double offset;
} cull_plane;

typedef struct {
  cull_plane rows[4];
} cull_matrix;

CULL_INLINE double cull_plane_distance(const cull_plane *plane, cull_vec point) {
  return cull_vec_dot(plane->normal, point) + plane->offset;
}

/* a * weight_a + b * weight_b */
CULL_INLINE cull_plane cull_plane_mix(const cull_plane *a, double weight_a, const cull_plane *b,
                                      double weight_b) {
  return (cull_plane){cull_vec_step(cull_vec_scale(a->normal, weight_a), b->normal, weight_b),
                      a->offset * weight_a + b->offset * weight_b};
}

/* False, with the plane unchanged, if it has no normal. */
CULL_INLINE bool cull_plane_normalize(cull_plane *plane) {
  double length = cull_vec_normalize(&plane->normal);
  if (length > 0) plane->offset /= length;
  return length > 0;
}

/* The point where three planes meet; false if they have none. */
CULL_PRIVATE bool cull_planes_meet(const cull_plane *a, const cull_plane *b, const cull_plane *c,
                                   cull_vec *point);

CULL_INLINE cull_plane cull_matrix_row(const double *first, size_t step) {
  return (cull_plane){cull_vec_make(first[0], first[step], first[2 * step]), first[3 * step]};
}

CULL_INLINE cull_matrix cull_matrix_from_numbers(const double numbers[16], bool row_major) {
  size_t down = row_major ? 4 : 1, across = row_major ? 1 : 4;
  return (cull_matrix){{cull_matrix_row(numbers, across), cull_matrix_row(numbers + down, across),
                        cull_matrix_row(numbers + 2 * down, across),
                        cull_matrix_row(numbers + 3 * down, across)}};
}

CULL_PRIVATE void cull_matrix_to_numbers(const cull_matrix *matrix, bool row_major,
                                         double numbers[16]);

/* It allows for what a float32 inverse or product leaves in the last row. False for NaN there. */
CULL_INLINE bool cull_matrix_is_affine(const cull_matrix *matrix) {
  const cull_plane *last = &matrix->rows[3];
  const double noise = 1e-6;
  return fabs(last->normal.x) <= noise && fabs(last->normal.y) <= noise &&
         fabs(last->normal.z) <= noise && fabs(last->offset - 1) <= noise;
}

/* Whether these numbers, in either layout, are within the limit. */
CULL_INLINE cull_status cull_matrix_check_range(const double numbers[16]) {
  bool in_range = true;
  CULL_UNROLLED for (int i = 0; i < 16; i++) in_range &= fabs(numbers[i]) <= CULL_MAX_COORDINATE;
  for (int i = 0; i < 16 && !in_range; i++)
    if (isnan(numbers[i])) return CULL_NOT_A_NUMBER;
  return in_range ? CULL_OK : CULL_OUT_OF_RANGE;
}

/* The one check of a model's matrix, wherever it comes from. */
CULL_INLINE cull_status cull_matrix_from_affine(const double numbers[16], bool row_major,
                                                cull_matrix *matrix) {
  *matrix = cull_matrix_from_numbers(numbers, row_major);
  cull_status status = cull_matrix_check_range(numbers);
  return status || cull_matrix_is_affine(matrix) ? status : CULL_NOT_AFFINE;
}

/* The rest take affine matrices. */
CULL_INLINE cull_vec cull_matrix_point(const cull_matrix *matrix, cull_vec point) {
  const cull_plane *rows = matrix->rows;
  return cull_vec_make(cull_plane_distance(&rows[0], point), cull_plane_distance(&rows[1], point),
                       cull_plane_distance(&rows[2], point));
}

CULL_INLINE cull_vec cull_matrix_direction(const cull_matrix *matrix, cull_vec direction) {
  const cull_plane *rows = matrix->rows;
  return cull_vec_make(cull_vec_dot(rows[0].normal, direction),
                       cull_vec_dot(rows[1].normal, direction),
                       cull_vec_dot(rows[2].normal, direction));
}

/* Multiplies by the transpose: takes a normal from the matrix's output space to its input space. */
CULL_PRIVATE cull_vec cull_matrix_pull_normal(const cull_matrix *matrix, cull_vec normal);
CULL_INLINE double cull_matrix_determinant(const cull_matrix *matrix) {
  return cull_vec_dot(matrix->rows[0].normal,
                      cull_vec_cross(matrix->rows[1].normal, matrix->rows[2].normal));
}

CULL_PRIVATE bool cull_matrix_invert(const cull_matrix *matrix, cull_matrix *inverse);
/* Bounds on how much the matrix shortens and lengthens any vector, shear included. */
CULL_PRIVATE void cull_matrix_stretch(const cull_matrix *matrix, double *least, double *most);

#endif
