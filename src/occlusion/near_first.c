/* Branches and items wait in one heap, by their nearest points. To pass over one is always safe, so
 * this needs no care for rounding, and leaves out the tree's outliers. */
#include "near_first.h"

typedef struct {
  const cull_node *node; /* NULL for an item */
  uint32_t which;        /* a branch, or an id */
  float nearness;
  uint16_t first[2], last[2];
} entry;

typedef struct {
  const cull_near_first *walk;
  cull_projector projector;
  float least_nearness;
} tree_walker;

static void push(cull_array *queue, entry next) {
  CULL_ASSERT(queue->count < queue->capacity);
  entry *heap = queue->at;
  size_t at = queue->count++;
  for (; at > 0 && heap[(at - 1) / 2].nearness < next.nearness; at = (at - 1) / 2)
    heap[at] = heap[(at - 1) / 2];
  heap[at] = next;
}

static entry pop(cull_array *queue) {
  CULL_ASSERT(queue->count > 0);
  entry *heap = queue->at, nearest = heap[0], last = heap[--queue->count];
  size_t at = 0;
  for (size_t child = 1; child < queue->count; at = child, child = 2 * child + 1) {
    child += heap[child + 1].nearness > heap[child].nearness;
    if (heap[child].nearness <= last.nearness) break;
    heap[at] = heap[child];
  }
  heap[at] = last;
  return nearest;
}

/* `ids` is NULL for a node's branches. */
static bool push_block(const tree_walker *walker, const cull_block *block, unsigned lanes,
                       const cull_node *node, const uint32_t *ids) {
  const cull_near_first *walk = walker->walk;
  cull_pictures pictures;
  walker->walk->kernel->project(&walker->projector, block, &pictures);
  lanes &= pictures.on_screen;
  if (ids && walk->select) lanes = walk->select(walk->context, ids, lanes);
  if (lanes) lanes &= ~walker->walk->kernel->hidden_pictures(walk->buffer, &pictures, lanes);
  if (!cull_array_reserve(walk->memory, walk->queue, CULL_LANES, sizeof(entry))) return false;
  for (; lanes; lanes &= lanes - 1) {
    unsigned lane = cull_lowest_bit(lanes);
    if (pictures.nearness[lane] >= walker->least_nearness)
      push(walk->queue,
           (entry){node,
                   ids ? ids[lane] : lane,
                   pictures.nearness[lane],
                   {(uint16_t)pictures.first[0][lane], (uint16_t)pictures.first[1][lane]},
                   {(uint16_t)pictures.last[0][lane], (uint16_t)pictures.last[1][lane]}});
  }
  return true;
}

static bool push_branches(const tree_walker *walker, const cull_node *node) {
  cull_block block;
  cull_bounds_as_block(&node->bounds, &block);
  return push_block(walker, &block, cull_node_occupied(node), node, NULL);
}

/* The blocks of a batch that may show. For two or fewer it is not worth asking. */
static unsigned showing_blocks(const tree_walker *walker, const cull_bounds *bounds,
                               uint32_t count) {
  if (count <= 2 * CULL_LANES) return CULL_ALL_LANES;
  cull_block boxes;
  cull_pictures pictures;
  cull_bounds_as_block(bounds, &boxes);
  walker->walk->kernel->project(&walker->projector, &boxes, &pictures);
  unsigned lanes = pictures.on_screen & cull_first_lanes((count + CULL_LANES - 1) / CULL_LANES);
  return lanes & ~walker->walk->kernel->hidden_pictures(walker->walk->buffer, &pictures, lanes);
}

static bool open_branch(const tree_walker *walker, const cull_node *parent, unsigned branch) {
  if (cull_node_has_node(parent, branch)) {
    const cull_node *node = parent->children[branch].node;
    return push_branches(walker, node) && open_branch(walker, node, CULL_OWN);
  }
  const cull_columns *columns = &parent->columns[branch];
  unsigned showing = 0;
  for (uint32_t slot = 0, count = parent->counts[branch]; slot < count; slot += CULL_LANES) {
    if (slot % CULL_BATCH_ITEMS == 0)
      showing = showing_blocks(walker, &columns->bounds[slot / CULL_BATCH_ITEMS], count - slot);
    if (!(showing >> slot % CULL_BATCH_ITEMS / CULL_LANES & 1)) continue;
    unsigned lanes = cull_first_lanes(count - slot);
    if (!push_block(walker, &columns->blocks[slot / CULL_LANES], lanes, NULL, columns->ids + slot))
      return false;
  }
  return true;
}

static bool is_hidden(const tree_walker *walker, const entry *next) {
  cull_pictures picture;
  picture.nearness[0] = next->nearness;
  for (int axis = 0; axis < 2; axis++) {
    picture.first[axis][0] = next->first[axis];
    picture.last[axis][0] = next->last[axis];
  }
  return walker->walk->kernel->hidden_pictures(walker->walk->buffer, &picture, 1);
}

bool cull_near_first_walk(const cull_near_first *walk) {
  const cull_projection *projection = walk->projection;
  tree_walker walker = {.walk = walk};
  if (!cull_projector_init(&walker.projector, projection, walk->eye, cull_vec_all(0), 0))
    return true;
  walker.least_nearness = (float)cull_clamp(
      projection->in_perspective ? 1 / projection->end : -projection->end, -FLT_MAX, FLT_MAX);
  walk->queue->count = 0;
  bool has_memory = push_branches(&walker, &walk->tree->top);
  while (has_memory && walk->queue->count) {
    entry next = pop(walk->queue);
    if (is_hidden(&walker, &next)) continue;
    has_memory = next.node ? open_branch(&walker, next.node, next.which)
                           : walk->visit(walk->context, next.which);
  }
  return has_memory;
}
