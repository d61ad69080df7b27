/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Each call of Connect becomes a Connection, which counts against its app from then on. It waits to see its
 * caller on the bus, then for a reading of the user's consent that began after that, then for its proxy.
 *
 * One reading runs at a time, and each is applied to every connection, open ones included. A change during a
 * reading causes another, so a withdrawal is never missed, and a flood of calls or signals cannot delay one.
 */
#include "portal.h"

#include "bus-names.h"
#include "caller.h"
#include "consent.h"
#include "lease-count.h"
#include "portal-interface.h"
#include "proxy.h"

#include <gio/gunixfdlist.h>

#define PORTAL_PATH "/org/freedesktop/portal/mediagraph"

#define MAX_CONNECTIONS_PER_APP 8
/* The broker counts leases by user and cannot tell apps apart. This is a quarter of its limit. */
#define MAX_LEASES_PER_APP 16

struct Portal {
    GDBusConnection *bus;
    guint object;
    GList *connections;
    ConsentWatch *consent_watch;
    LeaseCount *lease_count;
    guint64 readings; /* how many have begun */
    gboolean reading;
    gboolean read_again;
};

typedef struct {
    Portal *portal;
    char *app_id;
    GDBusMethodInvocation *call; /* NULL once answered */
    guint caller_watch;
    guint64 first_reading; /* that may decide on it */
    Proxy *proxy;
} Connection;

static void refresh_consent(gpointer data);

/* @error, a GDBusError, answers the call if that is still open. */
static void connection_close(Connection *connection, const GError *error)
{
    Portal *portal = connection->portal;

    if (connection->call && error)
        g_dbus_method_invocation_return_gerror(connection->call, error);
    else if (connection->call)
        g_dbus_method_invocation_return_error_literal(connection->call, G_DBUS_ERROR, G_DBUS_ERROR_FAILED,
                                                      "The portal is stopping");
    else if (error)
        g_message("Closed a connection of %s: %s", connection->app_id, error->message);
    portal->connections = g_list_remove(portal->connections, connection);
    g_clear_pointer(&connection->proxy, proxy_free);
    g_bus_unwatch_name(connection->caller_watch);
    g_free(connection->app_id);
    g_free(connection);
}

static void on_proxy_ended(const GError *cause, gpointer data)
{
    g_autoptr(GError) error = NULL;

    if (cause)
        g_set_error(&error, G_DBUS_ERROR, G_DBUS_ERROR_FAILED, "No proxy to the system bus: %s",
                    cause->message);
    connection_close(data, error);
}

static void on_proxy_ready(int fd, gpointer data)
{
    Connection *connection = data;
    g_autoptr(GUnixFDList) fds = g_unix_fd_list_new();
    g_autoptr(GError) error = NULL;
    int handle = g_unix_fd_list_append(fds, fd, &error);

    if (handle < 0)
        on_proxy_ended(error, connection);
    else
        g_dbus_method_invocation_return_value_with_unix_fd_list(g_steal_pointer(&connection->call),
                                                                g_variant_new("(h)", handle), fds);
}

static void connection_decide(Connection *connection, const Consent *consent)
{
    static const ProxyEvents events = {.ready = on_proxy_ready, .ended = on_proxy_ended};
    g_autoptr(GError) error = NULL;

    if (!consent_allows(consent, connection->app_id, &error)) {
        connection_close(connection, error);
    } else if (!connection->proxy) {
        connection->proxy = proxy_start(&events, connection, &error);
        if (!connection->proxy)
            on_proxy_ended(error, connection);
    }
}

static void on_consent(GObject *bus, GAsyncResult *result, gpointer data)
{
    Portal *portal = data;
    g_autoptr(Consent) consent = consent_read_finish(result);
    g_autoptr(GList) connections = g_list_copy(portal->connections);

    for (GList *item = connections; item; item = item->next) {
        Connection *connection = item->data;

        if (connection->first_reading <= portal->readings)
            connection_decide(connection, consent);
    }
    portal->reading = FALSE;
    if (portal->read_again)
        refresh_consent(portal);
}

static void refresh_consent(gpointer data)
{
    Portal *portal = data;

    portal->read_again = portal->reading;
    if (portal->reading || !portal->connections)
        return;
    portal->reading = TRUE;
    portal->readings++;
    consent_read(portal->bus, on_consent, portal);
}

static void on_lease_added(guint32 pid, gpointer data)
{
    Portal *portal = data;
    Connection *holder = NULL;
    guint leases = 0;

    for (GList *item = portal->connections; item; item = item->next) {
        Connection *connection = item->data;

        if (connection->proxy && proxy_pid(connection->proxy) == pid)
            holder = connection;
    }
    for (GList *item = portal->connections; holder && item; item = item->next) {
        Connection *connection = item->data;

        if (connection->proxy && g_str_equal(connection->app_id, holder->app_id))
            leases += lease_count_of(portal->lease_count, proxy_pid(connection->proxy));
    }
    if (leases > MAX_LEASES_PER_APP) {
        g_autoptr(GError) error = g_error_new(G_DBUS_ERROR, G_DBUS_ERROR_LIMITS_EXCEEDED,
                                              "An app may hold %d leases", MAX_LEASES_PER_APP);

        connection_close(holder, error);
    }
}

