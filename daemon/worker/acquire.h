/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Grants leases. Each sets the results of @request, or @error. */
#pragma once

#include "device-state.h"

/* Fails with BUSY if a program without a lease has buffers on a video node of @claim. */
gboolean acquire_check_no_outsider(const DeviceState *state, const Claim *claim, GError **error);

void acquire_find_routes(const DeviceState *state, Request *request, GError **error);

/* @locked is why the node could not be locked, or NULL. */
void acquire_lease(DeviceState *state, Request *request, const GError *locked, GError **error);
