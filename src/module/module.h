/* What luaopen_cull_core is made from. */
#ifndef CULL_MODULE_MODULE_H
#define CULL_MODULE_MODULE_H

#include "../binding/object.h"

/* For the module's own Lua files. */
CULL_PRIVATE const luaL_Reg cull_internal_functions[], cull_ffi_functions[];

#endif
