/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-sandbox.h"

#define BUS_FLAGS                                                                                            \
    (G_DBUS_CONNECTION_FLAGS_AUTHENTICATION_CLIENT | G_DBUS_CONNECTION_FLAGS_MESSAGE_BUS_CONNECTION)

GDBusConnection *mg_sandbox_connect(GCancellable *cancellable, GError **error)
{
    g_autofree char *address = g_dbus_address_get_for_bus_sync(G_BUS_TYPE_SYSTEM, cancellable, error);

    if (!address)
        return NULL;
    return g_dbus_connection_new_for_address_sync(address, BUS_FLAGS, NULL, cancellable, error);
}

static void on_connected(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GTask) task = data;
    GError *error = NULL;
    GDBusConnection *connection = g_dbus_connection_new_for_address_finish(result, &error);

    if (connection)
        g_task_return_pointer(task, connection, g_object_unref);
    else
        g_task_return_error(task, error);
}

void mg_sandbox_connect_async(GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
    g_autoptr(GTask) task = g_task_new(NULL, cancellable, callback, user_data);
    GError *error = NULL;
    g_autofree char *address = g_dbus_address_get_for_bus_sync(G_BUS_TYPE_SYSTEM, cancellable, &error);

    if (address)
        g_dbus_connection_new_for_address(address, BUS_FLAGS, NULL, cancellable, on_connected,
                                          g_steal_pointer(&task));
    else
        g_task_return_error(task, error);
}

GDBusConnection *mg_sandbox_connect_finish(GAsyncResult *result, GError **error)
{
    return g_task_propagate_pointer(G_TASK(result), error);
}
