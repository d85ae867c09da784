/* cull.occluder. */
#include "occluder.h"

#include "../arguments/read.h"
#include "../arguments/triangles.h"
#include "../occlusion/solids.h"

enum { VERTICES, INDICES, WINDING, HEIGHTS, COLUMNS, SPACING, STEP, TWO_SIDED };
static const char *const keys[] = {"vertices", "indices", "winding",   "heights", "columns",
                                   "spacing",  "step",    "two_sided", NULL};

static int return_occluder(lua_State *L, cull_triangles triangles, bool two_sided) {
  cull_occluder_object *object = cull_push_owner(L, CULL_TYPE_OCCLUDER, sizeof *object);
  cull_status status = cull_mesh_create(triangles, &cull_state_of(L)->ledger, &object->mesh);
  object->owner.finalized = status != CULL_OK;
  if (status == CULL_TOO_LARGE_TO_PLACE)
    cull_raise(L, "the occluder is too large; keep its size within 1e30");
  cull_check_status(L, status, "the occluder");
  object->mesh->two_sided = two_sided;
  return 1;
}

static int new_solid(lua_State *L) {
  cull_volume storage;
  const cull_volume *shape = cull_to_volume(L, 1, &storage);
  if (!shape ||
      !(shape->kind == CULL_OBB || (shape->kind == CULL_BOX && cull_box_is_finite(&shape->box))))
    cull_raise_expected(L, 1, "the occluder",
                        "a finite box, an obb, or a table with vertices or heights");
  cull_obb box = shape->kind == CULL_OBB ? shape->obb : cull_obb_from_box(&shape->box);
  cull_vec vertices[8];
  uint32_t indices[36];
  cull_box_triangles(&box, vertices, indices);
  /* A box's own bounds are exact, where its centre and size may not be. */
  for (int i = 0; i < 8 && shape->kind == CULL_BOX; i++)
    vertices[i] = cull_box_corner(&shape->box, i);
  return return_occluder(L, (cull_triangles){vertices, indices, 8, 12}, false);
}

static int new_occluder(lua_State *L) {
  cull_read_end(L, 2);
  if (!lua_istable(L, 1)) return new_solid(L);
  int options = cull_read_options(L, 1, keys, 0);
  bool is_terrain = !lua_isnil(L, options + HEIGHTS);
  if (!is_terrain && lua_isnil(L, options + VERTICES)) cull_raise(L, "give vertices or heights");
  for (int key = VERTICES; key < TWO_SIDED; key++)
    if (!lua_isnil(L, options + key) && (key >= HEIGHTS) != is_terrain)
      cull_raise(L, "%s does not go with %s; remove one", keys[key],
                 keys[is_terrain ? HEIGHTS : VERTICES]);
  bool two_sided =
      !lua_isnil(L, options + TWO_SIDED) && cull_read_boolean(L, options + TWO_SIDED, "two_sided");
  return return_occluder(L,
                         is_terrain ? cull_read_terrain(L, options + HEIGHTS)
                                    : cull_read_triangles(L, options + VERTICES),
                         two_sided);
}

static const cull_mesh *check_mesh(lua_State *L) {
  return ((cull_occluder_object *)cull_check_alive(L, cull_check_self(L, CULL_TYPE_OCCLUDER)))
      ->mesh;
}

static int occluder_memory(lua_State *L) {
  return cull_return_count(L, cull_mesh_bytes(check_mesh(L)));
}

static int occluder_tostring(lua_State *L) {
  const cull_mesh *mesh = ((cull_occluder_object *)cull_check_self(L, CULL_TYPE_OCCLUDER))->mesh;
  lua_pushfstring(L, "cull.occluder(%d triangles)", mesh ? (int)mesh->triangle_count : 0);
  return 1;
}

static int occluder_finalize(lua_State *L) {
  cull_occluder_object *object = cull_check_self(L, CULL_TYPE_OCCLUDER);
  if (object->mesh) cull_mesh_release(object->mesh);
  object->mesh = NULL;
  cull_close_owner(&object->owner);
  return 0;
}

static const luaL_Reg functions[] = {
    {"occluder", new_occluder},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    {"memory", occluder_memory},
    {"__tostring", occluder_tostring},
    {"__gc", occluder_finalize},
    {NULL, NULL},
};

const cull_class cull_occluder_class = {functions, methods};
