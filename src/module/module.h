/* What luaopen_cull_core is made from. */
#ifndef CULL_MODULE_MODULE_H
#define CULL_MODULE_MODULE_H

#include "../binding/object.h"

CULL_PRIVATE const cull_class cull_box_class, cull_buffer_class, cull_camera_class, cull_cone_class,
    cull_frustum_class, cull_index_class, cull_lods_class, cull_mesh_class, cull_obb_class,
    cull_occluder_class, cull_occlusion_class, cull_plane_class, cull_sphere_class,
    cull_strategy_class, cull_tracker_class, cull_world2d_class;

/* For the module's own Lua files. */
CULL_PRIVATE const luaL_Reg cull_internal_functions[], cull_ffi_functions[];

#endif
