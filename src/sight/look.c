/* The edges near the eye become arcs. A coarse ring of distances drops most of those that are
 * hidden, and the envelope of the rest gives the sectors.
 *
 * Walls that touch do so only within rounding. So each arc is widened by that at both ends, and an
 * edge that is seen edge on still blocks a sliver. An eye that is on a solid within rounding steps
 * off it, so that it does not see in and out by turns as it slides along. */
#include "../query/sort.h"
#include "envelope.h"
#include "sight.h"

/* As a share of the coordinates of an edge and the eye. The others are multiples of it. */
#define ROUNDING 0x1p-49
#define EDGE_ON 8
#define TOUCHING 16
#define STEP_OFF 1024
/* In turns. Sides that leave the eye closer together than this leave no room to step between. */
#define NARROWEST_GAP 1e-3
/* What a turn is multiplied by, to sort it as a whole number. */
#define TURN_STEPS 0x1p28
/* In the ring, for each quarter. */
#define BINS 32
#define RING (4 * BINS)

CULL_INLINE double rounding_of(const cull_wall_edge *edge, cull_point eye) {
  return ROUNDING * (cull_max(cull_point_magnitude(edge->from), cull_point_magnitude(edge->to)) +
                     cull_point_magnitude(eye)) +
         1e-60;
}

/* The turns that it looks between. The first is below 4. */
static void find_window(const cull_sight *sight, double window[2]) {
  window[0] = 0, window[1] = 4;
  if (sight->half_angle >= CULL_PI) return;
  const double cosine = cos(sight->angle), sine = sin(sight->angle),
               half = cull_clamp(sight->half_angle, 1e-12, CULL_PI - 1e-12);
  const double along = cos(half), aside = sin(half);
  for (int i = 0; i < 2; i++) {
    const double turned = i ? aside : -aside;
    window[i] =
        cull_turn_of((cull_point){cosine * along - sine * turned, sine * along + cosine * turned});
  }
  if (window[0] >= 4) window[0] = 0;
  if (window[1] <= window[0]) window[1] += 4;
}

CULL_INLINE cull_point direction_in(unsigned quarter, double turn) {
  return cull_point_turned((cull_point){1 - turn, turn}, quarter);
}

/* Grows the box around all that the eye sees of a quarter, as far as `reach`. */
static void include_quarter(cull_box *box, cull_point eye, const double window[2], unsigned quarter,
                            double reach) {
  for (int i = 0; i < 2; i++) {
    const cull_point direction = direction_in(quarter, cull_clamp(window[i] - quarter, 0, 1));
    const cull_point point = cull_point_step(eye, direction,
                                             cull_min(reach, 2 * CULL_MAX_COORDINATE) /
                                                 sqrt(cull_point_dot(direction, direction)));
    cull_box_include(box, cull_vec_make(point.x, point.y, 0));
  }
}

/* With room for rounding, and deep enough for a kernel to decide about what is flat. */
static cull_box widened(cull_box box, cull_point eye) {
  box = cull_box_grown(&box, 1e-5 * cull_min(cull_vec_magnitude(cull_box_half_size(&box)), 1e30) +
                                 4 * STEP_OFF * ROUNDING * cull_point_magnitude(eye));
  box.min.z = -CULL_SQUARE_RANGE, box.max.z = CULL_SQUARE_RANGE;
  return box;
}

static cull_box area_in_range(const cull_sight *sight, const double window[2]) {
  const cull_vec eye = cull_vec_make(sight->position.x, sight->position.y, 0);
  cull_box box = {eye, eye};
  for (unsigned quarter = (unsigned)window[0]; quarter < window[1]; quarter++)
    include_quarter(&box, sight->position, window, quarter, sight->range);
  return widened(box, sight->position);
}

CULL_INLINE bool is_solid_within(const cull_near_edge *edge, cull_point eye, double limit) {
  const cull_point from = cull_point_sub(edge->ends.from, eye),
                   to = cull_point_sub(edge->ends.to, eye), along = cull_point_sub(to, from);
  return fabs(cull_point_cross(from, along)) <= 2 * limit * cull_point_magnitude(along) &&
         !edge->two_sided && cull_segment_square_distance(from, to) <= limit * limit;
}

/* The coarsest among the solids' edges that the eye touches, or 0 if there are none. */
static double rounding_at(const cull_array *edges, cull_point eye) {
  double most = 0;
  for (size_t i = 0; i < edges->count; i++) {
    const cull_near_edge *edge = (const cull_near_edge *)edges->at + i;
    const double rounding = rounding_of(&edge->ends, eye);
    if (is_solid_within(edge, eye, TOUCHING * rounding)) most = cull_max(most, rounding);
  }
  return most;
}

