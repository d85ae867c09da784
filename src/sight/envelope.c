/* An envelope of segments by divide and conquer (Atallah, "Some Dynamic Computational Geometry
 * Problems", 1985). Unlike a sweep it keeps no order of walls that rounding could upset, and walls
 * may cross and repeat. */
#include "envelope.h"

#include "sight.h"

/* An arc within the quarter, whose nearness is `base` + `slope` * turn. */
typedef struct {
  double start, end, base, slope;
  uint32_t arc;
} piece;

typedef struct {
  const piece *pieces;
  cull_memory *memory;
  cull_array *spans; /* a stack of envelopes, whose `arc` is a piece for now */
} merger;

CULL_INLINE cull_span *append(const cull_span *first, cull_span *next, double end, uint32_t arc) {
  next -= next > first && next[-1].arc == arc;
  *next = (cull_span){end, arc};
  return next + 1;
}

static size_t merge(const piece *pieces, const cull_span *a, const cull_span *b, cull_span *out) {
  cull_span *next = out;
  for (double start = 0; start < 1;) {
    const double end = cull_min(a->end, b->end);
    uint32_t nearer = a->arc < b->arc ? a->arc : b->arc;
    if (a->arc != CULL_NO_ARC && b->arc != CULL_NO_ARC) {
      const double base = pieces[a->arc].base - pieces[b->arc].base,
                   slope = pieces[a->arc].slope - pieces[b->arc].slope;
      const double before = base + slope * start, after = base + slope * end;
      nearer = before + after >= 0 ? a->arc : b->arc;
      const double crossing =
          before * after < 0 ? start + (end - start) * (before / (before - after)) : start;
      if (crossing > start && crossing < end) {
        next = append(out, next, crossing, before > 0 ? a->arc : b->arc);
        nearer = before > 0 ? b->arc : a->arc;
      }
    }
    next = append(out, next, end, nearer);
    a += a->end == end;
    b += b->end == end;
    start = end;
  }
  return (size_t)(next - out);
}

/* The pieces from `first` that lie one after another need no merging. Returns how many there are.
 */
static uint32_t push_run(const merger *self, uint32_t first, uint32_t count) {
  cull_span *const bottom = (cull_span *)self->spans->at + self->spans->count, *next = bottom;
  double end = 0;
  uint32_t taken = 0;
  for (const piece *own = self->pieces + first; taken < count && own->start >= end;
       own++, taken++) {
    if (own->start > end) *next++ = (cull_span){own->start, CULL_NO_ARC};
    *next++ = (cull_span){end = own->end, first + taken};
  }
  if (end < 1) *next++ = (cull_span){1, CULL_NO_ARC};
  self->spans->count += (size_t)(next - bottom);
  return taken;
}

/* Pushes the envelope of these pieces. */
static bool push(const merger *self, uint32_t first, uint32_t count) {
  cull_array *spans = self->spans;
  const size_t bottom = spans->count;
  if (count <= 2) {
    if (!cull_array_reserve(self->memory, spans, 5, sizeof(cull_span))) return false;
    if (push_run(self, first, count) == count) return true;
    spans->count = bottom;
  }
  if (!push(self, first, count / 2)) return false;
  const size_t middle = spans->count;
  if (!push(self, first + count / 2, count - count / 2) ||
      !cull_array_reserve(self->memory, spans, 2 * (spans->count - bottom), sizeof(cull_span)))
    return false;
  cull_span *all = spans->at;
  const size_t length = merge(self->pieces, all + bottom, all + middle, all + spans->count);
  memmove(all + bottom, all + spans->count, length * sizeof *all);
  spans->count = bottom + length;
  return true;
}

bool cull_envelope_find(cull_workspace *workspace, unsigned quarter) {
  const cull_arc *arcs = workspace->arcs.at;
  piece *pieces = cull_workspace_take(workspace, &workspace->sort_keys, workspace->arcs.count + 1,
                                      sizeof *pieces);
  if (!pieces) return false;
  uint32_t count = 0;
  for (uint32_t i = 0; i < workspace->arcs.count; i++) {
    /* An arc is under half a circle, so it meets the quarter once at most. */
    const double from = quarter + (arcs[i].start >= quarter + 1 ? 4.0
                                   : arcs[i].end <= quarter     ? -4.0
                                                                : 0.0);
    const cull_point nearness = cull_point_turned(arcs[i].nearness, 4 - quarter);
    pieces[count] = (piece){cull_max(arcs[i].start - from, 0), cull_min(arcs[i].end - from, 1),
                            nearness.x, nearness.y - nearness.x, i};
    count += pieces[count].start < pieces[count].end;
  }
  workspace->envelope.count = 0;
  if (!push(&(merger){pieces, &workspace->memory, &workspace->envelope}, 0, count)) return false;
  cull_span *spans = workspace->envelope.at;
  for (size_t i = 0; i < workspace->envelope.count; i++)
    if (spans[i].arc != CULL_NO_ARC) spans[i].arc = pieces[spans[i].arc].arc;
  return true;
}
