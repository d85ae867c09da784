/* The rectangle on a view's screen around the part of a shape that the view shows. */
#ifndef CULL_GEOMETRY_SCREEN_RECT_H
#define CULL_GEOMETRY_SCREEN_RECT_H

#include "volume.h"

/* For a box, oriented box or sphere, and a view that has a screen. It sets the x and y of `rect`,
 * from 0 to 1. False if no part is shown. */
CULL_PRIVATE bool cull_screen_rect(const cull_frustum *view, const cull_volume *shape,
                                   cull_box *rect);

#endif
