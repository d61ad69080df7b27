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
    GQueue held; /* its calls, until it is known */
    GHashTable *grants;
} Peer;

typedef struct {
    /* Returns whether @call goes on to its handler. @peer is known. */
    gboolean (*called)(Peer *peer, sd_bus_message *call, void *data);
    /* @peer is freed after this. */
    void (*gone)(Peer *peer, void *data);
} PeerEvents;

/* From now on, no call on @bus reaches a handler before the bus has said who sent it. */
Peers *peers_new(sd_bus *bus, const PeerEvents *events, void *data, GError **error);
void peers_free(Peers *peers);

/* Starts to follow @name if need be. One that has already left is reported as gone a moment later. */
Peer *peers_follow(Peers *peers, const char *name);

/* Calls a method of the bus's own that takes the name of @peer. Returns a negative errno on failure. */
int peer_ask_bus(const Peer *peer, sd_bus_slot **slot, const char *interface, const char *method,
                 sd_bus_message_handler_t callback, void *data);

/* Remembers a yes for @key until @until on the monotonic clock. */
void peer_remember(Peer *peer, const char *key, gint64 until);
gboolean peer_recalls(const Peer *peer, const char *key);
void peers_forget_grants(Peers *peers);
