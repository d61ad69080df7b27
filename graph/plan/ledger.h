/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How a device's links ought to be.
 *
 * The graph says how each link is. The ledger says who owns which entities, and how each link would be with
 * no lease: the resting state. From these follows one wanted state for every mutable link: the owner's wish
 * if it touches an owned entity, else the resting state.
 *
 * Nothing here remembers what a lease changed. Releasing, repairing, retrying after EBUSY and undoing after
 * a crash are all one act, moving links towards their wanted state, and so their order cannot matter.
 */
#pragma once

#include "claim.h"

typedef struct {
    Graph *graph;      /* borrowed; its flags are the links as last seen */
    GPtrArray *claims; /* oldest first */
    Claim **owners;    /* by entity position */
    guint8 *resting;   /* by link position */
} Ledger;

/* A ledger by ids rather than positions, so that it can outlive its graph. Only mutable links appear. */
typedef struct {
    GPtrArray *claims;
    GArray *enabled; /* links last seen on */
    GArray *resting; /* links on at rest */
    GArray *journal; /* links that a transaction was about to change, so they may be either way */
} SavedLedger;

/* No leases, and at rest. */
Ledger *ledger_new(Graph *graph);
Ledger *ledger_copy(const Ledger *ledger);
void ledger_free(Ledger *ledger);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Ledger, ledger_free)

/* The entities of @claim must exist and be free. */
void ledger_add(Ledger *ledger, Claim *claim);
void ledger_remove(Ledger *ledger, guint64 serial);

/* The owner of either end of a data link, or NULL. */
Claim *ledger_link_owner(const Ledger *ledger, const Link *link);

/* The wanted state of a mutable link. */
gboolean ledger_wants(const Ledger *ledger, const Link *link);

/* Whether every link is as wanted. */
gboolean ledger_is_settled(const Ledger *ledger);

/* @link joins the resting state. Its rivals that are off now leave it, so none returns beside it. */
void ledger_displace_rivals(Ledger *ledger, const Link *link);

/* Takes a fresh read, by link position. What changed joins the resting state. Returns whether any did. */
gboolean ledger_observe(Ledger *ledger, const guint8 *enabled);

/* Gives up on links that have yet to go back: as they are becomes the resting state. */
void ledger_accept(Ledger *ledger);

SavedLedger *saved_ledger_new(void);
void saved_ledger_free(SavedLedger *saved);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SavedLedger, saved_ledger_free)

SavedLedger *ledger_save(const Ledger *ledger);

/*
 * Applies @saved to a freshly read @graph, whose shape and flags may have changed since. A claim grows with
 * its blocks; it is left out if it has lost a link or an entity, or now overlaps an older claim.
 */
Ledger *ledger_restore(Graph *graph, const SavedLedger *saved);
