/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The main thread's handle on a device's worker: requests go in, reports come out. */
#pragma once

#include "mailbox.h"
#include "plug.h"
#include "request.h"

typedef struct Worker Worker;

/* Starts probing @plug. Reports are posted to @outbox and addressed to @device. */
Worker *worker_start(const Plug *plug, Mailbox *outbox, void *device, GError **error);

/* Exactly one report answers @request. */
void worker_push(Worker *worker, Request *request);

/* udev has news of the device or of its nodes. */
void worker_poke(Worker *worker);

/* Ends with REPORT_STOPPED. Unless the device has @gone, its lock stays with systemd for the next daemon. */
void worker_stop(Worker *worker, gboolean gone);

/* Only after REPORT_STOPPED. */
void worker_free(Worker *worker);
