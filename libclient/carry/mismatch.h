/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Of the links that a search for formats got stuck on, the one worth telling the user about. */
#pragma once

#include "node.h"

typedef struct {
    char *message; /* NULL until there is one */
    guint rank;
    guint32 width; /* If the two ends differ only in size, the sink's; else 0. */
    guint32 height;
} Mismatch;

void mismatch_clear(Mismatch *mismatch);

/* Each keeps its case if the search got further with it than with any before, and returns FALSE. */
gboolean mismatch_at_pad(Mismatch *mismatch, const Pipeline *pipeline, const Link *link,
                         const BusFormat *source, const BusFormat *sink);

/* @link is NULL if nothing in the graph feeds @node. */
gboolean mismatch_at_video(Mismatch *mismatch, const Pipeline *pipeline, const Entity *node, const Link *link,
                           const BusFormat *source, const Picture *sink);

gboolean mismatch_at_source(Mismatch *mismatch, const Pad *pad, guint32 wanted, const GArray *offered);
