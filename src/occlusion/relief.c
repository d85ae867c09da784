/* A line of sight that starts above the ground and reaches a point under it has passed through the
 * ground. So while the near plane is over the terrain, anything underground is an occluder.
 *
 * The terrain is a quadtree of square patches. They are taken from near to far, and each is split
 * until it is smooth within a pixel or so. Then a curtain is hung under each of its far edges, from
 * a straight line that is nowhere above the ground. Curtains reach past one another, sideways and
 * downwards, so patches of different sizes leave no cracks. From above, curtains are seen edge on,
 * so there a patch also gets a floor at its lowest height. */
#include "relief.h"

#include "mend.h"

/* In heights. Fewer are as quick to draw whole. */
#define LEAST_HEIGHTS 32768
/* In pixels: how rough and how wide a patch may be. */
#define MOST_ERROR 1.0
#define MOST_WIDTH 64.0
/* How far a curtain reaches past each end of its edge, as a share of the edge. */
#define OVERLAP 0.25
/* A line of sight that falls by more than this for each unit ahead looks down on a patch. */
#define STEEP 0.5
/* Heights that are worth a look to see whether the near plane is above them. */
#define MOST_CHECKED 4096

typedef struct {
  double low, high;
  double error; /* about how far its heights are from a smooth surface through its corners */
} patch;

/* 2 ^ level cells wide, or cut short by the terrain's end. */
typedef struct {
  uint32_t level, first[2], last[2]; /* columns, and rows */
} square;

static double height_at(const cull_relief *relief, uint32_t column, uint32_t row) {
  return ((const double *)relief->heights.at)[(size_t)row * relief->columns + column];
}

static size_t patches_across(uint32_t heights, uint32_t level) {
  return ((heights - 2) >> level) + 1;
}

/* Single cells are not kept. */
static patch *stored_patch(const cull_relief *relief, const square *area) {
  size_t at = (area->first[1] >> area->level) * patches_across(relief->columns, area->level) +
              (area->first[0] >> area->level);
  for (uint32_t level = 1; level < area->level; level++)
    at += patches_across(relief->columns, level) * patches_across(relief->rows, level);
  return (patch *)relief->patches.at + at;
}

static patch patch_of(const cull_relief *relief, const square *area) {
  if (area->level > 0) return *stored_patch(relief, area);
  patch cell = {CULL_INFINITY, -CULL_INFINITY, 0};
  for (uint32_t i = 0; i < 4; i++) {
    const double height = height_at(relief, area->first[0] + i % 2, area->first[1] + i / 2);
    cell = (patch){cull_min(cell.low, height), cull_max(cell.high, height), 0};
  }
  return cell;
}

/* Bit 0 of `which` takes the later columns, and bit 1 the later rows. False if there are none. */
static bool quarter_of(const square *area, unsigned which, square *quarter) {
  quarter->level = area->level - 1;
  for (int axis = 0; axis < 2; axis++) {
    const uint32_t first = quarter->first[axis] =
        area->first[axis] + ((which >> axis & 1) << quarter->level);
    if (first >= area->last[axis]) return false;
    const uint32_t last = first + (1U << quarter->level);
    quarter->last[axis] = last < area->last[axis] ? last : area->last[axis];
  }
  return true;
}

static square whole_of(const cull_relief *relief) {
  return (square){relief->levels, {0, 0}, {relief->columns - 1, relief->rows - 1}};
}

static double error_at(const cull_relief *relief, const square *area, uint32_t column,
                       uint32_t row) {
  const double across = (double)(column - area->first[0]) / (area->last[0] - area->first[0]),
               down = (double)(row - area->first[1]) / (area->last[1] - area->first[1]);
  double smooth = 0;
  for (int i = 0; i < 4; i++)
    smooth += height_at(relief, (i & 1 ? area->last : area->first)[0],
                        (i & 2 ? area->last : area->first)[1]) *
              (i & 1 ? across : 1 - across) * (i & 2 ? down : 1 - down);
  return fabs(smooth - height_at(relief, column, row));
}

