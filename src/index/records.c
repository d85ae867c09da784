#include "records.h"

/* Records read at a time. */
#define CHUNK 64
/* How far ahead matrices are prefetched. */
#define MATRICES_AHEAD 32

CULL_INLINE void widen(const char *packed, unsigned width, double *values) {
  float floats[CULL_WIDEST_RECORD];
  memcpy(floats, packed, width * sizeof *floats);
  for (unsigned i = 0; i < width; i++) values[i] = floats[i];
}

CULL_INLINE void read_as(cull_record_kind kind, const cull_records *records, uint32_t first,
                         uint32_t count, double *values) {
  unsigned width = cull_record_width(kind);
  if (!records->packed) {
    records->read(records->context, (size_t)first * width, (size_t)count * width, values);
    return;
  }
  for (size_t i = 0; i < count; i++)
    widen(records->packed + (first + i) * records->stride, width, values + i * width);
}

void cull_records_read(const cull_records *records, uint32_t first, uint32_t count,
                       double *values) {
  read_as(records->kind, records, first, count, values);
}

CULL_INLINE cull_vec vector_at(const double *values) {
  return cull_vec_make(values[0], values[1], values[2]);
}

CULL_INLINE cull_box box_at(cull_record_kind kind, const double *values) {
  if (kind == CULL_BOXES) return (cull_box){vector_at(values), vector_at(values + 3)};
  return cull_box_from_rect(values[0], values[1], values[2], values[3]);
}

CULL_INLINE cull_shape shape_of(cull_record_kind kind, const cull_records *records,
                                const double *values, cull_vec origin) {
  if (kind == CULL_POSITIONS || kind == CULL_SPHERES)
    return cull_shape_from_sphere(cull_vec_sub(vector_at(values), origin),
                                  kind == CULL_SPHERES ? values[3] : 0);
  if (kind != CULL_MATRICES) {
    cull_box box = box_at(kind, values);
    return cull_shape_from_box(cull_box_shifted(&box, cull_vec_scale(origin, -1)));
  }
  cull_matrix matrix = cull_matrix_from_numbers(values, records->row_major);
  if (records->local.kind == CULL_SPHERE) {
    cull_sphere sphere = cull_sphere_transformed(&records->local.sphere, &matrix);
    return cull_shape_from_sphere(cull_vec_sub(sphere.center, origin), sphere.radius);
  }
  cull_obb obb = cull_obb_transformed(&records->local.obb, &matrix);
  obb.center = cull_vec_sub(obb.center, origin);
  return cull_shape_from_obb(&obb);
}

cull_shape cull_records_shape(const cull_records *records, uint32_t which, cull_vec origin) {
  double values[CULL_WIDEST_RECORD] = {0};
  cull_records_read(records, which, 1, values);
  return shape_of(records->kind, records, values, origin);
}

static cull_status check_matrix(const cull_records *records, const double *values) {
  cull_matrix matrix;
  cull_volume placed;
  cull_status status = cull_matrix_from_affine(values, records->row_major, &matrix);
  if (!status) status = cull_volume_transformed(&records->local, &matrix, &placed);
  if (status || placed.kind != CULL_OBB) return status;
  return cull_fits_floats(cull_obb_half_size(&placed.obb)) ? CULL_OK : CULL_TOO_LARGE_TO_PLACE;
}

static cull_status check(const cull_records *records, const double *values) {
  cull_record_kind kind = records->kind;
  if (kind == CULL_MATRICES) return check_matrix(records, values);
  if (kind == CULL_POSITIONS || kind == CULL_SPHERES)
    return cull_sphere_check(
        &(cull_sphere){vector_at(values), kind == CULL_SPHERES ? values[3] : 0});
  cull_box box = box_at(kind, values);
  if (kind == CULL_RECTS)
    return cull_box_from_rect_checked(values[0], values[1], values[2], values[3], &box);
  return cull_box_check(&box);
}

