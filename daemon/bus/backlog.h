/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Keeps a user who does not read replies from using up the bus's quota on the daemon. */
#pragma once

#include "broker.h"
#include "peer.h"

typedef struct Backlog Backlog;

Backlog *backlog_new(const Broker *broker);
void backlog_free(Backlog *backlog);

/* Whether to handle @call now. If not, it will be refused or dispatched again, in its order. */
gboolean backlog_admit(Backlog *backlog, const Peer *peer, sd_bus_message *call);

/* Notes that a descriptor has been sent to @peer. */
void backlog_add_descriptor(Backlog *backlog, const Peer *peer);

/* Refunds a peer that has left. */
void backlog_forget(Backlog *backlog, const Peer *peer);
