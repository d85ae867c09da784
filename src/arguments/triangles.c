/* What is read goes into scratch userdata, so that an error leaks nothing. */
#include "triangles.h"

#include "../occlusion/solids.h"
#include "read.h"

#define MAX_CORNERS (3 * (size_t)CULL_MAX_TRIANGLES)

static void check_count(lua_State *L, size_t count, size_t limit, const char *name) {
  if (count > limit)
    cull_raise(L, "%s would pass the limit of %d triangles", name, CULL_MAX_TRIANGLES);
}

/* The first word stays zero, so that the rest cannot pass for one of our objects. */
static void *push_scratch(lua_State *L, size_t count, size_t size) {
  double *block = lua_newuserdata(L, sizeof *block + count * size);
  *block = 0;
  return block + 1;
}

/* A flat table of numbers, or packed float32. */
static double *read_numbers(lua_State *L, int at, const char *name, size_t limit, size_t *count) {
  cull_bytes bytes;
  bool packed = cull_read_bytes(L, at, name, &bytes);
  if (packed ? bytes.size % sizeof(float) != 0 : !lua_istable(L, at))
    cull_raise_expected(L, at, name, "a table, or a string or LÖVE Data of float32");
  *count = packed ? bytes.size / sizeof(float) : cull_read_length(L, at, name);
  check_count(L, *count, limit, name);
  double *numbers = push_scratch(L, *count, sizeof *numbers);
  const char *source = packed ? cull_bytes_pointer(L, &bytes, name) : NULL;
  for (size_t i = 0; i < *count; i++) {
    float value;
    if (packed)
      lua_pushnumber(L, *(float *)memcpy(&value, source + i * sizeof value, sizeof value));
    else
      (void)cull_rawgeti(L, at, i + 1);
    numbers[i] = lua_tonumber(L, -1);
    if (lua_type(L, -1) != LUA_TNUMBER || !(fabs(numbers[i]) <= CULL_MAX_COORDINATE))
      cull_raise(L, "number %d of %s must be finite, within 1e60, got %s", (int)i + 1, name,
                 cull_describe(L, lua_gettop(L)));
    lua_pop(L, 1);
  }
  return numbers;
}

static void read_vertices(lua_State *L, int at, cull_triangles *triangles) {
  bool are_vectors =
      lua_istable(L, at) && cull_rawgeti(L, at, 1) != LUA_TNUMBER && lua_rawlen(L, at) > 0;
  size_t count;
  if (are_vectors) {
    check_count(L, count = (size_t)lua_rawlen(L, at), MAX_CORNERS, "vertices");
    cull_vec *vertices = push_scratch(L, count, sizeof *vertices);
    for (size_t i = 0; i < count; i++)
      vertices[i] = cull_read_point(L, &(cull_points){at, false, count}, i);
    triangles->vertices = vertices;
  } else {
    triangles->vertices =
        (const cull_vec *)read_numbers(L, at, "vertices", 3 * MAX_CORNERS, &count);
    if (count % 3)
      cull_raise(L, "vertices must hold three numbers for each point, but %d are left over",
                 (int)(count % 3));
    count /= 3;
  }
  triangles->vertex_count = (uint32_t)count;
}

cull_triangles cull_read_triangles(lua_State *L, int options) {
  enum { VERTICES, INDICES, WINDING };
  static const char *const windings[] = {"ccw", "cw", NULL};
  bool clockwise = !lua_isnil(L, options + WINDING) &&
                   cull_read_choice(L, options + WINDING, "winding", windings);
  int at = options + INDICES;
  bool listed = !lua_isnil(L, at);
  if (listed && !lua_istable(L, at))
    cull_raise_expected(L, at, "indices", "a list of integers, counting from 1");
  size_t count = listed ? cull_read_length(L, at, "indices") : 0;
  check_count(L, count, MAX_CORNERS, "indices");
  cull_triangles triangles;
  read_vertices(L, options + VERTICES, &triangles);
  if (!listed) count = triangles.vertex_count;
  if (count % 3)
    cull_raise(L, "%s must come three for each triangle, but there are %d",
               listed ? "indices" : "without indices, vertices", (int)count);
  triangles.triangle_count = (uint32_t)(count / 3);
  triangles.indices = push_scratch(L, count, sizeof(uint32_t));
  for (size_t i = 0; i < count; i++) {
    double number = !listed                                     ? (double)i + 1
                    : cull_rawgeti(L, at, i + 1) == LUA_TNUMBER ? lua_tonumber(L, -1)
                                                                : 0;
    if (!(number >= 1 && number <= triangles.vertex_count && number == (uint32_t)number))
      cull_raise(L, "indices[%d] must be an integer from 1 to %d, got %s", (int)i + 1,
                 (int)triangles.vertex_count, cull_describe(L, lua_gettop(L)));
    triangles.indices[clockwise ? count - 1 - i : i] = (uint32_t)number - 1;
    lua_pop(L, listed);
  }
  return triangles;
}

cull_triangles cull_read_terrain(lua_State *L, int options) {
  enum { HEIGHTS, COLUMNS, SPACING, STEP };
  cull_terrain terrain = {.step = 1, .spacing = 1};
  terrain.columns = cull_read_integer(L, options + COLUMNS, "columns", 2, INT32_MAX);
  if (!lua_isnil(L, options + STEP))
    terrain.step = cull_read_integer(L, options + STEP, "step", 1, INT32_MAX);
  if (!lua_isnil(L, options + SPACING))
    terrain.spacing = cull_read_between(L, options + SPACING, "spacing", 1e-18, 1e18,
                                        "a positive number, from 1e-18 to 1e18");
  size_t count;
  terrain.heights = read_numbers(L, options + HEIGHTS, "heights", 3 * MAX_CORNERS, &count);
  if (count % terrain.columns || count / terrain.columns < 2)
    cull_raise(L, "heights must hold two or more whole rows of %d columns, but there are %d",
               (int)terrain.columns, (int)count);
  terrain.rows = (uint32_t)(count / terrain.columns);
  size_t columns = cull_terrain_kept(terrain.columns, terrain.step),
         rows = cull_terrain_kept(terrain.rows, terrain.step);
  size_t triangle_count = 2 * (columns - 1) * (rows - 1);
  check_count(L, triangle_count, CULL_MAX_TRIANGLES, "heights, at this step,");
  cull_vec *vertices = push_scratch(L, columns * rows, sizeof *vertices);
  uint32_t *indices = push_scratch(L, 3 * triangle_count, sizeof *indices);
  cull_terrain_triangles(&terrain, vertices, indices);
  return (cull_triangles){vertices, indices, (uint32_t)(columns * rows), (uint32_t)triangle_count};
}
