#include "workspace.h"

cull_band *cull_workspace_bands(cull_workspace *workspace, int count) {
  cull_array *all = &workspace->bands;
  if (all->count < (size_t)count &&
      !cull_array_reserve(&workspace->memory, all, (size_t)count - all->count, sizeof(cull_band)))
    return NULL;
  cull_band *bands = all->at;
  while (all->count < (size_t)count) bands[all->count++] = (cull_band){{0}, {0}};
  for (int i = 0; i < count; i++) bands[i].ids.count = bands[i].keys.count = 0;
  return bands;
}

void cull_workspace_free(cull_workspace *workspace) {
  cull_band *bands = workspace->bands.at;
  for (size_t i = 0; i < workspace->bands.count; i++) {
    cull_array_free(&workspace->memory, &bands[i].ids);
    cull_array_free(&workspace->memory, &bands[i].keys);
  }
  cull_array *arrays[] = {
      &workspace->bands,       &workspace->volumes,        &workspace->band_filters,
      &workspace->verdicts,    &workspace->custom_filters, &workspace->words,
      &workspace->spare_words, &workspace->sort_keys,      &workspace->moves,
      &workspace->sightings,   &workspace->changes,        &workspace->near_edges,
      &workspace->arcs,        &workspace->envelope};
  for (size_t i = 0; i < sizeof arrays / sizeof(void *); i++)
    cull_array_free(&workspace->memory, arrays[i]);
}
