#include "sightings.h"

#include "sort.h"

typedef struct {
  uint32_t ids[CULL_LANES];
} id_block;

typedef struct {
  /* Where the ids were. It only suggests which batch to compare with, so it may be out of date. */
  uintptr_t address;
  size_t first_block;
  unsigned blocks;
  cull_selection kept;
  cull_selection unmatched; /* while it is compared with the next frame's */
} seen_batch;

/* Open addressing, at most half full, of positions from 1. */
typedef struct {
  seen_batch *batches;
  uint32_t *entries;
  size_t mask;
} batch_table;

static uint32_t *entry_for(batch_table table, uintptr_t address) {
  size_t at = (size_t)((uint64_t)address * 0x9E3779B97F4A7C15U >> 32) & table.mask;
  while (table.entries[at] && table.batches[table.entries[at] - 1].address != address)
    at = (at + 1) & table.mask;
  return &table.entries[at];
}

static bool index_batches(cull_snapshot *snapshot, cull_workspace *workspace, batch_table *table) {
  size_t size = (size_t)4 << cull_highest_bit(snapshot->batches.count | 1);
  *table = (batch_table){
      snapshot->batches.at,
      cull_workspace_take(workspace, &workspace->sort_keys, size, sizeof(uint32_t)), size - 1};
  if (!table->entries) return false;
  memset(table->entries, 0, size * sizeof(uint32_t));
  for (uint32_t i = 0; i < snapshot->batches.count; i++) {
    table->batches[i].unmatched = table->batches[i].kept;
    *entry_for(*table, table->batches[i].address) = i + 1;
  }
  return true;
}

CULL_INLINE bool same_ids(const id_block *a, const id_block *b) {
  uint32_t differing = 0;
  for (int lane = 0; lane < CULL_LANES; lane++) differing |= a->ids[lane] ^ b->ids[lane];
  return !differing;
}

/* A change is an id and then a bit, which is set for one that came. */
CULL_INLINE void list_changes(cull_array *changes, const id_block *block, unsigned lanes,
                              bool came) {
  uint64_t *end = (uint64_t *)changes->at + changes->count;
  CULL_EACH_BIT (lane, lanes) *end++ = (uint64_t)block->ids[lane] << 1 | came;
  changes->count = (size_t)(end - (uint64_t *)changes->at);
}

static bool take_sighting(const cull_sighting *sighting, const cull_snapshot *before,
                          batch_table table, cull_snapshot *after, cull_workspace *workspace,
                          cull_memory *memory) {
  const size_t length = cull_highest_bit(sighting->blocks) + 1;
  if (!cull_array_reserve(memory, &after->batches, 1, sizeof(seen_batch)) ||
      !cull_array_reserve(memory, &after->blocks, length, sizeof(id_block)) ||
      !cull_array_reserve(&workspace->memory, &workspace->changes, CULL_BATCH_ITEMS,
                          sizeof(uint64_t)))
    return false;
  seen_batch *batch = (seen_batch *)after->batches.at + after->batches.count++;
  batch->address = (uintptr_t)sighting->ids;
  batch->first_block = after->blocks.count;
  batch->blocks = sighting->blocks;
  batch->kept = sighting->kept;
  id_block *blocks = (id_block *)after->blocks.at + after->blocks.count;
  after->blocks.count += length;
  uint32_t position = *entry_for(table, batch->address);
  seen_batch *old = position ? &table.batches[position - 1] : NULL;
  CULL_EACH_BIT (i, sighting->blocks) {
    memcpy(&blocks[i], sighting->ids + (size_t)i * CULL_LANES, sizeof *blocks);
    unsigned lanes = batch->kept.lanes[i];
    if (old && old->blocks >> i & 1 &&
        same_ids(&blocks[i], (const id_block *)before->blocks.at + old->first_block + i)) {
      old->unmatched.lanes[i] &= (uint16_t)~lanes;
      lanes &= ~(unsigned)old->kept.lanes[i];
    }
    if (lanes) list_changes(&workspace->changes, &blocks[i], lanes, true);
  }
  return true;
}

static bool list_unmatched(const cull_snapshot *before, cull_workspace *workspace) {
  for (size_t at = 0; at < before->batches.count; at++) {
    const seen_batch *batch = (const seen_batch *)before->batches.at + at;
    if (!memcmp(&batch->unmatched, &(cull_selection){{0}}, sizeof(cull_selection))) continue;
    if (!cull_array_reserve(&workspace->memory, &workspace->changes, CULL_BATCH_ITEMS,
                            sizeof(uint64_t)))
      return false;
    CULL_EACH_BIT (i, batch->blocks)
      list_changes(&workspace->changes,
                   (const id_block *)before->blocks.at + batch->first_block + i,
                   batch->unmatched.lanes[i], false);
  }
  return true;
}

/* An item that only changed its slot both went and came. */
static bool cancel_pairs(cull_workspace *workspace, cull_memory *memory, cull_array *gained,
                         cull_array *lost) {
  const size_t count = workspace->changes.count;
  uint64_t *changes = workspace->changes.at,
           *spare = cull_workspace_take(workspace, &workspace->spare_words, count, sizeof *spare);
  if (!spare || !cull_array_reserve(memory, gained, count + 1, sizeof(uint32_t)) ||
      !cull_array_reserve(memory, lost, count + 1, sizeof(uint32_t)))
    return false;
  cull_sort_words(changes, spare, count);
  uint32_t *came = gained->at, *went = lost->at, last = 0;
  for (size_t i = 0; i < count; i++) {
    uint32_t id = *came = *went = (uint32_t)(changes[i] >> 1);
    bool has_come = changes[i] & 1, had_gone = id == last;
    came += has_come & !had_gone;
    went += (int)!has_come - (int)had_gone;
    last = id;
  }
  gained->count = (size_t)(came - (uint32_t *)gained->at);
  lost->count = (size_t)(went - (uint32_t *)lost->at);
  return true;
}

bool cull_snapshot_advance(cull_snapshot *before, cull_snapshot *after, cull_workspace *workspace,
                           cull_memory *memory, cull_array *gained, cull_array *lost) {
  after->batches.count = after->blocks.count = workspace->changes.count = gained->count =
      lost->count = 0;
  batch_table table;
  if (!index_batches(before, workspace, &table)) return false;
  for (size_t i = 0; i < workspace->sightings.count; i++)
    if (!take_sighting((const cull_sighting *)workspace->sightings.at + i, before, table, after,
                       workspace, memory))
      return false;
  return list_unmatched(before, workspace) && cancel_pairs(workspace, memory, gained, lost);
}

bool cull_snapshot_list(const cull_snapshot *snapshot, cull_memory *memory, cull_array *ids) {
  ids->count = 0;
  if (!cull_array_reserve(memory, ids, snapshot->blocks.count * CULL_LANES, sizeof(uint32_t)))
    return false;
  for (size_t at = 0; at < snapshot->batches.count; at++) {
    const seen_batch *batch = (const seen_batch *)snapshot->batches.at + at;
    for (unsigned blocks = batch->blocks; blocks; blocks &= blocks - 1) {
      const unsigned i = cull_lowest_bit(blocks);
      const id_block *block = (const id_block *)snapshot->blocks.at + batch->first_block + i;
      CULL_EACH_BIT (lane, batch->kept.lanes[i])
        ((uint32_t *)ids->at)[ids->count++] = block->ids[lane];
    }
  }
  return true;
}

void cull_snapshot_free(cull_snapshot *snapshot, cull_memory *memory) {
  cull_array_free(memory, &snapshot->batches);
  cull_array_free(memory, &snapshot->blocks);
}
