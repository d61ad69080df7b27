/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "lease-count.h"

#include "bus-names.h"

struct LeaseCount {
    GDBusConnection *bus;
    guint subscription;
    GHashTable *holders; /* a guint32 pid by lease path */
    void (*added)(guint32 pid, gpointer data);
    gpointer data;
};

static void on_added(LeaseCount *count, GVariant *arguments)
{
    g_autoptr(GVariant) interfaces = NULL;
    g_autoptr(GVariant) properties = NULL;
    const char *path;
    guint32 pid;

    g_variant_get(arguments, "(&o@a{sa{sv}})", &path, &interfaces);
    if (!g_variant_lookup(interfaces, BROKER ".Lease", "@a{sv}", &properties) ||
        !g_variant_lookup(properties, "Pid", "u", &pid))
        return;
    g_hash_table_replace(count->holders, g_strdup(path), g_memdup2(&pid, sizeof(pid)));
    count->added(pid, count->data);
}

static void on_signal(GDBusConnection *bus, const char *sender, const char *object, const char *interface,
                      const char *member, GVariant *arguments, gpointer data)
{
    LeaseCount *count = data;
    const char *path;

    if (g_variant_is_of_type(arguments, G_VARIANT_TYPE("(oa{sa{sv}})"))) {
        on_added(count, arguments);
    } else if (g_variant_is_of_type(arguments, G_VARIANT_TYPE("(oas)"))) {
        g_variant_get_child(arguments, 0, "&o", &path);
        g_hash_table_remove(count->holders, path);
    }
}

LeaseCount *lease_count_new(GDBusConnection *system_bus, void (*added)(guint32 pid, gpointer data),
                            gpointer data)
{
    LeaseCount *count = g_new(LeaseCount, 1);

    *count = (LeaseCount){.bus = system_bus, .added = added, .data = data};
    count->holders = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    count->subscription = g_dbus_connection_signal_subscribe(
        system_bus, BROKER, "org.freedesktop.DBus.ObjectManager", NULL, BROKER_PATH, NULL,
        G_DBUS_SIGNAL_FLAGS_NONE, on_signal, count, NULL);
    return count;
}

void lease_count_free(LeaseCount *count)
{
    g_dbus_connection_signal_unsubscribe(count->bus, count->subscription);
    g_hash_table_unref(count->holders);
    g_free(count);
}

guint lease_count_of(const LeaseCount *count, guint32 pid)
{
    GHashTableIter iter;
    gpointer holder;
    guint leases = 0;

    g_hash_table_iter_init(&iter, count->holders);
    while (g_hash_table_iter_next(&iter, NULL, &holder))
        leases += *(guint32 *)holder == pid;
    return leases;
}