/* The sides of solids that lead away from the eye, two for an edge at most. A spoke is its turn
 * above a bit that says whether a solid begins there, as the turn rises. */
static size_t find_spokes(const cull_array *edges, cull_point eye, double limit, uint64_t *spokes) {
  size_t count = 0;
  for (size_t i = 0; i < edges->count; i++) {
    const cull_near_edge *edge = (const cull_near_edge *)edges->at + i;
    if (!is_solid_within(edge, eye, limit)) continue;
    for (unsigned begins = 0; begins < 2; begins++) {
      const cull_point end = begins ? edge->ends.from : edge->ends.to,
                       other = begins ? edge->ends.to : edge->ends.from,
                       offset = cull_point_sub(end, eye);
      if (cull_point_dot(offset, offset) > limit * limit)
        spokes[count++] =
            (uint64_t)(cull_turn_of(cull_point_sub(end, other)) * TURN_STEPS) << 32 | begins;
    }
  }
  return count;
}

typedef struct {
  double start, width; /* turns */
} gap;

/* Between sorted spokes: the widest of those that lie in the fewest solids. */
static gap freest_gap(const uint64_t *spokes, size_t count) {
  gap best = {0, 4};
  int64_t solids = 0, fewest = INT64_MAX;
  for (size_t i = 0; i < count; i++) {
    const double start = (double)(spokes[i] >> 32) / TURN_STEPS,
                 width = (double)(spokes[(i + 1) % count] >> 32) / TURN_STEPS +
                         (i + 1 == count ? 4 : 0) - start;
    solids += spokes[i] & 1 ? 1 : -1;
    if (width >= NARROWEST_GAP &&
        (solids < fewest || (solids == fewest && width > best.width + NARROWEST_GAP)))
      best = (gap){start, width}, fewest = solids;
  }
  return best;
}

/* Sets the eye. False when memory runs out. */
static bool step_off(cull_sight *sight, cull_workspace *workspace) {
  const cull_array *edges = &workspace->near_edges;
  const double rounding = rounding_at(edges, sight->position);
  sight->eye = sight->position;
  if (rounding == 0) return true;
  uint64_t *spokes =
      cull_workspace_take(workspace, &workspace->words, 2 * edges->count, sizeof *spokes);
  uint64_t *spare =
      cull_workspace_take(workspace, &workspace->spare_words, 2 * edges->count, sizeof *spare);
  if (!spokes || !spare) return false;
  const size_t count = find_spokes(edges, sight->position, TOUCHING * rounding, spokes);
  cull_sort_words(spokes, spare, count);
  const gap way = freest_gap(spokes, count);
  /* The end of a solid with no thickness is seen edge on from where the eye is. */
  if (way.width > 4 - NARROWEST_GAP) return true;
  const double turn = way.start + way.width / 2;
  /* A narrow gap takes a longer step to clear both sides. */
  sight->eye = cull_point_step(sight->position, direction_in((unsigned)turn, turn - (unsigned)turn),
                               STEP_OFF * rounding * cull_max(1, 0.125 / way.width));
  return true;
}

/* False if it blocks nothing. */
CULL_INLINE bool find_arc(const cull_near_edge *edge, const cull_sight *sight, cull_arc *arc) {
  cull_point from = cull_point_sub(edge->ends.from, sight->eye),
             to = cull_point_sub(edge->ends.to, sight->eye);
  cull_point along = cull_point_sub(edge->ends.to, edge->ends.from);
  double rounding = rounding_of(&edge->ends, sight->eye), area = cull_point_cross(from, along);
  const double least_area = EDGE_ON * rounding * cull_point_magnitude(along);
  if (area < -least_area && !edge->two_sided) return false;
  arc->near_square = cull_segment_square_distance(from, to);
  if (arc->near_square > sight->range * sight->range) return false;
  arc->is_sliver = fabs(area) <= least_area;
  if (arc->is_sliver) {
    if (arc->near_square <= TOUCHING * TOUCHING * rounding * rounding) return false;
    from = to = cull_point_dot(from, from) < cull_point_dot(to, to) ? from : to;
    along = cull_point_turned(from, 1);
    area = cull_point_cross(from, along);
    rounding *= TOUCHING;
  }
  const cull_point first = area > 0 ? from : to, last = area > 0 ? to : from;
  const double start = cull_turn_of(first), end = cull_turn_of(last);
  arc->start = start - rounding / cull_point_magnitude(first);
  arc->end = end + (end < start - 1 ? 4 : 0) + rounding / cull_point_magnitude(last);
  arc->nearness = cull_point_scale(cull_point_turned(along, 3), 1 / area);
  arc->far_square = cull_max(cull_point_dot(from, from), cull_point_dot(to, to));
  return true;
}

