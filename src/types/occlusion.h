/* The userdata of cull.occlusion. */
#ifndef CULL_TYPES_OCCLUSION_H
#define CULL_TYPES_OCCLUSION_H

#include "../binding/keyed.h"
#include "../occlusion/occlusion.h"

typedef struct {
  cull_keyed keyed;
  cull_occlusion occlusion;
} cull_occlusion_object;

#endif
