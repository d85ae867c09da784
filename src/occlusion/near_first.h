/* Goes through a tree of occluders from near to far, passing over whatever is hidden by then, as in
 * Greene, Kass and Miller, "Hierarchical Z-Buffer Visibility", 1993. */
#ifndef CULL_NEAR_FIRST_H
#define CULL_NEAR_FIRST_H

#include "../index/index.h"
#include "projection.h"

typedef struct {
  const cull_kernel *kernel;
  const cull_index *tree;
  const cull_depth_buffer *buffer;
  const cull_projection *projection;
  cull_vec eye; /* where the projection's zero is in the tree */
  cull_memory *memory;
  cull_array *queue; /* kept from one walk to the next */
  /* Those of the lanes whose items are worth drawing, whether hidden or not. May be NULL. */
  unsigned (*select)(void *context, const uint32_t *ids, unsigned lanes);
  /* May draw into the buffer. False when memory runs out. */
  bool (*visit)(void *context, uint32_t id);
  void *context;
} cull_near_first;

/* False when memory runs out. */
CULL_PRIVATE bool cull_near_first_walk(const cull_near_first *walk);

#endif
