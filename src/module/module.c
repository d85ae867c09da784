/* luaopen_cull_core: builds the metatables and the module's table. */
#include "module.h"

#include "../arguments/read.h"
#include "../binding/tables.h"
#include "version.h"

#include <stdlib.h>

#ifdef _WIN32
#define CULL_EXPORT __declspec(dllexport)
#else
#define CULL_EXPORT __attribute__((visibility("default")))
#endif

/* Where things are on the stack while the module opens. */
enum { STATE = 1, SHARED, MODULE, ALL_METHODS, ALL_METATABLES, METATABLE, METHODS };

static int object_type(lua_State *L) {
  void *object;
  cull_type type = cull_to_object(L, 1, &object);
  if (type == CULL_TYPE_NONE) cull_raise_bad_self(L, "object");
  lua_pushstring(L, cull_type_names[type]);
  return 1;
}

static int kernel_in_use(lua_State *L) {
  lua_pushstring(L, cull_state_of(L)->kernel->name);
  return 1;
}

static int kernels_available(lua_State *L) {
  lua_newtable(L);
  for (int i = 0; cull_kernel_at(i); i++) {
    lua_pushstring(L, cull_kernel_at(i)->name);
    lua_rawseti(L, -2, i + 1);
  }
  return 1;
}

static const luaL_Reg common_methods[] = {{"type", object_type}, {NULL, NULL}};
static const luaL_Reg kernel_functions[] = {
    {"kernel", kernel_in_use}, {"kernels", kernels_available}, {NULL, NULL}};

static const cull_class *const classes[CULL_TYPE_NONE] = {
    [CULL_TYPE_CONE] = &cull_cone_class,         [CULL_TYPE_FRUSTUM] = &cull_frustum_class,
    [CULL_TYPE_PLANE] = &cull_plane_class,       [CULL_TYPE_OBB] = &cull_obb_class,
    [CULL_TYPE_BOX] = &cull_box_class,           [CULL_TYPE_SPHERE] = &cull_sphere_class,
    [CULL_TYPE_CAMERA] = &cull_camera_class,     [CULL_TYPE_LIST] = &cull_index_class,
    [CULL_TYPE_QUADTREE] = &cull_index_class,    [CULL_TYPE_OCTREE] = &cull_index_class,
    [CULL_TYPE_WORLD2D] = &cull_world2d_class,   [CULL_TYPE_BUFFER] = &cull_buffer_class,
    [CULL_TYPE_STRATEGY] = &cull_strategy_class, [CULL_TYPE_TRACKER] = &cull_tracker_class,
    [CULL_TYPE_LODS] = &cull_lods_class,         [CULL_TYPE_MESH] = &cull_mesh_class,
    [CULL_TYPE_OCCLUDER] = &cull_occluder_class, [CULL_TYPE_OCCLUSION] = &cull_occlusion_class,
    [CULL_TYPE_WALLS2D] = &cull_walls2d_class,   [CULL_TYPE_SIGHT] = &cull_sight_class,
};

/* Metamethods go to the metatable. Each function carries its own name, for its errors. */
static void register_all(lua_State *L, const luaL_Reg *functions, const char *owner, char joint,
                         int table) {
  for (; functions->name; functions++) {
    lua_pushvalue(L, STATE);
    lua_pushvalue(L, SHARED);
    lua_pushfstring(L, "%s%c%s", owner, joint, functions->name);
    lua_pushcclosure(L, functions->func, 3);
    lua_setfield(L, functions->name[0] == '_' ? METATABLE : table, functions->name);
  }
}

static void register_type(lua_State *L, cull_type type) {
  const char *name = cull_type_names[type];
  lua_newtable(L);
  lua_newtable(L);
  lua_pushvalue(L, METHODS);
  lua_setfield(L, METATABLE, "__index");
  lua_pushfstring(L, "cull.%s", name);
  lua_setfield(L, METATABLE, "__name");
  register_all(L, common_methods, name, ':', METHODS);
  register_all(L, classes[type]->methods, name, ':', METHODS);
  if (type == CULL_TYPE_BUFFER) {
    lua_pushvalue(L, METHODS);
    lua_rawseti(L, SHARED, CULL_SHARED_BUFFER_METHODS);
  }
  lua_setfield(L, ALL_METHODS, name);
  lua_pushvalue(L, METATABLE);
  lua_setfield(L, ALL_METATABLES, name);
  lua_rawseti(L, SHARED, (int)type + 1);
}

