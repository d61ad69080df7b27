/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A change of links, routing tables and formats that is made whole or not at all, even if the daemon dies.
 *
 * Its journal is the ledger from before it, with what is in doubt marked and the formats as they were. That
 * is what the state file holds until device_state_finish(), and all that an undo needs.
 */
#pragma once

#include "device-state.h"
#include "plan.h"

/* Begins a transaction with @plan. The node must be locked. After a failure, tidy_after_failure() follows. */
gboolean transaction_apply(DeviceState *state, Plan *plan, GError **error);

/* The same, for a transaction that began by journalling the formats @before, which stay in the journal. */
gboolean transaction_apply_after(DeviceState *state, Plan *plan, const Formats *before, GError **error);

/* Call this with formats as they stand, before writing over them. It begins a transaction if none is in hand.
 */
void transaction_journal_formats(DeviceState *state, const Formats *formats);

/* Takes back the transaction in hand: @plan, if it began with one, and the formats. */
void transaction_undo(DeviceState *state, Plan *plan);
