/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The wire property test's own idea of a kernel: the true links and tables, what they let through, and what
 * it checks at STREAMON. It takes only the graph's shape from the code under test.
 */
#pragma once

#include "graph.h"

typedef struct {
    const Graph *graph;
    guint8 *on;    /* by link position */
    GArray *wires; /* the active ones of all entities */
} Kernel;

Kernel *kernel_new(const Graph *graph);
Kernel *kernel_copy(const Kernel *kernel);
void kernel_free(Kernel *kernel);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Kernel, kernel_free)

GArray *kernel_table(const Kernel *kernel, const Entity *entity);

/* Returns 0, or ENXIO for two wires into one stream. */
int kernel_set_table(Kernel *kernel, const Entity *entity, const GArray *table);

gboolean kernel_equal(const Kernel *a, const Kernel *b);

/*
 * Follows the picture of @node back. Returns the camera that it comes from, or NULL if it breaks off or two
 * meet. Each pad and stream on the way is added to @path (ids).
 */
const Entity *kernel_trace(const Kernel *kernel, const Entity *node, GArray *path);

/* Marks the pipeline of @node in @pads, by position. */
void kernel_flood(const Kernel *kernel, const Entity *node, guint8 *pads);

/* Why STREAMON on @node would fail, formats aside, or NULL. */
const char *kernel_validate(const Kernel *kernel, const Entity *node);
