// Visibility polygons by CGAL's triangular expansion, on its kernel with inexact constructions.
#include "peers.hpp"

#include <CGAL/Arr_non_caching_segment_traits_2.h>
#include <CGAL/Arrangement_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Triangular_expansion_visibility_2.h>

#include <array>

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Point = Kernel::Point_2;
using Arrangement = CGAL::Arrangement_2<CGAL::Arr_non_caching_segment_traits_2<Kernel>>;

// Its own throws when rounding takes a ray just past an end of the segment, and is slower.
template <>
Point CGAL::Triangular_expansion_visibility_2<Arrangement>::ray_seg_intersection(
    const Point &q, const Point &b, const Point &s, const Point &t) const {
  return s + (t - s) * (CGAL::determinant(q - s, b - q) / CGAL::determinant(t - s, b - q));
}

namespace {

struct Room {
  Arrangement walls;
  CGAL::Triangular_expansion_visibility_2<Arrangement> visibility;
  Arrangement::Face_const_handle floor;
};

std::unique_ptr<Room> room;

void add_rect(std::vector<Kernel::Segment_2> &edges, double x, double y, double w, double h) {
  const Point corners[4] = {{x, y}, {x + w, y}, {x + w, y + h}, {x, y + h}};
  for (int i = 0; i < 4; i++) edges.emplace_back(corners[i], corners[(i + 1) % 4]);
}

// build(packed rectangles that do not touch, the side of the square around them)
int cgal_build(lua_State *L) {
  std::vector<Kernel::Segment_2> edges;
  for (const auto &rect : read_records<std::array<float, 4>>(L, 1))
    add_rect(edges, rect[0], rect[1], rect[2], rect[3]);
  add_rect(edges, 0, 0, lua_tonumber(L, 2), lua_tonumber(L, 2));
  room = std::make_unique<Room>();
  CGAL::insert_non_intersecting_curves(room->walls, edges.begin(), edges.end());
  room->floor = (*room->walls.unbounded_face()->holes_begin())->twin()->face();
  room->visibility.attach(room->walls);
  return 0;
}

// look(packed eyes): seconds for each, and the sum of the polygons' areas.
int cgal_look(lua_State *L) {
  const auto eyes = read_records<std::array<float, 2>>(L, 1);
  double seconds = 0, area = 0;
  Arrangement seen;
  for (const auto &eye : eyes) {
    const double start = seconds_now();
    const auto face = room->visibility.compute_visibility(Point(eye[0], eye[1]), room->floor, seen);
    seconds += seconds_now() - start;
    auto edge = face->outer_ccb();
    do area += CGAL::area(Point(0, 0), edge->source()->point(), edge->target()->point());
    while (++edge != face->outer_ccb());
  }
  lua_pushnumber(L, seconds / static_cast<double>(eyes.size()));
  return 1 + return_number(L, area);
}

} // namespace

// A module of its own, since it takes long to compile.
extern "C" int luaopen_cgal(lua_State *L) {
  lua_newtable(L);
  add_functions(L, {{"build", cgal_build}, {"look", cgal_look}});
  return 1;
}
