/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * For kernels without MEDIA_IOC_G_TOPOLOGY. They number only entities and know no interfaces, so the other
 * ids are made from the entity's, which keeps them the same from one read to the next.
 */
#pragma once

#include "graph-builder.h"
#include "media-node.h"

/* Adds every object to @builder. Returns 0 or a positive errno. */
int topology_legacy_read(const MediaNode *node, GraphBuilder *builder);

/* Gives each interface the type that the name of its node suggests. */
void topology_legacy_guess_types(Graph *graph);