/* Only what a shape that fits floats can still have wrong. */
CULL_INLINE bool looks_sound(cull_record_kind kind, const cull_records *records,
                             const double *values) {
  switch (kind) {
  case CULL_POSITIONS: return true;
  case CULL_SPHERES: return values[3] >= 0;
  case CULL_BOXES:
    return values[0] <= values[3] && values[1] <= values[4] && values[2] <= values[5];
  case CULL_RECTS: return values[2] >= 0 && values[3] >= 0;
  default: break;
  }
  if (records->local.kind == CULL_SPHERE) return !check_matrix(records, values);
  cull_matrix matrix;
  return !cull_matrix_from_affine(values, records->row_major, &matrix);
}

/* Packed matrices with a plain box, which is the usual case, go through cglm's vectors. Each axis
 * is then a column times a half size, and its two roundings are within an item's padding. */
typedef struct {
  vec4 half[3]; /* each three times over, and then 1 */
  bool is_centered, applies;
} upright_box;

static upright_box find_upright_box(const cull_records *records) {
  const cull_obb *obb = &records->local.obb;
  cull_vec half = cull_vec_make(obb->axes[0].x, obb->axes[1].y, obb->axes[2].z);
  upright_box box = {{{0}}, false, cull_records_are_oriented(records) && records->packed};
  for (int i = 0; i < 3 && box.applies; i++)
    box.applies = obb->axes[i].at[(i + 1) % 3] == 0 && obb->axes[i].at[(i + 2) % 3] == 0 &&
                  (half.at[i] == 0 || (half.at[i] > 1e-30 && half.at[i] < 1e30));
  for (int i = 0; i < 3 && box.applies; i++) {
    glm_vec3_broadcast((float)half.at[i], box.half[i]);
    box.half[i][3] = 1;
  }
  box.is_centered = box.applies && cull_vec_magnitude(obb->center) == 0;
  return box;
}

CULL_INLINE void load_axes(const cull_records *records, const upright_box *box, uint32_t which,
                           mat4 columns, vec4 axes[3]) {
  const char *record = records->packed + which * records->stride;
  if (records->count - which > MATRICES_AHEAD)
    CULL_PREFETCH(record + MATRICES_AHEAD * records->stride);
  memcpy(columns, record, sizeof(mat4));
  if (records->row_major) glm_mat4_transpose(columns);
  glm_vec4_mul(columns[0], (float *)box->half[0], axes[0]);
  glm_vec4_mul(columns[1], (float *)box->half[1], axes[1]);
  glm_vec4_mul(columns[2], (float *)box->half[2], axes[2]);
}

/* False for a matrix that needs a closer look. Unless `is_shifted`, by the origin or by the box's
 * own centre, the matrix holds the item's centre as it is stored. */
CULL_INLINE bool stage_upright(const cull_records *records, const upright_box *box, uint32_t which,
                               cull_vec origin, bool is_shifted, float *staged) {
  mat4 columns;
  vec4 axes[3], extent, reach;
  load_axes(records, box, which, columns, axes);
  glm_vec4_abs(axes[0], axes[0]), glm_vec4_abs(axes[1], axes[1]), glm_vec4_abs(axes[2], axes[2]);
  glm_vec4_add(axes[0], axes[1], extent);
  glm_vec4_add(axes[2], extent, extent);
  if (is_shifted) {
    cull_vec center = cull_vec_sub(cull_vec_from_floats(columns[3]), origin);
    for (int i = 0; i < 3 && !box->is_centered; i++)
      center =
          cull_vec_step(center, cull_vec_from_floats(columns[i]), records->local.obb.center.at[i]);
    if (!cull_fits_floats(center)) return false;
    cull_vec_to_floats(center, columns[3]);
  }
  glm_vec4_abs(columns[3], reach);
  glm_vec4_add(reach, extent, reach);
  /* The fourth values have summed the matrix's last row. */
  if (!(extent[3] + fabsf(columns[3][3] - 1) <= 0 && reach[0] + reach[1] + reach[2] < 1e29F))
    return false;
  glm_vec3_copy(columns[3], staged);
  staged[3] = extent[0], staged[4] = extent[1], staged[5] = -extent[2];
  return true;
}

