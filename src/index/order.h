/* Sorts a leaf, so that each block holds neighbours. */
#ifndef CULL_INDEX_ORDER_H
#define CULL_INDEX_ORDER_H

#include "directory.h"
#include "leaf.h"

#include <string.h>

/* About how many of its items have moved since the last sort. */
CULL_INLINE unsigned cull_leaf_count_movers(const cull_leaf *leaf) {
  uint64_t words[CULL_MAX_SORTED / 64];
  memcpy(words, leaf->moved, sizeof words);
  unsigned count = 0;
  for (uint32_t i = 0; i < (leaf->count + 63) / 64; i++) count += cull_count_bits(words[i]);
  return count;
}

/* It must have from 1 to CULL_MAX_SORTED items. Refits its blocks, and tells the directory. */
CULL_PRIVATE void cull_leaf_sort(cull_leaf *leaf, const cull_id_map *directory);

#endif
