/* NEON, which every 64-bit ARM processor has. */
#include "targets.h"

#ifdef CULL_HAS_NEON
#include <arm_neon.h>

#define KERNEL cull_kernel_neon
#define KERNEL_NAME "neon"
#define WIDTH 4
#define TARGET

typedef float32x4_t floats;

TARGET CULL_INLINE floats load(const float *source) {
  return vld1q_f32(source);
}

TARGET CULL_INLINE void store(float *destination, floats values) {
  vst1q_f32(destination, values);
}

TARGET CULL_INLINE floats splat(float value) {
  return vdupq_n_f32(value);
}

TARGET CULL_INLINE floats add(floats a, floats b) {
  return vaddq_f32(a, b);
}

TARGET CULL_INLINE floats sub(floats a, floats b) {
  return vsubq_f32(a, b);
}

TARGET CULL_INLINE floats multiply(floats a, floats b) {
  floats product = vmulq_f32(a, b);
  CULL_ROUND_NOW(product);
  return product;
}

TARGET CULL_INLINE floats divide(floats a, floats b) {
  return vdivq_f32(a, b);
}

TARGET CULL_INLINE floats root(floats a) {
  return vsqrtq_f32(a);
}

TARGET CULL_INLINE floats multiply_add(floats a, floats b, floats c) {
  return vfmaq_f32(c, a, b);
}

TARGET CULL_INLINE floats least(floats a, floats b) {
  return vminq_f32(a, b);
}

TARGET CULL_INLINE floats most(floats a, floats b) {
  return vmaxq_f32(a, b);
}

TARGET CULL_INLINE floats size_of(floats a) {
  return vabsq_f32(a);
}

TARGET CULL_INLINE unsigned lanes_set(uint32x4_t flags) {
  static const uint32_t bits[4] = {1, 2, 4, 8};
  return vaddvq_u32(vandq_u32(flags, vld1q_u32(bits)));
}

TARGET CULL_INLINE unsigned at_least(floats a, floats b) {
  return lanes_set(vcgeq_f32(a, b));
}

TARGET CULL_INLINE floats if_at_least(floats a, floats b, floats yes, floats no) {
  return vbslq_f32(vcgeq_f32(a, b), yes, no);
}

TARGET CULL_INLINE float least_lane(floats a) {
  return vminvq_f32(a);
}

TARGET CULL_INLINE unsigned sharing(const uint32_t *masks, uint32_t bits) {
  return lanes_set(
      vtstq_u32(vreinterpretq_u32_u8(vld1q_u8((const uint8_t *)masks)), vdupq_n_u32(bits)));
}

TARGET CULL_INLINE void copy_block(uint32_t *out, const uint32_t *ids) {
  memcpy(out, ids, CULL_LANES * sizeof *ids);
}

TARGET CULL_INLINE uint32_t *keep_words(uint32_t *out, const uint32_t *ids, unsigned lanes) {
  return cull_keep_each(out, ids, lanes, WIDTH);
}

#include "body.h"
#endif
