/* Argument readers. Each raises on a wrong value, calling it by `name`. Stack positions are
 * absolute. A reader that takes `int *at` moves it past what it read. */
#ifndef CULL_ARGUMENTS_READ_H
#define CULL_ARGUMENTS_READ_H

#include "../binding/object.h"
#include "../geometry/ray.h"

/* The checks that the FFI's entry points share with the readers. */
CULL_INLINE bool cull_is_distance(double value) {
  return value >= 0 && (value <= CULL_MAX_COORDINATE || isinf(value));
}

CULL_INLINE bool cull_layers_from_number(double value, uint32_t *layers) {
  if (!(value >= -0x1p32 && value <= UINT32_MAX && value == (double)(int64_t)value)) return false;
  *layers = (uint32_t)(int64_t)value;
  return true;
}

/* A number from `low` to `high`; `expected` says that in words. */
CULL_PRIVATE double cull_read_between(lua_State *L, int at, const char *name, double low,
                                      double high, const char *expected);
CULL_PRIVATE double cull_read_coordinate(lua_State *L, int at, const char *name);
/* 0 or more; math.huge is allowed. */
CULL_PRIVATE double cull_read_distance(lua_State *L, int at, const char *name);
/* Of the screen's height. */
CULL_PRIVATE double cull_read_share(lua_State *L, int at, const char *name);
CULL_PRIVATE double cull_read_margin(lua_State *L, int at);
/* Up to pi. A larger one is taken for degrees, and the message says so. */
CULL_PRIVATE double cull_read_angle(lua_State *L, int at, const char *name);
CULL_PRIVATE uint32_t cull_read_integer(lua_State *L, int at, const char *name, uint32_t low,
                                        uint32_t high);
CULL_PRIVATE uint32_t cull_read_layers(lua_State *L, int at);
CULL_PRIVATE bool cull_read_boolean(lua_State *L, int at, const char *name);
/* The position of a string in `choices`, which ends with NULL; -1 if it is none of them. */
CULL_PRIVATE int cull_find_choice(lua_State *L, int at, const char *const *choices);
CULL_PRIVATE int cull_read_choice(lua_State *L, int at, const char *name,
                                  const char *const *choices);
/* Raises if there are arguments from `at` on. */
CULL_PRIVATE void cull_read_end(lua_State *L, int at);

/* Whether the arguments from `at` on are four numbers and no more. */
CULL_PRIVATE bool cull_has_four_numbers(lua_State *L, int at);

/* The length of the table at `at`. Raises for an object that keeps its entries elsewhere, which
 * would otherwise pass for an empty list. */
CULL_PRIVATE size_t cull_read_length(lua_State *L, int at, const char *name);
/* Whether the table has a number for a key that is not from 1 to `count`. If so, that is left on
 * top. */
CULL_PRIVATE bool cull_push_stray_key(lua_State *L, int at, size_t count);

/* Pushes the value of each of the `keys`, nil where it is missing, and returns the position of the
 * first. `at` may hold nil. The table's first `listed` positions are left to the caller. */
CULL_PRIVATE int cull_read_options(lua_State *L, int at, const char *const *keys, int listed);

/* The mask in options that hold nothing else; all layers by default. */
CULL_PRIVATE uint32_t cull_read_layers_option(lua_State *L, int at);

/* A camera or frustum. */
CULL_PRIVATE const cull_frustum *cull_read_view(lua_State *L, int at);
CULL_PRIVATE double cull_read_screen_share(lua_State *L, int at, const char *name);
/* The ray through the point of the screen at `at` and `at + 1`. */
CULL_PRIVATE cull_ray cull_read_screen_ray(lua_State *L, const cull_frustum *view, int at);

/* False if it is no vector. Its numbers may be anything. */
CULL_PRIVATE bool cull_to_vector(lua_State *L, int at, const char *name, bool may_be_longer,
                                 cull_vec *vector);
/* A vector or three numbers. Infinities pass; NaN does not. */
CULL_PRIVATE cull_vec cull_read_bound(lua_State *L, int *at, const char *name);
/* The same, within the coordinate limit. */
CULL_PRIVATE cull_vec cull_read_vector(lua_State *L, int *at, const char *name);
/* The same, scaled to length 1. */
CULL_PRIVATE cull_vec cull_read_direction(lua_State *L, int *at, const char *name);
/* A vector in an options table, where three numbers cannot stand for one. */
CULL_PRIVATE cull_vec cull_read_vector_option(lua_State *L, int at, const char *name);

