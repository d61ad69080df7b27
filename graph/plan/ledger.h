/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How a device's links and routing tables ought to be.
 *
 * The graph says how each is. The ledger says who owns which pads and wires, and how everything would be with
 * no lease: the resting state. From these follows one wanted state for every mutable link: the owner's wish
 * if it touches an owned pad, else the resting state. Each table has one too: the resting table if no lease
 * is in the entity, else the leases' wires beside whatever else stood there when the last of them was
 * granted. A table waits for its last lease before it goes back, since writing it would wipe the formats of
 * those that remain.
 *
 * Nothing here remembers what a lease changed. Releasing, repairing, retrying after EBUSY and undoing after
 * a crash are all one act, moving towards the wanted state, and so their order cannot matter.
 */
#pragma once

#include "claim.h"

/* For an entity with WIRING_TABLE. The arrays are replaced, never edited. */
typedef struct {
    GArray *resting;
    GArray *standing; /* what the leases in it were granted with */
} Tables;

typedef struct {
    Graph *graph;      /* borrowed; its flags and wires are as last seen */
    GPtrArray *claims; /* oldest first */
    /*
     * Claims with no holder, for the other cameras on a link that a lease has a stream of. The kernel freezes
     * them all once one streams, so they are kept ready. They give way to any request.
     */
    GPtrArray *spares;
    guint8 *resting; /* by link position */
    Tables *tables;  /* by entity position */
    guint n_tables;  /* kept here, since a ledger may be freed after its graph */
    /*
     * From the grant of a lent lease until the daemon has the lock back, which may be after that lease's end.
     * Meanwhile nothing is moved towards the wanted state, and what changes stays out of the resting state.
     */
    gboolean lent;
} Ledger;

/* No leases, and at rest. */
Ledger *ledger_new(Graph *graph);
Ledger *ledger_copy(const Ledger *ledger);
void ledger_free(Ledger *ledger);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Ledger, ledger_free)

/* What @claim has must exist and be free. It takes the place of the spares that it overlaps. */
void ledger_add(Ledger *ledger, Claim *claim);

/* Keeps @spare if it shares a pad with a lease. What it has must exist and be free. */
void ledger_add_spare(Ledger *ledger, Claim *spare);

/* A claim that shares a pad with another stays on as a spare. Spares go with the last lease beside them. */
void ledger_remove(Ledger *ledger, guint64 serial);

/* Puts @claim in the place of the one with its serial, and drops the spares that it overlaps. */
void ledger_replace(Ledger *ledger, Claim *claim);

/* The first lease that is one pipeline with @spare, or NULL. */
Claim *ledger_lease_beside(const Ledger *ledger, const Claim *spare);

/* A lease whose pipeline has either end of a data link in it, or NULL. */
Claim *ledger_link_owner(const Ledger *ledger, const Link *link);

/* Whether a lease or a spare uses @pad. */
gboolean ledger_uses_pad(const Ledger *ledger, const Pad *pad);

/* The wanted state of a mutable link. */
gboolean ledger_wants(const Ledger *ledger, const Link *link);

/* The wanted table of an entity with WIRING_TABLE. The caller unrefs it. */
GArray *ledger_wanted_table(const Ledger *ledger, const Entity *entity);

/* Whether two tables of @entity have the same active wires on every pad that @claim uses. */
gboolean tables_agree_for(const Claim *claim, const Entity *entity, const GArray *table, const GArray *other);

/* Sets the table that @entity has at rest, or with @standing the one that stands under its leases. */
void ledger_set_table(Ledger *ledger, const Entity *entity, gboolean standing, GArray *table);

/* Whether every link and table is as wanted. */
gboolean ledger_is_settled(const Ledger *ledger);

/* @link joins the resting state. Its rivals that are off now leave it, so none returns beside it. */
void ledger_displace_rivals(Ledger *ledger, const Link *link);

/* Takes a fresh read, by link position. What changed joins the resting state. Returns whether any did. */
gboolean ledger_observe(Ledger *ledger, const guint8 *enabled);

/* Likewise for a table, which it takes a reference to. */
gboolean ledger_observe_table(Ledger *ledger, Entity *entity, GArray *table);

/* Gives up on what has yet to go back: as it is becomes the resting state. */
void ledger_accept(Ledger *ledger);
