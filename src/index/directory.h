/* Finds an item's leaf and slot from its id: a cull_id_map of locations. */
#ifndef CULL_DIRECTORY_H
#define CULL_DIRECTORY_H

#include "id_map.h"

/* Packed, since there is one for each item. */
#pragma pack(push, 4)
typedef struct {
  struct cull_leaf *leaf;
  uint32_t slot;
} cull_location;
#pragma pack(pop)

/* cull_id_map_find, for one cache line less: a location in use always has a leaf. */
CULL_INLINE cull_location *cull_directory_find(const cull_id_map *directory, uint32_t id) {
  cull_page *page = cull_id_map_page(directory, id);
  cull_location *location =
      page ? (cull_location *)(void *)page->values + id % CULL_PAGE_SIZE : NULL;
  if (location && location->leaf) return location;
  return directory->scattered_count ? cull_id_map_find_scattered(directory, id) : NULL;
}

#endif
