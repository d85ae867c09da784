// The Lua module of the benchmark's peers, with the clock, a loop over cglm and memcpy.
#include "peers.hpp"

#include <malloc.h>

Scene scene;

namespace {

int now(lua_State *L) {
  return return_number(L, seconds_now());
}

int allocated(lua_State *L) {
  const struct mallinfo2 info = mallinfo2();
  return return_number(L, static_cast<double>(info.uordblks + info.hblkhd));
}

// set_boxes(packed)
int set_boxes(lua_State *L) {
  scene.trees.clear();
  // Otherwise the next tree's nodes are scattered over the holes that the last one left.
  malloc_trim(0);
  scene.boxes = read_records<Box>(L, 1);
  scene.found.assign(2 * scene.boxes.size(), 0);
  return 0;
}

// set_frames(packed planes)
int set_frames(lua_State *L) {
  scene.frames = read_records<Frame>(L, 1);
  return 0;
}

// The last frame's result.
int found(lua_State *L) {
  lua_createtable(L, static_cast<int>(scene.found_count), 0);
  for (size_t i = 0; i < scene.found_count; i++) {
    lua_pushinteger(L, scene.found[i]);
    lua_rawseti(L, -2, static_cast<int>(i + 1));
  }
  return 1;
}

int cglm_query(lua_State *L) {
  return time_frames(L, [](Frame &frame, uint32_t *out) {
    uint32_t id = 0;
    for (Box &box : scene.boxes) {
      id++;
      if (glm_aabb_frustum(box.bounds, frame.planes)) *out++ = id;
    }
    return out;
  });
}

// copy(count)
int copy(lua_State *L) {
  const auto count = static_cast<size_t>(luaL_checknumber(L, 1));
  return time_frames(L, [count](Frame &, uint32_t *out) {
    memcpy(out, out + scene.boxes.size(), count * sizeof *out);
    return out + count;
  });
}

} // namespace

extern "C" int luaopen_peers(lua_State *L) {
  lua_newtable(L);
  add_functions(L, {{"now", now},
                    {"allocated", allocated},
                    {"set_boxes", set_boxes},
                    {"set_frames", set_frames},
                    {"found", found},
                    {"cglm_query", cglm_query},
                    {"copy", copy}});
  add_embree(L);
  add_embree_rays(L);
  add_brute_force(L);
  add_bullet(L);
  add_bullet_frame(L);
  return 1;
}
