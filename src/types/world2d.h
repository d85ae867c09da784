/* The userdata of cull.world2d, and what its methods share with their calls through the FFI. */
#ifndef CULL_WORLD_H
#define CULL_WORLD_H

#include "../index/moves.h"
#include "../methods/container.h"
#include "../query/draw_order.h"

typedef struct {
  cull_container container;
  cull_draw_order order;
} cull_world_object;

/* A picture's size, and then the arguments of love.graphics.draw. */
#define CULL_DRAWING_NUMBERS 11

/* Takes NaN for an argument that is no finite number, and infinity for one that is left out.
 * Returns the position of the first that is wrong, or -1 and the sprite's shape. */
CULL_PRIVATE int cull_drawing_shape(double numbers[CULL_DRAWING_NUMBERS], cull_volume *shape);

/* Gives a sprite that is there another box or oriented box, which was placed at `y`. */
CULL_PRIVATE cull_status cull_world_reshape(cull_world_object *world, uint32_t id,
                                            const cull_volume *shape, double y);

/* Moves the top left corner of the sprite's rectangle. */
CULL_INLINE cull_status cull_world_move(cull_world_object *world, uint32_t id, double x, double y) {
  return cull_index_move(&world->container.keyed.index, id, cull_vec_make(x, y, 0));
}

/* The box to ask with for a rectangle. A sprite only touches a flat one, which no kernel could
 * decide. */
CULL_INLINE cull_volume cull_world_area(cull_box rect) {
  cull_volume area;
  rect.min.z = -CULL_SQUARE_RANGE;
  rect.max.z = CULL_SQUARE_RANGE;
  cull_volume_set_box(&area, rect);
  return area;
}

#endif
