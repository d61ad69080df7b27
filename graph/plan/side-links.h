/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The links that a pipeline needs or keeps beside those that its pictures take. */
#pragma once

#include "block.h"
#include "ledger.h"

/* The state of a data link that touches @claim, while it is held. */
gboolean claim_turns_on(const Claim *claim, const Link *link);

/*
 * Adds to a grown @claim the link of each pad that must be connected and can have only that one. Appends them
 * to @added (of Link).
 */
void side_links_add_required(const Graph *graph, Claim *claim, Adopt adopt, GPtrArray *added);

/* Adds the links that join its pipeline to metadata nodes at rest, but for nodes that are @taken. */
void side_links_keep_metadata(const Ledger *ledger, Claim *claim, Adopt adopt, const GPtrArray *taken);

/* Fails with NOT_CONNECTED if a pad in the pipeline of @claim must be connected, can be, and would not be. */
gboolean side_links_check(const Graph *graph, const Claim *claim, GError **error);
