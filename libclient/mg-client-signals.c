/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-client-signals.h"

#include "mg-private.h"

#define OBJECT_MANAGER_INTERFACE "org.freedesktop.DBus.ObjectManager"

typedef void (*SignalHandler)(MgClient *client, const char *path, GVariant *arguments);

static void announce_generation(MgClient *client, const char *path)
{
    RemoteObject *remote = mirror_lookup(client_mirror(client), path);

    if (!remote || !remote->announced || remote_uint64(remote, "Generation") == remote->announced_generation)
        return;
    remote->announced_generation = remote_uint64(remote, "Generation");

    g_autoptr(MgDevice) device = device_for_path(client, path);
    g_object_notify(G_OBJECT(device), "topology-version");
    g_object_notify(G_OBJECT(device), "generation");
    g_signal_emit_by_name(device, "graph-changed");
    g_signal_emit_by_name(client, "graph-changed", device);
}

/* Returns whether that is news. */
static gboolean mark_lock_announced(RemoteObject *remote)
{
    gboolean locked = remote_boolean(remote, "Locked");
    guint32 pid = remote_uint32(remote, "LockPid");
    gboolean changed = locked != remote->announced_locked || pid != remote->announced_lock_pid;

    remote->announced_locked = locked;
    remote->announced_lock_pid = pid;
    return changed;
}

static void announce_lock(MgClient *client, const char *path)
{
    RemoteObject *remote = mirror_lookup(client_mirror(client), path);

    if (!remote || !remote->announced || !mark_lock_announced(remote))
        return;

    g_autoptr(MgDevice) device = device_for_path(client, path);
    g_object_notify(G_OBJECT(device), "lock-pid");
    g_object_notify(G_OBJECT(device), "locked");
    g_signal_emit_by_name(client, "lock-changed", device);
}

/* A handler may free the remote object, and with it a path that was borrowed from there. */
static void announce_changes(MgClient *client, const char *path)
{
    g_autofree char *kept = g_strdup(path);

    announce_lock(client, kept);
    announce_generation(client, kept);
}

static void mark_announced(RemoteObject *remote)
{
    mark_lock_announced(remote);
    remote->announced = TRUE;
    remote->announced_generation = remote_uint64(remote, "Generation");
}

static void announce_present(MgClient *client, RemoteObject *remote)
{
    if (remote->announced) {
        announce_changes(client, remote->path);
    } else if (remote_is_device(remote)) {
        g_autoptr(MgDevice) device = device_for_path(client, remote->path);
        mark_announced(remote);
        g_object_notify(G_OBJECT(device), "device-node");
        g_signal_emit_by_name(client, "device-added", device);
    } else if (!remote->end_announced) {
        g_autoptr(MgLease) lease = lease_for_path(client, remote->path);
        mark_announced(remote);
        g_signal_emit_by_name(client, "lease-added", lease);
    }
}

/* This may free @remote. */
static void announce_gone(MgClient *client, RemoteObject *remote)
{
    gboolean announced = remote->announced;

    remote->gone = TRUE;
    remote->announced = FALSE;
    if (remote_is_device(remote) && announced) {
        g_autoptr(MgDevice) device = device_for_path(client, remote->path);
        g_signal_emit_by_name(device, "removed");
        g_signal_emit_by_name(client, "device-removed", device);
    } else if (remote_is_lease(remote) && !remote->end_announced && (announced || remote->view)) {
        g_autoptr(MgLease) lease = lease_for_path(client, remote->path);
        remote->end_announced = TRUE;
        g_signal_emit_by_name(lease, "ended", mg_lease_get_end_reason(lease));
        g_signal_emit_by_name(client, "lease-ended", lease, mg_lease_get_end_reason(lease));
    } else {
        mirror_prune(client_mirror(client), remote);
    }
}

/* By path, since a handler can make remote objects come and go. */
static void for_each_remote(MgClient *client, const char *prefix, void (*visit)(MgClient *, RemoteObject *))
{
    g_auto(GStrv) paths = mirror_paths(client_mirror(client), prefix);

    for (char **path = paths; *path; path++) {
        RemoteObject *remote = mirror_lookup(client_mirror(client), *path);
        if (remote)
            visit(client, remote);
    }
}

