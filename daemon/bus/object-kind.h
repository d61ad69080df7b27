/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The four kinds of object below a device, handled alike. */
#pragma once

#include "graph.h"

typedef enum {
    OBJECT_ENTITY,
    OBJECT_PAD,
    OBJECT_LINK,
    OBJECT_INTERFACE,
    N_OBJECT_KINDS,
} ObjectKind;

const char *object_folder(ObjectKind kind);

/* The D-Bus interface. */
const char *object_interface(ObjectKind kind);

/* A NULL @graph has no objects. */
guint object_count(const Graph *graph, ObjectKind kind);
guint32 object_id_at(const Graph *graph, ObjectKind kind, guint position);
void *object_lookup(const Graph *graph, ObjectKind kind, guint32 id);