/* Returns how many of the `count` records from `first` it staged. */
static uint32_t stage_upright_run(const cull_records *records, upright_box box, uint32_t first,
                                  uint32_t count, cull_vec origin, float *staged, size_t stride) {
  bool is_shifted = !box.is_centered || cull_vec_magnitude(origin) != 0;
  uint32_t done = 0;
  while (done < count &&
         stage_upright(records, &box, first + done, origin, is_shifted, staged + done * stride))
    done++;
  return done;
}

/* With a constant `kind`, so that each gets a loop of its own. */
CULL_INLINE cull_status stage_as(cull_record_kind kind, const cull_records *records,
                                 cull_vec origin, float *staged, size_t stride, uint32_t *misfits,
                                 uint32_t *culprit) {
  double values[CHUNK * CULL_WIDEST_RECORD] = {0};
  const upright_box box = find_upright_box(records);
  for (uint32_t first = 0; first < records->count; first += CHUNK) {
    uint32_t count = records->count - first < CHUNK ? records->count - first : CHUNK, done = 0;
    if (kind == CULL_MATRICES && box.applies)
      done = stage_upright_run(records, box, first, count, origin, staged, stride);
    staged += done * stride;
    read_as(kind, records, first + done, count - done, values);
    for (const double *record = values; done < count;
         done++, staged += stride, record += cull_record_width(kind)) {
      cull_shape shape = shape_of(kind, records, record, origin);
      cull_item item;
      if (looks_sound(kind, records, record) && cull_item_from_shape(&shape, &item)) {
        glm_vec3_copy(item.center, staged);
        if (kind != CULL_POSITIONS) glm_vec3_copy(item.extent, staged + 3);
        continue;
      }
      *culprit = first + done;
      cull_status status = check(records, record);
      if (status) return status;
      staged[0] = NAN;
      ++*misfits;
    }
  }
  return CULL_OK;
}

cull_status cull_records_stage(const cull_records *records, cull_vec origin, float *staged,
                               size_t stride, uint32_t *misfits, uint32_t *culprit) {
  switch (records->kind) {
  case CULL_POSITIONS:
    return stage_as(CULL_POSITIONS, records, origin, staged, stride, misfits, culprit);
  case CULL_SPHERES:
    return stage_as(CULL_SPHERES, records, origin, staged, stride, misfits, culprit);
  case CULL_BOXES: return stage_as(CULL_BOXES, records, origin, staged, stride, misfits, culprit);
  case CULL_RECTS: return stage_as(CULL_RECTS, records, origin, staged, stride, misfits, culprit);
  default: return stage_as(CULL_MATRICES, records, origin, staged, stride, misfits, culprit);
  }
}

/* By value, so that the compiler need not read them again after each store. */
static void orient_upright(cull_records records, upright_box box, cull_id_map map) {
  for (uint32_t which = 0; which < records.count;) {
    uint32_t id = records.first_id + which;
    uint32_t run = map.scattered_count ? 1 : CULL_PAGE_SIZE - id % CULL_PAGE_SIZE;
    uint32_t end = records.count - which < run ? records.count : which + run;
    for (char *orientation = cull_id_map_at(&map, id); which < end;
         which++, orientation += sizeof(cull_orientation)) {
      mat4 columns;
      vec4 axes[3];
      load_axes(&records, &box, which, columns, axes);
      /* Each fourth value is overwritten by the next axis. */
      memcpy(orientation, axes[0], sizeof(vec4));
      memcpy(orientation + sizeof(vec3), axes[1], sizeof(vec4));
      memcpy(orientation + 2 * sizeof(vec3), axes[2], sizeof(vec3));
    }
  }
}

void cull_records_orient(const cull_records *records, cull_id_map *orientations) {
  const upright_box box = find_upright_box(records);
  if (box.applies) {
    orient_upright(*records, box, *orientations);
    return;
  }
  for (uint32_t which = 0; which < records->count; which++) {
    double values[CULL_WIDEST_RECORD] = {0};
    read_as(CULL_MATRICES, records, which, 1, values);
    cull_matrix matrix = cull_matrix_from_numbers(values, records->row_major);
    cull_obb obb = cull_obb_transformed(&records->local.obb, &matrix);
    cull_orientation_set(cull_id_map_at(orientations, records->first_id + which), &obb);
  }
}
