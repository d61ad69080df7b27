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

typedef struct {
    int refs;
    guint64 serial; /* the lease's number; 0 while it is only wanted */
    guint64 since;  /* microseconds since the epoch */
    Holder holder;
    GArray *links;    /* ids of the data links that were asked for */
    GArray *entities; /* ids of every entity in the blocks that they touch */
} Claim;

void holder_copy(Holder *to, const Holder *from);
void holder_clear(Holder *holder);

/* A claim to nothing yet. */
Claim *claim_new(const Holder *holder);

/* A claim to @links (of Link), their blocks, and the blocks of @entities (of Entity). */
Claim *claim_new_for(const Holder *holder, const Graph *graph, const GPtrArray *links,
                     const GPtrArray *entities);

Claim *claim_ref(Claim *claim);
void claim_unref(Claim *claim);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Claim, claim_unref)

/* An empty array that unrefs its claims. */
GPtrArray *claims_new(void);
GPtrArray *claims_copy(const GPtrArray *claims);

/* The claim with this serial, or NULL. */
Claim *claims_find(const GPtrArray *claims, guint64 serial);

/* The claim that has this entity, or NULL. */
Claim *claims_owner(const GPtrArray *claims, guint32 entity);

gboolean claim_overlaps(const Claim *claim, const Claim *other);

/* The holder, safe to print: "Snapshot" (pid 1042, uid 1000) */
char *claim_describe(const Claim *claim);
