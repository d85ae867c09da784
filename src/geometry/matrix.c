#include "matrix.h"

/* Three unit normals that span less volume than this count as lying in one plane. */
#define FLAT_VOLUME 1e-14

bool cull_planes_meet(const cull_plane *a, const cull_plane *b, const cull_plane *c,
                      cull_vec *point) {
  cull_plane unit[3] = {*a, *b, *c};
  for (int i = 0; i < 3; i++)
    if (!cull_plane_normalize(&unit[i])) return false;
  cull_vec sum = cull_vec_all(0);
  for (int i = 0; i < 3; i++) {
    cull_vec edge = cull_vec_cross(unit[(i + 1) % 3].normal, unit[(i + 2) % 3].normal);
    sum = cull_vec_step(sum, edge, -unit[i].offset);
  }
  double volume = cull_vec_dot(unit[0].normal, cull_vec_cross(unit[1].normal, unit[2].normal));
  if (fabs(volume) < FLAT_VOLUME) return false;
  *point = cull_vec_scale(sum, 1 / volume);
  return true;
}

static int position_of(int row, int column, bool row_major) {
  return row_major ? row * 4 + column : column * 4 + row;
}

void cull_matrix_to_numbers(const cull_matrix *matrix, bool row_major, double numbers[16]) {
  for (int row = 0; row < 4; row++) {
    for (int column = 0; column < 3; column++)
      numbers[position_of(row, column, row_major)] = matrix->rows[row].normal.at[column];
    numbers[position_of(row, 3, row_major)] = matrix->rows[row].offset;
  }
}

cull_vec cull_matrix_pull_normal(const cull_matrix *matrix, cull_vec normal) {
  cull_vec result = cull_vec_all(0);
  for (int row = 0; row < 3; row++)
    result = cull_vec_step(result, matrix->rows[row].normal, normal.at[row]);
  return result;
}

bool cull_matrix_invert(const cull_matrix *matrix, cull_matrix *inverse) {
  const cull_plane *rows = matrix->rows;
  cull_vec translation;
  if (!cull_planes_meet(&rows[0], &rows[1], &rows[2], &translation)) return false;
  double determinant = cull_matrix_determinant(matrix);
  if (fabs(determinant) < 1e-200) return false;
  for (int i = 0; i < 3; i++) {
    cull_vec column = cull_vec_cross(rows[(i + 1) % 3].normal, rows[(i + 2) % 3].normal);
    for (int row = 0; row < 3; row++)
      inverse->rows[row].normal.at[i] = column.at[row] / determinant;
    inverse->rows[i].offset = translation.at[i];
  }
  inverse->rows[3] = (cull_plane){cull_vec_all(0), 1};
  return true;
}

/* Turns two rows in their common plane until they are at right angles (one-sided Jacobi: Hestenes,
 * "Inversion of Matrices by Biorthogonalization and Related Results", 1958). */
static void square_up(cull_vec *a, cull_vec *b) {
  double overlap = cull_vec_dot(*a, *b);
  double length_a = cull_vec_dot(*a, *a), length_b = cull_vec_dot(*b, *b);
  if (fabs(overlap) <= DBL_EPSILON * (length_a + length_b)) return;
  /* The smaller of the two angles that would do; the other swaps the rows, and need not converge.
   */
  double angle =
      atan2(length_a < length_b ? -2 * overlap : 2 * overlap, fabs(length_a - length_b)) / 2;
  double cosine = cos(angle), sine = sin(angle);
  cull_vec turned = cull_vec_step(cull_vec_scale(*a, cosine), *b, sine);
  *b = cull_vec_step(cull_vec_scale(*b, cosine), *a, -sine);
  *a = turned;
}

void cull_matrix_stretch(const cull_matrix *matrix, double *least, double *most) {
  cull_vec rows[3] = {matrix->rows[0].normal, matrix->rows[1].normal, matrix->rows[2].normal};
  for (int turn = 0; turn < 15; turn++) square_up(&rows[turn % 3], &rows[(turn + 1) % 3]);
  /* Gershgorin's discs bound the eigenvalues however far the turning got. */
  double low = CULL_INFINITY, high = 0;
  for (int i = 0; i < 3; i++) {
    double center = cull_vec_dot(rows[i], rows[i]);
    double radius = fabs(cull_vec_dot(rows[i], rows[(i + 1) % 3])) +
                    fabs(cull_vec_dot(rows[i], rows[(i + 2) % 3]));
    low = cull_min(low, center - radius);
    high = cull_max(high, center + radius);
  }
  *least = sqrt(cull_max(low, 0));
  *most = sqrt(high);
}
