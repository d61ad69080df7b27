/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "server.h"

#include "graph-error.h"
#include "objects.h"
#include "signals.h"
#include "user-switch.h"

struct Server {
    sd_bus *bus;
    guint source;
    Broker *broker;
    Gate *gate;
    UserSwitch *user_switch;
    DeviceObserver observer;
    Cursor manager, device, lease, kinds[N_OBJECT_KINDS];
    gboolean named; /* until then, nobody listens for signals */
    GArray *untold; /* of LeaseEvent: what holders are to hear then */
};

static void on_changing(Device *device, const View *next, const GArray *events, void *data)
{
    const Server *server = data;

    if (server->named)
        signals_before(server->bus, device, next, events);
}

static void on_changed(Device *device, const View *previous, const GArray *events, const GPtrArray *flipped,
                       void *data)
{
    const Server *server = data;

    if (server->named)
        signals_after(server->bus, device, previous, events, flipped);
    for (guint i = 0; !server->named && i < events->len; i++) {
        const LeaseEvent *event = &g_array_index(events, LeaseEvent, i);
        lease_events_add(server->untold, event->claim, event->end_reason,
                         event->links ? g_array_ref(event->links) : NULL);
    }
    if (!device->view.graph)
        gate_device_gone(server->gate, device);

    /* An owner may have left while its lease was being granted, or while the daemon was down. */
    for (guint i = 0; i < device->view.claims->len; i++) {
        const Claim *claim = device->view.claims->pdata[i];
        if (!claims_find(previous->claims, claim->serial))
            gate_follow(server->gate, claim->holder.owner);
    }
}

static void on_release_requested(const Claim *claim, const char *application, void *data)
{
    signals_release_requested(((Server *)data)->bus, claim, application);
}

static void on_waiting(Device *device, const Request *request, GPtrArray *leases, void *data)
{
    user_switch_waiting(((Server *)data)->user_switch, device, request, leases);
}

static void on_left(const Request *request, void *data)
{
    const Server *server = data;

    if (server->user_switch)
        user_switch_left(server->user_switch, request);
}

static gboolean check(int result, const char *what, GError **error)
{
    return result >= 0 || graph_fail(error, GRAPH_ERROR_FAILED, "Cannot %s: %s", what, g_strerror(-result));
}

/* The bus's own id, which is new each time that it starts. */
static char *read_bus_id(sd_bus *bus, GError **error)
{
    g_autoptr(sd_bus_message) reply = NULL;
    const char *id = NULL;
    int result = sd_bus_call_method(bus, DRIVER_NAME, DRIVER_PATH, DRIVER_NAME, "GetId", NULL, &reply, "");

    if (result >= 0)
        result = sd_bus_message_read_basic(reply, 's', &id);
    return check(result, "reach the system bus", error) ? g_strdup(id) : NULL;
}

/* A second daemon must not touch the first one's state. */
static gboolean check_alone(sd_bus *bus, GError **error)
{
    if (sd_bus_call_method(bus, DRIVER_NAME, DRIVER_PATH, DRIVER_NAME, "GetNameOwner", NULL, NULL, "s",
                           BUS_NAME) < 0)
        return TRUE;
    return graph_fail(error, GRAPH_ERROR_FAILED, "Another process already owns " BUS_NAME);
}

static int register_objects(Server *server)
{
    Cursor blank = {.broker = server->broker, .gate = server->gate};

    server->manager = server->device = server->lease = blank;

    int result = manager_dbus_register(server->bus, &server->manager);
    if (result >= 0)
        result = device_dbus_register(server->bus, &server->device);
    if (result >= 0)
        result = lease_dbus_register(server->bus, &server->lease);
    for (ObjectKind kind = 0; result >= 0 && kind < N_OBJECT_KINDS; kind++) {
        server->kinds[kind] = blank;
        server->kinds[kind].kind = kind;
        result = graph_dbus_register(server->bus, &server->kinds[kind]);
    }
    return result;
}

static gboolean start(Server *server, const char *directory, GError **error)
{
    if (!check(sd_bus_open_system(&server->bus), "connect to the system bus", error))
        return FALSE;

    g_autofree char *bus_id = read_bus_id(server->bus, error);
    if (!bus_id || !check_alone(server->bus, error))
        return FALSE;

    server->broker = broker_new(directory, bus_id);
    server->gate = gate_new(server->bus, server->broker, error);
    if (!server->gate || !check(register_objects(server), "publish objects", error))
        return FALSE;

    server->user_switch = user_switch_new(server->bus, gate_polkit(server->gate));
    server->source = bus_source_add(server->bus);
    server->observer = (DeviceObserver){.changing = on_changing,
                                        .changed = on_changed,
                                        .release_requested = on_release_requested,
                                        .waiting = on_waiting,
                                        .left = on_left,
                                        .data = server};
    return broker_start(server->broker, &server->observer, error);
}

Server *server_new(const char *directory, GError **error)
{
    Server *server = g_new0(Server, 1);

    server->untold = lease_events_new();
    if (!start(server, directory, error))
        g_clear_pointer(&server, server_free);
    return server;
}

void server_free(Server *server)
{
    g_clear_handle_id(&server->source, g_source_remove);
    g_clear_pointer(&server->user_switch, user_switch_free);
    g_clear_pointer(&server->gate, gate_free);
    g_clear_pointer(&server->broker, broker_free);
    sd_bus_flush_close_unref(server->bus);
    g_array_unref(server->untold);
    g_free(server);
}

Broker *server_broker(const Server *server)
{
    return server->broker;
}

gboolean server_take_name(Server *server, GError **error)
{
    int result = sd_bus_request_name(server->bus, BUS_NAME, 0);

    server->named = result >= 0;
    for (guint i = 0; server->named && i < server->untold->len; i++)
        signals_lease_event(server->bus, &g_array_index(server->untold, LeaseEvent, i));
    g_array_set_size(server->untold, 0);
    return check(result, "take the name " BUS_NAME, error);
}

gboolean server_is_connected(const Server *server)
{
    return sd_bus_is_open(server->bus) > 0;
}

void server_flush(Server *server)
{
    sd_bus_flush(server->bus);
}
