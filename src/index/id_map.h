/* A value of a fixed size for each id. Ids that come in ranges go in pages, and scattered ones in
 * hash tables; both come in small pieces, so that growing never stalls a frame. */
#ifndef CULL_ID_MAP_H
#define CULL_ID_MAP_H

#include "memory.h"

/* Ids from 1 to just below this are integer items; the rest are handles to other Lua values. */
#define CULL_FIRST_HANDLE 0x80000000U
#define CULL_PAGE_SIZE 128
#define CULL_SHARDS 64

typedef struct {
  uint64_t present[CULL_PAGE_SIZE / 64];
  unsigned char values[]; /* zero where there is none */
} cull_page;

/* Empty when all but `value_size` is zero. */
typedef struct {
  cull_array pages[2];       /* of cull_page *; for integers and for handles */
  struct cull_shard *shards; /* NULL while no id is scattered */
  uint32_t count, scattered_count;
  uint32_t value_size; /* a multiple of 4, which is also all the alignment that a value gets */
} cull_id_map;

CULL_PRIVATE void *cull_id_map_find_scattered(const cull_id_map *map, uint32_t id);

CULL_INLINE size_t cull_page_number(uint32_t id) {
  return (id & ~CULL_FIRST_HANDLE) / CULL_PAGE_SIZE;
}

CULL_INLINE cull_page *cull_id_map_page(const cull_id_map *map, uint32_t id) {
  const cull_array *pages = &map->pages[id / CULL_FIRST_HANDLE];
  size_t number = cull_page_number(id);
  return number < pages->count ? ((cull_page **)pages->at)[number] : NULL;
}

CULL_INLINE bool cull_page_has(const cull_page *page, uint32_t id) {
  return page && page->present[id % CULL_PAGE_SIZE / 64] >> id % 64 & 1;
}

/* NULL if the id is not there. The value stays put until the next insert or erase. */
CULL_INLINE void *cull_id_map_find(const cull_id_map *map, uint32_t id) {
  cull_page *page = cull_id_map_page(map, id);
  if (cull_page_has(page, id))
    return page->values + (size_t)(id % CULL_PAGE_SIZE) * map->value_size;
  return map->scattered_count ? cull_id_map_find_scattered(map, id) : NULL;
}

/* The same for an id that is known to be there. */
CULL_INLINE void *cull_id_map_at(const cull_id_map *map, uint32_t id) {
  CULL_ASSERT(cull_id_map_find(map, id));
  cull_page *page = cull_id_map_page(map, id);
  if (map->scattered_count && !cull_page_has(page, id)) {
    void *value = cull_id_map_find_scattered(map, id);
    CULL_ASSUME(value);
    return value;
  }
  CULL_ASSUME(page);
  return page->values + (size_t)(id % CULL_PAGE_SIZE) * map->value_size;
}

/* The id must be absent. `range_length` is how many ids, this one included, are about to arrive in
 * a row. Returns the value to fill in, or NULL when memory runs out. */
CULL_PRIVATE void *cull_id_map_insert(cull_id_map *map, cull_memory *memory, uint32_t id,
                                      uint32_t range_length);
/* Inserts those of `count` ids from `first` that are absent, with values of zero. False if memory
 * ran out part of the way. */
CULL_PRIVATE bool cull_id_map_insert_range(cull_id_map *map, cull_memory *memory, uint32_t first,
                                           uint32_t count);
/* The id must be there. */
CULL_PRIVATE void cull_id_map_erase(cull_id_map *map, cull_memory *memory, uint32_t id);
/* How many ids in a row are there, from `first`, up to `count`. */
CULL_PRIVATE uint32_t cull_id_map_range_length(const cull_id_map *map, uint32_t first,
                                               uint32_t count);
CULL_PRIVATE void cull_id_map_each(const cull_id_map *map,
                                   void (*visit)(void *value, void *context), void *context);
CULL_PRIVATE void cull_id_map_free(cull_id_map *map, cull_memory *memory);

#endif
