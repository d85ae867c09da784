/* Radix sorts (Knuth, The Art of Computer Programming, section 5.2.5). Each returns false, with its
 * input as it was, when memory runs out. */
#ifndef CULL_SORT_H
#define CULL_SORT_H

#include "workspace.h"

#include <string.h>

/* Integers that sort as the numbers do. Adding zero makes -0 equal to 0. */
CULL_INLINE uint32_t cull_float_order(float value) {
  uint32_t bits;
  value += 0.0F;
  memcpy(&bits, &value, sizeof bits);
  return bits ^ ((0 - (bits >> 31)) | 0x80000000U);
}

CULL_INLINE uint64_t cull_double_order(double value) {
  uint64_t bits;
  value += 0.0;
  memcpy(&bits, &value, sizeof bits);
  return bits ^ ((0 - (bits >> 63)) | 0x8000000000000000U);
}

/* `spare` has room for as many. */
CULL_PRIVATE void cull_sort_words(uint64_t *words, uint64_t *spare, size_t count);
/* Sorts the band's ids by their keys, which are finite, and equal keys by id. */
CULL_PRIVATE bool cull_sort_band(cull_workspace *workspace, cull_band *band);
/* Sorts ids by rows of `width` keys, one row for each. The first key that differs decides, and
 * equal rows keep their order. */
CULL_PRIVATE bool cull_sort_by_rows(cull_workspace *workspace, uint32_t *ids, size_t count,
                                    const uint32_t *rows, unsigned width);

#endif