#define CULL_MAX_POINTS 268435456

/* A list of vectors, which may be longer than three, or a flat list of numbers. */
typedef struct {
  int at;
  bool flat;
  size_t count;
} cull_points;
CULL_PRIVATE cull_points cull_read_points(lua_State *L, int at, size_t least, size_t most);
CULL_PRIVATE cull_vec cull_read_point(lua_State *L, const cull_points *points, const char *noun,
                                      size_t which);

/* A shape, frustum or camera; or a point, which comes back as a box. */
CULL_PRIVATE const cull_volume *cull_read_volume(lua_State *L, int *at, const char *name,
                                                 cull_volume *storage);

/* Argument 1, which must be a shape. */
CULL_PRIVATE cull_volume cull_read_own_shape(lua_State *L);
/* A shape in a model's own space, as a sphere or an oriented box. */
CULL_PRIVATE cull_volume cull_read_local_shape(lua_State *L, int *at);
/* The x and y of a vector, which needs no z. */
CULL_PRIVATE cull_vec cull_read_flat_vector(lua_State *L, int at, const char *name);
/* Two numbers. */
CULL_PRIVATE cull_vec cull_read_xy(lua_State *L, int at, const char *x_name, const char *y_name);
/* A flat list of x, y, or a list of such vectors. */
CULL_PRIVATE cull_points cull_read_flat_points(lua_State *L, int at);
CULL_PRIVATE cull_vec cull_read_flat_point(lua_State *L, const cull_points *points, size_t which);
/* Four numbers: x, y, w, h. */
CULL_PRIVATE cull_box cull_read_rect(lua_State *L, int at);

/* Replaces the key on top by object[key], through metamethods. False leaves their error there. */
CULL_PRIVATE bool cull_get(lua_State *L, int object);
/* The function that cull_get calls. */
CULL_PRIVATE int cull_getter(lua_State *L);
/* Whether the value can have fields. */
CULL_PRIVATE bool cull_is_indexable(lua_State *L, int at);

typedef enum { CULL_COLUMN_MAJOR, CULL_ROW_MAJOR, CULL_NAMED_FIELDS } cull_layout;
typedef enum {
  CULL_GL,
  CULL_G3D,
  CULL_CPML,
  CULL_3DREAM,
  CULL_MENORI,
  CULL_LOVR,
  CULL_DEFOLD
} cull_format;
CULL_PRIVATE const char *const cull_format_names[];
CULL_PRIVATE cull_layout cull_layout_of(cull_format format);
/* A layout's name or a format's. */
CULL_PRIVATE cull_layout cull_read_layout(lua_State *L, int at);

/* Pushes a table from each of those names to whether 16 listed numbers then come row by row. */
CULL_PRIVATE void cull_push_layouts(lua_State *L);
CULL_PRIVATE cull_matrix cull_read_matrix(lua_State *L, int at, const char *name,
                                          cull_layout layout);
CULL_PRIVATE cull_matrix cull_read_affine(lua_State *L, int at, const char *name,
                                          cull_layout layout);

/* The same for a 2D call, which takes no layout. */
CULL_PRIVATE cull_matrix cull_read_transform(lua_State *L, int at);
/* m00 to m33. */
CULL_PRIVATE const char cull_matrix_fields[16][4];

/* Pushes a userdata to read into, so that an error leaks nothing. */
CULL_PRIVATE void *cull_push_scratch(lua_State *L, size_t count, size_t size);

/* A string or a LÖVE Data. */
typedef struct {
  int at, pointer_function; /* 0 for a string */
  size_t size;
} cull_bytes;
/* False if it is neither. Leaves a value on the stack. */
CULL_PRIVATE bool cull_read_bytes(lua_State *L, int at, const char *name, cull_bytes *bytes);
/* Good until Lua next allocates, since a finaliser can release a Data. */
CULL_PRIVATE void *cull_bytes_pointer(lua_State *L, const cull_bytes *bytes, const char *name);

#endif
