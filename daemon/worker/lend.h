/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Lends a whole device to a program that does its own locking and linking, as libcamera does. That lease
 * keeps others out, while the daemon leaves the lock alone and repairs nothing. See Ledger.lent for what
 * follows it.
 */
#pragma once

#include "device-state.h"

/* Whether @request is a Lend: it asks for a lease, and names neither links nor routes. */
gboolean lend_is_asked(const Request *request);

/* Call it before taking the lock for @request, which may if it replaces the lent lease. */
void lend_allow_lock(DeviceState *state, const Request *request);

/* Grants a Lend. @locked is why the lock could not be taken, or NULL. */
void lend_device(DeviceState *state, Request *request, const GError *locked, GError **error);

/* Fails if @request would have the daemon set something under a lent lease. */
gboolean lend_check_settable(const DeviceState *state, const Request *request, GError **error);
