/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "peer.h"

#include "graph-error.h"
#include "log.h"
#include "messages.h"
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
    sd_bus_slot *filter;
    sd_bus_slot *match; /* only while there are peers, so that other programs do not wake an idle daemon */
};

static void peer_free(void *data)
{
    Peer *peer = data;

    sd_bus_slot_unref(peer->query);
    calls_drop(&peer->held);
    g_hash_table_unref(peer->grants);
    g_free(peer->name);
    g_free(peer);
}

static void refuse_unknown(Peer *peer)
{
    g_autoptr(GError) error =
        g_error_new(GRAPH_ERROR, GRAPH_ERROR_ACCESS_DENIED, "The bus cannot say who %s is", peer->name);

    calls_refuse(&peer->held, error);
}

static int on_message(sd_bus_message *message, void *data, sd_bus_error *error)
{
    Peers *peers = data;

    if (sd_bus_message_is_method_call(message, NULL, NULL) <= 0)
        return 0;

    Peer *peer = peers_follow(peers, sd_bus_message_get_sender(message) ?: "");
    if (peer->known)
        return !peers->events->called(peer, message, peers->data);
    g_queue_push_tail(&peer->held, sd_bus_message_ref(message));
    if (!peer->query)
        refuse_unknown(peer);
    return 1;
}

Peers *peers_new(sd_bus *bus, const PeerEvents *events, void *data, GError **error)
{
    Peers *peers = g_new0(Peers, 1);

    *peers = (Peers){.bus = bus, .events = events, .data = data};
    peers->by_name = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, peer_free);

    int result = sd_bus_add_filter(bus, &peers->filter, on_message, peers);
    if (result < 0) {
        graph_fail(error, GRAPH_ERROR_FAILED, "Cannot watch for calls: %s", g_strerror(-result));
        g_clear_pointer(&peers, peers_free);
    }
    return peers;
}

void peers_free(Peers *peers)
{
    g_hash_table_unref(peers->by_name);
    sd_bus_slot_unref(peers->filter);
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

static int on_credentials(sd_bus_message *reply, void *data, sd_bus_error *error)
{
    Peer *peer = data;

    peer->query = sd_bus_slot_unref(peer->query);
    if (sd_bus_message_is_method_error(reply, SD_BUS_ERROR_NAME_HAS_NO_OWNER)) {
        drop(peer);
        return 0;
    }
    peer->known = reply_read_number(reply, "UnixUserID", &peer->uid);
    reply_read_number(reply, "ProcessID", &peer->pid);
    if (peer->known)
        calls_resume(&peer->held);
    else
        refuse_unknown(peer);
    return 0;
}

int peer_ask_bus(const Peer *peer, sd_bus_slot **slot, const char *interface, const char *method,
                 sd_bus_message_handler_t callback, void *data)
{
    sd_bus *bus = peer->peers->bus;
    g_autoptr(sd_bus_message) call = NULL;
    int result = sd_bus_message_new_method_call(bus, &call, DRIVER_NAME, DRIVER_PATH, interface, method);

    if (result >= 0)
        result = sd_bus_message_append_basic(call, 's', peer->name);
    return result < 0 ? result : sd_bus_call_async(bus, slot, call, callback, data, UINT64_MAX);
}

/* The bus takes the two calls in order, so a departure is seen by one or by the other. */
static int identify(Peer *peer)
{
    Peers *peers = peer->peers;
    int result = 0;

    if (!peers->match)
        result = sd_bus_add_match_async(peers->bus, &peers->match, DEPARTURES, on_departure, NULL, peers);
    if (result >= 0)
        result =
            peer_ask_bus(peer, &peer->query, DRIVER_NAME, "GetConnectionCredentials", on_credentials, peer);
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
