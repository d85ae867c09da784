#include "id_map.h"

#include <string.h>

/* Open addressing with linear probing (Knuth, The Art of Computer Programming, section 6.4). An
 * entry is an id, 0 if it is free, and then the value. */
typedef struct cull_shard {
  uint32_t *entries;
  uint32_t count, capacity;
} shard;

static size_t entry_size(const cull_id_map *map) {
  return sizeof(uint32_t) + map->value_size;
}

static size_t page_size(const cull_id_map *map) {
  return sizeof(cull_page) + (size_t)CULL_PAGE_SIZE * map->value_size;
}

static uint32_t *entry_at(const cull_id_map *map, const shard *table, uint32_t at) {
  return table->entries + at * (entry_size(map) / sizeof(uint32_t));
}

static uint32_t hash_of(uint32_t id) {
  uint64_t mixed = id * 0x9E3779B97F4A7C15U;
  return (uint32_t)((mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93U >> 32);
}

static shard *shard_of(const cull_id_map *map, uint32_t id) {
  return &map->shards[hash_of(id) % CULL_SHARDS];
}

static uint32_t home_of(const shard *table, uint32_t id) {
  return hash_of(id) / CULL_SHARDS & (table->capacity - 1);
}

/* The position of the entry with this id, or of the free one where it belongs. */
static uint32_t probe(const cull_id_map *map, const shard *table, uint32_t id) {
  uint32_t at = home_of(table, id);
  while (*entry_at(map, table, at) && *entry_at(map, table, at) != id)
    at = (at + 1) & (table->capacity - 1);
  return at;
}

static bool resize(const cull_id_map *map, shard *table, cull_memory *memory, uint32_t capacity) {
  shard resized = {cull_memory_allocate_zeroed(memory, capacity, entry_size(map)), table->count,
                   capacity};
  if (!resized.entries) return false;
  for (uint32_t i = 0; i < table->capacity; i++) {
    const uint32_t *entry = entry_at(map, table, i);
    if (*entry)
      memcpy(entry_at(map, &resized, probe(map, &resized, *entry)), entry, entry_size(map));
  }
  cull_memory_free(memory, table->entries, table->capacity, entry_size(map));
  *table = resized;
  return true;
}

static void free_shards(cull_id_map *map, cull_memory *memory) {
  for (int i = 0; map->shards && i < CULL_SHARDS; i++)
    cull_memory_free(memory, map->shards[i].entries, map->shards[i].capacity, entry_size(map));
  cull_memory_free(memory, map->shards, CULL_SHARDS, sizeof(shard));
  map->shards = NULL;
}

void *cull_id_map_find_scattered(const cull_id_map *map, uint32_t id) {
  const shard *table = shard_of(map, id);
  uint32_t *entry = table->count ? entry_at(map, table, probe(map, table, id)) : NULL;
  return entry && *entry ? entry + 1 : NULL;
}

static void *insert_scattered(cull_id_map *map, cull_memory *memory, uint32_t id) {
  if (!map->shards) map->shards = cull_memory_allocate_zeroed(memory, CULL_SHARDS, sizeof(shard));
  if (!map->shards) return NULL;
  shard *table = shard_of(map, id);
  if (table->count >= table->capacity - table->capacity / 4 &&
      !resize(map, table, memory, table->capacity ? 2 * table->capacity : 4))
    return NULL;
  uint32_t *entry = entry_at(map, table, probe(map, table, id));
  *entry = id;
  table->count++;
  map->scattered_count++;
  return entry + 1;
}

static void erase_scattered(cull_id_map *map, cull_memory *memory, uint32_t id) {
  shard *table = shard_of(map, id);
  uint32_t mask = table->capacity - 1, hole = probe(map, table, id);
  /* Pull later entries back, so that no search stops early at the hole. */
  for (uint32_t at = (hole + 1) & mask; *entry_at(map, table, at); at = (at + 1) & mask) {
    const uint32_t *entry = entry_at(map, table, at);
    if (((at - home_of(table, *entry)) & mask) < ((at - hole) & mask)) continue;
    memcpy(entry_at(map, table, hole), entry, entry_size(map));
    hole = at;
  }
  *entry_at(map, table, hole) = 0;
  if (--table->count < table->capacity / 8) resize(map, table, memory, table->capacity / 2);
  if (--map->scattered_count == 0) free_shards(map, memory);
}

static cull_page *add_page(cull_id_map *map, cull_memory *memory, uint32_t id) {
  cull_array *pages = &map->pages[id / CULL_FIRST_HANDLE];
  size_t number = cull_page_number(id);
  if (number >= pages->count &&
      !cull_array_reserve(memory, pages, number + 1 - pages->count, sizeof(void *)))
    return NULL;
  cull_page **table = pages->at;
  while (pages->count <= number) table[pages->count++] = NULL;
  table[number] = cull_memory_allocate_zeroed(memory, 1, page_size(map));
  return table[number];
}

void *cull_id_map_insert(cull_id_map *map, cull_memory *memory, uint32_t id,
                         uint32_t range_length) {
  CULL_ASSERT(id != 0 && !cull_id_map_find(map, id));
  cull_page *page = cull_id_map_page(map, id);
  /* A page is worth it where a good share of the ids below it can be in use. */
  size_t expected = (size_t)map->count + range_length;
  size_t dense_pages =
      range_length >= CULL_PAGE_SIZE ? expected : 1 + 3 * expected / CULL_PAGE_SIZE;
  if (!page && cull_page_number(id) >= dense_pages) {
    void *value = insert_scattered(map, memory, id);
    map->count += value != NULL;
    return value;
  }
  if (!page) page = add_page(map, memory, id);
  if (!page) return NULL;
  page->present[id % CULL_PAGE_SIZE / 64] |= (uint64_t)1 << id % 64;
  map->count++;
  return cull_id_map_at(map, id);
}

bool cull_id_map_insert_range(cull_id_map *map, cull_memory *memory, uint32_t first,
                              uint32_t count) {
  for (uint32_t done = 0;; done++) {
    done += cull_id_map_range_length(map, first + done, count - done);
    if (done == count) return true;
    void *value = cull_id_map_insert(map, memory, first + done, count - done);
    if (!value) return false;
    memset(value, 0, map->value_size);
  }
}

void cull_id_map_erase(cull_id_map *map, cull_memory *memory, uint32_t id) {
  CULL_ASSERT(cull_id_map_find(map, id));
  cull_page *page = cull_id_map_page(map, id);
  map->count--;
  if (!cull_page_has(page, id)) {
    erase_scattered(map, memory, id);
    return;
  }
  memset(cull_id_map_at(map, id), 0, map->value_size);
  page->present[id % CULL_PAGE_SIZE / 64] ^= (uint64_t)1 << id % 64;
  if (page->present[0] | page->present[1]) return;
  ((cull_page **)map->pages[id / CULL_FIRST_HANDLE].at)[cull_page_number(id)] = NULL;
  cull_memory_free(memory, page, 1, page_size(map));
}

uint32_t cull_id_map_range_length(const cull_id_map *map, uint32_t first, uint32_t count) {
  uint32_t length = 0;
  while (length < count) {
    uint32_t id = first + length;
    const cull_page *page = cull_id_map_page(map, id);
    if (page && (page->present[0] & page->present[1]) == UINT64_MAX)
      length += CULL_PAGE_SIZE - id % CULL_PAGE_SIZE;
    else if (cull_id_map_find(map, id))
      length++;
    else
      return length;
  }
  return count;
}

void cull_id_map_each(const cull_id_map *map, void (*visit)(void *value, void *context),
                      void *context) {
  for (int kind = 0; kind < 2; kind++) {
    for (size_t i = 0; i < map->pages[kind].count; i++) {
      cull_page *page = ((cull_page **)map->pages[kind].at)[i];
      for (uint32_t id = 0; page && id < CULL_PAGE_SIZE; id++)
        if (cull_page_has(page, id)) visit(page->values + (size_t)id * map->value_size, context);
    }
  }
  for (int i = 0; map->shards && i < CULL_SHARDS; i++) {
    for (uint32_t at = 0; at < map->shards[i].capacity; at++) {
      uint32_t *entry = entry_at(map, &map->shards[i], at);
      if (*entry) visit(entry + 1, context);
    }
  }
}

void cull_id_map_free(cull_id_map *map, cull_memory *memory) {
  for (int kind = 0; kind < 2; kind++) {
    cull_array *pages = &map->pages[kind];
    for (size_t i = 0; i < pages->count; i++)
      cull_memory_free(memory, ((cull_page **)pages->at)[i], 1, page_size(map));
    cull_array_free(memory, pages);
  }
  free_shards(map, memory);
  map->count = map->scattered_count = 0;
}
