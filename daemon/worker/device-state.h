/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Keeps one device's links, its ledger and its state file in step. It lives on the device's worker.
 *
 * A piece of work is device_state_read(), device_state_tidy(), at most one device_state_transact(), and
 * device_state_finish().
 */
#pragma once

#include "media-node.h"
#include "report.h"
#include "topology.h"

typedef struct {
    MediaNode *node;
    Topology *topology;
    Graph *graph;   /* NULL until the first read */
    Ledger *ledger; /* likewise */
    Store *store;   /* borrowed; NULL until started */
    char *id;
    guint64 generation;
    gboolean gone;

    guint8 *scratch;     /* by link position */
    guint8 *counted;     /* the links' states in this generation */
    GHashTable *repairs; /* for each lease that needed any, when */
    GArray *events;      /* not yet reported */
    gboolean new_shape;  /* not yet reported */
    gboolean unreported;
    gboolean unsaved;
    gboolean lagging; /* links are waiting to go back */
} DeviceState;

/* Takes @node. */
DeviceState *device_state_new(MediaNode *node);
void device_state_free(DeviceState *state);

/* Reads the graph afresh, and takes in what changed outside. Sets DeviceState.gone if the device has left. */
gboolean device_state_read(DeviceState *state, GError **error);

/* Takes back what an earlier daemon left in @store. The graph must have just been read. */
void device_state_restore(DeviceState *state, Store *store);

/* Repairs or ends leases whose links are wrong, and sends free links back to rest as far as the kernel
 * allows. */
void device_state_tidy(DeviceState *state);

/* Writes the journal and applies @plan. The node must be locked. */
gboolean device_state_transact(DeviceState *state, Plan *plan, GError **error);

/* Notes that @claim has ended, and takes it out of the ledger. Its links go back at the next tidy. */
void device_state_end(DeviceState *state, Claim *claim, const char *reason);

/* Saves the state, and lets go of the lock unless a lease needs it. */
void device_state_finish(DeviceState *state);

/* Fills in the state. */
void device_state_report(DeviceState *state, Report *report);
