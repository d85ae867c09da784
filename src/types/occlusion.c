/* cull.occlusion: an octree of placed occluders, whose keys are its items. */
#include "occlusion.h"

#include "../arguments/read.h"
#include "../binding/tables.h"
#include "../geometry/classify.h"
#include "../methods/keyed.h"
#include "../methods/mesh.h"
#include "../occlusion/hiding.h"

#define LEAF_CAPACITY 32

static void empty(cull_keyed *keyed) {
  cull_occlusion *occlusion = &((cull_occlusion_object *)keyed)->occlusion;
  if (occlusion->index) cull_occlusion_free(occlusion);
}

static void forget(cull_keyed *keyed, uint32_t id) {
  cull_occlusion_remove(&((cull_occlusion_object *)keyed)->occlusion, id);
}

static size_t mesh_bytes(const cull_keyed *keyed) {
  return cull_placements_mesh_bytes(&((const cull_occlusion_object *)keyed)->occlusion.placements);
}

static const cull_keyed_traits traits = {.noun = "occlusion",
                                         .size = sizeof(cull_occlusion_object),
                                         .empty = empty,
                                         .forget = forget,
                                         .shared_bytes = mesh_bytes};

static int new_occlusion(lua_State *L) {
  static const char *const keys[] = {"width", "height", NULL};
  unsigned size[2] = {320, 180};
  int at = cull_read_options(L, 1, keys, 0);
  for (int i = 0; i < 2; i++)
    if (!lua_isnil(L, at + i))
      size[i] = cull_read_integer(L, at + i, keys[i], 1, CULL_MAX_BUFFER_SIDE);
  cull_index_options options = {
      .axes = CULL_AXES_XYZ, .capacity = LEAF_CAPACITY, .max_depth = CULL_MAX_DEPTH};
  cull_occlusion_object *object = cull_push_keyed(L, CULL_TYPE_OCCLUSION, &traits, &options);
  cull_occlusion_init(&object->occlusion, &object->keyed.index, size[0], size[1]);
  return 1;
}

static int occlusion_place(lua_State *L) {
  cull_occlusion_object *object = cull_check_self(L, CULL_TYPE_OCCLUSION);
  void *occluder;
  cull_type type = cull_to_object(L, 3, &occluder);
  if (type != CULL_TYPE_OCCLUDER && type != CULL_TYPE_MESH)
    cull_raise_expected(L, 3, "occluder", "made by cull.occluder or cull.mesh");
  cull_layout layout = cull_read_layout(L, 5);
  cull_matrix matrix = {
      {{cull_vec_axis(0), 0}, {cull_vec_axis(1), 0}, {cull_vec_axis(2), 0}, {cull_vec_all(0), 1}}};
  if (!lua_isnoneornil(L, 4)) matrix = cull_read_affine(L, 4, "matrix", layout);
  cull_mesh *mesh = cull_mesh_alive(L, occluder);
  cull_check_status(L, cull_mesh_prepare_hiding(mesh), "the mesh");
  cull_volume bounds;
  cull_volume_set_box(&bounds, cull_placement_bounds(mesh, &matrix));
  cull_check_status(L, cull_box_check(&bounds.box), "the placed occluder");
  /* The world may be far from zero, and the first occluder says where. */
  cull_index *index = cull_index_for_writing(L, &object->keyed);
  if (cull_index_count(index) == 0) index->options.origin = cull_box_center(&bounds.box);
  uint32_t id = cull_store_item(L, &object->keyed, CULL_ADD_OR_UPDATE, &bounds, NULL);
  if (cull_occlusion_place(&object->occlusion, id, mesh, &matrix)) return 0;
  cull_drop_item(L, &object->keyed, id);
  cull_raise_status(L, CULL_NO_MEMORY, NULL);
}

/* It is good until Lua next allocates. */
static const cull_depth_map *draw_map(lua_State *L, cull_occlusion_object *object,
                                      const cull_frustum *frustum) {
  cull_depth_map *map = NULL;
  cull_index_for_querying(L, &object->keyed);
  cull_check_status(L, cull_occlusion_pin(&object->occlusion, frustum, &map), "the view");
  cull_occlusion_unpin(map);
  return map;
}

static int occlusion_hides(lua_State *L) {
  cull_occlusion_object *object = cull_check_self(L, CULL_TYPE_OCCLUSION);
  int at = 3;
  cull_volume storage, seen;
  const cull_volume *shape = cull_read_volume(L, &at, "shape", &storage);
  cull_volume_set_frustum(&seen, cull_read_view(L, 2));
  cull_hiding hiding;
  cull_hiding_init(&hiding, object->keyed.index.kernel, draw_map(L, object, seen.frustum),
                   seen.frustum);
  lua_pushboolean(L, cull_volume_intersects(&seen, shape) &&
                         cull_hiding_test_shape(&hiding, shape, 0));
  return 1;
}

static int occlusion_depths(lua_State *L) {
  cull_occlusion_object *object = cull_check_self(L, CULL_TYPE_OCCLUSION);
  const cull_frustum *frustum = cull_read_view(L, 2);
  cull_push_table(L, 3);
  int out = lua_gettop(L);
  size_t count = 0, last_length = cull_last_length(L, out);
  const cull_depth_map *map = draw_map(L, object, frustum);
  for (unsigned y = 0; y < map->buffer.height; y++) {
    for (unsigned x = 0; x < map->buffer.width; x++) {
      lua_pushnumber(L, cull_depth_map_at(map, x, y));
      count++;
      cull_rawseti(L, out, count);
    }
  }
  cull_end_list(L, out, count, last_length);
  return 1;
}

static int occlusion_size(lua_State *L) {
  const cull_occlusion *occlusion =
      &((cull_occlusion_object *)cull_check_self(L, CULL_TYPE_OCCLUSION))->occlusion;
  cull_push_count(L, occlusion->width);
  cull_push_count(L, occlusion->height);
  return 2;
}

static const luaL_Reg functions[] = {
    {"occlusion", new_occlusion},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    CULL_KEYED_METHODS,           {"place", occlusion_place}, {"hides", occlusion_hides},
    {"depths", occlusion_depths}, {"size", occlusion_size},   {NULL, NULL},
};

const cull_class cull_occlusion_class = {functions, methods};
