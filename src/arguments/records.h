/* Reads the data of a bulk call, and says what is wrong with it. */
#ifndef CULL_ARGUMENTS_RECORDS_H
#define CULL_ARGUMENTS_RECORDS_H

#include "../binding/object.h"
#include "../index/bulk.h"

/* It points into itself, so it must not be copied. */
typedef struct {
  cull_records records;
  lua_State *L;
  int data_at;
  uint32_t layers;
} cull_bulk_call;

/* Reads `data [, first or options]`. Packed data is then good until Lua next allocates. */
CULL_PRIVATE void cull_bulk_read(lua_State *L, int at, cull_record_kind kind, cull_bulk_call *call);
/* Says which record is at fault, and how. */
CULL_PRIVATE CULL_NORETURN void cull_bulk_raise(const cull_bulk_call *call, cull_status status,
                                                uint32_t culprit);

#endif
