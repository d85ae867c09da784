/* What a 2D world's methods share with their calls through the FFI. */
#ifndef CULL_WORLD_H
#define CULL_WORLD_H

#include "container.h"

/* A picture's size, and then the arguments of love.graphics.draw. */
typedef struct {
  double width, height, x, y, angle, scale_x, scale_y, origin_x, origin_y, shear_x, shear_y;
} cull_drawing;

CULL_PRIVATE cull_volume cull_drawing_shape(const cull_drawing *drawing);
/* For after a sprite was given this box or oriented box. */
CULL_PRIVATE void cull_world_note_shape(cull_index_object *world, uint32_t id,
                                        const cull_volume *shape);
/* Moves the top left corner of the sprite's rectangle. */
CULL_PRIVATE cull_status cull_world_move(cull_index_object *world, uint32_t id, double x, double y);

#endif
