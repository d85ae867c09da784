/* Making, checking and returning objects.
 *
 * Any Lua call that allocates can run a finaliser, and reading a vector can run a metamethod.
 * Either can change any object. So a function reads its arguments first, and only then looks at an
 * index. */
#ifndef CULL_OBJECT_H
#define CULL_OBJECT_H

#include "../geometry/camera.h"
#include "../geometry/volume.h"
#include "state.h"

typedef struct {
  uintptr_t tag;
  cull_volume volume;
} cull_shape_object;

/* A frustum's userdata stops after `camera.frustum`. */
typedef struct {
  uintptr_t tag;
  cull_camera camera;
} cull_view_object;

/* The start of each object that owns memory in C. */
typedef struct {
  uintptr_t tag;
  bool finalized;
  cull_memory memory;
} cull_owner;

/* A finaliser's last step. */
CULL_INLINE void cull_close_owner(cull_owner *owner) {
  owner->finalized = true;
  cull_memory_close(&owner->memory);
}

/* The volume that an object stands for, built in `storage` if need be; NULL if it is not one. */
CULL_INLINE const cull_volume *cull_object_volume(cull_type type, const void *object,
                                                  cull_volume *storage) {
  if (type == CULL_TYPE_FRUSTUM || type == CULL_TYPE_CAMERA) {
    cull_volume_set_frustum(storage, &((const cull_view_object *)object)->camera.frustum);
    return storage;
  }
  return type < CULL_TYPE_CAMERA ? &((const cull_shape_object *)object)->volume : NULL;
}

CULL_INLINE const cull_volume *cull_to_volume(lua_State *L, int at, cull_volume *storage) {
  void *object;
  cull_type type = cull_to_object(L, at, &object);
  return cull_object_volume(type, object, storage);
}

/* Argument 1, which must be of this type. */
CULL_PRIVATE void *cull_check_self(lua_State *L, cull_type type);
/* Raises if the cull_owner has been finalised, and otherwise returns it. */
CULL_PRIVATE void *cull_check_alive(lua_State *L, void *owner);
/* These push a zeroed object. */
CULL_PRIVATE void *cull_push_object(lua_State *L, cull_type type, size_t size);
CULL_PRIVATE void *cull_push_owner(lua_State *L, cull_type type, size_t size);
/* For a shape, frustum or camera. Pushes the argument at `out` if there is one, which must be of
 * this type; else a new object. `out` may be 0. */
CULL_PRIVATE void *cull_push_result(lua_State *L, int out, cull_type type);
/* These two take `out` in the same way, and return 1. */
CULL_PRIVATE int cull_return_shape(lua_State *L, int out, const cull_volume *shape);
CULL_PRIVATE int cull_return_frustum(lua_State *L, int out, const cull_frustum *frustum);
CULL_PRIVATE int cull_return_vector(lua_State *L, cull_vec vector);

CULL_INLINE int cull_return_count(lua_State *L, uint64_t count) {
  cull_push_count(L, count);
  return 1;
}

CULL_INLINE int cull_return_nil(lua_State *L) {
  lua_pushnil(L);
  return 1;
}

CULL_INLINE int cull_return_number(lua_State *L, double value) {
  lua_pushnumber(L, value);
  return 1;
}

/* What a file in types/ gives the module: its constructors, and its one table of methods. */
typedef struct {
  const luaL_Reg *functions, *methods;
} cull_class;

/* Here, so that the file that defines each sees that it is hidden. */
CULL_PRIVATE const cull_class cull_box_class, cull_buffer_class, cull_camera_class, cull_cone_class,
    cull_frustum_class, cull_index_class, cull_lods_class, cull_mesh_class, cull_obb_class,
    cull_occluder_class, cull_occlusion_class, cull_plane_class, cull_sight_class,
    cull_sphere_class, cull_strategy_class, cull_tracker_class, cull_walls2d_class,
    cull_world2d_class;

#endif
