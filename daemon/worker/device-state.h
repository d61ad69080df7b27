/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Keeps one device's links and routing tables, its ledger and its state file in step.
 *
 * A piece of work is device_state_read(), tidy(), any transactions, and device_state_finish().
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
    LockHolder outsider; /* who has the lock without a lease */

    SavedLedger *journal; /* how to undo the transaction in hand, or NULL */
    Formats *orphaned;    /* from the journal of a daemon that died, until they are put back */
    guint8 *scratch;      /* by link position */
    guint8 *counted;      /* the links' states in this generation */
    int rewritten;        /* routing tables that have changed since it began */
    GHashTable *repairs;  /* for each lease that needed any, when */
    GArray *events;       /* not yet reported */
    gboolean new_graph;   /* Its shape or wires have changed since the last report. */
    gboolean unreported;
    gboolean unsaved;
    gboolean lagging; /* links or tables are waiting to go back */
    gboolean unwired; /* a node would not open, so there may be more wires */

    /* Each is NULL until it is needed. */
    GArray *origins;          /* of Origin */
    GArray *saved_origins;    /* as their file has them */
    Graph *listed_graph;      /* the one that these were listed on: */
    GHashTable *listed_modes; /* a GArray of Mode for each camera's id */
} DeviceState;

/* Takes @node. */
DeviceState *device_state_new(MediaNode *node);
void device_state_free(DeviceState *state);

/*
 * Reads the graph and its routing tables afresh, and takes in what changed outside. Sets DeviceState.gone if
 * the device has left.
 */
gboolean device_state_read(DeviceState *state, GError **error);

/* The same without the tables. Unless the shape has changed, it opens no V4L2 node. */
gboolean device_state_read_links(DeviceState *state, GError **error);

/* Takes back what an earlier daemon left in @store. The graph must have just been read. */
void device_state_restore(DeviceState *state, Store *store);

/* Puts @claim in the place of the lease with its serial. It must need the same links and wires. */
void device_state_replace_claim(DeviceState *state, Claim *claim);

/* Notes that @claim has ended, and takes it out of the ledger. Its links go back at the next tidy. */
void device_state_end(DeviceState *state, Claim *claim, const char *reason);

/* Starts a new generation if any link or table differs from the present one's. */
void device_state_count_changes(DeviceState *state);

/* Ends any transaction, saves the state, and lets go of the lock unless a lease needs it, and sees who else
 * has it. */
void device_state_finish(DeviceState *state);

/* Fills in the state. */
void device_state_report(DeviceState *state, Report *report);
