/* cull.occluder. */
#include "../arguments/read.h"
#include "../arguments/triangles.h"
#include "../methods/mesh.h"
#include "../occlusion/relief.h"

enum { VERTICES, HEIGHTS = CULL_TRIANGLE_KEY_COUNT, COLUMNS, SPACING, STEP, TWO_SIDED };
static const char *const keys[] = {CULL_TRIANGLE_KEYS, "heights", "columns", "spacing", "step",
                                   "two_sided",        NULL};

static int return_occluder(lua_State *L, cull_triangles triangles, bool two_sided) {
  return cull_return_mesh(L, CULL_TYPE_OCCLUDER, triangles, two_sided, cull_mesh_find_polygons);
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
  if (!is_terrain) return return_occluder(L, cull_read_triangles(L, options + VERTICES), two_sided);
  cull_terrain terrain;
  return_occluder(L, cull_read_terrain(L, options + HEIGHTS, &terrain), two_sided);
  if (!cull_mesh_keep_relief(cull_mesh_alive(L, lua_touserdata(L, -1)), &terrain))
    cull_raise_status(L, CULL_NO_MEMORY, NULL);
  return 1;
}

static const luaL_Reg functions[] = {
    {"occluder", new_occluder},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    CULL_MESH_METHODS,
    {NULL, NULL},
};

const cull_class cull_occluder_class = {functions, methods};