static patch survey(const cull_relief *relief, const square *area) {
  if (area->level == 0) return patch_of(relief, area);
  patch all = {CULL_INFINITY, -CULL_INFINITY, 0};
  for (unsigned which = 0; which < 4; which++) {
    square quarter;
    if (!quarter_of(area, which, &quarter)) continue;
    const patch part = survey(relief, &quarter);
    const double error = cull_max(error_at(relief, area, quarter.last[0], quarter.first[1]),
                                  error_at(relief, area, quarter.first[0], quarter.last[1]));
    all = (patch){cull_min(all.low, part.low), cull_max(all.high, part.high),
                  cull_max(all.error, cull_max(part.error, error))};
  }
  return *stored_patch(relief, area) = all;
}

bool cull_mesh_keep_relief(cull_mesh *mesh, const cull_terrain *terrain) {
  const size_t count = (size_t)terrain->columns * terrain->rows;
  if (terrain->step > 1) return true;
  cull_relief *relief = &mesh->relief;
  *relief = (cull_relief){
      .columns = terrain->columns, .rows = terrain->rows, .spacing = terrain->spacing};
  if (count < LEAST_HEIGHTS || cull_relief_has_holes(mesh)) return true;
  size_t patches = 0, in_level;
  do {
    relief->levels++;
    patches += in_level = patches_across(relief->columns, relief->levels) *
                          patches_across(relief->rows, relief->levels);
  } while (in_level > 1);
  if (!cull_array_resize(&mesh->memory, &relief->patches, patches, sizeof(patch)) ||
      !cull_array_resize(&mesh->memory, &relief->heights, count, sizeof(double)))
    return false;
  memcpy(relief->heights.at, terrain->heights, count * sizeof(double));
  const square whole = whole_of(relief);
  survey(relief, &whole);
  cull_mesh_count_bytes(mesh);
  return true;
}

/* The box around the screen's part of the near plane, in columns, heights and rows. False if that
 * is endless, as when an oblique plane meets a corner's line of sight only behind the eye. */
static bool find_window(const cull_mesh *mesh, const cull_projection *projection,
                        cull_box *window) {
  *window = cull_box_empty();
  for (int i = 0; i < 4; i++) {
    const cull_plane column = cull_plane_mix(&projection->x, 1, &projection->w,
                                             i & 1 ? -projection->size[0] : 0),
                     row = cull_plane_mix(&projection->y, 1, &projection->w,
                                          i & 2 ? -projection->size[1] : 0);
    cull_vec corner;
    if (!cull_planes_meet(&column, &row, &projection->near_plane, &corner) ||
        !cull_vec_in_range(corner) || cull_plane_distance(&projection->w, corner) <= 0)
      return false;
    corner = cull_vec_add(corner, mesh->hiding.center);
    cull_box_include(window, cull_vec_make(corner.x / mesh->relief.spacing, corner.y,
                                           corner.z / mesh->relief.spacing));
  }
  return true;
}

bool cull_relief_suits(const cull_mesh *mesh, const cull_projection *projection) {
  const cull_relief *relief = &mesh->relief;
  cull_box window;
  if (!relief->heights.at || !find_window(mesh, projection, &window) || window.min.x < 0 ||
      window.min.z < 0 || window.max.x > relief->columns - 1 || window.max.z > relief->rows - 1)
    return false;
  const square whole = whole_of(relief);
  if (window.min.y > patch_of(relief, &whole).high) return true;
  if ((window.max.x - window.min.x + 2) * (window.max.z - window.min.z + 2) > MOST_CHECKED)
    return false;
  for (uint32_t row = (uint32_t)window.min.z; row < window.max.z + 1; row++)
    for (uint32_t column = (uint32_t)window.min.x; column < window.max.x + 1; column++)
      if (height_at(relief, column, row) >= window.min.y) return false;
  return true;
}

