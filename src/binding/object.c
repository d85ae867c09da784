#include "object.h"

void *cull_check_self(lua_State *L, cull_type type) {
  void *object;
  if (cull_to_object(L, 1, &object) != type) cull_raise_bad_self(L, cull_type_names[type]);
  return object;
}

void *cull_check_alive(lua_State *L, void *owner) {
  if (((cull_owner *)owner)->finalized)
    cull_raise(L, "the %s has been finalised", cull_type_names[cull_type_of_object(owner)]);
  return owner;
}

void *cull_push_object(lua_State *L, cull_type type, size_t size) {
  uintptr_t *object = memset(
      lua_newuserdata(L, size < CULL_SMALLEST_OBJECT ? CULL_SMALLEST_OBJECT : size), 0, size);
  *object = (uintptr_t)cull_type_names[type];
  lua_rawgeti(L, CULL_SHARED, (int)type + 1);
  lua_setmetatable(L, -2);
  return object;
}

void *cull_push_owner(lua_State *L, cull_type type, size_t size) {
  cull_collect_if_heavy(L);
  cull_owner *owner = cull_push_object(L, type, size);
  owner->memory.ledger = &cull_state_of(L)->ledger;
  return owner;
}

static size_t volume_size(cull_type type) {
  if (type == CULL_TYPE_FRUSTUM) return offsetof(cull_view_object, camera) + sizeof(cull_frustum);
  return type == CULL_TYPE_CAMERA ? sizeof(cull_view_object) : sizeof(cull_shape_object);
}

void *cull_push_result(lua_State *L, int out, cull_type type) {
  if (out == 0 || lua_isnoneornil(L, out)) return cull_push_object(L, type, volume_size(type));
  void *object;
  if (cull_to_object(L, out, &object) != type)
    cull_raise_expected(L, out, "out",
                        lua_pushfstring(L, "nil or a cull %s", cull_type_names[type]));
  lua_pushvalue(L, out);
  return object;
}

int cull_return_shape(lua_State *L, int out, const cull_volume *shape) {
  cull_check_status(L, cull_volume_check(shape), "the result");
  cull_shape_object *object = cull_push_result(L, out, (cull_type)shape->kind);
  object->volume = *shape;
  return 1;
}

int cull_return_frustum(lua_State *L, int out, const cull_frustum *frustum) {
  char *object = cull_push_result(L, out, CULL_TYPE_FRUSTUM);
  cull_frustum_copy(frustum, (cull_frustum *)(void *)(object + offsetof(cull_view_object, camera)));
  return 1;
}

int cull_return_vector(lua_State *L, cull_vec vector) {
  for (int axis = 0; axis < 3; axis++) lua_pushnumber(L, vector.at[axis]);
  return 3;
}
