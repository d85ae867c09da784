/* cull.list, cull.quadtree and cull.octree. */
#include "index.h"

#include "../arguments/read.h"
#include "../arguments/records.h"
#include "../index/moves.h"
#include "../mesh/bvh.h"
#include "../methods/mesh.h"
#include "../methods/rays.h"
#include "../methods/request.h"
#include "lods.h"

/* Each kind takes the options of the one before it, and more. */
enum { ORIGIN, CAPACITY, MAX_DEPTH, AXES };
static const char *const list_keys[] = {"origin", NULL};
static const char *const octree_keys[] = {"origin", "capacity", "max_depth", NULL};
static const char *const quadtree_keys[] = {"origin", "capacity", "max_depth", "axes", NULL};

static size_t mesh_bytes(const cull_keyed *keyed) {
  return cull_placements_mesh_bytes(&keyed->index.placements);
}

static const cull_keyed_traits traits = {.noun = "index",
                                         .size = sizeof(cull_index_object),
                                         .empty = cull_container_empty,
                                         .shared_bytes = mesh_bytes};

static cull_index_options read_list_options(lua_State *L, int at) {
  cull_index_options options = {.capacity = CULL_DEFAULT_CAPACITY, .max_depth = CULL_MAX_DEPTH};
  if (!lua_isnil(L, at + ORIGIN))
    options.origin = cull_read_vector_option(L, at + ORIGIN, "origin");
  return options;
}

static cull_index_options read_tree_options(lua_State *L, int at) {
  cull_index_options options = read_list_options(L, at);
  options.axes = CULL_AXES_XYZ;
  if (!lua_isnil(L, at + CAPACITY))
    options.capacity = cull_read_integer(L, at + CAPACITY, "capacity", 1, CULL_MAX_CAPACITY);
  if (!lua_isnil(L, at + MAX_DEPTH))
    options.max_depth = cull_read_integer(L, at + MAX_DEPTH, "max_depth", 0, CULL_MAX_DEPTH);
  return options;
}

static int new_list(lua_State *L) {
  cull_index_options options = read_list_options(L, cull_read_options(L, 1, list_keys, 0));
  cull_push_keyed(L, CULL_TYPE_LIST, &traits, &options);
  return 1;
}

static int new_octree(lua_State *L) {
  cull_index_options options = read_tree_options(L, cull_read_options(L, 1, octree_keys, 0));
  cull_push_keyed(L, CULL_TYPE_OCTREE, &traits, &options);
  return 1;
}

static int new_quadtree(lua_State *L) {
  static const char *const axes_names[] = {"xz", "xy", "yz", NULL};
  static const cull_axes axes[] = {CULL_AXES_XZ, CULL_AXES_XY, CULL_AXES_YZ};
  int at = cull_read_options(L, 1, quadtree_keys, 0);
  cull_index_options options = read_tree_options(L, at);
  options.picks_axes = lua_isnil(L, at + AXES);
  options.axes = axes[options.picks_axes ? 0 : cull_read_choice(L, at + AXES, "axes", axes_names)];
  cull_push_keyed(L, CULL_TYPE_QUADTREE, &traits, &options);
  return 1;
}

/* Takes `item, shape [, layers]`. */
static int store(lua_State *L, cull_change change) {
  cull_keyed *keyed = cull_check_index(L);
  int at = 3;
  cull_volume shape;
  shape = *cull_read_volume(L, &at, "shape", &shape);
  if (shape.kind != CULL_BOX && shape.kind != CULL_SPHERE) {
    cull_volume_set_box(&shape, cull_volume_bounding_box(&shape));
    cull_check_status(L, cull_box_check(&shape.box), "the shape's bounding box");
  }
  if (at == 6 && lua_type(L, at) == LUA_TNUMBER && lua_type(L, at + 1) == LUA_TNUMBER)
    cull_raise(L, "numbers stand for a point and its layers, and there are more than four; for "
                  "bounds pass a cull.box, and for x, y, w, h see cull.world2d");
  if (lua_istable(L, at))
    cull_raise(L, "layers must be a 32-bit integer mask, got a table; for two corners pass "
                  "cull.box(min, max)");
  bool has_layers = !lua_isnoneornil(L, at);
  uint32_t layers = has_layers ? cull_read_layers(L, at) : 0;
  cull_store_item(L, keyed, change, &shape, has_layers ? &layers : NULL);
  return 0;
}

static int index_add(lua_State *L) {
  return store(L, CULL_ADD);
}

static int index_update(lua_State *L) {
  return store(L, CULL_UPDATE);
}

/* Reads a shape or a mesh, and returns the latter's object or NULL. */
static void *read_model(lua_State *L, int *at, cull_volume *local) {
  void *object;
  if (cull_to_object(L, *at, &object) != CULL_TYPE_MESH) {
    *local = cull_read_local_shape(L, at);
    return NULL;
  }
  *local = (cull_volume){.kind = CULL_OBB, .obb = cull_mesh_alive(L, object)->box};
  ++*at;
  return object;
}

