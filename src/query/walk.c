/* A callback sees one root: the top node's branches, taken together. */
#include "query.h"
#include "results.h"

typedef struct {
  cull_search search;
  cull_results results;
  cull_guide *guide;
  void *context;
} walk;

static void take(walk *state, const cull_node *node, unsigned branches) {
  cull_results_take_branches(&state->results, 0, node, branches);
}

static cull_step ask(walk *state, cull_box box, unsigned depth, uint32_t count) {
  box = cull_box_shifted(&box, state->search.index->options.origin);
  cull_step step = state->guide(state->context, &box, depth, count);
  if (step == CULL_STOP) state->search.status = CULL_ABORTED;
  return step;
}

/* Takes the own items of the child in this branch, and asks about each of its children. */
static void descend(walk *state, const cull_node *parent, unsigned branch, unsigned depth) {
  if (!cull_node_has_node(parent, branch)) {
    take(state, parent, 1U << branch);
    return;
  }
  const cull_node *node = parent->children[branch].node;
  take(state, node, 1U << CULL_OWN);
  unsigned branches = cull_node_occupied(node);
  for (; branches && !state->search.status; branches &= branches - 1) {
    unsigned child = cull_lowest_bit(branches);
    cull_step step = ask(state, cull_node_branch_box(node, child), depth + 1, node->counts[child]);
    if (step == CULL_ACCEPT) take(state, node, 1U << child);
    if (step == CULL_DESCEND) descend(state, node, child, depth + 1);
  }
}

cull_status cull_query_walk(const cull_index *index, cull_guide *guide, void *context,
                            cull_workspace *workspace) {
  walk state = {.search.index = index, .guide = guide, .context = context};
  state.results = (cull_results){.search = &state.search,
                                 .memory = &workspace->memory,
                                 .bands = cull_workspace_bands(workspace, 1)};
  if (!state.results.bands) return CULL_NO_MEMORY;
  if (cull_index_count(index) == 0) return CULL_OK;
  cull_step step = ask(&state, cull_index_bounds(index), 0, cull_index_count(index));
  if (step == CULL_ACCEPT) take(&state, &index->top, ~0U);
  unsigned branches =
      step == CULL_DESCEND ? index->top.leaf_branches | index->top.node_branches : 0;
  for (; branches && !state.search.status; branches &= branches - 1)
    descend(&state, &index->top, cull_lowest_bit(branches), 0);
  return state.search.status;
}
