/* Limits, statuses and compiler differences that every layer shares. */
#ifndef CULL_BASE_H
#define CULL_BASE_H

#include "arithmetic.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Small enough that a product of four coordinates is still a finite double. */
#define CULL_MAX_COORDINATE 1e60
#define CULL_MAX_PLANES 64
#define CULL_MAX_STAGES 32
#define CULL_MAX_VOLUMES 256
#define CULL_MAX_BANDS 64
#define CULL_MAX_ITEMS 134217728
#define CULL_MAX_CAPACITY 65536
#define CULL_MAX_DEPTH 64

#define CULL_PI 3.14159265358979323846

typedef enum {
  CULL_OK,
  CULL_NO_MEMORY,
  CULL_ABORTED, /* a callback asked to stop, and holds the reason */
  CULL_NOT_A_NUMBER,
  CULL_OUT_OF_RANGE,
  CULL_INVERTED_BOX,
  CULL_NEGATIVE_RADIUS,
  CULL_NEGATIVE_SIZE,
  CULL_NOT_AFFINE,
  CULL_SINGULAR,
  CULL_EMPTY_VOLUME,
  CULL_TOO_MANY_PLANES,
  CULL_TOO_MANY_ITEMS,
  CULL_TOO_LARGE_TO_PLACE,
  CULL_NO_EYE,
  CULL_NO_SCREEN,
  CULL_NO_PROJECTION,
  CULL_UNKNOWN_FACING,
  CULL_NO_DIRECTION,
  CULL_BAD_POLYGON,
  CULL_NO_SUCH_ITEM
} cull_status;

typedef enum { CULL_OUTSIDE, CULL_INTERSECT, CULL_INSIDE } cull_verdict;

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
#define CULL_INLINE static __forceinline
#define CULL_NOINLINE __declspec(noinline)
#define CULL_NORETURN __declspec(noreturn)
#define CULL_PREFETCH(address) ((void)(address))
#define CULL_UNREACHABLE() __assume(0)

CULL_INLINE unsigned cull_lowest_bit(uint64_t bits) {
  unsigned long position;
  if (_BitScanForward(&position, (uint32_t)bits)) return position;
  _BitScanForward(&position, (uint32_t)(bits >> 32));
  return position + 32;
}

CULL_INLINE unsigned cull_highest_bit(uint64_t bits) {
  unsigned long position;
  if (_BitScanReverse(&position, (uint32_t)(bits >> 32))) return position + 32;
  _BitScanReverse(&position, (uint32_t)bits);
  return position;
}
#else
#define CULL_INLINE static inline __attribute__((always_inline))
#define CULL_NOINLINE __attribute__((noinline))
#define CULL_NORETURN __attribute__((noreturn))
#define CULL_PREFETCH(address) __builtin_prefetch(address)
#define CULL_UNREACHABLE() __builtin_unreachable()

CULL_INLINE unsigned cull_lowest_bit(uint64_t bits) {
  return (unsigned)__builtin_ctzll(bits);
}

CULL_INLINE unsigned cull_highest_bit(uint64_t bits) {
  return 63U - (unsigned)__builtin_clzll(bits);
}
#endif

/* Preconditions. The sanitizer build, which the fuzzer runs too, checks them; others leave them
 * out. CULL_ASSUME also lets the compiler rely on one. */
#ifdef CULL_ASSERTIONS
#undef NDEBUG
#include <assert.h>
#define CULL_ASSERT(fact) assert(fact)
#define CULL_ASSUME(fact) assert(fact)
#else
#define CULL_ASSERT(fact) ((void)0)
#define CULL_ASSUME(fact) ((fact) ? (void)0 : CULL_UNREACHABLE())
#endif

/* gcc leaves short loops rolled at -O2. */
#if defined(__GNUC__) && !defined(__clang__)
#define CULL_UNROLLED _Pragma("GCC unroll 8")
#else
#define CULL_UNROLLED
#endif

/* Runs over the set bits of a mask. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses) */
#define CULL_EACH_BIT(bit, mask)                                                                   \
  for (unsigned left_ = (mask), bit; left_ && ((bit) = cull_lowest_bit(left_), true);              \
       left_ &= left_ - 1)

/* By hand, since x86-64's baseline has no instruction for it. */
CULL_INLINE unsigned cull_count_bits(uint64_t bits) {
  bits -= bits >> 1 & 0x5555555555555555U;
  bits = (bits & 0x3333333333333333U) + (bits >> 2 & 0x3333333333333333U);
  return (unsigned)(((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0FU) * 0x0101010101010101U >> 56);
}

/* LuaRocks passes no -fvisibility, so the sources hide their own symbols. */
#if defined(__GNUC__) && !defined(_WIN32)
#define CULL_PRIVATE __attribute__((visibility("hidden"))) extern
#else
#define CULL_PRIVATE extern
#endif

/* False if the compiler was allowed to break the rules that arithmetic.h asks for. */
CULL_PRIVATE bool cull_arithmetic_is_sound(void);

#endif
