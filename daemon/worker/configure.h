/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sets the formats of leases, and remembers what that needs from one request to the next. */
#pragma once

#include "device-state.h"
#include "ports.h"

/*
 * Sets up @claim, which is in the ledger, and returns its Deliveries. On failure it has undone its own
 * writes. With
 * @rounded, another size than was asked for is a failure that sets it.
 */
GArray *configure_claim(DeviceState *state, const Claim *claim, const Wish *wish, gboolean *rounded,
                        GError **error);

/* What @claim delivers as things stand. It writes nothing. */
GArray *configure_read_deliveries(const DeviceState *state, const Claim *claim, GError **error);

/* Does what @request asks of the formats of @claim, which has just entered the ledger and is not yet shared.
 */
gboolean configure_new_claim(DeviceState *state, const Request *request, Claim *claim, gboolean *rounded,
                             GError **error);

/* Carries out REQUEST_CONFIGURE for @claim. */
void configure_lease(DeviceState *state, const Claim *claim, Request *request, GError **error);

/* Call this before the broker writes @claim's formats in any other way, so that they do not become origins.
 */
void configure_expect_writes(DeviceState *state, const Claim *claim);

/* A claim as formats/ sees it. It must stay where it is. */
typedef struct {
    Holding holding;
    const Claim *claim;
    const GPtrArray *claims;
} ClaimHolding;

void claim_holding_init(ClaimHolding *view, const Ledger *ledger, const Claim *claim);
