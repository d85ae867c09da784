/* draw.c's tally closes only the seams of one smooth run. It leaves a line of open pixels at a
 * T-junction, where two occluders touch or overlap, and where a step stands out of a floor. Those
 * are closed here.
 *
 * Each polygon that is drawn is kept as a piece, and noted in the tiles that it partly covers. When
 * a test is about to find that something shows in such a tile, the tile is mended: from each pixel
 * that seems to be covered, the pieces are cut away, nearest first. If nothing is left of it, it
 * takes the farthest depth that was used. Most tiles are never asked about, and the result does not
 * depend on when one is.
 *
 * Pieces that touch do so only within rounding, so each edge counts as moved outwards by TOLERANCE.
 * Every limit here gives up on a pixel, which leaves it open. */
#include "mend.h"

/* As a share of the screen's shorter side. */
#define TOLERANCE 0.99e-7
#define MOST_LAYERS 24
#define MOST_CUTS 64
#define MOST_CORNERS 16

static size_t tile_count(const cull_depth_map *map) {
  return (size_t)map->buffer.rows * map->buffer.columns;
}

void cull_mend_begin(cull_depth_map *map) {
  /* The second half stays zero. */
  memset(map->notebook.latest, 0, 2 * tile_count(map) * sizeof(uint32_t));
  map->buffer.unmended = map->notebook.latest + tile_count(map);
  map->notebook.count = 0;
  map->pieces.count = 0;
}

static bool hold(cull_memory *memory, cull_array *array, size_t bytes, size_t limit) {
  return bytes <= array->capacity ||
         cull_array_resize(memory, array, 2 * bytes < limit ? 2 * bytes : limit, 1);
}

static size_t lines_offset(const cull_raster_polygon *face) {
  return (sizeof(cull_piece) + face->edge_count * sizeof(cull_gradient) + 7) / 8 * 8;
}

static size_t piece_size(const cull_raster_polygon *face) {
  return lines_offset(face) + face->edge_count * sizeof face->edges->line;
}

static void keep_piece(cull_array *pieces, const cull_raster_polygon *face, bool is_last) {
  char *start = (char *)pieces->at + pieces->count;
  cull_piece *piece = (cull_piece *)(void *)start;
  *piece = (cull_piece){face->facets[0], face->area, (uint16_t)face->edge_count,
                        (uint16_t)lines_offset(face), (uint16_t)(is_last ? 0 : piece_size(face))};
  for (size_t i = 0; i < face->edge_count; i++) {
    piece->sides[i] = face->edges[i].side;
    memcpy(start + lines_offset(face) + i * sizeof face->edges->line, face->edges[i].line,
           sizeof face->edges->line);
  }
  pieces->count += piece_size(face);
}

bool cull_mend_draw(cull_occlusion *occlusion, cull_depth_map *map,
                    const cull_raster_polygon *polygon, const cull_raster_polygon *faces,
                    bool *showed) {
  const size_t allowed = tile_count(map) * CULL_TILE_PIXELS * CULL_NOTED_FOR_PIXEL,
               half = (allowed > CULL_LEAST_NOTED ? allowed : CULL_LEAST_NOTED) / 2;
  const size_t tiles = (size_t)(polygon->last[0] - polygon->first[0] + 1) *
                       (polygon->last[1] - polygon->first[1] + 1);
  cull_notebook *notebook = &map->notebook;
  const uint32_t noted = notebook->count;
  size_t piece_bytes = map->pieces.count, note_bytes = (noted + tiles) * sizeof(cull_note);
  for (unsigned i = 0; i < polygon->facet_count; i++) piece_bytes += piece_size(&faces[i]);
  const bool fits = piece_bytes <= half && note_bytes <= half;
  cull_memory *memory = &occlusion->index->memory;
  if (fits && !(hold(memory, &map->pieces, piece_bytes, half) &&
                hold(memory, &map->notes, note_bytes, half)))
    return false;
  notebook->notes = fits ? map->notes.at : NULL;
  notebook->piece = (uint32_t)map->pieces.count;
  *showed = map->kernel->draw_polygon(&map->buffer, &occlusion->seams, notebook, polygon);
  for (unsigned i = 0; i < polygon->facet_count && notebook->count > noted; i++)
    keep_piece(&map->pieces, &faces[i], i + 1 == polygon->facet_count);
  return true;
}

/* A convex part of a pixel, about its middle. */
typedef struct {
  unsigned count;
  double x[MOST_CORNERS], y[MOST_CORNERS];
} region;

