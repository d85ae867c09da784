// Bullet's btDbvt: building, moving, and single queries.
#include "peers.hpp"

#include <array>
#include <malloc.h>

namespace {

// bullet_query(tree)
int bullet_query(lua_State *L) {
  const btDbvt &dbvt = tree_at(L, 1).dbvt;
  return time_frames(L, [&](Frame &frame, uint32_t *out) {
    each_in_planes(dbvt, frame.planes, 6, [&](const btDbvtNode *leaf) { *out++ = id_of(leaf); });
    return out;
  });
}

// Returns a new tree's number, and the seconds that its inserts took.
int bullet_insert(lua_State *L) {
  scene.trees.push_back(std::make_unique<Tree>());
  Tree &tree = *scene.trees.back();
  tree.leaves.reserve(scene.boxes.size());
  const double start = seconds_now();
  for (const Box &box : scene.boxes) {
    tree.leaves.push_back(tree.dbvt.insert(volume_of(box), nullptr));
    tree.leaves.back()->dataAsInt = static_cast<int>(tree.leaves.size());
  }
  const double seconds = seconds_now() - start;
  lua_pushinteger(L, static_cast<lua_Integer>(scene.trees.size()));
  return 1 + return_number(L, seconds);
}

struct LeafLister final : btDbvt::IClone {
  Tree *tree = nullptr;
  void CloneLeaf(btDbvtNode *leaf) override {
    tree->leaves[id_of(leaf) - 1] = leaf;
  }
};

// bullet_clone(tree): a copy, whose nodes then lie in memory in the order of a traversal.
int bullet_clone(lua_State *L) {
  auto twin = std::make_unique<Tree>();
  twin->leaves.resize(scene.boxes.size());
  malloc_trim(0);
  LeafLister lister;
  lister.tree = twin.get();
  tree_at(L, 1).dbvt.clone(twin->dbvt, &lister);
  scene.trees.push_back(std::move(twin));
  lua_pushinteger(L, static_cast<lua_Integer>(scene.trees.size()));
  return 1;
}

// bullet_optimize(tree)
int bullet_optimize(lua_State *L) {
  tree_at(L, 1).dbvt.optimizeTopDown(8);
  return 0;
}

// bullet_update(tree, packed centres, lookahead, margin)
int bullet_update(lua_State *L) {
  Tree &tree = tree_at(L, 1);
  const std::vector<float> centers = read_records<float>(L, 2);
  tree.dbvt.m_lkhd = static_cast<int>(luaL_checkinteger(L, 3));
  const auto margin = static_cast<float>(luaL_checknumber(L, 4));
  const double start = seconds_now();
  for (size_t i = 0; i < tree.leaves.size(); i++)
    move_leaf(tree, i, vector_of(&centers[3 * i]), margin);
  return return_number(L, seconds_now() - start);
}

// Takes (tree, packed records), and returns the seconds for each and how much they found in all.
template <size_t Width, typename Ask> int time_each(lua_State *L, Ask ask) {
  const btDbvt &dbvt = tree_at(L, 1).dbvt;
  const auto records = read_records<std::array<float, Width>>(L, 2);
  size_t total = 0;
  const double start = seconds_now();
  for (const auto &record : records) {
    uint32_t *out = scene.found.data();
    ask(dbvt, record.data(), [&](const btDbvtNode *leaf) { *out++ = id_of(leaf); });
    total += static_cast<size_t>(out - scene.found.data());
  }
  return_number(L, (seconds_now() - start) / static_cast<double>(records.size()));
  return 1 + return_number(L, static_cast<double>(total));
}

int bullet_spheres(lua_State *L) {
  return time_each<4>(L, [](const btDbvt &dbvt, const float *sphere, auto take) {
    each_in_sphere(dbvt, sphere, take);
  });
}

int bullet_boxes(lua_State *L) {
  return time_each<6>(L, [](const btDbvt &dbvt, const float *box, auto take) {
    each_in_box(dbvt, btDbvtVolume::FromMM(vector_of(box), vector_of(box + 3)), take);
  });
}

// A ray is an origin, a unit direction and a length. This is rayTest on a stack that is kept.
__attribute__((flatten)) const btDbvtNode *nearest_on_ray(const btDbvt &dbvt, const float *ray) {
  static btAlignedObjectArray<const btDbvtNode *> stack;
  const btVector3 from = vector_of(ray), direction = vector_of(ray + 3), zero(0, 0, 0);
  const btVector3 inverse = btVector3(1, 1, 1) / direction;
  unsigned signs[3] = {inverse.x() < 0, inverse.y() < 0, inverse.z() < 0};
  const btDbvtNode *nearest = nullptr;
  btScalar least = ray[6];
  Visitor visitor([&](const btDbvtNode *leaf) {
    const btVector3 bounds[2] = {leaf->volume.Mins(), leaf->volume.Maxs()};
    btScalar entry = 0;
    if (!btRayAabb2(from, inverse, signs, bounds, entry, 0, least)) return;
    nearest = leaf;
    least = entry;
  });
  dbvt.rayTestInternal(dbvt.m_root, from, from + direction * ray[6], inverse, signs, ray[6], zero,
                       zero, stack, visitor);
  return nearest;
}

int bullet_rays(lua_State *L) {
  return time_each<7>(L, [](const btDbvt &dbvt, const float *ray, auto take) {
    if (const btDbvtNode *leaf = nearest_on_ray(dbvt, ray)) take(leaf);
  });
}

} // namespace

void add_bullet(lua_State *L) {
  add_functions(L, {{"bullet_query", bullet_query},
                    {"bullet_insert", bullet_insert},
                    {"bullet_clone", bullet_clone},
                    {"bullet_optimize", bullet_optimize},
                    {"bullet_update", bullet_update},
                    {"bullet_spheres", bullet_spheres},
                    {"bullet_boxes", bullet_boxes},
                    {"bullet_rays", bullet_rays}});
}
