/* Checks the core without Lua, so that it can run on an emulator: random changes and queries, with
 * every kernel against the scalar one, and that against a test of each item in turn.
 * Usage: core_check EXPECTED_BEST_KERNEL */
#include "../../src/geometry/camera.h"
#include "../../src/geometry/classify.h"
#include "../../src/index/settle.h"
#include "../../src/occlusion/solids.h"
#include "../../src/query/query.h"

#include <stdio.h>

enum { ITEMS = 3000, ROUNDS = 60 };

typedef struct {
  uint64_t seed;
  double scale;
  uint32_t layers;
  cull_index index;
  cull_memory memory;
  cull_workspace workspace;
  cull_array expected, found;
  cull_index occluders;
  cull_occlusion occlusion;
  bool occludes;
  bool present[ITEMS + 1];
  cull_volume shapes[ITEMS + 1];
} run;

static double between(run *state, double low, double high) {
  state->seed = state->seed * 6364136223846793005U + 1442695040888963407U;
  return low + (high - low) * (double)(state->seed >> 11) * 0x1p-53;
}

static cull_vec somewhere(run *state, double reach) {
  cull_vec point;
  for (int axis = 0; axis < 3; axis++)
    point.at[axis] = between(state, -reach, reach) * state->scale;
  return point;
}

static uint32_t layers_of(uint32_t id) {
  return id % 5 ? 1 : 0x80000000U;
}

static bool change_item(run *state, uint32_t id) {
  cull_volume *shape = &state->shapes[id];
  if (state->present[id] && between(state, 0, 1) < 0.3) {
    state->present[id] = false;
    return cull_index_remove(&state->index, id);
  }
  cull_vec center = somewhere(state, 1),
           size = cull_vec_abs(somewhere(state, pow(10, between(state, -3, -0.5))));
  if (id % 3)
    cull_volume_set_box(shape, cull_box_around(center, size));
  else
    cull_volume_set_sphere(shape, (cull_sphere){center, size.x});
  bool was_present = state->present[id];
  state->present[id] = true;
  return (was_present ? cull_index_update(&state->index, id, shape, NULL)
                      : cull_index_add(&state->index, id, shape, layers_of(id))) == CULL_OK;
}

static const cull_volume *only_volume(void *volume, int position) {
  (void)position;
  return volume;
}

static bool query_with(run *state, const cull_kernel *kernel, cull_volume *volume,
                       cull_array *ids) {
  cull_query query = cull_query_default();
  query.volume_at = only_volume;
  query.context = volume;
  query.volume_count = 1;
  query.layers = state->layers;
  query.destination = ids;
  query.destination_memory = &state->memory;
  query.occlusion = state->occludes ? &state->occlusion : NULL;
  state->index.kernel = state->occluders.kernel = kernel;
  if (state->occlusion.maps.count)
    (*(cull_depth_map **)state->occlusion.maps.at)->is_current = false;
  return cull_query_run(&state->index, &query, &state->workspace) == CULL_OK;
}

static bool matches_each_item(const run *state, const cull_camera *camera,
                              const cull_volume *volume) {
  bool found[ITEMS + 1] = {false};
  for (size_t i = 0; i < state->expected.count; i++)
    found[((const uint32_t *)state->expected.at)[i]] = true;
  cull_frustum wider = camera->frustum;
  cull_frustum_add_margin(&wider, 1e-5 * state->scale);
  cull_volume allowed;
  cull_volume_set_frustum(&allowed, &wider);
  for (uint32_t id = 1; id <= ITEMS; id++) {
    bool wanted = state->present[id] && layers_of(id) & state->layers;
    bool wrong = found[id] ? !wanted || !cull_volume_intersects(&allowed, &state->shapes[id])
                           : wanted && cull_volume_intersects(volume, &state->shapes[id]);
    if (wrong) return false;
  }
  return true;
}

static bool kernels_agree(run *state, cull_volume *volume) {
  for (int i = 0; cull_kernel_at(i); i++) {
    if (!query_with(state, cull_kernel_at(i), volume, &state->found) ||
        state->found.count != state->expected.count ||
        (state->found.count &&
         memcmp(state->found.at, state->expected.at, state->found.count * sizeof(uint32_t)) != 0))
      return false;
  }
  return true;
}

/* Rough ground, placed several times at any angle. */
static bool place_occluders(run *state, cull_ledger *ledger) {
  enum { SIDE = 7, CELLS = (SIDE - 1) * (SIDE - 1) };
  double heights[SIDE * SIDE];
  cull_vec vertices[SIDE * SIDE];
  uint32_t indices[6 * CELLS];
  for (int i = 0; i < SIDE * SIDE; i++) heights[i] = between(state, 0, 0.1);
  cull_terrain_triangles(&(cull_terrain){heights, SIDE, SIDE, 1, 0.3}, vertices, indices);
  cull_mesh *mesh = cull_mesh_create(ledger);
  if (!mesh) return false;
  bool placed =
      !cull_mesh_find_polygons(mesh, (cull_triangles){vertices, indices, SIDE * SIDE, 2 * CELLS});
  for (uint32_t id = 1; id <= 9 && placed; id++) {
    cull_matrix matrix;
    for (int row = 0; row < 3; row++)
      matrix.rows[row] = (cull_plane){somewhere(state, 1), between(state, -1, 1) * state->scale};
    cull_volume bounds = {.kind = CULL_BOX, .box = cull_placement_bounds(mesh, &matrix)};
    placed = !cull_index_add(&state->occluders, id, &bounds, 1) &&
             cull_occlusion_place(&state->occlusion, id, mesh, &matrix);
  }
  cull_shared_release(&mesh->shared);
  return placed;
}

