// The frame of examples/support/game.lua, as a C++ engine would write it on Bullet.
#include "peers.hpp"

#include <algorithm>

namespace {

constexpr int BANDS = 4, VOLUMES = 4, SPOTS = 50;

// All floats, as bench/frame.lua packs them.
struct Step {
  vec4 planes[VOLUMES][16], spots[SPOTS];
  float plane_counts[VOLUMES];
  float eye[3], forward[3], limits[BANDS - 1], radius_at_depth_one, time, unused;
};

struct Mover {
  float item, start[3], velocity[3];
};

struct Game {
  std::vector<std::pair<float, uint32_t>> bands[BANDS];
  std::vector<uint32_t> in_view, was_in_view, entered, left, others;
  std::vector<uint32_t> last_seen = std::vector<uint32_t>(scene.boxes.size() + 1);
  uint32_t frame = 1;

  // One traversal serves both the bands and the tracker.
  void see(const btDbvtNode *leaf, const Step &step) {
    const uint32_t id = id_of(leaf);
    if (last_seen[id] != frame - 1) entered.push_back(id);
    last_seen[id] = frame;
    in_view.push_back(id);
    const btVector3 eye = vector_of(step.eye), offset = leaf->volume.Center() - eye;
    const float needed =
        std::max(0.0F, offset.dot(vector_of(step.forward)) * step.radius_at_depth_one);
    if (leaf->volume.Extents().length2() < needed * needed) return;
    const float squared = squared_distance(leaf->volume, eye);
    int band = 0;
    for (const float limit : step.limits) band += squared > limit * limit;
    bands[band].emplace_back(offset.length2(), id);
  }

  // Returns how many items the bands hold.
  size_t play(const btDbvt &dbvt, const Step &step) {
    frame++;
    in_view.swap(was_in_view);
    for (auto *list : {&in_view, &entered, &left, &others}) list->clear();
    for (auto &band : bands) band.clear();
    each_in_planes(dbvt, step.planes[0], 6, [&](const btDbvtNode *leaf) { see(leaf, step); });
    size_t drawn = 0;
    for (auto &band : bands) {
      std::sort(band.begin(), band.end(),
                [](const auto &a, const auto &b) { return a.first < b.first; });
      drawn += band.size();
    }
    for (const uint32_t id : was_in_view)
      if (last_seen[id] != frame) left.push_back(id);
    const auto list = [&](const btDbvtNode *leaf) { others.push_back(id_of(leaf)); };
    for (int i = 1; i < VOLUMES; i++)
      each_in_planes(dbvt, step.planes[i], static_cast<int>(step.plane_counts[i]), list);
    for (const vec4 &spot : step.spots) each_in_sphere(dbvt, spot, list);
    return drawn;
  }
};

// bullet_frames(tree, packed steps, packed movers, lookahead, margin): seconds and items drawn, a
// frame.
int bullet_frames(lua_State *L) {
  Tree &tree = tree_at(L, 1);
  const auto steps = read_records<Step>(L, 2);
  const auto movers = read_records<Mover>(L, 3);
  tree.dbvt.m_lkhd = static_cast<int>(luaL_checkinteger(L, 4));
  const auto margin = static_cast<float>(luaL_checknumber(L, 5));
  Game game;
  game.play(tree.dbvt, steps.back());
  size_t drawn = 0;
  const double start = seconds_now(), count = static_cast<double>(steps.size());
  for (const Step &step : steps) {
    for (const Mover &mover : movers)
      move_leaf(tree, static_cast<size_t>(mover.item) - 1,
                vector_of(mover.start) + vector_of(mover.velocity) * step.time, margin);
    drawn += game.play(tree.dbvt, step);
  }
  return_number(L, (seconds_now() - start) / count);
  return 1 + return_number(L, static_cast<double>(drawn) / count);
}

struct Area {
  float least[2], most[2];
};

// bullet_wander(the same, packed area, laps): seconds a frame in the best of the later laps, and
// items drawn in the last frame.
int bullet_wander(lua_State *L) {
  Tree &tree = tree_at(L, 1);
  const auto steps = read_records<Step>(L, 2);
  auto movers = read_records<Mover>(L, 3);
  tree.dbvt.m_lkhd = static_cast<int>(luaL_checkinteger(L, 4));
  const auto margin = static_cast<float>(luaL_checknumber(L, 5));
  const Area area = read_records<Area>(L, 6).at(0);
  const lua_Integer laps = luaL_checkinteger(L, 7);
  Game game;
  size_t drawn = 0;
  double least = HUGE_VAL;
  for (lua_Integer lap = 1; lap <= laps; lap++) {
    const double start = seconds_now();
    for (const Step &step : steps) {
      for (Mover &mover : movers) {
        for (size_t side = 0; side < 2; side++) {
          float &speed = mover.velocity[2 * side];
          const float at = mover.start[2 * side] += speed;
          if (at < area.least[side]) speed = std::abs(speed);
          if (at > area.most[side]) speed = -std::abs(speed);
        }
        move_leaf(tree, static_cast<size_t>(mover.item) - 1, vector_of(mover.start), margin);
      }
      drawn = game.play(tree.dbvt, step);
    }
    if (lap > laps / 2) least = std::min(least, seconds_now() - start);
  }
  return_number(L, least / static_cast<double>(steps.size()));
  return 1 + return_number(L, static_cast<double>(drawn));
}

} // namespace

void add_bullet_frame(lua_State *L) {
  add_functions(L, {{"bullet_frames", bullet_frames}, {"bullet_wander", bullet_wander}});
}
