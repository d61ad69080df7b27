/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An entity's wires, as far as a dump shows them. */
#pragma once

#include "dump-listing.h"

/*
 * Gives @entity, which was made from @listed, its routing table if the dump shows all of it. With "0 routes",
 * it gets the table that the kernel hides, if its formats give that away.
 */
void dump_wires_attach(Entity *entity, const ListedEntity *listed);