#define HALF (0.5 + CULL_PIXEL_SLACK)
static const region whole_pixel = {4, {-HALF, HALF, HALF, -HALF}, {-HALF, -HALF, HALF, HALF}};

typedef struct {
  unsigned lane, layer_count;
  int cuts_left;
  double x, y, tolerance;
  const cull_layer *layers[MOST_LAYERS + 1]; /* nearest first */
} pixel_proof;

/* An edge of a layer, moved outwards, as x, y and offset about the pixel's middle. */
CULL_INLINE cull_vec line_of(const pixel_proof *pixel, const cull_layer *layer, unsigned edge) {
  const double *line =
      (const double *)(const void *)((const char *)layer->piece + layer->piece->lines_at) +
      (size_t)3 * edge;
  /* The larger slope is at most the line's true steepness. */
  return cull_vec_make(line[0], line[1],
                       line[0] * pixel->x + line[1] * pixel->y + line[2] +
                           pixel->tolerance * cull_max(fabs(line[0]), fabs(line[1])));
}

/* How far inside an edge of the layer each corner is. Returns 1 if some are, plus 2 if some are
 * not. */
CULL_INLINE unsigned measure(const pixel_proof *pixel, const cull_layer *layer, unsigned edge,
                             const region *open, double *heights) {
  const cull_vec line = line_of(pixel, layer, edge);
  unsigned sides = 0;
  for (unsigned i = 0; i < open->count; i++) {
    heights[i] = line.x * open->x[i] + line.y * open->y[i] + line.z;
    sides |= (unsigned)(heights[i] > 0) | (unsigned)(heights[i] < 0) << 1;
  }
  return sides;
}

CULL_INLINE void append(region *part, double x, double y) {
  part->x[part->count] = x;
  part->y[part->count++] = y;
}

/* False if a part would have too many corners. */
CULL_INLINE bool divide(const region *open, const double *heights, region *inside,
                        region *outside) {
  inside->count = outside->count = 0;
  for (unsigned to = 0, from = open->count - 1; to < open->count; from = to++) {
    if (inside->count + 2 > MOST_CORNERS || outside->count + 2 > MOST_CORNERS) return false;
    if ((heights[from] < 0) != (heights[to] < 0)) {
      const double share = heights[from] / (heights[from] - heights[to]);
      const double x = open->x[from] + share * (open->x[to] - open->x[from]),
                   y = open->y[from] + share * (open->y[to] - open->y[from]);
      append(inside, x, y);
      append(outside, x, y);
    }
    append(heights[to] < 0 ? outside : inside, open->x[to], open->y[to]);
  }
  return true;
}

/* A bit for each edge of the layer that may cut the pixel. */
CULL_INLINE uint32_t edges_across(const cull_layer *layer, unsigned lane) {
  uint32_t edges = 0;
  for (unsigned edge = 0; edge < layer->piece->edge_count; edge++)
    edges |= (layer->cut[edge] >> lane & 1U) << edge;
  return edges;
}

/* The edges that cut the region, or UINT32_MAX if it is wholly outside one. */
CULL_INLINE uint32_t cutting_edges(const pixel_proof *pixel, const cull_layer *layer,
                                   const region *open) {
  uint32_t edges = 0;
  CULL_EACH_BIT (edge, edges_across(layer, pixel->lane)) {
    double heights[MOST_CORNERS];
    const unsigned sides = measure(pixel, layer, edge, open, heights);
    if (!(sides & 1)) return UINT32_MAX;
    edges |= sides >> 1 << edge;
  }
  return edges;
}

/* The last of the layers from `first` on that it takes to cover the region; MOST_LAYERS if they do
 * not. */
static unsigned cover(pixel_proof *pixel, const region *open, unsigned first) {
  uint32_t edges = UINT32_MAX;
  while (first < pixel->layer_count &&
         (edges = cutting_edges(pixel, pixel->layers[first], open)) == UINT32_MAX)
    first++;
  if (first == pixel->layer_count || (edges && first + 1 == pixel->layer_count)) return MOST_LAYERS;
  unsigned last = first, turn = 0;
  region insides[2], outside;
  CULL_EACH_BIT (edge, edges) {
    double heights[MOST_CORNERS];
    if (!(measure(pixel, pixel->layers[first], edge, open, heights) & 2)) continue;
    if (--pixel->cuts_left < 0 || !divide(open, heights, &insides[turn], &outside))
      return MOST_LAYERS;
    const unsigned needed = cover(pixel, &outside, first + 1);
    last = needed > last ? needed : last;
    open = &insides[turn];
    turn ^= 1;
    if (last == MOST_LAYERS || open->count == 0) break;
  }
  return last;
}

