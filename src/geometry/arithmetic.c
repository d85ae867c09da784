#include "base.h"

#include <math.h>

/* The values are volatile, so only a compiler that breaks the rules can know the answers. */
bool cull_arithmetic_is_sound(void) {
  volatile double infinite = INFINITY, undefined = NAN, large = 0x1p60, small = 1, divisor = 49;
  double sum = large;
  return isnan(undefined) && isinf(infinite) && (small + sum) - sum == 0 && divisor / 49 == 1;
}
