#include "mesh.h"

static void finalize(cull_mesh_object *object) {
  if (object->mesh) cull_shared_release(&object->mesh->shared);
  object->mesh = NULL;
  cull_close_owner(&object->owner);
}

int cull_return_mesh(lua_State *L, cull_type type, cull_triangles triangles, bool two_sided,
                     cull_status (*fill)(cull_mesh *mesh, cull_triangles triangles)) {
  cull_mesh_object *object = cull_push_owner(L, type, sizeof *object);
  cull_mesh *mesh = object->mesh = cull_mesh_create(&cull_state_of(L)->ledger);
  cull_status status = mesh ? fill(mesh, triangles) : CULL_NO_MEMORY;
  if (status) finalize(object);
  if (status == CULL_TOO_LARGE_TO_PLACE)
    cull_raise(L, "the %s is too large; keep its size within 1e30", cull_type_names[type]);
  if (status) cull_raise_status(L, status, NULL);
  mesh->triangle_count = triangles.triangle_count;
  mesh->two_sided = two_sided;
  return 1;
}

static cull_mesh_object *check_either(lua_State *L) {
  void *object;
  cull_type type = cull_to_object(L, 1, &object);
  if (type != CULL_TYPE_MESH && type != CULL_TYPE_OCCLUDER)
    cull_raise_bad_self(L, "mesh or occluder");
  return object;
}

int cull_lua_mesh_memory(lua_State *L) {
  return cull_return_count(L, cull_mesh_alive(L, check_either(L))->shared.bytes);
}

int cull_lua_mesh_tostring(lua_State *L) {
  const cull_mesh_object *object = check_either(L);
  lua_pushfstring(L, "cull.%s(%d triangles)", cull_type_names[cull_type_of_object(object)],
                  object->mesh ? (int)object->mesh->triangle_count : 0);
  return 1;
}

int cull_lua_mesh_finalize(lua_State *L) {
  finalize(check_either(L));
  return 0;
}
