// What the peers share. Each is timed in C++, so that none pays for a call from Lua.
#pragma once

#include <BulletCollision/BroadphaseCollision/btDbvt.h>
#include <cglm/cglm.h>
#include <lua.hpp>

#include <chrono>
#include <cstdint>
#include <cstring>
#include <memory>
#include <vector>

struct Box {
  vec3 bounds[2];
};

struct Frame {
  vec4 planes[6];
};

struct Tree {
  btDbvt dbvt;
  std::vector<btDbvtNode *> leaves;
};

struct Scene {
  std::vector<Box> boxes;
  std::vector<Frame> frames;
  std::vector<uint32_t> found;
  size_t found_count = 0;
  std::vector<std::unique_ptr<Tree>> trees;
};

extern Scene scene;

void add_embree(lua_State *L);
void add_embree_rays(lua_State *L);
void add_brute_force(lua_State *L);
void add_bullet(lua_State *L);
void add_bullet_frame(lua_State *L);

inline void add_functions(lua_State *L, std::initializer_list<luaL_Reg> functions) {
  for (const luaL_Reg &function : functions) {
    lua_pushcfunction(L, function.func);
    lua_setfield(L, -2, function.name);
  }
}

inline double seconds_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

inline int return_number(lua_State *L, double value) {
  lua_pushnumber(L, value);
  return 1;
}

template <typename Record> std::vector<Record> read_records(lua_State *L, int at) {
  size_t size = 0;
  const char *bytes = luaL_checklstring(L, at, &size);
  std::vector<Record> records(size / sizeof(Record));
  memcpy(records.data(), bytes, records.size() * sizeof(Record));
  return records;
}

template <typename Cull> int time_frames(lua_State *L, Cull cull) {
  const double start = seconds_now();
  for (Frame &frame : scene.frames) {
    scene.found_count = static_cast<size_t>(cull(frame, scene.found.data()) - scene.found.data());
    asm volatile("" ::: "memory");
  }
  return return_number(L, (seconds_now() - start) / static_cast<double>(scene.frames.size()));
}

inline btVector3 vector_of(const float *numbers) {
  return {numbers[0], numbers[1], numbers[2]};
}

inline btDbvtVolume volume_of(const Box &box) {
  return btDbvtVolume::FromMM(vector_of(box.bounds[0]), vector_of(box.bounds[1]));
}

inline Tree &tree_at(lua_State *L, int at) {
  return *scene.trees.at(static_cast<size_t>(luaL_checkinteger(L, at)) - 1);
}

template <typename Take> struct Visitor final : btDbvt::ICollide {
  Take take;
  explicit Visitor(Take function) : take(function) {}
  void Process(const btDbvtNode *leaf) override {
    take(leaf);
  }
};

// These are flattened, so that the virtual call for each leaf is inlined.
template <typename Take>
__attribute__((flatten)) void each_in_planes(const btDbvt &dbvt, const vec4 *planes, int count,
                                             Take take) {
  btVector3 normals[16];
  btScalar offsets[16];
  for (int i = 0; i < count; i++) {
    normals[i] = vector_of(planes[i]);
    offsets[i] = planes[i][3];
  }
  Visitor<Take> visitor(take);
  btDbvt::collideKDOP(dbvt.m_root, normals, offsets, count, visitor);
}

template <typename Take>
__attribute__((flatten)) void each_in_box(const btDbvt &dbvt, const btDbvtVolume &box, Take take) {
  static btNodeStack stack;
  Visitor<Take> visitor(take);
  dbvt.collideTVNoStackAlloc(dbvt.m_root, box, stack, visitor);
}

inline float squared_distance(const btDbvtVolume &box, const btVector3 &point) {
  btVector3 nearest = point;
  nearest.setMax(box.Mins());
  nearest.setMin(box.Maxs());
  return nearest.distance2(point);
}

template <typename Take> void each_in_sphere(const btDbvt &dbvt, const float *sphere, Take take) {
  const btVector3 center = vector_of(sphere);
  each_in_box(dbvt, btDbvtVolume::FromCR(center, sphere[3]), [&](const btDbvtNode *leaf) {
    if (squared_distance(leaf->volume, center) <= sphere[3] * sphere[3]) take(leaf);
  });
}

inline uint32_t id_of(const btDbvtNode *leaf) {
  return static_cast<uint32_t>(leaf->dataAsInt);
}

// Within a margin, a leaf that moves keeps its loose box and the tree is not touched.
inline void move_leaf(Tree &tree, size_t item, const btVector3 &center, float margin) {
  btDbvtVolume volume = btDbvtVolume::FromCE(center, volume_of(scene.boxes[item]).Extents());
  if (margin > 0)
    tree.dbvt.update(tree.leaves[item], volume, margin);
  else
    tree.dbvt.update(tree.leaves[item], volume);
}
