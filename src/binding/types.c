#include "types.h"

const char cull_type_names[CULL_TYPE_NONE][CULL_TYPE_NAME_SIZE] = {
    "cone", "frustum",  "plane",    "obb",       "box",     "sphere",   "camera",
    "list", "quadtree", "octree",   "world2d",   "buffer",  "strategy", "tracker",
    "lods", "mesh",     "occluder", "occlusion", "walls2d", "sight"};
