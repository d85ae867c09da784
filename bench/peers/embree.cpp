// Occlusion by Embree: one ray for each pixel, in coherent packets, as Godot casts them.
#include "embree.hpp"

#include <cmath>

namespace {

// All floats, as bench/occlusion.lua packs them. A pixel's ray is corner + x * across + y * down,
// with x and y from 0 to 1, and it gains 1 in depth for each unit of its length.
struct View {
  float eye[3], corner[3], across[3], down[3], near_depth, far_depth;
};

struct Tracer {
  RTCScene occluders = nullptr;
  std::vector<float> depths;
};

Tracer &tracer() {
  static Tracer only;
  return only;
}

// embree_build(packed vertices, packed indices from 1, watertight)
int embree_build(lua_State *L) {
  if (tracer().occluders) rtcReleaseScene(tracer().occluders);
  tracer().occluders = embree_scene(L, RTC_BUILD_QUALITY_HIGH, lua_toboolean(L, 3));
  rtcCommitScene(tracer().occluders);
  return 0;
}

btVector3 ray_through(const View &view, float x, float y) {
  return vector_of(view.corner) + vector_of(view.across) * x + vector_of(view.down) * y;
}

// Both sizes are multiples of four. A packet is four pixels wide.
template <int size, typename Packet, auto intersect>
void trace_packets(const View &view, size_t width, size_t height) {
  Tracer &state = tracer();
  state.depths.resize(width * height);
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
  alignas(64)
      const int valid[16] = {-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1};
  const float x_step = 1 / static_cast<float>(width), y_step = 1 / static_cast<float>(height);
  for (size_t top = 0; top < height; top += size / 4) {
    for (size_t left = 0; left < width; left += 4) {
      Packet packet;
      auto &rays = packet.ray;
      for (int i = 0; i < size; i++) {
        const float x = (static_cast<float>(left) + static_cast<float>(i & 3) + 0.5F) * x_step;
        const float y = (static_cast<float>(top) + static_cast<float>(i >> 2) + 0.5F) * y_step;
        rays.org_x[i] = view.eye[0], rays.org_y[i] = view.eye[1], rays.org_z[i] = view.eye[2];
        rays.dir_x[i] = view.corner[0] + view.across[0] * x + view.down[0] * y;
        rays.dir_y[i] = view.corner[1] + view.across[1] * x + view.down[1] * y;
        rays.dir_z[i] = view.corner[2] + view.across[2] * x + view.down[2] * y;
        rays.tnear[i] = view.near_depth, rays.tfar[i] = view.far_depth;
        rays.time[i] = 0, rays.mask[i] = UINT32_MAX, rays.flags[i] = 0;
        packet.hit.geomID[i] = RTC_INVALID_GEOMETRY_ID;
      }
      intersect(valid, state.occluders, &context, &packet);
      for (size_t row = 0; row < size / 4; row++)
        memcpy(&state.depths[(top + row) * width + left], rays.tfar + 4 * row, 4 * sizeof(float));
    }
  }
}

// Which is the quickest depends on the processor.
const auto tracers = {trace_packets<16, RTCRayHit16, rtcIntersect16>,
                      trace_packets<8, RTCRayHit8, rtcIntersect8>,
                      trace_packets<4, RTCRayHit4, rtcIntersect4>};

// embree_draw(packed views, width, height): seconds for each view, with the best size of packet.
int embree_draw(lua_State *L) {
  const auto views = read_records<View>(L, 1);
  double least = HUGE_VAL;
  for (const auto trace : tracers) {
    const double start = seconds_now();
    for (const View &view : views)
      trace(view, static_cast<size_t>(lua_tointeger(L, 2)),
            static_cast<size_t>(lua_tointeger(L, 3)));
    least = std::min(least, seconds_now() - start);
  }
  return return_number(L, least / static_cast<double>(views.size()));
}

// Whether the ray of some pixel meets the box no later than it meets an occluder.
bool is_seen(const View &view, const Box &box, int width, int height) {
  const btVector3 eye = vector_of(view.eye), across = vector_of(view.across),
                  down = vector_of(view.down);
  const btVector3 forward = ray_through(view, 0.5F, 0.5F),
                  bounds[2] = {vector_of(box.bounds[0]) - eye, vector_of(box.bounds[1]) - eye};
  btVector3 low(1, 1, 0), high(0, 0, 0);
  for (int i = 0; i < 8; i++) {
    const btVector3 corner(bounds[i & 1].x(), bounds[i >> 1 & 1].y(), bounds[i >> 2].z()),
        flat = corner / corner.dot(forward);
    const btVector3 place(0.5F + flat.dot(across) / across.length2(),
                          0.5F + flat.dot(down) / down.length2(), 0);
    low.setMin(corner.dot(forward) > 0 ? place : btVector3(0, 0, 0));
    high.setMax(corner.dot(forward) > 0 ? place : btVector3(1, 1, 0));
  }
  const auto pixel = [](float share, int size) {
    return static_cast<int>(
        std::clamp(share * static_cast<float>(size), 0.0F, static_cast<float>(size - 1)));
  };
  for (int y = pixel(low.y(), height); y <= pixel(high.y(), height); y++) {
    for (int x = pixel(low.x(), width); x <= pixel(high.x(), width); x++) {
      const btVector3 ray =
          ray_through(view, (static_cast<float>(x) + 0.5F) / static_cast<float>(width),
                      (static_cast<float>(y) + 0.5F) / static_cast<float>(height));
      float enter = view.near_depth,
            leave = tracer().depths[static_cast<size_t>(y) * width + x] * 1.00001F;
      for (int axis = 0; axis < 3; axis++) {
        const float a = bounds[0][axis] / ray[axis], b = bounds[1][axis] / ray[axis];
        enter = std::max(enter, std::min(a, b));
        leave = std::min(leave, std::max(a, b));
      }
      if (enter <= leave) return true;
    }
  }
  return false;
}

// embree_seen(packed view, list of items): a list of those that are seen at 1920 by 1080.
int embree_seen(lua_State *L) {
  const View view = read_records<View>(L, 1).at(0);
  trace_packets<8, RTCRayHit8, rtcIntersect8>(view, 1920, 1080);
  lua_newtable(L);
  int count = 0;
  for (int i = 1; lua_rawgeti(L, 2, i), !lua_isnil(L, -1); i++) {
    if (is_seen(view, scene.boxes.at(static_cast<size_t>(lua_tointeger(L, -1)) - 1), 1920, 1080))
      lua_rawseti(L, 3, ++count);
    else
      lua_pop(L, 1);
  }
  lua_pop(L, 1);
  return 1;
}

} // namespace

void add_embree(lua_State *L) {
  add_functions(
      L,
      {{"embree_build", embree_build}, {"embree_draw", embree_draw}, {"embree_seen", embree_seen}});
}
