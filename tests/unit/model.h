/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The property test's own idea of a device: the true link states, the leases granted and the resting state.
 * It takes only the graph's shape from the code under test.
 */
#pragma once

#include "graph.h"

typedef struct {
    guint64 serial;
    guint8 *links;    /* by link position */
    guint8 *entities; /* by entity position */
} ModelLease;

typedef struct {
    const Graph *graph;
    guint8 *on;   /* the kernel's flags, by link position */
    guint8 *rest; /* by link position */
    GArray *leases;
} Model;

Model *model_new(const Graph *graph);
void model_free(Model *model);

/* Whether two different links feed one pad or one multiplexer. */
gboolean model_feed_together(const Link *a, const Link *b);

/* Notes a lease of the links with these @ids, and fails the test if it shares an entity with another. */
void model_grant(Model *model, guint64 serial, const GArray *ids);
void model_end(Model *model, guint64 serial);

/* Whether a lease owns either end of @link. */
gboolean model_touches_lease(const Model *model, const Link *link);

/* Someone has asked, for good, for the links marked in @asked to be as they are now. */
void model_rest(Model *model, const guint8 *asked);

/* Each lease's links are on, and its other links off. */
void model_check_leases(const Model *model);

/* Every link that touches no lease is at rest. */
void model_check_rest(const Model *model);
