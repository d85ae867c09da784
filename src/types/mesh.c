/* cull.mesh. */
#include "../methods/mesh.h"

#include "../arguments/read.h"
#include "../arguments/triangles.h"

static int new_mesh(lua_State *L) {
  static const char *const keys[] = {CULL_TRIANGLE_KEYS, "two_sided", NULL};
  cull_read_end(L, 2);
  if (!lua_istable(L, 1))
    cull_raise_expected(L, 1, "the mesh",
                        "a table with vertices (for a LÖVE Mesh, see mesh in cull.love)");
  int options = cull_read_options(L, 1, keys, 0), sides = options + CULL_TRIANGLE_KEY_COUNT;
  bool two_sided = !lua_isnil(L, sides) && cull_read_boolean(L, sides, "two_sided");
  cull_triangles triangles = cull_read_triangles(L, options);
  if (triangles.triangle_count == 0)
    cull_raise(L, "%s give no triangle; a mesh needs one or more",
               triangles.vertex_count ? "indices" : "vertices");
  return cull_return_mesh(L, CULL_TYPE_MESH, triangles, two_sided, cull_mesh_fill);
}

static const cull_mesh *check_mesh(lua_State *L) {
  return cull_mesh_alive(L, cull_check_self(L, CULL_TYPE_MESH));
}

static int mesh_bounding_box(lua_State *L) {
  cull_volume box;
  cull_volume_set_box(&box, check_mesh(L)->bounds);
  return cull_return_shape(L, 2, &box);
}

static int mesh_length(lua_State *L) {
  return cull_return_count(L, check_mesh(L)->triangle_count);
}

static const luaL_Reg functions[] = {
    {"mesh", new_mesh},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    CULL_MESH_METHODS,
    {"bounding_box", mesh_bounding_box},
    {"__len", mesh_length},
    {NULL, NULL},
};

const cull_class cull_mesh_class = {functions, methods};
