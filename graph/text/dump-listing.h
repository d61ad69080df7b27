/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a dump says of one device, before anything is checked. dump.c fills it in from the text.
 *
 * A dump names the far end of a link, and names repeat; but it lists each link under both of its pads.
 * Pairing the two mentions finds the right entity, and a mention without a partner shows that the paste is
 * cut.
 */
#pragma once

#include "graph.h"

typedef struct {
    guint line;
    gboolean outbound;
    guint32 pad;
    char *peer;
    guint32 peer_pad;
    guint32 flags;
} Mention;

typedef struct {
    guint line;
    guint32 id;
    char *name;
    guint32 n_pads; /* as its first line promises */
    guint32 n_links;
    guint32 n_routes;
    gboolean counts_routes; /* older media-ctl does not */
    gboolean has_type;
    guint32 function;
    guint32 flags;
    char *node;
    GArray *pad_flags; /* guint32 */
    GArray *mentions;
    GArray *wires;
    Formats *formats;
} ListedEntity;

typedef struct {
    guint line;
    DeviceInfo info;
    guint32 n_found;       /* from media-ctl -v, or 0 */
    gboolean has_topology; /* the heading above the entities */
    guint elided_line;     /* of the last "...", or 0 */
    GPtrArray *entities;
} Listing;

Listing *listing_new(guint line);
void listing_free(Listing *listing);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Listing, listing_free)

ListedEntity *listing_add_entity(Listing *listing);

/* Checks that nothing is missing, and makes up the ids and interfaces that a dump does not show. */
Graph *listing_to_graph(const Listing *listing, GError **error);

/* Sets a MALFORMED error about @line and returns FALSE. */
gboolean listing_fail(GError **error, guint line, const char *format, ...) G_GNUC_PRINTF(3, 4);
