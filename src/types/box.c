/* cull.box, and cull.rect, which makes one. */
#include "../arguments/read.h"
#include "../methods/shape.h"

static void read_rect(lua_State *L, int *at, cull_volume *shape) {
  shape->box = cull_read_rect(L, *at);
  *at += 4;
}

static void read_box(lua_State *L, int *at, cull_volume *shape) {
  if (cull_has_four_numbers(L, *at))
    cull_raise(L, "min and max take three numbers each; for x, y, w, h use cull.rect");
  shape->box.min = cull_read_bound(L, at, "min");
  shape->box.max = cull_read_bound(L, at, "max");
}

static int new_box(lua_State *L) {
  return cull_construct_shape(L, CULL_BOX, read_box, 1, 0);
}

static int new_rect(lua_State *L) {
  return cull_construct_shape(L, CULL_BOX, read_rect, 1, 0);
}

static int box_from_points(lua_State *L) {
  cull_points points = cull_read_points(L, 1, 1, CULL_MAX_POINTS);
  cull_volume shape = {.kind = CULL_BOX, .box = cull_box_empty()};
  for (size_t i = 0; i < points.count; i++)
    cull_box_include(&shape.box, cull_read_point(L, &points, "point", i));
  return cull_return_shape(L, 2, &shape);
}

static int rect_from_points(lua_State *L) {
  lua_settop(L, 2);
  const cull_points points = cull_read_flat_points(L, 1);
  cull_volume shape = {.kind = CULL_BOX, .box = cull_box_empty()};
  for (size_t i = 0; i < points.count; i++)
    cull_box_include(&shape.box, cull_read_flat_point(L, &points, i));
  return cull_return_shape(L, 2, &shape);
}

static int box_set(lua_State *L) {
  cull_check_shape(L, CULL_TYPE_BOX);
  return cull_construct_shape(L, CULL_BOX, cull_has_four_numbers(L, 2) ? read_rect : read_box, 2,
                              1);
}

static int box_min(lua_State *L) {
  return cull_return_vector(L, cull_check_shape(L, CULL_TYPE_BOX)->box.min);
}

static int box_max(lua_State *L) {
  return cull_return_vector(L, cull_check_shape(L, CULL_TYPE_BOX)->box.max);
}

static int box_size(lua_State *L) {
  const cull_box *box = &cull_check_shape(L, CULL_TYPE_BOX)->box;
  return cull_return_vector(L, cull_vec_sub(box->max, box->min));
}

static const luaL_Reg functions[] = {
    {"box", new_box},
    {"rect", new_rect},
    {"box_from_points", box_from_points},
    {"rect_from_points", rect_from_points},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    CULL_SHAPE_METHODS,
    {"set", box_set},
    {"min", box_min},
    {"max", box_max},
    {"size", box_size},
    {"center", cull_lua_shape_center},
    {"corners", cull_lua_shape_corners},
    {"merge", cull_lua_shape_merge},
    {"grown", cull_lua_shape_grown},
    {NULL, NULL},
};

const cull_class cull_box_class = {functions, methods};