static void announce_if_gone(MgClient *client, RemoteObject *remote)
{
    if (remote->gone)
        announce_gone(client, remote);
}

static void announce_if_present(MgClient *client, RemoteObject *remote)
{
    if (remote_is_present(remote))
        announce_present(client, remote);
}

static void on_refreshed(GObject *source, GAsyncResult *result, gpointer data)
{
    MgClient *client = MG_CLIENT(source);

    /* If the daemon has left again, its return starts another refresh. */
    if (!g_task_propagate_boolean(G_TASK(result), NULL))
        return;
    for_each_remote(client, LEASES_PATH, announce_if_gone);
    for_each_remote(client, DEVICES_PATH, announce_if_gone);
    for_each_remote(client, DEVICES_PATH, announce_if_present);
    for_each_remote(client, LEASES_PATH, announce_if_present);
    client_set_available(client, TRUE);
}

static void on_owner_changed(MgClient *client, const char *path, GVariant *arguments)
{
    const char *old_owner, *new_owner;

    g_variant_get(arguments, "(&s&s&s)", NULL, &old_owner, &new_owner);
    if (*old_owner)
        client_set_available(client, FALSE);
    if (*new_owner)
        mirror_refresh(client_mirror(client), TRUE, client, NULL, on_refreshed, NULL);
}

static void on_interfaces_added(MgClient *client, const char *manager, GVariant *arguments)
{
    const char *path;
    g_autoptr(GVariant) interfaces = NULL;

    g_variant_get(arguments, "(&o@a{sa{sv}})", &path, &interfaces);
    const char *wanted = g_str_has_prefix(path, LEASES_PATH) ? LEASE_INTERFACE : DEVICE_INTERFACE;
    g_autoptr(GVariant) properties = g_variant_lookup_value(interfaces, wanted, G_VARIANT_TYPE_VARDICT);
    if (!properties)
        return;

    /* A blocking call may have read or configured a lease since this signal was queued. */
    RemoteObject *remote = mirror_ensure(client_mirror(client), path);
    if (!(remote_is_lease(remote) && remote->loaded))
        remote_load(remote, properties);
    announce_present(client, remote);
}

static void on_interfaces_removed(MgClient *client, const char *manager, GVariant *arguments)
{
    const char *path;

    g_variant_get_child(arguments, 0, "&o", &path);
    RemoteObject *remote = mirror_lookup(client_mirror(client), path);
    if (remote)
        announce_gone(client, remote);
}

static void on_device_changed(MgClient *client, const char *path, GVariant *arguments)
{
    RemoteObject *remote = mirror_lookup(client_mirror(client), path);
    g_autoptr(GVariant) properties = g_variant_get_child_value(arguments, 1);

    if (!remote)
        return;
    remote_update(remote, properties);
    announce_changes(client, path);
}

static MgLease *lease_in_use(MgClient *client, const char *path)
{
    const RemoteObject *remote = mirror_lookup(client_mirror(client), path);

    return remote && remote_is_lease(remote) && remote->view ? lease_for_path(client, path) : NULL;
}

static void on_release_requested(MgClient *client, const char *path, GVariant *arguments)
{
    g_autoptr(MgLease) lease = lease_in_use(client, path);
    const char *application;

    g_variant_get(arguments, "(&s)", &application);
    if (lease)
        g_signal_emit_by_name(lease, "release-requested", application);
}

static void on_disturbed(MgClient *client, const char *path, GVariant *arguments)
{
    g_autoptr(MgLease) lease = lease_in_use(client, path);
    g_autoptr(GVariant) links = g_variant_get_child_value(arguments, 0);

    if (lease)
        g_signal_emit_by_name(lease, "disturbed", links);
}

static void on_ended(MgClient *client, const char *path, GVariant *arguments)
{
    RemoteObject *remote = mirror_lookup(client_mirror(client), path);
    const char *reason;

    if (!remote)
        return;
    g_variant_get(arguments, "(&s)", &reason);
    remote->end_reason = g_intern_string(reason);
    announce_gone(client, remote);
}