/* Most leaks lie along one line, with the two nearest layers on its two sides. If their heights add
 * up to 0 or more all over a pixel, each point is inside one of them. Returns the pixels that this
 * proves: none, this one, or also all those of the tile that have only the same two edges. */
CULL_INLINE unsigned covered_by_two(const pixel_proof *pixel, const cull_layers *layers) {
  const cull_layer *first = pixel->layers[0], *second = pixel->layers[1];
  const unsigned lane = pixel->lane;
  if (!((first->cut_once & second->cut_once) >> lane & 1)) return 0;
  const unsigned edges[2] = {cull_lowest_bit(edges_across(first, lane)),
                             cull_lowest_bit(edges_across(second, lane))};
  const cull_vec sum =
      cull_vec_add(line_of(pixel, first, edges[0]), line_of(pixel, second, edges[1]));
  const double slope = fabs(sum.x) + fabs(sum.y);
  if (sum.z < CULL_TILE_SIDE * slope) return sum.z >= HALF * slope ? 1U << lane : 0;
  unsigned alike =
      first->cut_once & second->cut_once & first->cut[edges[0]] & second->cut[edges[1]];
  for (const cull_layer *other = layers->at; other < layers->at + layers->count; other++)
    alike &= other == first || other == second ? CULL_ALL_LANES : ~(unsigned)other->pixels;
  return alike | 1U << lane;
}

static void stack_layers(pixel_proof *pixel, const cull_layers *layers) {
  pixel->layer_count = 0;
  /* They come last drawn first. */
  for (const cull_layer *layer = layers->at + layers->count; layer-- > layers->at;) {
    if (!(layer->pixels >> pixel->lane & 1)) continue;
    unsigned at = pixel->layer_count;
    for (; at > 0 &&
           pixel->layers[at - 1]->nearness.at[pixel->lane] < layer->nearness.at[pixel->lane];
         at--)
      pixel->layers[at] = pixel->layers[at - 1];
    pixel->layers[at] = layer;
    pixel->layer_count += pixel->layer_count < MOST_LAYERS;
  }
}

static void mend_tile(void *context, uint32_t tile) {
  const cull_depth_map *map = context;
  const cull_depth_buffer *buffer = &map->buffer;
  const cull_notebook *notebook = &map->notebook;
  cull_layers layers;
  unsigned leaks = notebook->notes[notebook->latest[tile] - 1].earlier
                       ? map->kernel->find_leaks(buffer, notebook, map->pieces.at, tile, &layers)
                       : 0;
  notebook->latest[tile] = 0;
  if (!leaks) return;
  const unsigned left = tile % buffer->columns * CULL_TILE_SIDE,
                 top = tile / buffer->columns * CULL_TILE_SIDE;
  float *pixels = buffer->tiles[tile].at;
  pixel_proof pixel;
  pixel.tolerance = TOLERANCE * cull_min(buffer->width, buffer->height);
  while (leaks) {
    const unsigned lane = cull_lowest_bit(leaks), row = lane / CULL_TILE_SIDE;
    pixel.lane = lane;
    pixel.x = left + lane % CULL_TILE_SIDE + 0.5;
    pixel.y = top + row + 0.5;
    pixel.cuts_left = MOST_CUTS;
    stack_layers(&pixel, &layers);
    const unsigned proved = pixel.layer_count < 2 ? 0 : covered_by_two(&pixel, &layers) & leaks;
    CULL_EACH_BIT (each, proved)
      pixels[each] =
          glm_min(pixel.layers[0]->nearness.at[each], pixel.layers[1]->nearness.at[each]);
    const unsigned last = proved ? MOST_LAYERS : cover(&pixel, &whole_pixel, 0);
    if (last < MOST_LAYERS) pixels[lane] = pixel.layers[last]->nearness.at[lane];
    leaks &= ~(proved | 1U << lane);
  }
  vec4 floors;
  glm_vec4_copy(pixels, floors);
  for (size_t row = 1; row < CULL_TILE_SIDE; row++)
    glm_vec4_minv(floors, pixels + row * CULL_TILE_SIDE, floors);
  buffer->floors[tile] = glm_min(glm_min(floors[0], floors[1]), glm_min(floors[2], floors[3]));
}

void cull_mend_end(cull_depth_map *map) {
  map->buffer.unmended = map->notebook.latest;
  map->notebook.notes = map->notes.at;
  map->buffer.mend = mend_tile;
}