typedef struct {
  cull_occlusion *occlusion;
  cull_depth_map *map;
  const cull_mesh *mesh;
  const cull_projection *projection;
  cull_projector projector;
  cull_vec eye;           /* in columns, heights and rows; far off, under parallel sight */
  double pixels_for_unit; /* at a depth of 1, in perspective */
} relief_painter;

/* The height at a place along a column, or if `axis` is 0 along a row. */
static double height_along(const cull_relief *relief, int axis, uint32_t line, uint32_t place) {
  return axis ? height_at(relief, line, place) : height_at(relief, place, line);
}

/* The corners are in columns, heights and rows. False when memory runs out. */
static bool draw_quad(const relief_painter *painter, const cull_vec corners[4]) {
  const double spacing = painter->mesh->relief.spacing;
  cull_clip_polygon quad;
  quad.count = 4;
  quad.winding = quad.doubt = 0;
  for (int i = 0; i < 4; i++) {
    const cull_vec corner =
        cull_vec_sub(cull_vec_make(corners[i].x * spacing, corners[i].y, corners[i].z * spacing),
                     painter->mesh->hiding.center);
    cull_project_corner(painter->projection, &corner, &quad.corners[i]);
    quad.corners[i].edge = CULL_BORDER;
  }
  cull_raster_polygon picture;
  bool showed = false;
  if (cull_project_polygon(painter->projection, &quad, &picture) == CULL_FACING &&
      !cull_mend_draw(painter->occlusion, painter->map, &picture, &picture, &showed))
    return false;
  painter->map->polygon_count += showed;
  return true;
}

static bool lay_floor(const relief_painter *painter, const square *area, double low) {
  cull_vec corners[4];
  for (int i = 0; i < 4; i++)
    corners[i] = cull_vec_make((i == 1 || i == 2 ? area->last : area->first)[0], low,
                               (i < 2 ? area->first : area->last)[1]);
  return draw_quad(painter, corners);
}

static bool hang_curtain(const relief_painter *painter, const square *area, int axis, uint32_t line,
                         double bottom) {
  const cull_relief *relief = &painter->mesh->relief;
  const uint32_t first = area->first[axis], last = area->last[axis],
                 end = (axis ? relief->rows : relief->columns) - 1;
  const double ends[2] = {cull_max(first - OVERLAP * (last - first), 0),
                          cull_min(last + OVERLAP * (last - first), end)};
  const double start = height_along(relief, axis, line, first),
               slope = (height_along(relief, axis, line, last) - start) / (last - first);
  double sinking = 0;
  for (uint32_t place = (uint32_t)ends[0]; place < ends[1] + 1; place++) {
    const double excess =
        start + slope * ((double)place - first) - height_along(relief, axis, line, place);
    /* A single cell's curtain goes only part of the way to the next height. */
    sinking = cull_max(sinking, last - first == 1 ? excess * OVERLAP : excess);
  }
  cull_vec corners[4];
  for (int i = 0; i < 4; i++) {
    const double along = ends[i == 1 || i == 2], top = start + slope * (along - first) - sinking;
    corners[i] =
        cull_vec_make(axis ? line : along, i < 2 ? top : cull_min(bottom, top - relief->spacing),
                      axis ? along : line);
  }
  return draw_quad(painter, corners);
}

static bool draw_patch(const relief_painter *painter, const square *area, double low) {
  const double width = (double)(1U << area->level), eye[2] = {painter->eye.x, painter->eye.z};
  const double distance =
      cull_max(width, cull_max(fabs(eye[0] - area->first[0]), fabs(eye[1] - area->first[1])));
  if (painter->eye.y - low > STEEP * distance * painter->mesh->relief.spacing &&
      !lay_floor(painter, area, low))
    return false;
  /* Down to where the line of sight over the patch's near edge meets it, and a little more. */
  const double bottom = low - width * (painter->mesh->relief.spacing / 2 +
                                       2 * cull_clamp((painter->eye.y - low) / distance, 0,
                                                      4 * painter->mesh->relief.spacing));
  for (int axis = 0; axis < 2; axis++) {
    const uint32_t first = area->first[!axis], last = area->last[!axis];
    if (eye[!axis] > first && !hang_curtain(painter, area, axis, first, bottom)) return false;
    if (eye[!axis] < last && !hang_curtain(painter, area, axis, last, bottom)) return false;
  }
  return true;
}

