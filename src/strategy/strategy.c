/* A strategy as a filter of the traversal, and on one shape. */
#include "coherence.h"

typedef struct {
  cull_filter filter;
  const cull_coherence *coherence; /* NULL without a coherence switch, or without memory for it */
  const cull_odometer *odometer;   /* set when motion coherence is in use */
  vec3 eye;
  cull_cascade cascade;
} strategy_filter;

/* The hint of each lane, and the stored shapes by which a hint knows that it is out of date. */
typedef struct {
  cull_hint *at[CULL_LANES];
  const cull_block *stored;
} block_hints;

static bool still_outside(const strategy_filter *self, const block_hints *hints, unsigned lane) {
  const cull_hint *hint = hints->at[lane];
  bool same = cull_hint_still_outside(hint, self->odometer);
  for (int axis = 0; axis < 3; axis++)
    same &= (hint->shape[axis] == hints->stored->center[axis][lane]) &
            (hint->shape[axis + 3] == hints->stored->extent[axis][lane]);
  return same;
}

static unsigned worth_testing(const strategy_filter *self, const block_hints *hints,
                              unsigned lanes) {
  for (unsigned rest = self->odometer ? lanes : 0; rest; rest &= rest - 1)
    lanes ^= (unsigned)still_outside(self, hints, cull_lowest_bit(rest)) << cull_lowest_bit(rest);
  return lanes;
}

/* An oriented box can turn without a change to the box around it, so it is never skipped. */
static void remember(const strategy_filter *self, const cull_subjects *subjects,
                     const block_hints *hints) {
  for (unsigned rest = subjects->behind_plane; rest; rest &= rest - 1) {
    unsigned lane = cull_lowest_bit(rest);
    cull_hint *hint = hints->at[lane];
    hint->plane = subjects->first_planes[lane];
    if (!self->odometer || subjects->oriented >> lane & 1 || subjects->gaps[lane] <= 0) continue;
    cull_item grown, stored;
    cull_block_read(&subjects->boxes, lane, &grown);
    cull_block_read(hints->stored, lane, &stored);
    cull_hint_set_limits(hint, self->odometer, subjects->gaps[lane],
                         glm_vec3_norm(grown.center) + glm_vec3_norm(grown.extent));
    glm_vec3_copy(stored.center, hint->shape);
    glm_vec3_copy(stored.extent, hint->shape + 3);
  }
}

/* `hints` may be NULL. */
static cull_overlap judge(strategy_filter *self, cull_subjects *subjects, const block_hints *hints,
                          unsigned lanes) {
  uint8_t first_planes[CULL_LANES];
  subjects->first_planes = hints ? first_planes : NULL;
  for (unsigned rest = hints ? lanes : 0; rest; rest &= rest - 1)
    first_planes[cull_lowest_bit(rest)] = hints->at[cull_lowest_bit(rest)]->plane;
  cull_search *search = self->filter.search;
  if (search->stats)
    *(subjects->ids ? &search->stats->items : &search->stats->nodes) += cull_count_bits(lanes);
  cull_overlap found = {0, 0};
  if (!search->status && !cull_cascade_run(&self->cascade, subjects, lanes, &found))
    search->status = CULL_ABORTED;
  if (hints) remember(self, subjects, hints);
  subjects->first_planes = NULL;
  return found;
}

typedef struct {
  const cull_index *index;
  const cull_batch *batch;
} item_source;

static void read_item(const cull_subjects *subjects, unsigned lane, cull_stored *shape) {
  const item_source *source = subjects->source;
  cull_batch_read(source->index, source->batch, subjects->first_slot + lane, shape);
}

static void describe_items(const strategy_filter *self, const cull_batch *batch,
                           const cull_block *block, unsigned lanes, uint64_t planes,
                           cull_subjects *subjects) {
  if (batch->holds_outliers) {
    cull_subjects_read(&self->cascade, subjects, lanes, planes);
    return;
  }
  cull_subjects_describe(&self->cascade, subjects, block, self->eye, planes);
  for (lanes = batch->items.may_be_oriented ? lanes : 0; lanes; lanes &= lanes - 1) {
    cull_stored shape;
    read_item(subjects, cull_lowest_bit(lanes), &shape);
    cull_subjects_orient(subjects, cull_lowest_bit(lanes), &shape);
  }
}

static void test_batch(cull_filter *filter, const cull_batch *batch, uint64_t planes,
                       cull_selection *kept) {
  strategy_filter *self = (strategy_filter *)filter;
  bool has_hints = self->coherence && !batch->holds_outliers;
  item_source source = {filter->search->index, batch};
  cull_subjects subjects;
  subjects.read = read_item;
  subjects.source = &source;
  CULL_EACH_BIT (i, batch->items.open) {
    subjects.first_slot = i * CULL_LANES;
    subjects.ids = batch->items.columns.ids + subjects.first_slot;
    block_hints hints;
    hints.stored = &batch->items.columns.blocks[i];
    unsigned lanes = kept->lanes[i];
    if (has_hints) {
      for (unsigned lane = 0; lane < CULL_LANES; lane++)
        hints.at[lane] = cull_item_hint(self->coherence, subjects.ids[lane]);
      lanes = worth_testing(self, &hints, lanes);
    }
    if (lanes) describe_items(self, batch, hints.stored, lanes, planes, &subjects);
    kept->lanes[i] =
        (uint16_t)(lanes ? judge(self, &subjects, has_hints ? &hints : NULL, lanes).reaching : 0);
  }
}

