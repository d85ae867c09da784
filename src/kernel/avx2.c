/* AVX2 with fused multiply-add. */
#include "targets.h"

#ifdef CULL_HAS_AVX
#include "avx_intrinsics.h"

#define KERNEL cull_kernel_avx2
#define KERNEL_NAME "avx2"
#define WIDTH 8
#define TARGET CULL_TARGET("avx2,fma,popcnt")

typedef __m256 floats;

TARGET CULL_INLINE floats load(const float *source) {
  return _mm256_loadu_ps(source);
}

TARGET CULL_INLINE void store(float *destination, floats values) {
  _mm256_storeu_ps(destination, values);
}

TARGET CULL_INLINE floats splat(float value) {
  return _mm256_set1_ps(value);
}

TARGET CULL_INLINE floats add(floats a, floats b) {
  return _mm256_add_ps(a, b);
}

TARGET CULL_INLINE floats sub(floats a, floats b) {
  return _mm256_sub_ps(a, b);
}

TARGET CULL_INLINE floats multiply(floats a, floats b) {
  floats product = _mm256_mul_ps(a, b);
  CULL_ROUND_NOW(product);
  return product;
}

TARGET CULL_INLINE floats divide(floats a, floats b) {
  return _mm256_div_ps(a, b);
}

TARGET CULL_INLINE floats root(floats a) {
  return _mm256_sqrt_ps(a);
}

TARGET CULL_INLINE floats multiply_add(floats a, floats b, floats c) {
  return _mm256_fmadd_ps(a, b, c);
}

TARGET CULL_INLINE floats least(floats a, floats b) {
  return _mm256_min_ps(a, b);
}

TARGET CULL_INLINE floats most(floats a, floats b) {
  return _mm256_max_ps(a, b);
}

TARGET CULL_INLINE floats size_of(floats a) {
  return _mm256_andnot_ps(_mm256_set1_ps(-0.0F), a);
}

TARGET CULL_INLINE unsigned at_least(floats a, floats b) {
  return (unsigned)_mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_GE_OQ));
}

TARGET CULL_INLINE floats if_at_least(floats a, floats b, floats yes, floats no) {
  return _mm256_blendv_ps(no, yes, _mm256_cmp_ps(a, b, _CMP_GE_OQ));
}

TARGET CULL_INLINE float least_lane(floats a) {
  __m128 four = _mm_min_ps(_mm256_castps256_ps128(a), _mm256_extractf128_ps(a, 1));
  four = _mm_min_ps(four, _mm_movehl_ps(four, four));
  return _mm_cvtss_f32(_mm_min_ss(four, _mm_movehdup_ps(four)));
}

TARGET CULL_INLINE unsigned sharing(const uint32_t *masks, uint32_t bits) {
  __m256i shared =
      _mm256_and_si256(_mm256_loadu_si256((const __m256i *)masks), _mm256_set1_epi32((int)bits));
  __m256i none = _mm256_cmpeq_epi32(shared, _mm256_setzero_si256());
  return (unsigned)_mm256_movemask_ps(_mm256_castsi256_ps(none)) ^ 0xFF;
}

TARGET CULL_INLINE void copy_block(uint32_t *out, const uint32_t *ids) {
  for (unsigned lane = 0; lane < CULL_LANES; lane += WIDTH)
    _mm256_storeu_si256((__m256i *)(out + lane), _mm256_loadu_si256((const __m256i *)(ids + lane)));
}

/* The positions of a mask's set bits, one in each byte: each set bit goes below those above it. */
#define PUSH(above, mask, bit)                                                                     \
  ((uint64_t)(above) << 8 * ((mask) >> (bit)&1) | (uint64_t)(bit) * ((mask) >> (bit)&1))
#define PUSH_2(above, mask, bit) PUSH(PUSH(above, mask, (bit) + 1), mask, bit)
#define POSITIONS(mask) PUSH_2(PUSH_2(PUSH_2(PUSH_2(0, mask, 6), mask, 4), mask, 2), mask, 0)
#define FOUR(n) POSITIONS(n), POSITIONS((n) + 1), POSITIONS((n) + 2), POSITIONS((n) + 3)
#define SIXTEEN(n) FOUR(n), FOUR((n) + 4), FOUR((n) + 8), FOUR((n) + 12)
#define SIXTY_FOUR(n) SIXTEEN(n), SIXTEEN((n) + 16), SIXTEEN((n) + 32), SIXTEEN((n) + 48)

TARGET CULL_INLINE uint32_t *keep_words(uint32_t *out, const uint32_t *ids, unsigned lanes) {
  static const uint64_t positions[256] = {SIXTY_FOUR(0), SIXTY_FOUR(64), SIXTY_FOUR(128),
                                          SIXTY_FOUR(192)};
  __m256i shuffle = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)&positions[lanes]));
  __m256i all = _mm256_loadu_si256((const __m256i *)ids);
  _mm256_storeu_si256((__m256i *)out, _mm256_permutevar8x32_epi32(all, shuffle));
  return out + _mm_popcnt_u32(lanes);
}

#include "body.h"
#endif
