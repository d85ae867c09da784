#include "build.h"

/* Items, and for each the cell that it is being sorted into. */
typedef struct {
  cull_item *items;
  uint8_t *cells;
} item_range;

/* Where each cell's items start in a sorted item_range; the node's own come last. */
typedef uint32_t cell_starts[CULL_BRANCHES + 2];

static item_range range_from(item_range whole, uint32_t first) {
  return (item_range){whole.items + first, whole.cells + first};
}

static unsigned child_depth(const cull_node *node) {
  unsigned depth = 0;
  for (; node->parent; node = node->parent) depth++;
  return depth;
}

bool cull_build_can_deepen(const cull_index *index, const cull_node *node, unsigned branch) {
  return index->options.axes != CULL_AXES_NONE && cull_node_level_limit(node, branch) > 0 &&
         child_depth(node) < index->options.max_depth;
}

static bool build_leaf(cull_index *index, cull_node *node, unsigned branch, const cull_item *items,
                       uint32_t count) {
  if (count == 0) return true;
  cull_leaf *leaf = cull_leaf_create(&index->memory, count);
  if (!leaf) return false;
  for (uint32_t i = 0; i < count; i++) cull_leaf_append(leaf, &items[i]);
  cull_leaf_tighten(leaf);
  index->sort_credit += count;
  cull_node_attach_leaf(node, branch, leaf);
  return true;
}

/* Sorts into the given cells. An item that strayed outside them folds into them. */
static void sort_by_cell(const cull_cell *cell, unsigned branch, unsigned width, item_range source,
                         uint32_t count, cell_starts starts) {
  uint32_t next[CULL_BRANCHES + 1] = {0};
  const cull_cell grid = *cell; /* a copy, which the byte stores below cannot alias */
  for (uint32_t i = 0; i < count; i++) {
    const cull_item *item = &source.items[i];
    unsigned which = grid.split ? cull_cell_child_by_trait(&grid, item->id, item->extent)
                                : cull_cell_child_at(&grid, item->center);
    which = branch | (which & (width - 1));
    if (cull_cell_finds_large(&grid, item->extent)) which = CULL_OWN;
    source.cells[i] = (uint8_t)which;
    next[which]++;
  }
  starts[0] = 0;
  for (unsigned which = 0; which <= CULL_OWN; which++) {
    starts[which + 1] = starts[which] + next[which];
    next[which] = starts[which];
  }
  /* In place, as in McIlroy, Bostic and McIlroy, "Engineering Radix Sort", 1993. Each swap puts one
   * item where it belongs, and none waits for the one before. */
  for (uint32_t placed = 0; placed < count;) {
    for (unsigned which = 0; which <= CULL_OWN; which++) {
      for (uint32_t from = next[which]; from < starts[which + 1]; from++, placed++) {
        uint32_t to = next[source.cells[from]]++;
        cull_item displaced = source.items[to];
        source.items[to] = source.items[from];
        source.items[from] = displaced;
        source.cells[from] = source.cells[to];
      }
    }
  }
}

static bool build_node(cull_index *index, cull_node *parent, unsigned branch, item_range source,
                       uint32_t count);

static bool build_cells(cull_index *index, cull_node *node, unsigned branch, unsigned width,
                        item_range sorted, const cell_starts starts) {
  uint32_t first = starts[branch], count = starts[branch + width] - first;
  bool overflows = count > cull_build_capacity(index, node);
  if (overflows && width > 1)
    return build_cells(index, node, branch, width / 2, sorted, starts) &&
           build_cells(index, node, branch + width / 2, width / 2, sorted, starts);
  cull_node_set_width(node, branch, width);
  if (overflows && cull_build_can_deepen(index, node, branch))
    return build_node(index, node, branch, range_from(sorted, first), count);
  return build_leaf(index, node, branch, sorted.items + first, count);
}

static cull_cell cell_for(const cull_index *index, const cull_node *parent, unsigned branch,
                          item_range source, uint32_t count) {
  if (branch == CULL_OWN) {
    cull_cell cell = parent->cell;
    cell.level++;
    cell.split = CULL_BY_LONGEST_SIDE;
    cull_cell_take_any_size(&cell);
    return cell;
  }
  /* The fourth lane reads on into the extent, and is ignored. */
  vec4 low, high, center;
  glm_vec4_broadcast(FLT_MAX, low);
  glm_vec4_broadcast(-FLT_MAX, high);
  for (uint32_t i = 0; i < count; i++) {
    memcpy(center, &source.items[i], sizeof center);
    glm_vec4_minv(low, center, low);
    glm_vec4_maxv(high, center, high);
  }
  cull_key low_key = cull_key_of(low), high_key = cull_key_of(high);
  cull_axes axes = branch == CULL_ALOFT_BRANCH ? CULL_AXES_XYZ : index->options.axes;
  cull_cell cell =
      cull_cell_around(parent->parent ? (cull_axes)parent->cell.axes : axes, &low_key, &high_key);
  if (parent->parent && parent->cell.takes_any_size) cull_cell_take_any_size(&cell);
  if (cell.split == CULL_BY_ID && parent->cell.split == CULL_BY_ID)
    cell.level = (uint8_t)(parent->cell.level - 1);
  return cell;
}

