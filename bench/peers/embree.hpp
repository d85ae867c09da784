// What the two Embree peers share.
#pragma once

#include "peers.hpp"

#include <embree3/rtcore.h>

#include <algorithm>

inline RTCDevice embree_device() {
  static RTCDevice device = rtcNewDevice("threads=1");
  return device;
}

// From packed vertices and packed indices from 1, at positions 1 and 2. It is not yet committed. A
// scene that is not watertight is quicker, and lets rays slip through edges.
inline RTCScene embree_scene(lua_State *L, RTCBuildQuality quality, bool watertight) {
  const auto vertices = read_records<float>(L, 1), indices = read_records<float>(L, 2);
  RTCScene made = rtcNewScene(embree_device());
  rtcSetSceneBuildQuality(made, quality);
  if (watertight) rtcSetSceneFlags(made, RTC_SCENE_FLAG_ROBUST);
  RTCGeometry mesh = rtcNewGeometry(embree_device(), RTC_GEOMETRY_TYPE_TRIANGLE);
  std::copy(vertices.begin(), vertices.end(),
            static_cast<float *>(rtcSetNewGeometryBuffer(
                mesh, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, 12, vertices.size() / 3)));
  std::transform(indices.begin(), indices.end(),
                 static_cast<uint32_t *>(rtcSetNewGeometryBuffer(
                     mesh, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, 12, indices.size() / 3)),
                 [](float number) { return static_cast<uint32_t>(number) - 1; });
  rtcCommitGeometry(mesh);
  rtcAttachGeometry(made, mesh);
  rtcReleaseGeometry(mesh);
  return made;
}
