#include "coherence.h"

/* More than any hint allows. */
#define FULL_TURN 4

/* Rounds up, so that a long run of small steps is not lost on a large total. */
static double add_step(double total, double step) {
  return step > 0 ? (total + step) * (1 + 2 * DBL_EPSILON) : total;
}

static void free_hints(cull_coherence *coherence, cull_memory *memory) {
  cull_memory_free(memory, coherence->hints, (size_t)coherence->item_slots + coherence->node_slots,
                   sizeof(cull_hint));
  coherence->hints = NULL;
  coherence->item_slots = coherence->node_slots = 0;
}

static uint32_t power_of_two_above(uint32_t count) {
  return 2U << cull_highest_bit(count | CULL_BRANCHES);
}

bool cull_coherence_prepare(cull_coherence *coherence, cull_memory *memory,
                            const cull_index *index) {
  uint32_t slots = power_of_two_above(cull_index_count(index));
  if (slots <= coherence->item_slots && slots > coherence->item_slots / 4) return true;
  free_hints(coherence, memory);
  uint32_t node_slots = power_of_two_above(slots / (index->options.capacity / 16 + 1));
  coherence->hints =
      cull_memory_allocate_zeroed(memory, (size_t)slots + node_slots, sizeof(cull_hint));
  if (!coherence->hints) return false;
  coherence->item_slots = slots;
  coherence->node_slots = node_slots;
  return true;
}

/* By its cell and not its address, so that counts are the same on every run. */
cull_hint *cull_node_hints(const cull_coherence *coherence, const cull_node *node) {
  uint64_t hash = node->cell.level;
  for (int axis = 0; axis < 3; axis++) {
    hash = (hash ^ (node->cell.corner.at[axis] & node->cell.fixed_bits.at[axis])) *
           0x9E3779B97F4A7C15U;
    hash ^= hash >> 32;
  }
  return &coherence
              ->hints[coherence->item_slots + (hash * CULL_BRANCHES & (coherence->node_slots - 1))];
}

const cull_odometer *cull_odometer_advance(cull_coherence *coherence, cull_memory *memory,
                                           const cull_cascade *cascade) {
  CULL_ASSERT(cascade->frustum);
  if (!coherence->odometer)
    coherence->odometer = cull_memory_allocate_zeroed(memory, 1, sizeof *coherence->odometer);
  cull_odometer *odometer = coherence->odometer;
  if (!odometer) return NULL;
  const cull_frustum *now = cascade->frustum;
  cull_frustum *last = &odometer->last;

  double turn = 0, travel = cull_vec_distance(cascade->eye, last->anchor);
  /* Starting afresh for another strategy keeps its counts its own. */
  bool related = now->plane_count == last->plane_count &&
                 memcmp(&odometer->strategy, cascade->strategy, sizeof odometer->strategy) == 0;
  cull_vec last_eye = cull_vec_sub(last->anchor, now->anchor);
  for (int i = 0; i < now->plane_count; i++) {
    const cull_plane *plane = &now->planes[i];
    turn = cull_max(turn, cull_vec_distance(plane->normal, last->planes[i].normal));
    travel = cull_max(travel, cull_plane_distance(plane, last_eye) - last->planes[i].offset);
    last->planes[i] = (cull_plane){
        plane->normal, cull_plane_distance(plane, cull_vec_sub(cascade->eye, now->anchor))};
  }
  last->anchor = cascade->eye;
  last->plane_count = now->plane_count;
  odometer->strategy = *cascade->strategy;
  /* The turn alone then voids every hint, so the travel can restart and keep its precision. */
  bool afresh = !related || odometer->travel + travel > 1e12;
  odometer->turn = add_step(odometer->turn, afresh ? FULL_TURN : turn);
  odometer->travel = afresh ? 0 : add_step(odometer->travel, travel);
  return odometer;
}

void cull_coherence_free(cull_coherence *coherence, cull_memory *memory) {
  free_hints(coherence, memory);
  cull_memory_free(memory, coherence->odometer, 1, sizeof *coherence->odometer);
  coherence->odometer = NULL;
}
