/* The methods that frusta and cameras share. */
#ifndef CULL_METHODS_VIEW_H
#define CULL_METHODS_VIEW_H

#include "volume.h"

CULL_PRIVATE int cull_lua_view_planes(lua_State *L);
CULL_PRIVATE int cull_lua_view_corners(lua_State *L);
CULL_PRIVATE int cull_lua_view_edges(lua_State *L);
CULL_PRIVATE int cull_lua_view_bounding_cone(lua_State *L);
CULL_PRIVATE int cull_lua_view_to_local(lua_State *L);
CULL_PRIVATE int cull_lua_view_transformed(lua_State *L);
CULL_PRIVATE int cull_lua_view_ray(lua_State *L);
CULL_PRIVATE int cull_lua_view_project(lua_State *L);
CULL_PRIVATE int cull_lua_view_screen_rect(lua_State *L);
CULL_PRIVATE int cull_lua_view_portal(lua_State *L);
CULL_PRIVATE int cull_lua_view_shadow_casters(lua_State *L);

/* clang-format off */
#define CULL_VIEW_METHODS \
  CULL_VOLUME_METHODS, \
  {"planes", cull_lua_view_planes}, \
  {"corners", cull_lua_view_corners}, \
  {"edges", cull_lua_view_edges}, \
  {"bounding_cone", cull_lua_view_bounding_cone}, \
  {"to_local", cull_lua_view_to_local}, \
  {"transformed", cull_lua_view_transformed}, \
  {"ray", cull_lua_view_ray}, \
  {"project", cull_lua_view_project}, \
  {"screen_rect", cull_lua_view_screen_rect}, \
  {"portal", cull_lua_view_portal}, \
  {"shadow_casters", cull_lua_view_shadow_casters}
/* clang-format on */

#endif
