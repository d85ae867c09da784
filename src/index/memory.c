#include "memory.h"

#include <stdlib.h>
#include <string.h>

#define MALLOC_OVERHEAD 16
#define CACHE_LINE 64

static void account(cull_memory *memory, size_t gained, size_t lost) {
  CULL_ASSERT(lost <= memory->bytes);
  memory->bytes = memory->bytes + gained - lost;
  memory->ledger->bytes = memory->ledger->bytes + gained - lost;
  if (memory->bytes <= memory->peak) return;
  memory->ledger->peaks += memory->bytes - memory->peak;
  memory->peak = memory->bytes;
}

void cull_memory_close(cull_memory *memory) {
  CULL_ASSERT(memory->ledger->peaks >= memory->peak);
  memory->ledger->peaks -= memory->peak;
  memory->peak = 0;
}

void *cull_memory_allocate(cull_memory *memory, size_t count, size_t size) {
  if (count == 0 || count > SIZE_MAX / 2 / size) return NULL;
  void *block = malloc(count * size);
  if (block) account(memory, count * size + MALLOC_OVERHEAD, 0);
  return block;
}

void *cull_memory_allocate_zeroed(cull_memory *memory, size_t count, size_t size) {
  void *block = cull_memory_allocate(memory, count, size);
  if (block) memset(block, 0, count * size);
  return block;
}

void cull_memory_free(cull_memory *memory, void *block, size_t count, size_t size) {
  if (!block) return;
  account(memory, 0, count * size + MALLOC_OVERHEAD);
  free(block);
}

/* By hand, because aligned_alloc is missing on Windows. The byte before the block holds the gap. */
void *cull_memory_allocate_aligned(cull_memory *memory, size_t size) {
  unsigned char *start = cull_memory_allocate(memory, size + CACHE_LINE, 1);
  if (!start) return NULL;
  size_t gap = CACHE_LINE - (uintptr_t)start % CACHE_LINE;
  start[gap - 1] = (unsigned char)gap;
  return start + gap;
}

void cull_memory_free_aligned(cull_memory *memory, void *block, size_t size) {
  unsigned char *bytes = block;
  if (bytes) cull_memory_free(memory, bytes - bytes[-1], size + CACHE_LINE, 1);
}

bool cull_array_grow(cull_memory *memory, cull_array *array, size_t capacity, size_t element_size) {
  size_t roomy = array->capacity + array->capacity / 2;
  return cull_array_resize(memory, array, capacity < roomy ? roomy : capacity, element_size);
}

bool cull_array_resize(cull_memory *memory, cull_array *array, size_t capacity,
                       size_t element_size) {
  CULL_ASSERT(capacity > 0 && capacity >= array->count);
  if (capacity > SIZE_MAX / 2 / element_size) return false;
  size_t bytes = capacity * element_size;
  void *block = realloc(array->at, bytes);
  if (!block) return false;
  account(memory, bytes + (array->at ? 0 : MALLOC_OVERHEAD), array->bytes);
  *array = (cull_array){block, array->count, capacity, bytes};
  return true;
}

void cull_array_free(cull_memory *memory, cull_array *array) {
  cull_memory_free(memory, array->at, array->bytes, 1);
  *array = (cull_array){0};
}