static cull_shared *prepare_rays(lua_State *L, void *object) {
  cull_mesh *mesh = cull_mesh_alive(L, object);
  if (!cull_mesh_prepare_rays(mesh)) cull_raise_status(L, CULL_NO_MEMORY, NULL);
  return &mesh->shared;
}

static int index_place(lua_State *L) {
  cull_keyed *keyed = cull_check_index(L);
  int at = 3;
  cull_volume local, placed;
  void *mesh_object = read_model(L, &at, &local);
  cull_matrix matrix = cull_read_affine(L, at, "matrix", cull_read_layout(L, at + 1));
  bool has_layers = !lua_isnoneornil(L, at + 2);
  uint32_t mask = has_layers ? cull_read_layers(L, at + 2) : 0;
  const uint32_t *layers = has_layers ? &mask : NULL;
  cull_check_status(L, cull_volume_transformed(&local, &matrix, &placed), "the placed shape");
  if (!mesh_object) {
    cull_store_item(L, keyed, CULL_ADD_OR_UPDATE, &placed, layers);
    return 0;
  }
  cull_shared *mesh = prepare_rays(L, mesh_object);
  uint32_t id = cull_begin_store(L, keyed);
  cull_end_store(L, keyed, id,
                 cull_index_place_mesh(&keyed->index, id, &placed, mesh, &matrix, layers));
  return 0;
}

static int index_move(lua_State *L) {
  cull_keyed *keyed = cull_check_index(L);
  int at = 3;
  cull_vec position = cull_read_vector(L, &at, "position");
  cull_index *index = cull_index_for_writing(L, keyed);
  cull_status status = cull_index_move(index, cull_id_of(L, 1, 2), position);
  if (status) cull_raise_for_item(L, status);
  return 0;
}

static int index_shape(lua_State *L) {
  cull_index *index = cull_index_for_reading(L, cull_check_index(L));
  cull_volume shape;
  uint32_t layers;
  return cull_index_get(index, cull_id_of(L, 1, 2), &shape, &layers)
             ? cull_return_shape(L, 3, &shape)
             : cull_return_nil(L);
}

static int store_records(cull_keyed *keyed, const cull_bulk_call *call) {
  uint32_t culprit = 0;
  cull_status status =
      cull_index_set_records(cull_index_for_writing(call->L, keyed), &call->records, &culprit);
  if (status) cull_bulk_raise(call, status, culprit);
  return 0;
}

static int set_records(lua_State *L, cull_record_kind kind) {
  cull_keyed *keyed = cull_check_index(L);
  cull_bulk_call call;
  cull_bulk_read(L, 2, kind, &call);
  return store_records(keyed, &call);
}

static int index_set_boxes(lua_State *L) {
  return set_records(L, CULL_BOXES);
}

static int index_set_spheres(lua_State *L) {
  return set_records(L, CULL_SPHERES);
}

static int index_set_positions(lua_State *L) {
  return set_records(L, CULL_POSITIONS);
}

static int index_place_all(lua_State *L) {
  cull_keyed *keyed = cull_check_index(L);
  int at = 2;
  cull_volume local;
  void *mesh_object = read_model(L, &at, &local);
  cull_bulk_call call;
  cull_bulk_read(L, at, CULL_MATRICES, &call);
  call.records.local = local;
  call.records.mesh = mesh_object ? prepare_rays(L, mesh_object) : NULL;
  return store_records(keyed, &call);
}

static int index_query(lua_State *L) {
  const char *usage = "query(volume, out, options), with nil for a new out";
  cull_end_with_options(L, 4, usage);
  cull_request request;
  cull_request_read(L, &request, 1, 2, 4);
  cull_out out = cull_read_last_out(L, 3, "out", usage);
  return cull_return_out(L, 3, cull_request_fill(&request, &out, NULL));
}

static const luaL_Reg functions[] = {
    {"list", new_list},
    {"quadtree", new_quadtree},
    {"octree", new_octree},
    {NULL, NULL},
};

static const luaL_Reg methods[] = {
    CULL_CONTAINER_METHODS,
    {"add", index_add},
    {"update", index_update},
    {"place", index_place},
    {"move", index_move},
    {"shape", index_shape},
    {"set_boxes", index_set_boxes},
    {"set_spheres", index_set_spheres},
    {"set_positions", index_set_positions},
    {"place_all", index_place_all},
    {"query", index_query},
    {"query_lods", cull_lua_query_lods},
    {"raycast", cull_lua_raycast},
    {"raycast_all", cull_lua_raycast_all},
    {"pick", cull_lua_pick},
    {"nearest", cull_lua_nearest},
    {NULL, NULL},
};

const cull_class cull_index_class = {functions, methods};
