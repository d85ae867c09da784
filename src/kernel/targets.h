/* Which kernels this compiler builds, and how a function is marked for one. */
#ifndef CULL_TARGETS_H
#define CULL_TARGETS_H

#include "kernel.h"

#include <string.h>

#if defined(__i386__) || defined(_M_IX86) || (defined(__wasm_simd128__) && defined(__SSE2__))
#define CULL_HAS_SSE2 1
#elif defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define CULL_HAS_SSE2 1
/* gcc for Windows spills AVX registers with aligned moves onto a stack that it cannot align. It
 * gets AVX only with CULL_UNALIGNED_SPILLS, which promises -Wa,-muse-unaligned-vector-move. */
#if !defined(_WIN32) || !defined(__GNUC__) || defined(__clang__) || defined(CULL_UNALIGNED_SPILLS)
#define CULL_HAS_AVX 1
#endif
#elif defined(__aarch64__) || defined(_M_ARM64)
#define CULL_HAS_NEON 1
#endif

#if defined(__GNUC__) || defined(__clang__)
#define CULL_TARGET(features) __attribute__((target(features)))
#else
#define CULL_TARGET(features)
#endif

/* Stops the compiler from fusing a product with the sum that follows, whatever its flags say. Where
 * this is empty there is no fused instruction, or it is used only on request. */
#if (defined(__GNUC__) || defined(__clang__)) && defined(CULL_HAS_SSE2) && !defined(__wasm__)
#define CULL_ROUND_NOW(value) __asm__("" : "+v"(value))
#elif (defined(__GNUC__) || defined(__clang__)) && defined(CULL_HAS_NEON)
#define CULL_ROUND_NOW(value) __asm__("" : "+w"(value))
#else
#define CULL_ROUND_NOW(value) (void)(value)
#endif

CULL_PRIVATE const cull_kernel cull_kernel_scalar, cull_kernel_sse2, cull_kernel_avx2,
    cull_kernel_avx512, cull_kernel_neon;

/* Branch-free keep_words for instruction sets without a variable shuffle. */
CULL_INLINE uint32_t *cull_keep_each(uint32_t *out, const uint32_t *ids, unsigned lanes,
                                     unsigned width) {
  for (unsigned lane = 0; lane < width; lane++) {
    memcpy(out, ids + lane, sizeof *out);
    out += lanes >> lane & 1;
  }
  return out;
}

#endif