static void put_box(const relief_painter *painter, const square *area, patch heights,
                    cull_block *boxes, unsigned lane) {
  const double spacing = painter->mesh->relief.spacing;
  const cull_box box = {
      cull_vec_make(area->first[0] * spacing, heights.low, area->first[1] * spacing),
      cull_vec_make(area->last[0] * spacing, heights.high, area->last[1] * spacing)};
  const cull_vec center = cull_vec_sub(cull_box_center(&box), painter->mesh->hiding.center),
                 half_size = cull_box_half_size(&box);
  for (int axis = 0; axis < 3; axis++) {
    boxes->center[axis][lane] = (float)center.at[axis];
    boxes->extent[axis][lane] = (float)half_size.at[axis];
  }
}

static bool draw_quarters(const relief_painter *painter, const square *area) {
  const cull_relief *relief = &painter->mesh->relief;
  const cull_projection *projection = painter->projection;
  const uint32_t half = 1U << (area->level - 1);
  const unsigned nearest = (unsigned)(painter->eye.x > area->first[0] + half) |
                           (unsigned)(painter->eye.z > area->first[1] + half) << 1;
  square quarters[4];
  patch patches[4];
  cull_block boxes = {{{0}}, {{0}}};
  unsigned lanes = 0;
  for (unsigned i = 0; i < 4; i++) {
    if (!quarter_of(area, i ^ nearest, &quarters[i])) continue;
    patches[i] = patch_of(relief, &quarters[i]);
    put_box(painter, &quarters[i], patches[i], &boxes, i);
    lanes |= 1U << i;
  }
  cull_pictures pictures;
  painter->map->kernel->project(&painter->projector, &boxes, &pictures);
  CULL_EACH_BIT (i, lanes & pictures.on_screen) {
    const double nearness = pictures.nearness[i],
                 scale = painter->pixels_for_unit * (projection->in_perspective ? nearness : 1);
    if (nearness < (projection->in_perspective ? 1 / projection->end : -projection->end) ||
        painter->map->kernel->hidden_pictures(&painter->map->buffer, &pictures, 1U << i))
      continue;
    const bool is_smooth =
        patches[i].error * scale <= MOST_ERROR && half * relief->spacing * scale <= MOST_WIDTH;
    if (!(half == 1 || is_smooth ? draw_patch(painter, &quarters[i], patches[i].low)
                                 : draw_quarters(painter, &quarters[i])))
      return false;
  }
  return true;
}

bool cull_relief_draw(cull_occlusion *occlusion, cull_depth_map *map, const cull_mesh *mesh,
                      const cull_projection *projection) {
  relief_painter painter = {
      .occlusion = occlusion, .map = map, .mesh = mesh, .projection = projection};
  cull_box window;
  if (!find_window(mesh, projection, &window) ||
      !cull_projector_init(&painter.projector, projection, cull_vec_all(0), cull_vec_all(0), 0))
    return true;
  painter.eye = cull_box_center(&window);
  if (!projection->in_perspective) {
    cull_vec back = cull_vec_scale(projection->depth.normal, -1);
    cull_vec_normalize(&back);
    painter.eye = cull_vec_step(painter.eye,
                                cull_vec_make(back.x, back.y * mesh->relief.spacing, back.z), 1e12);
  }
  const cull_plane downwards =
      cull_plane_mix(&projection->y, 1, &projection->w, projection->size[1] / -2);
  painter.pixels_for_unit = cull_vec_length(downwards.normal);
  const square whole = whole_of(&mesh->relief);
  return draw_quarters(&painter, &whole);
}
