#include "traverse.h"

#include "../index/settle.h"

/* Items; in an index of fewer, prefetching costs more than it saves. */
#define FITS_IN_CACHE 16384

/* A chain that is undecided about a node, and what its filters say of the node's branches. */
typedef struct {
  const cull_filter_chain *chain;
  unsigned filters; /* a bit for each that is undecided */
  uint64_t planes;
  unsigned reaching, undecided[CULL_MAX_CHAIN];
  cull_node_notes notes;
} open_chain;

/* What is undecided about a part of the tree. */
typedef struct {
  open_chain *chains; /* those of a child follow them in memory */
  int chain_count;    /* 0 once a chain holds all of it */
  int first_band, last_band;
} open_tests;

/* What is known of a node's branches. */
typedef struct {
  unsigned reaching, inside;
  uint8_t first_band[CULL_BRANCHES], last_band[CULL_BRANCHES];
} branch_verdicts;

/* Leaves in `rest` what is not in `taken`. */
CULL_INLINE void subtract(cull_selection *restrict rest, const cull_selection *restrict taken) {
  for (int i = 0; i < CULL_BATCH_BLOCKS; i++) rest->lanes[i] &= (uint16_t)~taken->lanes[i];
}

CULL_INLINE cull_overlap test_blocks(const cull_traversal *traversal, cull_filter *filter,
                                     const cull_batch *batch, uint64_t planes,
                                     cull_node_notes *notes) {
  if (!filter->test_bounds || batch->items.is_unordered) return (cull_overlap){CULL_ALL_LANES, 0};
  if (traversal->counts_visits)
    traversal->search->stats->blocks += cull_count_bits(batch->items.open);
  return filter->test_bounds(filter, batch->items.columns.bounds, batch->items.open, planes, notes);
}

/* Narrows `kept`, and the batch's open blocks, to what passes. Returns the blocks whose items were
 * tested. */
CULL_INLINE unsigned filter_by_chain(const cull_traversal *traversal, const open_chain *open,
                                     cull_batch *batch, cull_selection *kept) {
  unsigned undecided[CULL_MAX_CHAIN], tested = 0;
  cull_node_notes notes;
  CULL_EACH_BIT (which, open->filters) {
    cull_overlap verdict =
        test_blocks(traversal, open->chain->filters[which], batch, open->planes, &notes);
    batch->items.open &= verdict.reaching;
    undecided[which] = ~verdict.inside;
  }
  const unsigned reaching = batch->items.open;
  cull_select_blocks(kept, reaching);
  CULL_EACH_BIT (which, open->filters) {
    cull_filter *filter = open->chain->filters[which];
    tested |= batch->items.open = reaching & undecided[which];
    batch->cut = filter->test_bounds && !batch->items.is_unordered ? notes.cut : NULL;
    if (batch->items.open) filter->test_batch(filter, batch, open->planes, kept);
  }
  batch->items.open = reaching;
  batch->cut = NULL;
  return tested;
}

/* Each chain is asked only about the items that no earlier one took. */
static unsigned filter_by_chains(const cull_traversal *traversal, const open_tests *asked,
                                 cull_batch *batch, cull_selection *kept) {
  cull_selection unseen = *kept;
  unsigned unfinished = batch->items.open, reaching = 0, tested = 0;
  for (int i = 0; i < asked->chain_count && unfinished; i++) {
    cull_selection seen = unseen;
    batch->items.open = unfinished;
    tested |= filter_by_chain(traversal, &asked->chains[i], batch, &seen);
    reaching |= batch->items.open;
    subtract(&unseen, &seen);
    CULL_EACH_BIT (block, batch->items.open) unfinished ^= (unsigned)!unseen.lanes[block] << block;
  }
  subtract(kept, &unseen);
  batch->items.open = reaching;
  return tested;
}

static void share_among_bands(const cull_traversal *traversal, const open_tests *asked,
                              cull_batch *batch, cull_selection *kept) {
  unsigned rest = batch->items.open;
  for (int band = asked->first_band; band < asked->last_band && rest; band++) {
    cull_filter *filter = traversal->band_filters[band];
    cull_overlap verdict = test_blocks(traversal, filter, batch, 0, NULL);
    cull_selection within = *kept;
    cull_select_blocks(&within, verdict.reaching);
    batch->items.open = rest & verdict.reaching & ~verdict.inside;
    if (batch->items.open) filter->test_batch(filter, batch, 0, &within);
    batch->items.open = rest & verdict.reaching;
    if (batch->items.open) cull_results_take(traversal->results, band, batch, &within);
    subtract(kept, &within);
    batch->items.open = rest &= ~(verdict.reaching & verdict.inside);
  }
  if (rest && asked->last_band < traversal->band_count)
    cull_results_take(traversal->results, asked->last_band, batch, kept);
}

