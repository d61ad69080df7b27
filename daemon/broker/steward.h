/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The main thread's handle on a device's worker: requests go in, reports come out. */
#pragma once

#include "mailbox.h"
#include "plug.h"
#include "request.h"

typedef struct Steward Steward;

/* Starts probing @plug. Reports are posted to @outbox and addressed to @device. */
Steward *steward_start(const Plug *plug, Mailbox *outbox, void *device, GError **error);

/* Exactly one report answers @request. */
void steward_push(Steward *steward, Request *request);

/* udev has news of the device or of its nodes. */
void steward_poke(Steward *steward);

/* Ends with REPORT_STOPPED. Unless the device has @gone, its lock stays with systemd for the next daemon. */
void steward_stop(Steward *steward, gboolean gone);

/* Only after REPORT_STOPPED. */
void steward_free(Steward *steward);
