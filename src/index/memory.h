/* A counting allocator, and the growing array that is built on it. */
#ifndef CULL_MEMORY_H
#define CULL_MEMORY_H

#include "../geometry/base.h"

/* Sums over several owners' accounts. */
typedef struct {
  size_t bytes, peaks;
} cull_ledger;

/* One owner's account. */
typedef struct {
  size_t bytes;        /* held now, with an allowance for malloc's own bookkeeping */
  size_t peak;         /* the most that it has held */
  cull_ledger *ledger; /* kept in step */
} cull_memory;

/* For an owner that has freed everything and is gone for good: takes its peak off the ledger. */
CULL_PRIVATE void cull_memory_close(cull_memory *memory);

/* NULL when memory runs out. A block is freed with the size it was allocated with. */
CULL_PRIVATE void *cull_memory_allocate(cull_memory *memory, size_t count, size_t size);
CULL_PRIVATE void *cull_memory_allocate_zeroed(cull_memory *memory, size_t count, size_t size);
CULL_PRIVATE void cull_memory_free(cull_memory *memory, void *block, size_t count, size_t size);
/* The same, starting on a cache line. */
CULL_PRIVATE void *cull_memory_allocate_aligned(cull_memory *memory, size_t size);
CULL_PRIVATE void cull_memory_free_aligned(cull_memory *memory, void *block, size_t size);

/* All zeros is an empty array. */
typedef struct {
  void *at;
  size_t count, capacity;
  size_t bytes;
} cull_array;

/* To exactly this capacity, which is above 0; and to at least this, with room to spare. */
CULL_PRIVATE bool cull_array_resize(cull_memory *memory, cull_array *array, size_t capacity,
                                    size_t element_size);
CULL_PRIVATE bool cull_array_grow(cull_memory *memory, cull_array *array, size_t capacity,
                                  size_t element_size);
CULL_PRIVATE void cull_array_free(cull_memory *memory, cull_array *array);

/* Makes room for `extra` more elements. False, with nothing changed, when memory runs out. */
CULL_INLINE bool cull_array_reserve(cull_memory *memory, cull_array *array, size_t extra,
                                    size_t element_size) {
  return array->capacity - array->count >= extra ||
         cull_array_grow(memory, array, array->count + extra, element_size);
}

#endif