static int fill_shared(lua_State *L) {
  static const char *const verdicts[] = {"outside", "intersect", "inside"};
  lua_pushcfunction(L, cull_getter);
  lua_rawseti(L, CULL_SHARED, CULL_SHARED_GETTER);
  lua_newtable(L);
  lua_pushliteral(L, "kv");
  lua_setfield(L, -2, "__mode");
  lua_rawseti(L, CULL_SHARED, CULL_SHARED_WEAK);
  for (int i = CULL_SHARED_LENGTHS; i <= CULL_SHARED_ITEMS; i++) {
    cull_push_weak_table(L);
    lua_rawseti(L, CULL_SHARED, i);
  }
  for (int i = 0; i < 3; i++) {
    lua_pushstring(L, verdicts[i]);
    lua_rawseti(L, CULL_SHARED, CULL_SHARED_VERDICTS + i);
  }
  for (int i = CULL_SHARED_BOXES; i < CULL_SHARED_END; i++) {
    ((cull_shape_object *)cull_push_result(L, 0, CULL_TYPE_BOX))->volume.kind = CULL_BOX;
    lua_rawseti(L, CULL_SHARED, i);
  }
  /* Field names that the readers push are kept alive, so that pushing them makes no garbage. */
  static const char *const names[] = {"x",       "y",  "z",  "getMatrix", "getPointer",
                                      "getSize", "nx", "ny", "nz",        "triangle"};
  for (int i = 0; i < 16 + (int)(sizeof names / sizeof *names); i++) {
    lua_pushstring(L, i < 16 ? cull_matrix_fields[i] : names[i - 16]);
    lua_rawseti(L, CULL_SHARED, CULL_SHARED_END + i);
  }
  return 0;
}

static void push_missing_kernel(lua_State *L, const char *name) {
  lua_pushfstring(L,
                  "CULL_KERNEL is \"%s\", which this processor and build lack; use one of:", name);
  for (int i = 0; cull_kernel_at(i); i++) {
    lua_pushfstring(L, " %s", cull_kernel_at(i)->name);
    lua_concat(L, 2);
  }
}

/* Leaves {api = the public functions, methods and metatables = each type's, and the internal
 * functions} on top. */
static void build_module(lua_State *L, const cull_kernel *kernel) {
  lua_settop(L, 0);
  cull_push_state(L, kernel);
  lua_createtable(L, CULL_SHARED_END + 32, 0);
  lua_newtable(L);
  lua_newtable(L);
  lua_newtable(L);
  for (int type = 0; type < CULL_TYPE_NONE; type++) register_type(L, (cull_type)type);
  lua_setfield(L, MODULE, "metatables");
  lua_setfield(L, MODULE, "methods");

  lua_pushvalue(L, STATE);
  lua_pushvalue(L, SHARED);
  lua_pushcclosure(L, fill_shared, 2);
  lua_call(L, 0, 0);

  lua_rawgeti(L, SHARED, CULL_SHARED_HANDLES);
  lua_setfield(L, MODULE, "handles");
  lua_rawgeti(L, SHARED, CULL_SHARED_ITEMS);
  lua_setfield(L, MODULE, "items");
  lua_rawgeti(L, SHARED, CULL_SHARED_LENGTHS);
  lua_setfield(L, MODULE, "lengths");
  cull_push_layouts(L);
  lua_setfield(L, MODULE, "is_row_major");
  register_all(L, cull_internal_functions, "cull.core", '.', MODULE);

  register_all(L, cull_ffi_functions, "cull.core", '.', MODULE);
  lua_newtable(L);
  register_all(L, kernel_functions, "cull", '.', MODULE + 1);
  for (int type = 0; type < CULL_TYPE_NONE; type++)
    register_all(L, classes[type]->functions, "cull", '.', MODULE + 1);
  lua_pushliteral(L, CULL_VERSION);
  lua_setfield(L, -2, "_VERSION");
  lua_pushvalue(L, -1);
  lua_rawseti(L, SHARED, CULL_SHARED_API);
  lua_setfield(L, MODULE, "api");
}

/* Objects outlive a hot reload, and mix with those made after it. So a Lua state has one module
 * for each copy of this code, however often that is opened. */
static void push_registry_key(lua_State *L) {
  lua_pushfstring(L, "cull.core %p", (const void *)cull_type_names);
}

CULL_EXPORT int luaopen_cull_core(lua_State *L);

/* Returns the module, or {refusal = why it cannot run}. Either has `interface`. */
int luaopen_cull_core(lua_State *L) {
  push_registry_key(L);
  lua_rawget(L, LUA_REGISTRYINDEX);
  if (lua_istable(L, -1)) return 1;
  const char *name = getenv("CULL_KERNEL");
  const cull_kernel *kernel = cull_kernel_find(name && *name ? name : NULL);
  bool runs = kernel && cull_arithmetic_is_sound();
  if (runs) {
    build_module(L, kernel);
  } else {
    lua_newtable(L);
    if (kernel)
      lua_pushliteral(L, "its C part was built with fast math; give its files -fno-fast-math");
    else
      push_missing_kernel(L, name);
    lua_setfield(L, -2, "refusal");
  }
  lua_pushinteger(L, CULL_INTERFACE);
  lua_setfield(L, -2, "interface");
  if (!runs) return 1;
  push_registry_key(L);
  lua_pushvalue(L, MODULE);
  lua_rawset(L, LUA_REGISTRYINDEX);
  return 1;
}
