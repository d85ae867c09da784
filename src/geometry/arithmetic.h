/* The error bounds assume IEEE 754 arithmetic, done as it is written, with NaN and infinity. A
 * host's flags that give that up are undone here, or refused where the compiler cannot undo them.
 */
#ifndef CULL_ARITHMETIC_H
#define CULL_ARITHMETIC_H

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) ||           \
    defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) ||                               \
    defined(__NO_SIGNED_ZEROS__) || defined(_M_FP_FAST)
#error "cull loses visible items under fast math: give its files -fno-fast-math, or /fp:precise"
#endif

/* clang sets no macro for most parts of -ffast-math, and has the full cure only on x86. What gets
 * past it, cull_arithmetic_is_sound catches. */
#if defined(__clang__) && __clang_major__ >= 11
#if defined(__x86_64__) || defined(__i386__)
#pragma float_control(precise, on)
#else
#pragma clang fp reassociate(off)
#endif
#endif

/* The x87 keeps extra bits, so a float would differ between a register and memory. */
#if defined(__i386__) && !defined(__SSE2_MATH__)
#ifdef __clang__
#error "cull needs SSE2 on 32-bit x86: give its files -msse2"
#else
#pragma GCC target("sse2,fpmath=sse")
#endif
#endif

_Static_assert(sizeof 0.1 == sizeof(double), "give cull's files -fno-single-precision-constant");

#endif