static void on_caller_present(GDBusConnection *bus, const char *name, const char *owner, gpointer data)
{
    Connection *connection = data;

    connection->first_reading = connection->portal->readings + 1;
    refresh_consent(connection->portal);
}

static void on_caller_gone(GDBusConnection *bus, const char *name, gpointer data)
{
    connection_close(data, NULL);
}

static guint count_connections(const Portal *portal, const char *app_id)
{
    guint count = 0;

    for (GList *item = portal->connections; item; item = item->next)
        count += g_str_equal(((Connection *)item->data)->app_id, app_id);
    return count;
}

static void on_credentials(GObject *bus, GAsyncResult *result, gpointer data)
{
    GDBusMethodInvocation *call = data;
    Portal *portal = g_dbus_method_invocation_get_user_data(call);
    g_autoptr(GError) error = NULL;
    g_autoptr(GVariant) reply = g_dbus_connection_call_finish(portal->bus, result, NULL);
    g_autoptr(GVariant) credentials =
        reply ? g_variant_get_child_value(reply, 0) : g_variant_ref_sink(g_variant_new("a{sv}", NULL));
    g_autofree char *app_id = caller_app_id(credentials, &error);

    if (!app_id) {
        g_dbus_method_invocation_return_gerror(call, error);
        return;
    }
    if (count_connections(portal, app_id) >= MAX_CONNECTIONS_PER_APP) {
        g_dbus_method_invocation_return_error(call, G_DBUS_ERROR, G_DBUS_ERROR_LIMITS_EXCEEDED,
                                              "%s has %d connections already; close one first", app_id,
                                              MAX_CONNECTIONS_PER_APP);
        return;
    }

    Connection *connection = g_new(Connection, 1);

    *connection = (Connection){
        .portal = portal, .app_id = g_steal_pointer(&app_id), .call = call, .first_reading = G_MAXUINT64};
    connection->caller_watch = g_bus_watch_name_on_connection(
        portal->bus, g_dbus_method_invocation_get_sender(call), G_BUS_NAME_WATCHER_FLAGS_NONE,
        on_caller_present, on_caller_gone, connection, NULL);
    portal->connections = g_list_append(portal->connections, connection);
}

static void on_connect(GDBusConnection *bus, const char *sender, const char *path, const char *interface,
                       const char *method, GVariant *arguments, GDBusMethodInvocation *call, gpointer data)
{
    g_autoptr(GVariant) options = g_variant_get_child_value(arguments, 0);

    if (g_variant_n_children(options) > 0) {
        const char *key;

        g_variant_get_child(options, 0, "{&sv}", &key, NULL);

        g_autofree char *start = g_strndup(key, 64);
        g_autofree char *shown = g_strescape(start, NULL);

        g_dbus_method_invocation_return_error(call, G_DBUS_ERROR, G_DBUS_ERROR_INVALID_ARGS,
                                              "Unknown option \"%s\"", shown);
        return;
    }
    g_dbus_connection_call(bus, BUS_DRIVER, BUS_DRIVER_PATH, BUS_DRIVER, "GetConnectionCredentials",
                           g_variant_new("(s)", sender), G_VARIANT_TYPE("(a{sv})"), G_DBUS_CALL_FLAGS_NONE,
                           -1, NULL, on_credentials, call);
}

Portal *portal_new(GDBusConnection *user_bus, GDBusConnection *system_bus, GError **error)
{
    static const GDBusInterfaceVTable vtable = {.method_call = on_connect};
    g_autoptr(Portal) portal = g_new0(Portal, 1);

    portal->bus = user_bus;
    portal->consent_watch = consent_watch_new(user_bus, refresh_consent, portal);
    portal->lease_count = lease_count_new(system_bus, on_lease_added, portal);
    portal->object = g_dbus_connection_register_object(
        user_bus, PORTAL_PATH, (GDBusInterfaceInfo *)&portal_interface, &vtable, portal, NULL, error);
    return portal->object ? g_steal_pointer(&portal) : NULL;
}

void portal_free(Portal *portal)
{
    g_autoptr(GList) connections = g_list_copy(portal->connections);

    for (GList *item = connections; item; item = item->next)
        connection_close(item->data, NULL);
    if (portal->object)
        g_dbus_connection_unregister_object(portal->bus, portal->object);
    lease_count_free(portal->lease_count);
    consent_watch_free(portal->consent_watch);
    g_free(portal);
}