static const char *check_round(run *state, size_t *visible, size_t *hidden) {
  for (int i = 0; i < 400; i++)
    if (!change_item(state, (uint32_t)between(state, 1, ITEMS + 1))) return "a change failed";
  state->layers =
      between(state, 0, 1) < 0.5 ? UINT32_MAX : layers_of((uint32_t)between(state, 0, 2));
  cull_camera camera = {.lens = cull_lens_default()};
  camera.lens.far_distance = between(state, 0.3, 3) * state->scale;
  camera.lens.near_distance = camera.lens.far_distance * between(state, 0.01, 0.99);
  cull_vec eye = somewhere(state, 1), target = somewhere(state, 1);
  if (cull_camera_look_at(&camera, eye, target, cull_vec_axis(1))) return "look_at failed";
  cull_volume volume;
  cull_volume_set_frustum(&volume, &camera.frustum);

  cull_index_settle(&state->index);
  cull_index_settle(&state->occluders);
  size_t counts[2];
  for (int occludes = 0; occludes < 2; occludes++) {
    state->occludes = occludes;
    if (!query_with(state, cull_kernel_find("scalar"), &volume, &state->expected))
      return "a query failed";
    if (!occludes && !matches_each_item(state, &camera, &volume))
      return "the scalar kernel is wrong";
    if (!kernels_agree(state, &volume)) return "a kernel differs from the scalar one";
    counts[occludes] = state->expected.count;
  }
  state->occludes = false;
  cull_volume nearby[2];
  cull_volume_set_sphere(&nearby[0], (cull_sphere){eye, 0.3 * state->scale});
  cull_volume_set_box(&nearby[1], cull_box_around(eye, cull_vec_all(0.3 * state->scale)));
  for (int i = 0; i < 2; i++)
    if (!query_with(state, cull_kernel_find("scalar"), &nearby[i], &state->expected) ||
        !kernels_agree(state, &nearby[i]))
      return "a kernel differs from the scalar one on a small query";
  *visible += counts[1];
  *hidden += counts[0] - counts[1];
  return cull_index_validate(&state->index);
}

static const char *check_index(run *state, cull_axes axes, double scale) {
  cull_ledger ledger = {0};
  size_t visible = 0, hidden = 0;
  *state = (run){.seed = (uint64_t)axes + 1,
                 .scale = scale,
                 .memory.ledger = &ledger,
                 .workspace.memory.ledger = &ledger};
  cull_index_options options = {.axes = axes, .capacity = 24, .max_depth = CULL_MAX_DEPTH};
  cull_index_init(&state->index, &options, NULL, &ledger);
  cull_index_init(&state->occluders, &options, NULL, &ledger);
  cull_occlusion_init(&state->occlusion, &state->occluders, 101, 70);
  const char *fault = place_occluders(state, &ledger) ? NULL : "placing an occluder failed";
  for (int round = 0; round < ROUNDS && !fault; round++)
    fault = check_round(state, &visible, &hidden);
  cull_index_clear(&state->index);
  cull_occlusion_free(&state->occlusion);
  cull_index_clear(&state->occluders);
  cull_array_free(&state->memory, &state->expected);
  cull_array_free(&state->memory, &state->found);
  cull_workspace_free(&state->workspace);
  state->memory.ledger = state->index.memory.ledger = state->workspace.memory.ledger =
      state->occluders.memory.ledger = NULL;
  if (fault) return fault;
  return ledger.bytes                     ? "memory leaked"
         : visible < 1000 || hidden < 100 ? "too little was visible, or hidden, to tell"
                                          : NULL;
}

int main(int count, char **arguments) {
  static run state;
  const cull_axes kinds[] = {CULL_AXES_NONE, CULL_AXES_XZ, CULL_AXES_XYZ};
  const double scales[] = {1e-6, 1, 1e12};
  const char *best = cull_kernel_find(NULL)->name;
  const char *fault =
      count > 1 && strcmp(arguments[1], best) != 0 ? "that is not the expected kernel" : NULL;
  for (int i = 0; i < 9 && !fault; i++) fault = check_index(&state, kinds[i % 3], scales[i / 3]);
  printf("%s - the core, with kernels up to %s%s%s\n", fault ? "not ok" : "ok", best,
         fault ? ": " : "", fault ? fault : "");
  return fault != NULL;
}
