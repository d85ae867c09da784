/* cull.obb. */
#include "../arguments/read.h"
#include "../methods/shape.h"

static void read_obb(lua_State *L, int *at, cull_volume *shape) {
  cull_volume storage;
  const cull_volume *source = cull_to_volume(L, *at, &storage);
  if (!source || source->kind != CULL_BOX) cull_raise_expected(L, *at, "box", "a cull box");
  if (!cull_box_is_finite(&source->box)) cull_raise(L, "box must be finite to be oriented");
  cull_obb upright = cull_obb_from_box(&source->box);
  cull_matrix matrix = cull_read_affine(L, *at + 1, "matrix", cull_read_layout(L, *at + 2));
  shape->obb = cull_obb_transformed(&upright, &matrix);
  *at += 3;
}

static int new_obb(lua_State *L) {
  return cull_construct_shape(L, CULL_OBB, read_obb, 1, 0);
}

static int obb_set(lua_State *L) {
  cull_check_shape(L, CULL_TYPE_OBB);
  return cull_construct_shape(L, CULL_OBB, read_obb, 2, 1);
}

static const luaL_Reg functions[] = {
    {"obb", new_obb},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    CULL_SHAPE_METHODS,
    {"set", obb_set},
    {"center", cull_lua_shape_center},
    {"corners", cull_lua_shape_corners},
    {"grown", cull_lua_shape_grown},
    {NULL, NULL},
};

const cull_class cull_obb_class = {functions, methods};
