/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The connections that have called the daemon or hold its leases: who they are, and when they leave. */
#pragma once

#include "bus-source.h"

typedef struct Peers Peers;

typedef struct {
    Peers *peers;
    char *name;
    gboolean known; /* the bus has told us the two below */
    guint32 uid;
    guint32 pid;
    sd_bus_slot *query;
    GHashTable *grants;
} Peer;

typedef struct {
    /* The bus has answered; if Peer.known is still false, it would not say. */
    void (*identified)(Peer *peer, void *data);
    /* @peer is freed after this. */
    void (*gone)(Peer *peer, void *data);
} PeerEvents;

Peers *peers_new(sd_bus *bus, const PeerEvents *events, void *data);
void peers_free(Peers *peers);

/* Starts to follow @name if need be. One that has already left is reported as gone a moment later. */
Peer *peers_follow(Peers *peers, const char *name);

/* Remembers a yes for @key until @until on the monotonic clock. */
void peer_remember(Peer *peer, const char *key, gint64 until);
gboolean peer_recalls(const Peer *peer, const char *key);
void peers_forget_grants(Peers *peers);
