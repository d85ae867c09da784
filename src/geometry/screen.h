/* Between a view's screen and the world. Screen points run from 0 to 1, from the top left. */
#ifndef CULL_SCREEN_H
#define CULL_SCREEN_H

#include "ray.h"

/* The line of sight through a point, from where sight begins. */
CULL_PRIVATE cull_status cull_screen_ray(const cull_frustum *view, double x, double y,
                                         cull_ray *ray);
/* The part of that ray which the view shows, its margin aside. False if there is none. */
CULL_PRIVATE bool cull_screen_clip_ray(const cull_frustum *view, const cull_ray *ray, double *start,
                                       double *end);
/* Where a world point lands, with its depth in z. False for one at or behind a perspective eye. */
CULL_PRIVATE bool cull_screen_project(const cull_frustum *view, cull_vec point,
                                      cull_vec *projected);

#endif
