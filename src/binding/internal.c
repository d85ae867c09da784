/* What the module's own Lua files and specs use, and scripts do not. */
#include "container.h"
#include "read.h"

#ifdef _WIN32
#include <io.h>
#define isatty _isatty
#else
#include <unistd.h>
#endif

/* Returns nothing if the index is sound, or what is wrong. */
static int validate(lua_State *L) {
  cull_index_object *object = cull_read_container(L, 1);
  const char *fault = cull_index_validate(cull_index_for_reading(L, object));
  if (cull_type_of_object(object) == CULL_TYPE_WORLD2D &&
      object->order.sprites.count != cull_index_count(&object->index))
    fault = "the drawing order has other items than the index";
  if (fault) lua_pushstring(L, fault);
  return fault != NULL;
}

/* The bytes of C memory that all of this state's objects hold, and the sum of their peaks. */
static int native_bytes(lua_State *L) {
  cull_push_count(L, cull_state_of(L)->ledger.bytes);
  cull_push_count(L, cull_state_of(L)->ledger.peaks);
  return 2;
}

/* As if a world had already seen that many more sprites come and go. */
static int age_world(lua_State *L) {
  cull_draw_order *order = &((cull_index_object *)cull_check_self(L, CULL_TYPE_WORLD2D))->order;
  order->last_serial +=
      (uint32_t)cull_read_between(L, 2, "count", 0, UINT32_MAX - order->last_serial, "smaller");
  return 0;
}

static int stderr_is_terminal(lua_State *L) {
  lua_pushboolean(L, isatty(2));
  return 1;
}

/* The header keeps a script's bytes away from where a type's tag would be. */
typedef struct {
  uintptr_t no_tag;
  size_t size;
  char bytes[];
} byte_data;

static int byte_data_pointer(lua_State *L) {
  lua_pushlightuserdata(L, ((byte_data *)luaL_checkudata(L, 1, "cull.byte_data"))->bytes);
  return 1;
}

static int byte_data_size(lua_State *L) {
  cull_push_count(L, ((byte_data *)luaL_checkudata(L, 1, "cull.byte_data"))->size);
  return 1;
}

static int byte_data_string(lua_State *L) {
  const byte_data *data = luaL_checkudata(L, 1, "cull.byte_data");
  lua_pushlstring(L, data->bytes, data->size);
  return 1;
}

/* A copy of a string behind the methods of a LÖVE Data, for specs and benchmarks without LÖVE. */
static int new_byte_data(lua_State *L) {
  static const luaL_Reg methods[] = {{"getPointer", byte_data_pointer},
                                     {"getSize", byte_data_size},
                                     {"__tostring", byte_data_string}};
  size_t size;
  const char *bytes = luaL_checklstring(L, 1, &size);
  byte_data *data = lua_newuserdata(L, sizeof *data + size);
  data->no_tag = 0;
  data->size = size;
  memcpy(data->bytes, bytes, size);
  luaL_newmetatable(L, "cull.byte_data");
  for (size_t i = 0; i < sizeof methods / sizeof *methods; i++) {
    lua_pushcfunction(L, methods[i].func);
    lua_setfield(L, -2, methods[i].name);
  }
  lua_setmetatable(L, -2);
  return 1;
}

const luaL_Reg cull_internal_functions[] = {{"validate", validate},
                                            {"native_bytes", native_bytes},
                                            {"stderr_is_terminal", stderr_is_terminal},
                                            {"age_world", age_world},
                                            {"byte_data", new_byte_data},
                                            {NULL, NULL}};
