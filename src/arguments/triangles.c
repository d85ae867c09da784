#include "triangles.h"

#include "spacing.h"

#define MAX_CORNERS (3 * (size_t)CULL_MAX_TRIANGLES)

static void check_count(lua_State *L, size_t count, size_t limit, const char *name) {
  if (count > limit)
    cull_raise(L, "%s would pass the limit of %d triangles", name, CULL_MAX_TRIANGLES);
}

/* A flat table of numbers, or packed float32. NaN passes. */
static double *read_numbers(lua_State *L, int at, const char *name, size_t limit, size_t *count) {
  cull_bytes bytes;
  bool packed = cull_read_bytes(L, at, name, &bytes);
  if (packed ? bytes.size % sizeof(float) != 0 : !lua_istable(L, at))
    cull_raise_expected(L, at, name, "a table, or a string or LÖVE Data of float32");
  *count = packed ? bytes.size / sizeof(float) : cull_read_length(L, at, name);
  check_count(L, *count, limit, name);
  double *numbers = cull_push_scratch(L, *count, sizeof *numbers);
  const char *source = packed ? cull_bytes_pointer(L, &bytes, name) : NULL;
  for (size_t i = 0; i < *count; i++) {
    float value;
    if (packed)
      lua_pushnumber(L, *(float *)memcpy(&value, source + i * sizeof value, sizeof value));
    else
      (void)cull_rawgeti(L, at, i + 1);
    numbers[i] = lua_tonumber(L, -1);
    if (lua_type(L, -1) != LUA_TNUMBER || fabs(numbers[i]) > CULL_MAX_COORDINATE)
      cull_raise(L, "number %d of %s must be finite, within 1e60, or NaN for a hole, got %s",
                 (int)i + 1, name, cull_describe(L, lua_gettop(L)));
    lua_pop(L, 1);
  }
  return numbers;
}

enum { VERTICES, INDICES, WINDING, STRIDE, OFFSET, INDEX_TYPE };

static void check_vertex(lua_State *L, cull_vec vertex, size_t which) {
  if (!cull_vec_in_range(vertex))
    cull_raise_status(L, cull_sphere_check(&(cull_sphere){vertex, 0}),
                      lua_pushfstring(L, "vertex %d", (int)which + 1));
}

static cull_vec *read_packed_vertices(lua_State *L, const cull_bytes *bytes, cull_spacing data,
                                      size_t *count) {
  if (!cull_spacing_ends_evenly(data))
    cull_raise(L,
               "vertices holds %f bytes, which a stride of %d and an offset of %d do not fit; a "
               "position is three float32",
               (double)data.length, (int)data.stride, (int)data.offset);
  check_count(L, *count = cull_spacing_count(data), MAX_CORNERS, "vertices");
  cull_vec *vertices = cull_push_scratch(L, *count, sizeof *vertices);
  const char *source = cull_bytes_pointer(L, bytes, "vertices");
  for (size_t i = 0; i < *count; i++) {
    vec3 position;
    memcpy(position, source + data.offset + i * data.stride, sizeof position);
    check_vertex(L, vertices[i] = cull_vec_from_floats(position), i);
  }
  return vertices;
}

/* A list of vectors, or a flat one. */
static cull_vec *read_listed_vertices(lua_State *L, int at, size_t *count) {
  if (!lua_istable(L, at))
    cull_raise_expected(L, at, "vertices", "a table, or a string or LÖVE Data of float32");
  *count = cull_read_length(L, at, "vertices");
  const bool flat = cull_rawgeti(L, at, 1) == LUA_TNUMBER;
  check_count(L, *count, flat ? 3 * MAX_CORNERS : MAX_CORNERS, "vertices");
  if (flat && *count % 3)
    cull_raise(L, "vertices must hold three numbers for each point, but %d are left over",
               (int)(*count % 3));
  if (flat) *count /= 3;
  cull_vec *vertices = cull_push_scratch(L, *count, sizeof *vertices);
  for (size_t i = 0; i < *count; i++)
    vertices[i] = cull_read_point(L, &(cull_points){at, flat, *count}, "vertex", i);
  return vertices;
}

static uint32_t *push_indices(lua_State *L, size_t count, const char *name) {
  check_count(L, count, MAX_CORNERS, name);
  if (count % 3)
    cull_raise(L, "%s must come three for each triangle, but there are %d", name, (int)count);
  return cull_push_scratch(L, count, sizeof(uint32_t));
}

static uint32_t *read_packed_indices(lua_State *L, const cull_bytes *bytes, int type_at,
                                     uint32_t vertex_count, size_t *count) {
  static const char *const types[] = {"uint16", "uint32", NULL};
  const size_t size = cull_read_choice(L, type_at, "for packed indices, index_type", types) ? 4 : 2;
  if (bytes->size % size)
    cull_raise(L, "indices holds %f bytes, which is no whole number of its index_type",
               (double)bytes->size);
  uint32_t *indices = push_indices(L, *count = bytes->size / size, "indices");
  const char *source = cull_bytes_pointer(L, bytes, "indices");
  for (size_t i = 0; i < *count; i++) {
    uint16_t narrow;
    memcpy(size == 2 ? (void *)&narrow : (void *)&indices[i], source + i * size, size);
    if (size == 2) indices[i] = narrow;
    if (indices[i] >= vertex_count)
      cull_raise(L,
                 "index %d of indices must be below %d, the count of vertices, got %f; packed "
                 "indices count from 0",
                 (int)i + 1, (int)vertex_count, (double)indices[i]);
  }
  return indices;
}

