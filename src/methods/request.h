/* A query on its way from Lua's arguments to the core. */
#ifndef CULL_REQUEST_H
#define CULL_REQUEST_H

#include "../binding/out.h"
#include "../types/sight.h"
#include "callback.h"
#include "container.h"

/* The `_at` fields are stack positions. It points into itself, so it must not be copied. */
typedef struct {
  lua_State *L;
  int index_at, volumes_at, stats_at;
  cull_container *container;
  cull_keyed *occluders;    /* may be NULL */
  cull_sight_object *sight; /* likewise; it stands for the volume */
  cull_query query;
  const cull_volume *only_volume;
  cull_volume storage;
  cull_callback callback;
  cull_strategy_filters by_strategy;
  cull_sight_filters by_sight;
  cull_stats stats;
} cull_request;

/* These two catch options in the wrong place, and show `usage` then. The first is cull_read_out,
 * for the argument before the options. The second makes the options the last argument. */
CULL_PRIVATE cull_out cull_read_last_out(lua_State *L, int at, const char *name, const char *usage);
CULL_PRIVATE void cull_end_with_options(lua_State *L, int at, const char *usage);
/* For one volume, which must outlast the request, and no options. */
CULL_PRIVATE void cull_request_begin(lua_State *L, cull_request *request, int index_at,
                                     const cull_volume *volume);
/* Reads the volume or list of volumes, and the options unless their position is 0. Both must be on
 * the stack. */
CULL_PRIVATE void cull_request_read(lua_State *L, cull_request *request, int index_at,
                                    int volume_at, int options_at);
/* Leaves the results in the workspace, or raises. */
CULL_PRIVATE void cull_request_run(cull_request *request);
/* Runs it into one out for each band, writes the stats, and returns the count. `between`, which may
 * be NULL, is called after the run and before the outs are written. */
typedef void cull_request_step(cull_request *request, const cull_out *outs);
CULL_PRIVATE size_t cull_request_fill(cull_request *request, cull_out *outs,
                                      cull_request_step *between);
/* Call after the results have been taken. */
CULL_PRIVATE void cull_request_write_stats(const cull_request *request);

#endif