/* An exact test gives way by a share of a box's size. A node can be vast beside the items at its
 * edge, so its box is padded by more than that. */
static void read_branch(const cull_subjects *subjects, unsigned lane, cull_stored *shape) {
  cull_box box = cull_node_branch_box(subjects->source, lane);
  cull_volume_set_box(&shape->volume, box);
  shape->center = cull_box_center(&box);
  shape->padding = 16 * CULL_TOLERANCE * cull_vec_magnitude(cull_box_half_size(&box));
}

static cull_overlap test_node(cull_filter *filter, const cull_node *node, unsigned branches,
                              uint64_t planes, cull_node_notes *notes) {
  strategy_filter *self = (strategy_filter *)filter;
  memset(notes->cut, 0xFF, sizeof notes->cut);
  /* A list has no nodes to test. */
  if (filter->search->index->options.axes == CULL_AXES_NONE) return (cull_overlap){branches, 0};
  cull_block boxes;
  cull_bounds_as_block(&node->bounds, &boxes);
  block_hints hints;
  hints.stored = &boxes;
  if (self->coherence) {
    cull_hint *first = cull_node_hints(self->coherence, node);
    for (unsigned lane = 0; lane < CULL_LANES; lane++) hints.at[lane] = first + lane;
    branches = worth_testing(self, &hints, branches);
  }
  cull_subjects subjects;
  subjects.read = read_branch;
  subjects.source = node;
  subjects.ids = NULL;
  cull_subjects_describe(&self->cascade, &subjects, &boxes, self->eye, planes);
  cull_overlap found = judge(self, &subjects, self->coherence ? &hints : NULL, branches);
  if (!self->cascade.strategy->inherit_inside) found.inside = 0;
  for (int plane = 0; plane < self->cascade.plane_count; plane++)
    notes->cut[plane] = subjects.needing[plane] & (uint16_t)~found.inside;
  return found;
}

static cull_filter *make_filter(const cull_filter_maker *maker, void *storage, cull_search *search,
                                const cull_volume *volume, int volume_count) {
  const cull_strategy_filters *filters = (const cull_strategy_filters *)maker;
  const cull_strategy *strategy = filters->strategy;
  strategy_filter *self = storage;
  cull_cascade_prepare(&self->cascade, strategy, search->index->kernel, volume, filters->script,
                       search->stats);
  self->cascade.to_world = search->index->options.origin;
  self->filter = (cull_filter){test_node, NULL, test_batch, search,
                               cull_first_bits(self->cascade.plane_count)};
  cull_vec_to_floats(cull_within_floats(self->cascade.eye), self->eye);
  /* The odometer follows one volume. */
  bool follows_motion = strategy->motion_coherence && volume_count == 1;
  bool keeps_hints = filters->coherence && self->cascade.frustum &&
                     (follows_motion || strategy->plane_coherence) &&
                     cull_coherence_prepare(filters->coherence, filters->memory, search->index);
  self->coherence = keeps_hints ? filters->coherence : NULL;
  self->odometer = keeps_hints && follows_motion
                       ? cull_odometer_advance(filters->coherence, filters->memory, &self->cascade)
                       : NULL;
  return &self->filter;
}

const cull_filter_maker *cull_strategy_filters_init(cull_strategy_filters *filters) {
  filters->maker = (cull_filter_maker){sizeof(strategy_filter), make_filter};
  return &filters->maker;
}

static void read_target(const cull_subjects *subjects, unsigned lane, cull_stored *shape) {
  (void)lane;
  *shape = (cull_stored){.volume = *(const cull_volume *)subjects->source};
}

cull_ruling cull_strategy_classify(const cull_strategy *strategy, cull_script script,
                                   const cull_kernel *kernel, const cull_volume *volume,
                                   const cull_volume *target) {
  cull_cascade cascade;
  cull_cascade_prepare(&cascade, strategy, kernel, volume, script, NULL);
  cull_subjects subjects = {.read = read_target, .source = target};
  cull_subjects_read(&cascade, &subjects, 1, cull_first_bits(cascade.plane_count));
  cull_overlap found;
  if (!cull_cascade_run(&cascade, &subjects, 1, &found)) return CULL_SAYS_STOP;
  return !found.reaching ? CULL_SAYS_OUTSIDE : found.inside ? CULL_SAYS_INSIDE : CULL_SAYS_NOTHING;
}