CULL_INLINE void visit_leaf(const cull_traversal *traversal, const cull_node *node, unsigned branch,
                            const open_tests *asked) {
  cull_search *search = traversal->search;
  for (uint32_t first = 0; first < node->counts[branch]; first += CULL_BATCH_ITEMS) {
    cull_batch batch;
    cull_selection kept;
    cull_batch_init(&batch, search->index, node, branch, first);
    cull_select_first(&kept, batch.count);
    unsigned tested = 0;
    if (asked->chain_count == 1) tested = filter_by_chain(traversal, asked->chains, &batch, &kept);
    if (asked->chain_count > 1) tested = filter_by_chains(traversal, asked, &batch, &kept);
    if (search->status) return;
    if (traversal->counts_visits) search->stats->items += cull_batch_count_in(&batch, tested);
    if (!batch.items.open) continue;
    if (traversal->band_filter_count)
      share_among_bands(traversal, asked, &batch, &kept);
    else
      cull_results_take(traversal->results, 0, &batch, &kept);
  }
}

CULL_INLINE void ask_chains(const open_tests *asked, const cull_node *node,
                            branch_verdicts *found) {
  unsigned occupied = cull_node_occupied(node);
  found->reaching = found->inside = asked->chain_count ? 0 : occupied;
  for (int i = 0; i < asked->chain_count; i++) {
    open_chain *open = &asked->chains[i];
    unsigned reaching = occupied & ~found->inside, inside = reaching;
    for (unsigned filters = open->filters; filters && reaching; filters &= filters - 1) {
      unsigned which = cull_lowest_bit(filters);
      cull_filter *filter = open->chain->filters[which];
      cull_overlap verdict =
          cull_filter_test_node(filter, node, reaching, open->planes, &open->notes);
      reaching &= verdict.reaching;
      inside &= verdict.inside;
      open->undecided[which] = ~verdict.inside;
    }
    open->reaching = reaching;
    found->reaching |= reaching;
    found->inside |= inside & reaching;
  }
}

static void ask_bands(const cull_traversal *traversal, const open_tests *asked,
                      const cull_node *node, branch_verdicts *found) {
  memset(found->first_band, asked->first_band, sizeof found->first_band);
  memset(found->last_band, asked->last_band, sizeof found->last_band);
  unsigned open = found->reaching;
  for (int band = asked->first_band; band < asked->last_band && open; band++) {
    cull_filter *filter = traversal->band_filters[band];
    cull_overlap verdict = cull_filter_test_node(filter, node, open, 0, NULL);
    for (unsigned beyond = open & ~verdict.reaching; beyond; beyond &= beyond - 1)
      found->first_band[cull_lowest_bit(beyond)] = (uint8_t)(band + 1);
    for (unsigned within = open & verdict.reaching & verdict.inside; within; within &= within - 1)
      found->last_band[cull_lowest_bit(within)] = (uint8_t)band;
    if (band + 1 == traversal->band_count) found->reaching &= verdict.reaching | ~open;
    open &= ~(verdict.reaching & verdict.inside);
  }
}

/* Four planes at a time, without a branch for each: the product lines their four bits up. */
CULL_INLINE uint64_t four_cuts(const uint16_t *cut, unsigned branch) {
  uint64_t rows = cut[0] | (uint64_t)cut[1] << 16 | (uint64_t)cut[2] << 32 | (uint64_t)cut[3] << 48;
  return (rows >> branch & 0x0001000100010001U) * 0x0001000200040008U >> 48;
}

CULL_INLINE uint64_t planes_that_cut(const open_chain *open, unsigned branch) {
  const uint16_t *cut = open->notes.cut;
  uint64_t planes = four_cuts(cut, branch) | four_cuts(cut + 4, branch) << 4;
  for (unsigned first = 8; first < CULL_MAX_PLANES && open->planes >> first; first += 4)
    planes |= four_cuts(cut + first, branch) << first;
  return planes & open->planes;
}

