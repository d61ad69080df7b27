/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A block is what cannot be split between leases: all that immutable links tie together. It ends at an entity
 * whose wires are known and separate. There it takes only the pads that its wires join, and on a pad whose
 * streams start independently, only its own streams.
 */
#pragma once

#include "claim.h"

/* Whether leases can own separate wires of @entity. */
gboolean entity_is_divisible(const Entity *entity);

/* Whether leases can own separate streams of @pad. */
gboolean pad_is_divisible(const Pad *pad);

/* Which wires of the routing tables in force a claim takes, where they touch what it has. */
typedef enum {
    ADOPT_ALL,
    ADOPT_WHERE_UNWIRED, /* but for entities in which it has wires already, whose tables are to be rewritten
                          */
    ADOPT_NONE,
} Adopt;

/* Grows @claim to the blocks of its links, pads, wires and entities, which must all exist in @graph. */
void block_grow_claim(const Graph *graph, Claim *claim, Adopt adopt);
