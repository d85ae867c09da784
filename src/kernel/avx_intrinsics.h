#ifndef CULL_AVX_INTRINSICS_H
#define CULL_AVX_INTRINSICS_H

#include <immintrin.h>

/* For the MSVC target, clang's immintrin.h has only what the whole file is built for. Each of these
 * needs those above it. */
#if defined(__clang__) && defined(_MSC_VER)
#include <smmintrin.h>

#include <avxintrin.h>

#include <avx2intrin.h>
#include <fmaintrin.h>

#include <avx512fintrin.h>
#endif

#endif
