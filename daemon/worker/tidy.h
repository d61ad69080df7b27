/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Moves a device towards the state that its ledger wants. */
#pragma once

#include "device-state.h"

/*
 * Repairs or ends leases whose links or wires are wrong, and sends the rest back to rest as far as the kernel
 * allows. It also undoes what an earlier daemon left half done. The state must have just been read.
 */
void tidy(DeviceState *state);

/*
 * For a transaction that has failed with *@error: reads the state again and tidies it, so that it may have
 * another graph afterwards. If the device has gone, that becomes the error.
 */
void tidy_after_failure(DeviceState *state, GError **error);