/* Counted from a whole circle before 0. */
CULL_INLINE unsigned bin_of(double turn) {
  return (unsigned)(int)((turn + 4) * BINS);
}

/* Leaves in the workspace the arcs that may show. A bin of the ring holds the square of a distance
 * beyond which all of its directions are hidden. */
static bool find_arcs(const cull_sight *sight, const double window[2], cull_workspace *workspace) {
  const cull_array *edges = &workspace->near_edges;
  workspace->arcs.count = 0;
  if (!cull_array_reserve(&workspace->memory, &workspace->arcs, edges->count + 1, sizeof(cull_arc)))
    return false;
  double ring[RING];
  for (unsigned bin = 0; bin < RING; bin++) ring[bin] = -1;
  for (unsigned bin = bin_of(window[0]); bin <= bin_of(window[1]); bin++)
    ring[bin % RING] = CULL_INFINITY;
  cull_arc *arcs = workspace->arcs.at;
  size_t count = 0, kept = 0;
  for (size_t i = 0; i < edges->count; i++) {
    cull_arc *arc = &arcs[count];
    if (!find_arc((const cull_near_edge *)edges->at + i, sight, arc)) continue;
    count++;
    for (unsigned bin = bin_of(arc->start) + 1, last = bin_of(arc->end); bin < last; bin++)
      ring[bin % RING] = cull_min(ring[bin % RING], arc->far_square);
  }
  for (size_t i = 0; i < count; i++) {
    unsigned bin = bin_of(arcs[i].start);
    const unsigned last = bin_of(arcs[i].end);
    while (bin <= last && ring[bin % RING] < arcs[i].near_square * (1 - 1e-9)) bin++;
    arcs[kept] = arcs[i];
    kept += bin <= last;
  }
  workspace->arcs.count = kept;
  return true;
}

static void end_at(cull_sector *sector, const cull_arc *arc) {
  sector->wall = arc->nearness;
  sector->is_sliver = arc->is_sliver;
  double square = 0;
  for (int i = 0; i < 2; i++) {
    const cull_point direction = i ? sector->last : sector->first;
    const double nearness = cull_max(cull_point_dot(arc->nearness, direction), 1e-100);
    square = cull_max(square, cull_point_dot(direction, direction) / (nearness * nearness));
  }
  sector->reach = cull_min(sector->reach, sqrt(cull_min(square, arc->far_square)));
}

static bool add_quarter(cull_sight *sight, cull_memory *memory, const double window[2],
                        unsigned quarter, cull_workspace *workspace) {
  if (!cull_envelope_find(workspace, quarter % 4) ||
      !cull_array_reserve(memory, &sight->sectors, workspace->envelope.count, sizeof(cull_sector)))
    return false;
  double start = cull_max(window[0] - quarter, 0), reach = 0;
  for (size_t i = 0; i < workspace->envelope.count; i++) {
    const cull_span *span = (const cull_span *)workspace->envelope.at + i;
    const double end = cull_min(span->end, window[1] - quarter);
    if (end <= start) continue;
    cull_sector *sector = (cull_sector *)sight->sectors.at + sight->sectors.count++;
    *sector = (cull_sector){quarter + start,
                            quarter + end,
                            direction_in(quarter, start),
                            direction_in(quarter, end),
                            {0, 0},
                            sight->range,
                            false};
    if (span->arc != CULL_NO_ARC) end_at(sector, (const cull_arc *)workspace->arcs.at + span->arc);
    reach = cull_max(reach, sector->reach);
    start = end;
  }
  include_quarter(&sight->bounds, sight->eye, window, quarter, reach);
  return true;
}

bool cull_sight_look(cull_sight *sight, cull_memory *memory, const cull_walls *walls,
                     cull_workspace *workspace) {
  double window[2];
  find_window(sight, window);
  const cull_box area = area_in_range(sight, window);
  workspace->near_edges.count = 0;
  if (walls && !cull_walls_gather(walls, &area, workspace)) return false;
  if (!step_off(sight, workspace) || !find_arcs(sight, window, workspace)) return false;
  sight->sectors.count = 0;
  sight->bounds.min = sight->bounds.max = cull_vec_make(sight->eye.x, sight->eye.y, 0);
  cull_box_include(&sight->bounds, cull_vec_make(sight->position.x, sight->position.y, 0));
  for (unsigned quarter = (unsigned)window[0]; quarter < window[1]; quarter++)
    if (!add_quarter(sight, memory, window, quarter, workspace)) return false;
  sight->bounds = widened(sight->bounds, sight->eye);
  return true;
}
