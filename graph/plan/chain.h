/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds the best chain of links and wires from one entity to another. route.h puts several together. */
#pragma once

#include "claim.h"

/* A link, and the way to it through the entity that it leaves. */
typedef struct {
    Link *link;
    guint32 stream;
    Wire wire;     /* not active if that entity's wires are unknown, or the chain starts there */
    gboolean laid; /* the wire is not in force */
} Hop;

typedef struct {
    gboolean avoid_second_feeds;
    gboolean avoid_taken;
    gboolean choosy; /* An empty sink is a node of the route's own, and one that needs no more set-up. */
    gboolean rewire; /* Routing tables may be rewritten. */
    gboolean ignore_wires; /* only to tell what is missing */
} ChainRules;

/* Any of the arrays may be NULL. */
typedef struct {
    const GPtrArray *taken;       /* of Claim: what others have */
    const GPtrArray *kept;        /* of Claim: what is free all the same */
    const GArray *only_links;     /* ids: the mutable links that may be used */
    const GArray *excluded_sinks; /* ids: the entities that an empty sink does not stand for */
} ChainLimits;

typedef struct ChainSearch ChainSearch;

ChainSearch *chain_search_new(const Graph *graph, const ChainLimits *limits);
void chain_search_free(ChainSearch *search);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ChainSearch, chain_search_free)

typedef struct {
    Entity *source;
    Entity *sink; /* NULL for any capture node */
    /* The chain must begin with the first n_forced of these hops, and go on by none of the banned links. */
    const GArray *forced;
    guint n_forced;
    const GSList *banned;
} ChainGoal;

/*
 * Returns the shortest chain (of Hop) that passes through no I/O node, or NULL. Ties go to the fewest
 * changes, then to the lowest pad indexes. It fits in with the chains that have been pushed, and may share
 * their links.
 */
GArray *chain_find(ChainSearch *search, const ChainGoal *goal, ChainRules rules);

/* Takes @chain. */
void chain_push(ChainSearch *search, GArray *chain);
void chain_pop(ChainSearch *search);

/* The chains that have been pushed, first first. */
const GPtrArray *chain_pushed(const ChainSearch *search);

/* How many links all searches have looked at so far. */
guint64 chain_effort(const ChainSearch *search);
