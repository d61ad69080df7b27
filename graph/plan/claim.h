/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a lease holds and who holds it. Once shared, a claim never changes, so threads may pass it around. */
#pragma once

#include "graph.h"

typedef struct {
    char *owner; /* unique bus name */
    guint32 uid;
    guint32 pid;
    char *application;
    char *reason;
} Holder;

/* The ids of the entities that a route starts and ends at. */
typedef struct {
    guint32 source;
    guint32 sink;
} RouteEnds;

typedef struct {
    int refs;
    guint64 serial; /* the lease's number; 0 while it is only wanted */
    guint64 since;  /* microseconds since the epoch */
    Holder holder;
    gboolean lent;    /* It has the whole device, and leaves the lock, links and tables to its holder. */
    GArray *links;    /* ids of the data links that it keeps on */
    GArray *entities; /* ids of the entities that it has, whole or in part */
    GArray *pads;     /* ids of the pads that it has alone */
    GArray *wires;  /* of Wire. On a pad that it does not have alone, it has the streams that these end in. */
    GArray *routes; /* of RouteEnds, in the request's order; empty for a lease of links */
    GArray *deliveries; /* of Delivery, first route first; empty until it is configured */
} Claim;

void holder_copy(Holder *to, const Holder *from);
void holder_clear(Holder *holder);

/* A claim to nothing yet. */
Claim *claim_new(const Holder *holder);

/* A lent claim to all of @graph. */
Claim *claim_new_lent(const Holder *holder, const Graph *graph);

/* A copy that may be changed until it is shared. */
Claim *claim_copy(const Claim *claim);

Claim *claim_ref(Claim *claim);
void claim_unref(Claim *claim);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Claim, claim_unref)

/* Whether it has @pad alone, or that stream of it. */
gboolean claim_has_stream(const Claim *claim, const Pad *pad, guint32 stream);

/* Whether it has @pad alone, or any stream of it. */
gboolean claim_uses_pad(const Claim *claim, const Pad *pad);

/* Whether it uses either end of a data link. */
gboolean claim_touches_link(const Claim *claim, const Link *link);

/* An entity in which the two want the same pad or stream, or NULL if they can be held together. */
const Entity *claim_find_overlap(const Graph *graph, const Claim *claim, const Claim *other);

/* Whether they list an entity in common, each perhaps with its own wires. */
gboolean claim_shares_entity(const Claim *claim, const Claim *other);

/* Whether each has a stream of one pad, which makes them one pipeline to the kernel. */
gboolean claim_shares_pad(const Claim *claim, const Claim *other);

/* Whether no frames leave it unless its holder queues parameters. */
gboolean claim_needs_parameters(const Graph *graph, const Claim *claim);

/* The holder, safe to print: "Snapshot" (pid 1042, uid 1000) */
char *claim_describe(const Claim *claim);

/* Fails with CONFLICT, saying that @claim, a lease or a waiter's, has @what. Returns FALSE. */
gboolean claim_fail_conflict(const Claim *claim, const char *what, GError **error);

/* An empty array that unrefs its claims. */
GPtrArray *claims_new(void);
GPtrArray *claims_copy(const GPtrArray *claims);

/* The claim with this serial, or NULL. */
Claim *claims_find(const GPtrArray *claims, guint64 serial);

/* The lent one, or NULL. */
Claim *claims_lent(const GPtrArray *claims);

/* Those of @claims that list this entity, without references. */
GPtrArray *claims_in_entity(const GPtrArray *claims, guint32 entity);

/* Each of these gives the first claim that fits, or NULL. @claims may be NULL. */
Claim *claims_owner(const GPtrArray *claims, guint32 entity);
Claim *claims_user_of_pad(const GPtrArray *claims, const Pad *pad);
Claim *claims_user_of_stream(const GPtrArray *claims, const Pad *pad, guint32 stream);