static bool build_node(cull_index *index, cull_node *parent, unsigned branch, item_range source,
                       uint32_t count) {
  cull_cell cell = cell_for(index, parent, branch, source, count);
  /* Only strays can make it so wide. Levels must fall, as that is what bounds the depth. */
  if (cell.level >= cull_node_level_limit(parent, branch))
    return build_leaf(index, parent, branch, source.items, count);

  cull_node *node = cull_node_create(&index->memory, &cell);
  if (!node) return false;
  node->parent = parent;
  cell_starts starts;
  sort_by_cell(&cell, 0, CULL_BRANCHES, source, count, starts);
  bool built = build_cells(index, node, 0, CULL_BRANCHES, source, starts) &&
               build_cells(index, node, CULL_OWN, 1, source, starts);
  cull_node_attach_node(parent, branch, node);
  return built;
}

static bool build_draft(cull_index *index, cull_node *draft, unsigned branch, unsigned width,
                        cull_item *items, uint32_t count) {
  cull_node_set_width(draft, branch, width);
  if (count <= cull_build_capacity(index, draft) ||
      (width == 1 && !cull_build_can_deepen(index, draft, branch)))
    return build_leaf(index, draft, branch, items, count);
  item_range source = {items, cull_memory_allocate(&index->memory, count, 1)};
  if (!source.cells) return false;
  bool built;
  if (width == 1) {
    built = build_node(index, draft, branch, source, count);
  } else {
    /* The node's own items are not being rebuilt, so none may join them. */
    cull_cell cell = draft->cell;
    cull_cell_take_any_size(&cell);
    cell_starts starts;
    sort_by_cell(&cell, branch, width, source, count, starts);
    built = build_cells(index, draft, branch, width, source, starts);
  }
  cull_memory_free(&index->memory, source.cells, count, 1);
  return built;
}

static bool record_locations(void *directory, cull_leaf *leaf) {
  for (uint32_t slot = 0; slot < leaf->count; slot++)
    *cull_directory_find(directory, leaf->columns.ids[slot]) = (cull_location){leaf, slot};
  return true;
}

static unsigned branches_of(unsigned branch, unsigned width) {
  return ((1U << width) - 1) << branch;
}

bool cull_build_from(cull_index *index, cull_node *node, unsigned branch, unsigned width,
                     cull_item *items, uint32_t count) {
  cull_node draft;
  cull_node_init(&draft, &node->cell);
  draft.parent = node->parent;
  if (!build_draft(index, &draft, branch, width, items, count)) {
    cull_node_free_branches(&index->memory, &draft, ~0U);
    return false;
  }
  cull_node_free_branches(&index->memory, node, branches_of(branch, width));
  for (unsigned at = branch; at < branch + width; at += draft.width[at]) {
    cull_node_set_width(node, at, draft.width[at]);
    if (cull_node_has_leaf(&draft, at)) cull_node_attach_leaf(node, at, draft.children[at].leaf);
    if (cull_node_has_node(&draft, at)) cull_node_attach_node(node, at, draft.children[at].node);
  }
  cull_node_each_leaf(node, branches_of(branch, width), record_locations, &index->directory);
  cull_node_recount_above(node);
  return true;
}

static bool gather_items(void *cursor, cull_leaf *leaf) {
  cull_item **next = cursor;
  for (uint32_t slot = 0; slot < leaf->count; slot++) *(*next)++ = cull_leaf_read(leaf, slot);
  return true;
}

bool cull_build_again(cull_index *index, cull_node *node, unsigned branch, unsigned width) {
  uint32_t count = cull_node_count(node, branch, width);
  cull_item *items = cull_memory_allocate(&index->memory, count + 1, sizeof *items), *next = items;
  if (!items) return false;
  cull_node_each_leaf(node, branches_of(branch, width), gather_items, &next);
  bool built = cull_build_from(index, node, branch, width, items, count);
  cull_memory_free(&index->memory, items, count + 1, sizeof *items);
  return built;
}
