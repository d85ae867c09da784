/* Where records lie in data, in bytes or in a table's numbers. */
#ifndef CULL_ARGUMENTS_SPACING_H
#define CULL_ARGUMENTS_SPACING_H

#include "read.h"

typedef struct {
  size_t length, offset, stride, record;
} cull_spacing;

CULL_INLINE size_t cull_spacing_count(cull_spacing data) {
  return data.offset + data.record > data.length
             ? 0
             : (data.length - data.offset - data.record) / data.stride + 1;
}

/* The data is whole strides, perhaps after a header, and the last may stop with its record. */
CULL_INLINE bool cull_spacing_ends_evenly(cull_spacing data) {
  if (data.offset > data.length) return data.length == 0;
  size_t rest = (data.length - data.offset) % data.stride;
  return rest == 0 || rest == data.record ||
         (data.length % data.stride == 0 && data.offset % data.stride + data.record <= data.stride);
}

/* From the values of stride and offset, at `at` and after it, for records of `width` numbers.
 * `bytes` is NULL for a table, whose length is left to the caller. */
CULL_INLINE cull_spacing cull_read_spacing(lua_State *L, int at, const char *name,
                                           const cull_bytes *bytes, uint32_t width) {
  if (!bytes && !(lua_isnil(L, at) && lua_isnil(L, at + 1)))
    cull_raise(L, "stride and offset count bytes, so %s must be a string or a LÖVE Data", name);
  uint32_t record = width * (bytes ? 4 : 1);
  cull_spacing data = {bytes ? bytes->size : 0, 0, record, record};
  if (!lua_isnil(L, at)) data.stride = cull_read_integer(L, at, "stride", record, INT32_MAX);
  if (!lua_isnil(L, at + 1)) data.offset = cull_read_integer(L, at + 1, "offset", 0, INT32_MAX);
  return data;
}

#endif
