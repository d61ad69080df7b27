/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Writes routing tables without harm. Writing one wipes every format of its entity, and some drivers accept
 * it under a stream, which it then wrecks.
 */
#pragma once

#include "driver.h"
#include "plan.h"

/*
 * Takes out of @plan the tables that can wait and have a stream through them. If a required one has, fails
 * with BUSY and says whose stream it is. Otherwise appends to @formats what the writing will wipe.
 */
gboolean rewire_prepare(Driver *driver, const Ledger *ledger, Plan *plan, Formats *formats, GError **error);

/* A PlanCalls.set_table. It puts back those of @formats whose streams are still there. */
int rewire_write(Driver *driver, const Ledger *ledger, const Rewiring *rewiring, const GArray *table,
                 const Formats *formats);

/*
 * After someone else has written a table: gives each wire of @claim the format that arrives at it. Unless
 * @certain of that, it touches only streams that have the driver's first format, since a holder may be at
 * work.
 */
void rewire_refill(Driver *driver, const Graph *graph, const Claim *claim, gboolean certain);
