#include "bands.h"

#include <string.h>

void cull_thresholds_find(const cull_band_rule *rule, cull_thresholds *thresholds) {
  double outwards = rule->by_size ? -1 : 1;
  const double factors[3] = {1 - outwards * rule->hysteresis, 1, 1 + outwards * rule->hysteresis};
  uint8_t *const positions[3] = {thresholds->inner, thresholds->middle, thresholds->outer};
  int next[3] = {0, 0, 0};
  /* Each of the three kinds is in order already, so this is a merge. */
  for (thresholds->count = 0; thresholds->count < 3 * rule->limit_count; thresholds->count++) {
    int first = -1;
    double *value = &thresholds->values[thresholds->count];
    for (int kind = 0; kind < 3; kind++) {
      if (next[kind] == rule->limit_count) continue;
      double candidate = rule->limits[next[kind]] * factors[kind];
      if (first >= 0 && outwards * candidate >= outwards * *value) continue;
      first = kind;
      *value = candidate;
    }
    if (first >= 0) positions[first][next[first]++] = (uint8_t)thresholds->count;
  }
}

static bool append(cull_memory *memory, cull_array *to, const cull_array *from) {
  if (from->count == 0) return true;
  if (!cull_array_reserve(memory, to, from->count, sizeof(uint32_t))) return false;
  memcpy((uint32_t *)to->at + to->count, from->at, from->count * sizeof(uint32_t));
  to->count += from->count;
  return true;
}

bool cull_bands_take_zone(const cull_thresholds *thresholds, int zone, const cull_band *items,
                          cull_last_bands last, cull_band *bands, int band_count,
                          cull_memory *memory) {
  /* The band that the limits alone give, and the first and last that an item here may keep. */
  int plain = 0, lowest = 0, highest = 0;
  for (int limit = 0; limit < thresholds->count / 3; limit++) {
    plain += thresholds->middle[limit] < zone;
    lowest += thresholds->outer[limit] < zone;
    highest += thresholds->inner[limit] < zone;
  }
  if (highest >= band_count) highest = band_count - 1;
  if (lowest == plain && highest <= plain)
    return plain == band_count || (append(memory, &bands[plain].ids, &items->ids) &&
                                   append(memory, &bands[plain].keys, &items->keys));
  const size_t count = items->ids.count;
  const bool has_keys = items->keys.count > 0;
  for (int band = lowest; band <= highest; band++)
    if (!cull_array_reserve(memory, &bands[band].ids, count, sizeof(uint32_t)) ||
        !cull_array_reserve(memory, &bands[band].keys, items->keys.count, sizeof(float)))
      return false;
  for (size_t i = 0; i < count; i++) {
    const uint32_t id = ((const uint32_t *)items->ids.at)[i];
    int band = plain;
    for (int kept = lowest; kept <= highest; kept++)
      if (kept != plain) band = cull_id_set_has(&last.members[kept], id) ? kept : band;
    if (band != plain && !last.is_unchanged(last.context, id)) band = plain;
    if (band >= band_count) continue;
    ((uint32_t *)bands[band].ids.at)[bands[band].ids.count++] = id;
    if (has_keys)
      ((float *)bands[band].keys.at)[bands[band].keys.count++] = ((const float *)items->keys.at)[i];
  }
  return true;
}
