// Single rays by Embree, at a mesh or at placed copies of it.
#include "embree.hpp"

#include <array>
#include <cmath>

namespace {

std::array<RTCScene, 2> targets; // the quick one, and the watertight one

// embree_prepare(packed vertices, packed indices from 1): seconds for a build of medium quality.
int embree_prepare(lua_State *L) {
  RTCScene mesh = embree_scene(L, RTC_BUILD_QUALITY_MEDIUM, false);
  const double start = seconds_now();
  rtcCommitScene(mesh);
  const double seconds = seconds_now() - start;
  rtcReleaseScene(mesh);
  return return_number(L, seconds);
}

RTCScene copies_of(RTCScene mesh, const std::vector<std::array<float, 16>> &matrices) {
  RTCScene all = rtcNewScene(embree_device());
  rtcSetSceneBuildQuality(all, RTC_BUILD_QUALITY_HIGH);
  rtcSetSceneFlags(all, rtcGetSceneFlags(mesh));
  for (const auto &matrix : matrices) {
    RTCGeometry copy = rtcNewGeometry(embree_device(), RTC_GEOMETRY_TYPE_INSTANCE);
    rtcSetGeometryInstancedScene(copy, mesh);
    rtcSetGeometryTransform(copy, 0, RTC_FORMAT_FLOAT4X4_COLUMN_MAJOR, matrix.data());
    rtcCommitGeometry(copy);
    rtcAttachGeometry(all, copy);
    rtcReleaseGeometry(copy);
  }
  rtcCommitScene(all);
  rtcReleaseScene(mesh);
  return all;
}

// embree_target(packed vertices, packed indices from 1, packed matrices or "")
int embree_target(lua_State *L) {
  const auto matrices = read_records<std::array<float, 16>>(L, 3);
  for (RTCScene &target : targets) {
    if (target) rtcReleaseScene(target);
    target = embree_scene(L, RTC_BUILD_QUALITY_HIGH, &target == &targets[1]);
    rtcCommitScene(target);
    if (!matrices.empty()) target = copies_of(target, matrices);
  }
  return 0;
}

// embree_rays(packed origins and unit directions, watertight): seconds for each, and the sum of the
// hits' distances.
int embree_rays(lua_State *L) {
  const auto rays = read_records<std::array<float, 6>>(L, 1);
  RTCScene target = targets.at(lua_toboolean(L, 2) ? 1 : 0);
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  double total = 0;
  const double start = seconds_now();
  for (const auto &ray : rays) {
    RTCRayHit cast;
    cast.ray = {ray[0], ray[1], ray[2], 0, ray[3], ray[4], ray[5], 0, INFINITY, UINT32_MAX, 0, 0};
    cast.hit.geomID = RTC_INVALID_GEOMETRY_ID;
    rtcIntersect1(target, &context, &cast);
    if (cast.hit.geomID != RTC_INVALID_GEOMETRY_ID) total += cast.ray.tfar;
  }
  lua_pushnumber(L, (seconds_now() - start) / static_cast<double>(rays.size()));
  return 1 + return_number(L, total);
}

} // namespace

void add_embree_rays(lua_State *L) {
  add_functions(L, {{"embree_prepare", embree_prepare},
                    {"embree_target", embree_target},
                    {"embree_rays", embree_rays}});
}
