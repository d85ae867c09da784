/* What cull, cglm and Lua's headers use of the C library, for targets whose SDK is not at hand. */
#pragma once

#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
#define HUGE_VAL __builtin_huge_val()
#define isnan __builtin_isnan
#define isinf __builtin_isinf
#define isfinite __builtin_isfinite
#define signbit __builtin_signbit

double asin(double), atan(double), ceil(double), cos(double), fabs(double), floor(double),
    sin(double), sqrt(double), tan(double);
double atan2(double, double), copysign(double, double), fmax(double, double), fmin(double, double);
double frexp(double, int *), ldexp(double, int);
float acosf(float), asinf(float), atanf(float), cosf(float), fabsf(float), floorf(float),
    sinf(float), sqrtf(float), tanf(float);
float atan2f(float, float), copysignf(float, float), fmaxf(float, float), fminf(float, float),
    fmodf(float, float), powf(float, float);
