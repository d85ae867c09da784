/* What a mesh and an occluder share. An occluder is a mesh that has kept only its polygons. */
#ifndef CULL_METHODS_MESH_H
#define CULL_METHODS_MESH_H

#include "../binding/object.h"
#include "../mesh/mesh.h"

/* Each placement has its own reference to the mesh, which so outlives this. */
typedef struct {
  cull_owner owner;
  cull_mesh *mesh;
} cull_mesh_object;

/* Pushes an object of this type, and has `fill` give it the triangles. */
CULL_PRIVATE int cull_return_mesh(lua_State *L, cull_type type, cull_triangles triangles,
                                  bool two_sided,
                                  cull_status (*fill)(cull_mesh *mesh, cull_triangles triangles));

/* It is good until Lua next allocates. */
CULL_INLINE cull_mesh *cull_mesh_alive(lua_State *L, void *object) {
  return ((cull_mesh_object *)cull_check_alive(L, object))->mesh;
}

CULL_PRIVATE int cull_lua_mesh_memory(lua_State *L);
CULL_PRIVATE int cull_lua_mesh_tostring(lua_State *L);
CULL_PRIVATE int cull_lua_mesh_finalize(lua_State *L);

/* clang-format off */
#define CULL_MESH_METHODS \
  {"memory", cull_lua_mesh_memory}, \
  {"__tostring", cull_lua_mesh_tostring}, \
  {"__gc", cull_lua_mesh_finalize}
/* clang-format on */

#endif
