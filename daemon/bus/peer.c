/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "peer.h"

#include "log.h"
#include "names.h"

/* One match serves all peers, because the bus limits how many a connection may have. */
#define DEPARTURES                                                                                           \
    "type='signal',sender='" DRIVER_NAME "',path='" DRIVER_PATH "',interface='" DRIVER_NAME "',"             \
    "member='NameOwnerChanged',arg2=''"

struct Peers {
    sd_bus *bus;
    const PeerEvents *events;
    void *data;
    GHashTable *by_name;
    sd_bus_slot *match; /* only while there are peers, so that other programs do not wake an idle daemon */
};

static void peer_free(void *data)
{
    Peer *peer = data;

    sd_bus_slot_unref(peer->query);
    g_hash_table_unref(peer->grants);
    g_free(peer->name);
    g_free(peer);
}

Peers *peers_new(sd_bus *bus, const PeerEvents *events, void *data)
{
    Peers *peers = g_new0(Peers, 1);

    *peers = (Peers){.bus = bus, .events = events, .data = data};
    peers->by_name = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, peer_free);
    return peers;
}

void peers_free(Peers *peers)
{
    g_hash_table_unref(peers->by_name);
    sd_bus_slot_unref(peers->match);
    g_free(peers);
}

static void drop(Peer *peer)
{
    Peers *peers = peer->peers;

    peers->events->gone(peer, peers->data);
    g_hash_table_remove(peers->by_name, peer->name);
    if (g_hash_table_size(peers->by_name) == 0)
        peers->match = sd_bus_slot_unref(peers->match);
}

static int on_departure(sd_bus_message *signal, void *data, sd_bus_error *error)
{
    const Peers *peers = data;
    const char *name;

    /* sd-bus lets any unique name match a well-known sender, so a client could forge this signal. */
    if (g_strcmp0(sd_bus_message_get_sender(signal), DRIVER_NAME) != 0 ||
        sd_bus_message_read_basic(signal, 's', &name) <= 0)
        return 0;

    Peer *peer = g_hash_table_lookup(peers->by_name, name);
    if (peer)
        drop(peer);
    return 0;
}

static void read_credentials(Peer *peer, sd_bus_message *reply)
{
    const char *key;

    if (sd_bus_message_enter_container(reply, 'a', "{sv}") <= 0)
        return;
    while (sd_bus_message_enter_container(reply, 'e', "sv") > 0 &&
           sd_bus_message_read_basic(reply, 's', &key) > 0) {
        if (g_str_equal(key, "UnixUserID"))
            peer->known = sd_bus_message_read(reply, "v", "u", &peer->uid) > 0;
        else if (g_str_equal(key, "ProcessID"))
            sd_bus_message_read(reply, "v", "u", &peer->pid);
        else
            sd_bus_message_skip(reply, "v");
        if (sd_bus_message_exit_container(reply) < 0)
            return;
    }
}

static int on_credentials(sd_bus_message *reply, void *data, sd_bus_error *error)
{
    Peer *peer = data;

    peer->query = sd_bus_slot_unref(peer->query);
    if (sd_bus_message_is_method_error(reply, SD_BUS_ERROR_NAME_HAS_NO_OWNER)) {
        drop(peer);
        return 0;
    }
    if (!sd_bus_message_is_method_error(reply, NULL))
        read_credentials(peer, reply);
    peer->peers->events->identified(peer, peer->peers->data);
    return 0;
}

/* The bus takes the two calls in order, so a departure is seen by one or by the other. */
static int identify(Peer *peer)
{
    Peers *peers = peer->peers;
    g_autoptr(sd_bus_message) call = NULL;
    int result = 0;

    if (!peers->match)
        result = sd_bus_add_match_async(peers->bus, &peers->match, DEPARTURES, on_departure, NULL, peers);
    if (result >= 0)
        result = sd_bus_message_new_method_call(peers->bus, &call, DRIVER_NAME, DRIVER_PATH, DRIVER_NAME,
                                                "GetConnectionCredentials");
    if (result >= 0)
        result = sd_bus_message_append_basic(call, 's', peer->name);
    if (result >= 0)
        result = sd_bus_call_async(peers->bus, &peer->query, call, on_credentials, peer, UINT64_MAX);
    return result;
}

Peer *peers_follow(Peers *peers, const char *name)
{
    Peer *peer = g_hash_table_lookup(peers->by_name, name);

    if (!peer) {
        peer = g_new0(Peer, 1);
        peer->peers = peers;
        peer->name = g_strdup(name);
        peer->grants = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
        g_hash_table_insert(peers->by_name, peer->name, peer);
    }

    int result = peer->known || peer->query ? 0 : identify(peer);
    if (result < 0)
        log_device(LOG_WARNING, NULL, "Cannot ask the bus about %s: %s", name, g_strerror(-result));
    return peer;
}

static gboolean has_lapsed(void *key, void *until, void *unused)
{
    return *(const gint64 *)until <= g_get_monotonic_time();
}

void peer_remember(Peer *peer, const char *key, gint64 until)
{
    g_hash_table_foreach_remove(peer->grants, has_lapsed, NULL);
    g_hash_table_insert(peer->grants, g_strdup(key), g_memdup2(&until, sizeof(until)));
}

gboolean peer_recalls(const Peer *peer, const char *key)
{
    void *until = g_hash_table_lookup(peer->grants, key);

    return until && !has_lapsed(NULL, until, NULL);
}

static void forget_grants(void *name, void *peer, void *unused)
{
    g_hash_table_remove_all(((Peer *)peer)->grants);
}

void peers_forget_grants(Peers *peers)
{
    g_hash_table_foreach(peers->by_name, forget_grants, NULL);
}
