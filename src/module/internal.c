/* What the module's own Lua files and specs use, and scripts do not. */
#include "../arguments/read.h"
#include "../geometry/screen.h"
#include "../types/occlusion.h"
#include "../types/world2d.h"
#include "module.h"

#ifdef _WIN32
#include <io.h>
#define isatty _isatty
#else
#include <unistd.h>
#endif

/* Returns nothing if the index is sound, or what is wrong. */
static int validate(lua_State *L) {
  cull_keyed *keyed = &cull_read_container(L, 1)->keyed;
  const char *fault = cull_index_validate(cull_index_for_querying(L, keyed));
  if (cull_type_of_object(keyed) == CULL_TYPE_WORLD2D &&
      ((cull_world_object *)keyed)->order.sprites.count != cull_index_count(&keyed->index))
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

static int stderr_is_terminal(lua_State *L) {
  lua_pushboolean(L, isatty(2));
  return 1;
}

/* For the debug drawing: where a point lands on the screen; false behind the eye, nil without a
 * screen. */
static int project(lua_State *L) {
  int at = 2;
  cull_vec point = cull_read_bound(L, &at, "point");
  const cull_frustum *view = cull_read_view(L, 1);
  if (!view->has_screen) return cull_return_nil(L);
  if (cull_screen_project(view, point, &point)) return cull_return_vector(L, point);
  lua_pushboolean(L, false);
  return 1;
}

static int buffers_drawn(lua_State *L) {
  return cull_return_count(
      L, ((cull_occlusion_object *)cull_check_self(L, CULL_TYPE_OCCLUSION))->occlusion.draws);
}

const luaL_Reg cull_internal_functions[] = {
    {"validate", validate},
    {"native_bytes", native_bytes},
    {"stderr_is_terminal", stderr_is_terminal},
    {"project", project},
    {"buffers_drawn", buffers_drawn},
    {NULL, NULL},
};
