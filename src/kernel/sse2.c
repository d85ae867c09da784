/* SSE2, which every x86-64 processor has. */
#include "targets.h"

#ifdef CULL_HAS_SSE2
#include <emmintrin.h>

#define KERNEL cull_kernel_sse2
#define KERNEL_NAME "sse2"
#define WIDTH 4
#define TARGET

typedef __m128 floats;

TARGET CULL_INLINE floats load(const float *source) {
  return _mm_loadu_ps(source);
}

TARGET CULL_INLINE void store(float *destination, floats values) {
  _mm_storeu_ps(destination, values);
}

TARGET CULL_INLINE floats splat(float value) {
  return _mm_set1_ps(value);
}

TARGET CULL_INLINE floats add(floats a, floats b) {
  return _mm_add_ps(a, b);
}

TARGET CULL_INLINE floats sub(floats a, floats b) {
  return _mm_sub_ps(a, b);
}

TARGET CULL_INLINE floats multiply(floats a, floats b) {
  floats product = _mm_mul_ps(a, b);
  CULL_ROUND_NOW(product);
  return product;
}

TARGET CULL_INLINE floats divide(floats a, floats b) {
  return _mm_div_ps(a, b);
}

TARGET CULL_INLINE floats root(floats a) {
  return _mm_sqrt_ps(a);
}

TARGET CULL_INLINE floats multiply_add(floats a, floats b, floats c) {
  return _mm_add_ps(_mm_mul_ps(a, b), c);
}

TARGET CULL_INLINE floats least(floats a, floats b) {
  return _mm_min_ps(a, b);
}

TARGET CULL_INLINE floats most(floats a, floats b) {
  return _mm_max_ps(a, b);
}

TARGET CULL_INLINE floats size_of(floats a) {
  return _mm_andnot_ps(_mm_set1_ps(-0.0F), a);
}

TARGET CULL_INLINE unsigned at_least(floats a, floats b) {
  return (unsigned)_mm_movemask_ps(_mm_cmpge_ps(a, b));
}

TARGET CULL_INLINE floats if_at_least(floats a, floats b, floats yes, floats no) {
  floats mask = _mm_cmpge_ps(a, b);
  return _mm_or_ps(_mm_and_ps(mask, yes), _mm_andnot_ps(mask, no));
}

TARGET CULL_INLINE float least_lane(floats a) {
  a = _mm_min_ps(a, _mm_movehl_ps(a, a));
  return _mm_cvtss_f32(_mm_min_ss(a, _mm_shuffle_ps(a, a, 1)));
}

TARGET CULL_INLINE unsigned sharing(const uint32_t *masks, uint32_t bits) {
  __m128i shared =
      _mm_and_si128(_mm_loadu_si128((const __m128i *)masks), _mm_set1_epi32((int)bits));
  __m128i none = _mm_cmpeq_epi32(shared, _mm_setzero_si128());
  return (unsigned)_mm_movemask_ps(_mm_castsi128_ps(none)) ^ 0xF;
}

TARGET CULL_INLINE void copy_block(uint32_t *out, const uint32_t *ids) {
  memcpy(out, ids, CULL_LANES * sizeof *ids);
}

TARGET CULL_INLINE uint32_t *keep_words(uint32_t *out, const uint32_t *ids, unsigned lanes) {
  return cull_keep_each(out, ids, lanes, WIDTH);
}

#include "body.h"
#endif