static const struct {
    const char *member;
    const char *type;
    SignalHandler handler;
} handlers[] = {
    {"NameOwnerChanged", "(sss)", on_owner_changed},
    {"InterfacesAdded", "(oa{sa{sv}})", on_interfaces_added},
    {"InterfacesRemoved", "(oas)", on_interfaces_removed},
    {"PropertiesChanged", "(sa{sv}as)", on_device_changed},
    {"ReleaseRequested", "(s)", on_release_requested},
    {"Disturbed", "(au)", on_disturbed},
    {"Ended", "(s)", on_ended},
};

/* The properties of entities and links are left out: a device's generation stands for them all. */
static const struct {
    const char *sender;
    const char *interface;
    const char *first_argument;
    const char *member;
    const char *path;
} matches[] = {
    /* GDBus follows the daemon's name with this very rule, so it costs no call of its own. */
    {"org.freedesktop.DBus", "org.freedesktop.DBus", BUS_NAME, "NameOwnerChanged", "/org/freedesktop/DBus"},
    {BUS_NAME, OBJECT_MANAGER_INTERFACE, NULL},
    {BUS_NAME, PROPERTIES_INTERFACE, DEVICE_INTERFACE},
    {BUS_NAME, LEASE_INTERFACE, NULL},
};

struct ClientSignals {
    MgClient *client;
    gulong closed_handler;
    guint subscriptions[G_N_ELEMENTS(matches)];
};

static void on_signal(GDBusConnection *connection, const char *sender, const char *path,
                      const char *interface, const char *member, GVariant *arguments, gpointer data)
{
    g_autoptr(MgClient) client = g_object_ref(data);

    for (gsize i = 0; i < G_N_ELEMENTS(handlers); i++)
        if (g_str_equal(member, handlers[i].member) &&
            g_str_equal(g_variant_get_type_string(arguments), handlers[i].type))
            handlers[i].handler(client, path, arguments);
}

static void announce_disconnected(MgClient *client, RemoteObject *remote)
{
    if (!remote->gone)
        remote->end_reason = "disconnected";
    announce_gone(client, remote);
}

static void on_closed(GDBusConnection *connection, gboolean by_peer, GError *error, gpointer data)
{
    g_autoptr(MgClient) client = g_object_ref(data);

    client_set_available(client, FALSE);
    for_each_remote(client, LEASES_PATH, announce_disconnected);
    for_each_remote(client, DEVICES_PATH, announce_gone);
    g_signal_emit_by_name(client, "closed");
}

ClientSignals *client_signals_new(MgClient *client, gboolean daemon)
{
    GDBusConnection *connection = client_mirror(client)->channel.connection;
    ClientSignals *signals = g_new0(ClientSignals, 1);

    signals->client = client;
    signals->closed_handler = g_signal_connect(connection, "closed", G_CALLBACK(on_closed), client);
    for (gsize i = 0; daemon && i < G_N_ELEMENTS(matches); i++)
        signals->subscriptions[i] = g_dbus_connection_signal_subscribe(
            connection, matches[i].sender, matches[i].interface, matches[i].member, matches[i].path,
            matches[i].first_argument, G_DBUS_SIGNAL_FLAGS_NONE, on_signal, client, NULL);
    return signals;
}

void client_signals_free(ClientSignals *signals)
{
    GDBusConnection *connection = client_mirror(signals->client)->channel.connection;

    g_signal_handler_disconnect(connection, signals->closed_handler);
    for (gsize i = 0; i < G_N_ELEMENTS(matches); i++)
        if (signals->subscriptions[i])
            g_dbus_connection_signal_unsubscribe(connection, signals->subscriptions[i]);
    g_free(signals);
}

static void mark_if_present(MgClient *client, RemoteObject *remote)
{
    if (remote_is_present(remote))
        mark_announced(remote);
}

void client_signals_begin(ClientSignals *signals)
{
    for_each_remote(signals->client, MANAGER_PATH, mark_if_present);
}
