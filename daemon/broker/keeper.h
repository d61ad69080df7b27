/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Keeps one device's links, its ledger and its state file in step. It lives on the device's worker.
 *
 * A piece of work is keeper_read(), keeper_tidy(), at most one keeper_transact(), and keeper_finish().
 */
#pragma once

#include "node.h"
#include "report.h"
#include "topology.h"

typedef struct {
    Node *node;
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
} Keeper;

/* Takes @node. */
Keeper *keeper_new(Node *node);
void keeper_free(Keeper *keeper);

/* Reads the graph afresh, and takes in what changed outside. Sets Keeper.gone if the device has left. */
gboolean keeper_read(Keeper *keeper, GError **error);

/* Takes back what an earlier daemon left in @store. The graph must have just been read. */
void keeper_restore(Keeper *keeper, Store *store);

/* Repairs or ends leases whose links are wrong, and sends free links back to rest as far as the kernel
 * allows. */
void keeper_tidy(Keeper *keeper);

/* Writes the journal and applies @plan. The node must be locked. */
gboolean keeper_transact(Keeper *keeper, Plan *plan, GError **error);

/* Notes that @claim has ended, and takes it out of the ledger. Its links go back at the next tidy. */
void keeper_end(Keeper *keeper, Claim *claim, const char *reason);

/* Saves the state, and lets go of the lock unless a lease needs it. */
void keeper_finish(Keeper *keeper);

/* Fills in the state. */
void keeper_report(Keeper *keeper, Report *report);
