/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The four kinds of object below a device, handled alike. */
#pragma once

#include "graph.h"

typedef enum {
    PART_ENTITY,
    PART_PAD,
    PART_LINK,
    PART_INTERFACE,
    PART_COUNT,
} Part;

const char *part_folder(Part part);

/* The D-Bus interface. */
const char *part_interface(Part part);

/* A NULL @graph has no parts. */
guint part_count(const Graph *graph, Part part);
guint32 part_id_at(const Graph *graph, Part part, guint position);
void *part_lookup(const Graph *graph, Part part, guint32 id);
