#include "grid.h"

/* The coordinate that a key stands for, near enough to size a cell by. */
static double coordinate_of(uint64_t key) {
  const uint64_t zero = cull_key_along(0);
  double steps = (double)(key < zero ? zero - key : key - zero);
  double octaves = (steps - 0x1p61) * 0x1p-54;
  int whole = (int)octaves;
  double size = steps < 0x1p61 ? steps * 0x1p-30 : ldexp(1 + (octaves - whole), 31 + whole);
  return key < zero ? -size : size;
}

cull_cell cull_cell_around(cull_axes axes, const cull_key *a, const cull_key *b) {
  uint8_t split[3] = {0};
  unsigned dimensions = 0;
  for (uint8_t axis = 0; axis < 3; axis++)
    if (axes >> axis & 1) split[dimensions++] = axis;

  unsigned highest = 0;
  bool same = true;
  for (unsigned rank = 0; rank < dimensions; rank++) {
    uint64_t differing = a->at[split[rank]] ^ b->at[split[rank]];
    unsigned position = differing ? cull_highest_bit(differing) * dimensions + rank : 0;
    if (position > highest) highest = position;
    same &= !differing;
  }

  cull_cell cell = {
      .corner = *a, .level = (uint8_t)(CULL_ID_LEVELS + highest / 4), .axes = (uint8_t)axes};
  double side = 0;
  for (unsigned i = 0; i < 4 && dimensions > 0; i++) {
    unsigned position = highest / 4 * 4 + i;
    uint8_t axis = split[position % dimensions];
    cell.axis[i] = axis;
    cell.bit[i] = (uint8_t)(position / dimensions);
    uint64_t fixed = ~(uint64_t)1 << cell.bit[i];
    cell.fixed_bits.at[axis] = fixed;
    side = fmax(side, coordinate_of(a->at[axis] | ~fixed) - coordinate_of(a->at[axis] & fixed));
  }
  cell.large_reach = (float)fmin(side / 8, 1e38);
  if (!same) return cell;
  for (unsigned rank = 0; rank < dimensions; rank++) cell.fixed_bits.at[split[rank]] = UINT64_MAX;
  cell.level = CULL_ID_LEVELS - 1;
  cell.split = CULL_BY_ID;
  cell.large_reach = INFINITY;
  return cell;
}
