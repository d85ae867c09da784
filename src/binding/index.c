/* cull.list, cull.quadtree and cull.octree, and their methods for single items. */
#include "container.h"
#include "read.h"

/* Each kind takes the options of the one before it, and more. */
enum { ORIGIN, CAPACITY, MAX_DEPTH, AXES };
static const char *const list_keys[] = {"origin", NULL};
static const char *const octree_keys[] = {"origin", "capacity", "max_depth", NULL};
static const char *const quadtree_keys[] = {"origin", "capacity", "max_depth", "axes", NULL};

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
  cull_push_index(L, CULL_TYPE_LIST, &options);
  return 1;
}

static int new_octree(lua_State *L) {
  cull_index_options options = read_tree_options(L, cull_read_options(L, 1, octree_keys, 0));
  cull_push_index(L, CULL_TYPE_OCTREE, &options);
  return 1;
}

static int new_quadtree(lua_State *L) {
  static const char *const axes_names[] = {"xz", "xy", "yz", NULL};
  static const cull_axes axes[] = {CULL_AXES_XZ, CULL_AXES_XY, CULL_AXES_YZ};
  int at = cull_read_options(L, 1, quadtree_keys, 0);
  cull_index_options options = read_tree_options(L, at);
  options.picks_axes = lua_isnil(L, at + AXES);
  options.axes = axes[options.picks_axes ? 0 : cull_read_choice(L, at + AXES, "axes", axes_names)];
  cull_push_index(L, CULL_TYPE_QUADTREE, &options);
  return 1;
}

/* Takes `item, shape [, layers]`. */
static int store(lua_State *L, cull_change change) {
  cull_index_object *object = cull_read_index(L, 1);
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
  cull_store_item(L, object, change, &shape, has_layers ? &layers : NULL);
  return 0;
}

static int index_add(lua_State *L) {
  return store(L, CULL_ADD);
}

static int index_update(lua_State *L) {
  return store(L, CULL_UPDATE);
}

static int index_place(lua_State *L) {
  cull_index_object *object = cull_read_index(L, 1);
  int at = 3;
  cull_volume local = cull_read_local_shape(L, &at), placed = {.kind = local.kind};
  cull_matrix matrix = cull_read_affine(L, at, "matrix", cull_read_layout(L, at + 1));
  bool has_layers = !lua_isnoneornil(L, at + 2);
  uint32_t layers = has_layers ? cull_read_layers(L, at + 2) : 0;
  cull_check_status(L, cull_volume_transformed(&local, &matrix, &placed), "the placed shape");
  cull_store_item(L, object, CULL_ADD_OR_UPDATE, &placed, has_layers ? &layers : NULL);
  return 0;
}

static int index_move(lua_State *L) {
  cull_index_object *object = cull_read_index(L, 1);
  int at = 3;
  cull_vec position = cull_read_vector(L, &at, "position");
  cull_index *index = cull_index_for_writing(L, object);
  cull_status status = cull_index_move(index, cull_id_of(L, 1, 2), position);
  if (status) cull_raise_for_item(L, status);
  return 0;
}

static int index_shape(lua_State *L) {
  const cull_index *index = cull_index_for_reading(L, cull_read_index(L, 1));
  cull_volume shape;
  uint32_t layers;
  return cull_index_get(index, cull_id_of(L, 1, 2), &shape, &layers)
             ? cull_return_shape(L, 3, &shape)
             : cull_return_nil(L);
}

const luaL_Reg cull_index_functions[] = {
    {"list", new_list}, {"quadtree", new_quadtree}, {"octree", new_octree}, {NULL, NULL}};
const luaL_Reg cull_index_methods[] = {{"add", index_add},     {"update", index_update},
                                       {"place", index_place}, {"move", index_move},
                                       {"shape", index_shape}, {NULL, NULL}};
