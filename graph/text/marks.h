/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What is shown of a graph besides the graph itself. */
#pragma once

#include "graph.h"

/* What one lease owns. */
typedef struct {
    char *holder;     /* a line for people */
    GArray *entities; /* ids */
    GArray *pads;     /* ids of those that it has to itself */
    GArray *wires;
} Share;

typedef struct {
    const Share *shares;
    guint n_shares;
    const guint64
        *disagreements; /* by link position, a bit for each stream whose ends disagree; may be NULL */
} Marks;

/* Whether @share has only some of the pads of @entity, which it owns. */
gboolean share_is_partial(const Share *share, const Entity *entity);

/* Each returns NULL if no lease has it, or has it alone. */
const Share *marks_find_pad(const Marks *marks, const Pad *pad);
const Share *marks_find_wire(const Marks *marks, const Wire *wire);

static inline guint64 marks_disagreement(const Marks *marks, const Graph *graph, const Link *link)
{
    return marks->disagreements ? marks->disagreements[link_position(graph, link)] : 0;
}
