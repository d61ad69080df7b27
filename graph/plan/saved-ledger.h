/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A ledger by ids rather than positions, so that it can outlive its graph, and the daemon. */
#pragma once

#include "ledger.h"

typedef struct {
    guint32 entity;
    GArray *seen; /* each of Wire */
    GArray *resting;
    GArray *standing;
    gboolean in_doubt; /* a transaction was about to rewrite it */
} SavedTable;

/* Of the links, only mutable ones appear. */
typedef struct {
    GPtrArray *claims; /* One with no pads is from before leases had wires, and has its entities whole. */
    GPtrArray *spares;
    GArray *enabled;  /* links last seen on */
    GArray *resting;  /* links on at rest */
    GArray *journal;  /* links that a transaction was about to change, so they may be either way */
    GArray *tables;   /* of SavedTable */
    Formats *formats; /* NULL, or those that a transaction was about to change or wipe */
    gboolean lent;
} SavedLedger;

SavedLedger *saved_ledger_new(void);
void saved_ledger_free(SavedLedger *saved);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SavedLedger, saved_ledger_free)

/* The row for this entity, or NULL. */
SavedTable *saved_ledger_table(const SavedLedger *saved, guint32 entity);

SavedLedger *ledger_save(const Ledger *ledger);

/*
 * Applies @saved to a freshly read @graph, whose shape, flags and tables may have changed since. A claim
 * grows with its blocks; it is left out if it has lost a link, a pad or an entity, or now overlaps an older
 * claim.
 */
Ledger *ledger_restore(Graph *graph, const SavedLedger *saved);
