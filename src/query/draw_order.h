/* The order in which a 2D world's sprites are drawn: by depth, then by a rule. It is kept beside
 * the index, which knows nothing of it. */
#ifndef CULL_DRAW_ORDER_H
#define CULL_DRAW_ORDER_H

#include "../geometry/vector.h"
#include "../index/id_map.h"
#include "workspace.h"

typedef enum { CULL_AS_ADDED, CULL_BY_BOTTOM, CULL_ANY_ORDER } cull_order_rule;

#pragma pack(push, 4)
typedef struct {
  uint32_t serial; /* rises with each sprite added, from 1 */
  double depth;
  /* There only under CULL_BY_BOTTOM. The index has the first two as well, but too coarsely. */
  double top, height;
  float rounding; /* how far its bottom edge may be from where it is on paper */
  float own_y;    /* from `top` to the y that it was placed at */
} cull_sprite;
#pragma pack(pop)

typedef struct {
  cull_order_rule rule;
  cull_id_map sprites; /* of cull_sprite */
  cull_id_map pivots;  /* of float: from a sprite's own y to what it is sorted by, if that is set */
  uint32_t last_serial;
  uint32_t with_depth; /* sprites whose depth is not 0 */
} cull_draw_order;

CULL_PRIVATE void cull_draw_order_init(cull_draw_order *order, cull_order_rule rule);
/* It is then empty, and still usable. */
CULL_PRIVATE void cull_draw_order_free(cull_draw_order *order, cull_memory *memory);
/* Puts those of `count` ids from `first` that are new last in the order. False if memory ran out
 * part of the way. */
CULL_PRIVATE bool cull_draw_order_add(cull_draw_order *order, cull_memory *memory, uint32_t first,
                                      uint32_t count);
/* Does nothing for an id that is not there. */
CULL_PRIVATE void cull_draw_order_remove(cull_draw_order *order, cull_memory *memory, uint32_t id);
/* The id must be there, for the rest that take one. */
CULL_PRIVATE void cull_draw_order_set_depth(cull_draw_order *order, uint32_t id, double depth);

/* NaN takes it away. False when memory runs out. */
CULL_PRIVATE bool cull_draw_order_set_pivot(cull_draw_order *order, cull_memory *memory,
                                            uint32_t id, float pivot);

/* How precise the numbers were that a sprite was given, as a share of their size. */
#define CULL_FROM_DOUBLES 0x1p-42
#define CULL_FROM_FLOATS 0x1p-24
#define CULL_FROM_TRANSFORM 0x1p-22

CULL_INLINE void cull_draw_order_set_span(cull_draw_order *order, uint32_t id, double top,
                                          double height, double precision) {
  if (order->rule != CULL_BY_BOTTOM) return;
  cull_sprite *sprite = cull_id_map_at(&order->sprites, id);
  double rounding = precision * ((top < 0 ? -top : top) + height);
  sprite->top = top;
  sprite->height = height;
  sprite->own_y = 0;
  sprite->rounding = rounding < 1e30 ? (float)rounding : 0;
}

/* After its span. */
CULL_INLINE void cull_draw_order_set_own_y(cull_draw_order *order, uint32_t id, double y) {
  if (order->rule != CULL_BY_BOTTOM) return;
  cull_sprite *sprite = cull_id_map_at(&order->sprites, id);
  sprite->own_y = (float)cull_clamp(y - sprite->top, -1e30, 1e30);
}

CULL_INLINE void cull_draw_order_set_top(cull_draw_order *order, uint32_t id, double top) {
  CULL_ASSERT(order->rule == CULL_BY_BOTTOM);
  ((cull_sprite *)cull_id_map_at(&order->sprites, id))->top = top;
}

/* Sorts the workspace's first band. False when memory runs out. */
CULL_PRIVATE bool cull_draw_order_sort(const cull_draw_order *order, cull_workspace *workspace);
/* Whether the serials of `count` more sprites would pass their limit. If so, renumber with all the
 * ids in the workspace's first band; that is false when memory runs out. */
CULL_INLINE bool cull_draw_order_is_spent(const cull_draw_order *order, uint32_t count) {
  return count > UINT32_MAX - order->last_serial;
}

CULL_PRIVATE bool cull_draw_order_renumber(cull_draw_order *order, cull_workspace *workspace);

#endif
