// Small queries with no tree at all: a vector loop over every box.
#include "peers.hpp"

#include <array>

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace {

constexpr size_t LANES = 8;
using Floats = float __attribute__((vector_size(LANES * sizeof(float))));

struct Block {
  Floats low[3], high[3];
};

Floats most(Floats a, Floats b) {
  return a > b ? a : b;
}

// The lanes where a <= b.
unsigned at_most(Floats a, float b) {
#ifdef __AVX2__
  return static_cast<unsigned>(_mm256_movemask_ps(_mm256_cmp_ps(a, _mm256_set1_ps(b), _CMP_LE_OQ)));
#else
  unsigned lanes = 0;
  for (size_t lane = 0; lane < LANES; lane++) lanes |= static_cast<unsigned>(a[lane] <= b) << lane;
  return lanes;
#endif
}

// Returns seconds for each query, and how many boxes they found in all.
template <size_t WIDTH, typename Test> int time_loop(lua_State *L, Test test) {
  const auto queries = read_records<std::array<float, WIDTH>>(L, 1);
  std::vector<Block> blocks((scene.boxes.size() + LANES - 1) / LANES);
  for (size_t i = 0; i < blocks.size() * LANES; i++) {
    for (int axis = 0; axis < 3; axis++) {
      blocks[i / LANES].low[axis][i % LANES] =
          i < scene.boxes.size() ? scene.boxes[i].bounds[0][axis] : HUGE_VALF;
      blocks[i / LANES].high[axis][i % LANES] =
          i < scene.boxes.size() ? scene.boxes[i].bounds[1][axis] : 0;
    }
  }
  size_t total = 0;
  const double start = seconds_now();
  for (const auto query : queries) {
    uint32_t *out = scene.found.data(), first = 1;
    for (const Block &block : blocks) {
      for (unsigned lanes = test(block, query.data()); lanes; lanes &= lanes - 1)
        *out++ = first + static_cast<uint32_t>(__builtin_ctz(lanes));
      first += LANES;
    }
    total += static_cast<size_t>(out - scene.found.data());
    asm volatile("" ::: "memory");
  }
  return_number(L, (seconds_now() - start) / static_cast<double>(queries.size()));
  return 1 + return_number(L, static_cast<double>(total));
}

int brute_force_spheres(lua_State *L) {
  return time_loop<4>(L, [](const Block &block, const float *sphere) {
    Floats squared = {};
    for (int axis = 0; axis < 3; axis++) {
      const Floats gap =
          most(most(block.low[axis] - sphere[axis], sphere[axis] - block.high[axis]), Floats{});
      squared += gap * gap;
    }
    return at_most(squared, sphere[3] * sphere[3]);
  });
}

int brute_force_boxes(lua_State *L) {
  return time_loop<6>(L, [](const Block &block, const float *box) {
    Floats gaps[3];
    for (int axis = 0; axis < 3; axis++)
      gaps[axis] = most(block.low[axis] - box[axis + 3], box[axis] - block.high[axis]);
    return at_most(most(most(gaps[0], gaps[1]), gaps[2]), 0);
  });
}

} // namespace

void add_brute_force(lua_State *L) {
  add_functions(
      L, {{"brute_force_spheres", brute_force_spheres}, {"brute_force_boxes", brute_force_boxes}});
}