static bool names_vertex(double number, uint32_t vertex_count) {
  return number >= 1 && number <= vertex_count && number == (uint32_t)number;
}

/* The value is on top. */
CULL_NORETURN static void refuse_index(lua_State *L, size_t which, const char *within,
                                       uint32_t vertex_count) {
  cull_raise(L, "indices[%d]%s must be an integer from 1 to %d, got %s", (int)which + 1, within,
             (int)vertex_count, cull_describe(L, lua_gettop(L)));
}

/* The triple is on top. */
static void read_triple(lua_State *L, size_t which, uint32_t vertex_count, uint32_t *indices) {
  const int at = lua_gettop(L);
  cull_vec triple;
  if (!cull_to_vector(L, at, "each of indices", false, &triple))
    cull_raise(L, "indices[%d] must be a triple%s, got %s; cut larger faces into triangles",
               (int)which + 1, which ? ", as the first is" : "", cull_describe(L, at));
  for (int corner = 0; corner < 3; corner++) {
    if (!names_vertex(triple.at[corner], vertex_count)) {
      const char *within = lua_pushfstring(L, "[%d]", corner + 1);
      lua_pushnumber(L, triple.at[corner]);
      refuse_index(L, which, within, vertex_count);
    }
    indices[corner] = (uint32_t)triple.at[corner] - 1;
  }
}

static uint32_t *read_listed_indices(lua_State *L, int at, uint32_t vertex_count, size_t *count) {
  if (!lua_istable(L, at))
    cull_raise_expected(
        L, at, "indices",
        "a list of integers or of triples, counting from 1, or a string or LÖVE Data");
  const size_t length = cull_read_length(L, at, "indices");
  (void)cull_rawgeti(L, at, 1);
  const bool in_triples = cull_is_indexable(L, lua_gettop(L));
  uint32_t *indices = push_indices(L, *count = in_triples ? 3 * length : length, "indices");
  for (size_t i = 0; i < length; i++) {
    const bool is_number = cull_rawgeti(L, at, i + 1) == LUA_TNUMBER;
    if (in_triples)
      read_triple(L, i, vertex_count, indices + 3 * i);
    else if (is_number && names_vertex(lua_tonumber(L, -1), vertex_count))
      indices[i] = (uint32_t)lua_tonumber(L, -1) - 1;
    else
      refuse_index(L, i, "", vertex_count);
    lua_pop(L, 1);
  }
  return indices;
}

static uint32_t *read_indices(lua_State *L, int options, uint32_t vertex_count, size_t *count) {
  cull_bytes bytes;
  if (cull_read_bytes(L, options + INDICES, "indices", &bytes))
    return read_packed_indices(L, &bytes, options + INDEX_TYPE, vertex_count, count);
  if (!lua_isnil(L, options + INDEX_TYPE))
    cull_raise(L, "index_type is for indices in a string or a LÖVE Data; a list counts from 1, and "
                  "needs none");
  if (!lua_isnil(L, options + INDICES))
    return read_listed_indices(L, options + INDICES, vertex_count, count);
  uint32_t *indices = push_indices(L, *count = vertex_count, "without indices, vertices");
  for (uint32_t i = 0; i < vertex_count; i++) indices[i] = i;
  return indices;
}

cull_triangles cull_read_triangles(lua_State *L, int options) {
  static const char *const windings[] = {"ccw", "cw", NULL};
  bool clockwise = !lua_isnil(L, options + WINDING) &&
                   cull_read_choice(L, options + WINDING, "winding", windings);
  cull_bytes bytes;
  const bool packed = cull_read_bytes(L, options + VERTICES, "vertices", &bytes);
  const cull_spacing data =
      cull_read_spacing(L, options + STRIDE, "vertices", packed ? &bytes : NULL, 3);
  size_t vertex_count, count;
  const cull_vec *vertices = packed ? read_packed_vertices(L, &bytes, data, &vertex_count)
                                    : read_listed_vertices(L, options + VERTICES, &vertex_count);
  uint32_t *indices = read_indices(L, options, (uint32_t)vertex_count, &count);
  for (size_t i = 0; i < count && clockwise; i += 3) {
    const uint32_t first = indices[i];
    indices[i] = indices[i + 2];
    indices[i + 2] = first;
  }
  return (cull_triangles){vertices, indices, (uint32_t)vertex_count, (uint32_t)(count / 3)};
}

cull_triangles cull_read_terrain(lua_State *L, int options, cull_terrain *ground) {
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
  /* A coarse surface is lower than the ground, and would hide what a hole lets one see under that.
   */
  for (size_t i = 0; i < count; i++) terrain.step = isnan(terrain.heights[i]) ? 1 : terrain.step;
  size_t columns = cull_terrain_kept(terrain.columns, terrain.step),
         rows = cull_terrain_kept(terrain.rows, terrain.step);
  size_t triangle_count = 2 * (columns - 1) * (rows - 1);
  check_count(L, triangle_count, CULL_MAX_TRIANGLES, "heights, at this step,");
  cull_vec *vertices = cull_push_scratch(L, columns * rows, sizeof *vertices);
  uint32_t *indices = cull_push_scratch(L, 3 * triangle_count, sizeof *indices);
  triangle_count = cull_terrain_triangles(&terrain, vertices, indices);
  *ground = terrain;
  return (cull_triangles){vertices, indices, (uint32_t)(columns * rows), (uint32_t)triangle_count};
}
