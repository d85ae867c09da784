/* The data of a bulk call, and the shapes that it stands for. */
#ifndef CULL_RECORDS_H
#define CULL_RECORDS_H

#include "item.h"

typedef enum {
  CULL_POSITIONS,
  CULL_SPHERES,
  CULL_BOXES,
  CULL_RECTS,
  CULL_MATRICES
} cull_record_kind;

#define CULL_WIDEST_RECORD 16

typedef struct {
  cull_record_kind kind;
  uint32_t count, first_id;
  const uint32_t *layers; /* for all of them; NULL keeps those of items that are there */
  /* Float32 at any alignment, a record each `stride` bytes; or NULL, to get the values from `read`.
   */
  const char *packed;
  size_t stride;
  /* May be asked for the same values twice. Gives NaN for one that is not a number. */
  void (*read)(void *context, size_t first, size_t count, double *values);
  void *context;
  cull_volume local; /* the sphere or oriented box that matrices place */
  cull_shared *mesh; /* whose box that is, or NULL */
  bool row_major;
} cull_records;

/* The values in a record. */
CULL_INLINE unsigned cull_record_width(cull_record_kind kind) {
  static const unsigned widths[] = {3, 4, 6, 4, CULL_WIDEST_RECORD};
  return widths[kind];
}

CULL_INLINE bool cull_records_are_oriented(const cull_records *records) {
  return records->kind == CULL_MATRICES && records->local.kind == CULL_OBB;
}

CULL_PRIVATE void cull_records_read(const cull_records *records, uint32_t first, uint32_t count,
                                    double *values);
/* One record, relative to `origin`. A position comes back as a sphere of no size. */
CULL_PRIVATE cull_shape cull_records_shape(const cull_records *records, uint32_t which,
                                           cull_vec origin);
/* Checks all the records, and writes each as an item's centre and, but for positions, its extent,
 * each `stride` floats. One that does not fit floats starts with NaN, and is counted in `misfits`.
 * On a fault `culprit` gets the record's number, from 0. */
CULL_PRIVATE cull_status cull_records_stage(const cull_records *records, cull_vec origin,
                                            float *staged, size_t stride, uint32_t *misfits,
                                            uint32_t *culprit);
/* Sets the orientation of each record's item, which must be in the map. */
CULL_PRIVATE void cull_records_orient(const cull_records *records, cull_id_map *orientations);

#endif
