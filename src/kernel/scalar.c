/* Plain C, for any processor. */
#include "targets.h"

#define KERNEL cull_kernel_scalar
#define KERNEL_NAME "scalar"
#define WIDTH 1
#define TARGET

typedef float floats;

TARGET CULL_INLINE floats load(const float *source) {
  return *source;
}

TARGET CULL_INLINE void store(float *destination, floats values) {
  *destination = values;
}

TARGET CULL_INLINE floats splat(float value) {
  return value;
}

TARGET CULL_INLINE floats add(floats a, floats b) {
  return a + b;
}

TARGET CULL_INLINE floats sub(floats a, floats b) {
  return a - b;
}

TARGET CULL_INLINE floats multiply(floats a, floats b) {
  floats product = a * b;
  CULL_ROUND_NOW(product);
  return product;
}

TARGET CULL_INLINE floats divide(floats a, floats b) {
  return a / b;
}

TARGET CULL_INLINE floats root(floats a) {
  return sqrtf(a);
}

TARGET CULL_INLINE floats multiply_add(floats a, floats b, floats c) {
  return a * b + c;
}

TARGET CULL_INLINE floats least(floats a, floats b) {
  return a < b ? a : b;
}

TARGET CULL_INLINE floats most(floats a, floats b) {
  return a > b ? a : b;
}

TARGET CULL_INLINE floats size_of(floats a) {
  return fabsf(a);
}

TARGET CULL_INLINE unsigned at_least(floats a, floats b) {
  return a >= b;
}

TARGET CULL_INLINE floats if_at_least(floats a, floats b, floats yes, floats no) {
  return a >= b ? yes : no;
}

TARGET CULL_INLINE float least_lane(floats a) {
  return a;
}

TARGET CULL_INLINE unsigned sharing(const uint32_t *masks, uint32_t bits) {
  uint32_t mask;
  memcpy(&mask, masks, sizeof mask);
  return (mask & bits) != 0;
}

TARGET CULL_INLINE void copy_block(uint32_t *out, const uint32_t *ids) {
  memcpy(out, ids, CULL_LANES * sizeof *ids);
}

TARGET CULL_INLINE uint32_t *keep_words(uint32_t *out, const uint32_t *ids, unsigned lanes) {
  return cull_keep_each(out, ids, lanes, WIDTH);
}

#include "body.h"