/* What is left to ask below one branch. */
CULL_INLINE open_tests narrow(const cull_traversal *traversal, const open_tests *asked,
                              const branch_verdicts *found, unsigned branch) {
  open_tests below = {asked->chains + asked->chain_count, 0, 0, 0};
  if (traversal->band_filter_count) {
    below.first_band = found->first_band[branch];
    below.last_band = found->last_band[branch];
  }
  for (int i = 0; i < asked->chain_count && !(found->inside >> branch & 1); i++) {
    const open_chain *open = &asked->chains[i];
    if (!(open->reaching >> branch & 1)) continue;
    unsigned filters = open->filters;
    for (unsigned rest = filters & (filters - 1) ? filters : 0; rest; rest &= rest - 1) {
      unsigned which = cull_lowest_bit(rest);
      filters ^= (~open->undecided[which] >> branch & 1) << which;
    }
    open_chain *next = &below.chains[below.chain_count++];
    next->chain = open->chain;
    next->filters = filters;
    next->planes = planes_that_cut(open, branch);
  }
  return below;
}

/* Copies the branches about which nothing is left to ask, and returns them. */
static unsigned take_decided(const cull_traversal *traversal, const cull_node *node,
                             const branch_verdicts *found) {
  unsigned decided = found->inside & found->reaching;
  if (!traversal->band_filter_count) {
    cull_results_take_branches(traversal->results, 0, node, decided);
    return decided;
  }
  for (unsigned rest = decided; rest; rest &= rest - 1) {
    unsigned branch = cull_lowest_bit(rest);
    if (found->first_band[branch] == found->last_band[branch])
      cull_results_take_branches(traversal->results, found->first_band[branch], node, 1U << branch);
    else
      decided ^= 1U << branch;
  }
  return decided;
}

/* Children lie apart in memory, so the processor cannot guess which comes next. */
CULL_INLINE void prefetch_children(const cull_node *node, unsigned branches) {
  for (; branches; branches &= branches - 1) {
    unsigned branch = cull_lowest_bit(branches);
    bool is_node = cull_node_has_node(node, branch);
    const char *start = is_node ? (const char *)node->children[branch].node
                                : (const char *)node->columns[branch].bounds;
    for (size_t offset = 0; offset < sizeof(cull_bounds); offset += 64)
      CULL_PREFETCH(start + offset);
  }
}

static void visit_node(const cull_traversal *traversal, const cull_node *node,
                       const open_tests *asked);

CULL_NOINLINE static void visit_own(const cull_traversal *traversal, const cull_node *node,
                                    const open_tests *asked) {
  if (cull_node_has_node(node, CULL_OWN))
    visit_node(traversal, node->children[CULL_OWN].node, asked);
  else
    visit_leaf(traversal, node, CULL_OWN, asked);
}

static void visit_node(const cull_traversal *traversal, const cull_node *node,
                       const open_tests *asked) {
  cull_search *search = traversal->search;
  if (node->counts[CULL_OWN]) visit_own(traversal, node, asked);
  if (search->status) return;
  if (traversal->counts_visits && asked->chain_count)
    search->stats->nodes += cull_count_bits(cull_node_occupied(node));
  branch_verdicts found;
  ask_chains(asked, node, &found);
  if (traversal->band_filter_count) ask_bands(traversal, asked, node, &found);
  unsigned branches = found.reaching;
  if (cull_index_count(search->index) > FITS_IN_CACHE)
    prefetch_children(node, branches & ~found.inside);
  if (found.inside && !search->status && !traversal->results->has_keys)
    branches ^= take_decided(traversal, node, &found);

  while (branches && !search->status) {
    unsigned branch = cull_lowest_bit(branches);
    branches ^= 1U << branch;
    open_tests below = narrow(traversal, asked, &found, branch);
    if (cull_node_has_node(node, branch))
      visit_node(traversal, node->children[branch].node, &below);
    else
      visit_leaf(traversal, node, branch, &below);
  }
}

void cull_traverse(const cull_traversal *traversal, cull_workspace *workspace) {
  CULL_ASSERT(cull_index_is_settled(traversal->search->index));
  if (traversal->chain_count == 0) return;
  size_t capacity = (size_t)traversal->chain_count * (CULL_MAX_TREE_DEPTH + 2);
  open_tests asked = {
      cull_workspace_take(workspace, &workspace->verdicts, capacity, sizeof(open_chain)),
      traversal->chain_count, 0, traversal->band_filter_count};
  if (!asked.chains) {
    traversal->search->status = CULL_NO_MEMORY;
    return;
  }
  for (int i = 0; i < traversal->chain_count; i++) {
    const cull_filter_chain *chain = asked.chains[i].chain = &traversal->chains[i];
    asked.chains[i].filters = (1U << chain->count) - 1;
    asked.chains[i].planes = 0;
    for (unsigned which = 0; which < chain->count; which++)
      asked.chains[i].planes |= chain->filters[which]->planes;
  }
  visit_node(traversal, &traversal->search->index->top, &asked);
}
