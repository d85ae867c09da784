/* AVX-512: a whole block in one vector. */
#include "targets.h"

#ifdef CULL_HAS_AVX
#include "avx_intrinsics.h"

#define KERNEL cull_kernel_avx512
#define KERNEL_NAME "avx512"
#define WIDTH 16
#define TARGET CULL_TARGET("avx512f,popcnt")

typedef __m512 floats;

TARGET CULL_INLINE floats load(const float *source) {
  return _mm512_loadu_ps(source);
}

TARGET CULL_INLINE void store(float *destination, floats values) {
  _mm512_storeu_ps(destination, values);
}

TARGET CULL_INLINE floats splat(float value) {
  return _mm512_set1_ps(value);
}

TARGET CULL_INLINE floats add(floats a, floats b) {
  return _mm512_add_ps(a, b);
}

TARGET CULL_INLINE floats sub(floats a, floats b) {
  return _mm512_sub_ps(a, b);
}

TARGET CULL_INLINE floats multiply(floats a, floats b) {
  floats product = _mm512_mul_ps(a, b);
  CULL_ROUND_NOW(product);
  return product;
}

TARGET CULL_INLINE floats divide(floats a, floats b) {
  return _mm512_div_ps(a, b);
}

TARGET CULL_INLINE floats root(floats a) {
  return _mm512_sqrt_ps(a);
}

TARGET CULL_INLINE floats multiply_add(floats a, floats b, floats c) {
  return _mm512_fmadd_ps(a, b, c);
}

TARGET CULL_INLINE floats least(floats a, floats b) {
  return _mm512_min_ps(a, b);
}

TARGET CULL_INLINE floats most(floats a, floats b) {
  return _mm512_max_ps(a, b);
}

TARGET CULL_INLINE floats size_of(floats a) {
  return _mm512_abs_ps(a);
}

TARGET CULL_INLINE unsigned at_least(floats a, floats b) {
  return _mm512_cmp_ps_mask(a, b, _CMP_GE_OQ);
}

TARGET CULL_INLINE floats if_at_least(floats a, floats b, floats yes, floats no) {
  return _mm512_mask_blend_ps(_mm512_cmp_ps_mask(a, b, _CMP_GE_OQ), no, yes);
}

TARGET CULL_INLINE float least_lane(floats a) {
  return _mm512_reduce_min_ps(a);
}

TARGET CULL_INLINE unsigned sharing(const uint32_t *masks, uint32_t bits) {
  return _mm512_test_epi32_mask(_mm512_loadu_si512(masks), _mm512_set1_epi32((int)bits));
}

TARGET CULL_INLINE void copy_block(uint32_t *out, const uint32_t *ids) {
  _mm512_storeu_si512(out, _mm512_loadu_si512(ids));
}

TARGET CULL_INLINE uint32_t *keep_words(uint32_t *out, const uint32_t *ids, unsigned lanes) {
  /* Compressing straight to memory is very slow on Zen 4, so this goes through a register. */
  __m512i all = _mm512_loadu_si512(ids);
  _mm512_storeu_si512(out, _mm512_mask_compress_epi32(all, (__mmask16)lanes, all));
  return out + _mm_popcnt_u32(lanes);
}

#include "body.h"
#endif
