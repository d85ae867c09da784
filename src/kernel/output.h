/* The part of body.h that writes out the ids and sort keys of the items that were kept. */

TARGET CULL_INLINE uint32_t *keep_block(uint32_t *out, const void *words, unsigned lanes) {
  EACH_VECTOR(lane) {
    out = keep_words(out, (const uint32_t *)words + lane, lanes >> lane & ((1U << WIDTH) - 1));
  }
  return out;
}

TARGET static uint32_t *write_ids(const cull_blocks *items, const cull_selection *kept,
                                  uint32_t *out) {
  const uint32_t *ids = items->columns.ids;
  /* Skipping an empty block pays where writing one takes many steps. */
  CULL_EACH_BIT (i, items->open)
    if (WIDTH >= 8 || kept->lanes[i])
      out = keep_block(out, ids + (size_t)i * CULL_LANES, kept->lanes[i]);
  return out;
}

/* Leaves lie apart in memory, and in a large tree the waits for them outweigh the copying. */
TARGET static uint32_t *copy_ids(const cull_columns *columns, const uint32_t *counts,
                                 unsigned leaves, uint32_t *out) {
  for (unsigned rest = leaves; rest; rest &= rest - 1)
    CULL_PREFETCH(columns[cull_lowest_bit(rest)].ids);
  for (; leaves; leaves &= leaves - 1) {
    unsigned leaf = cull_lowest_bit(leaves), later = leaves & (leaves - 1);
    const uint32_t *ids = columns[leaf].ids,
                   *next = columns[cull_lowest_bit(later ? later : leaves)].ids;
    uint32_t count = counts[leaf];
    for (uint32_t at = 0; at < count; at += CULL_LANES) {
      prefetch_at(next, at * sizeof *next);
      copy_block(out + at, ids + at);
    }
    out += count;
  }
  return out;
}

TARGET static bool write_keys(const cull_key_rule *rule, const cull_blocks *items,
                              const cull_selection *kept, float *out) {
  const cull_key_rule copy = *rule;
  uint32_t *end = (uint32_t *)out;
  unsigned imprecise = 0;
  CULL_EACH_BIT (i, items->open) {
    float keys[CULL_LANES];
    unsigned precise = copy.by_depth ? CULL_ALL_LANES : 0;
    EACH_VECTOR(lane) {
      points center = load_points(((const cull_block *)items->columns.blocks)[i].center, lane);
      floats key;
      if (copy.by_depth) {
        key = dot(center, splat_point(copy.direction));
      } else {
        key = length_of(sub_points(center, splat_point(copy.point)));
        precise |= (at_least(key, splat(1e3F * CULL_SQUARE_FLOOR)) &
                    at_least(splat(CULL_SQUARE_RANGE), key))
                   << lane;
      }
      store(keys + lane, multiply(key, splat(copy.sign)));
    }
    imprecise |= kept->lanes[i] & ~precise;
    end = keep_block(end, keys, kept->lanes[i]);
  }
  return !imprecise;
}
