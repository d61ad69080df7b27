/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "connection.h"

#include "portal-stream.h"

/* Even an app that could reach the system bus uses the portal, so that the user's choice holds. */
static gboolean in_flatpak(void)
{
    return g_file_test("/.flatpak-info", G_FILE_TEST_EXISTS);
}

static char *system_address(GCancellable *cancellable, GError **error)
{
    return g_dbus_address_get_for_bus_sync(G_BUS_TYPE_SYSTEM, cancellable, error);
}

GDBusConnection *connection_open(GCancellable *cancellable, GError **error)
{
    if (in_flatpak()) {
        g_autoptr(GIOStream) stream = portal_stream_open(cancellable, error);

        return stream ? g_dbus_connection_new_sync(stream, NULL, MG_BUS_FLAGS, NULL, cancellable, error)
                      : NULL;
    }

    g_autofree char *address = system_address(cancellable, error);

    return address ? g_dbus_connection_new_for_address_sync(address, MG_BUS_FLAGS, NULL, cancellable, error)
                   : NULL;
}

static void return_object(GTask *task, gpointer object, GError *error)
{
    if (object)
        g_task_return_pointer(task, object, g_object_unref);
    else
        g_task_return_error(task, error);
}

static void on_connected(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GTask) task = data;
    GError *error = NULL;
    GDBusConnection *connection = in_flatpak() ? g_dbus_connection_new_finish(result, &error)
                                               : g_dbus_connection_new_for_address_finish(result, &error);

    return_object(task, connection, error);
}

static void open_portal_in_thread(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
    GError *error = NULL;
    GIOStream *stream = portal_stream_open(cancellable, &error);

    return_object(task, stream, error);
}

static void on_portal_opened(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GTask) task = data;
    GCancellable *cancellable = g_task_get_cancellable(task);
    GError *error = NULL;
    g_autoptr(GIOStream) stream = g_task_propagate_pointer(G_TASK(result), &error);

    if (stream)
        g_dbus_connection_new(stream, NULL, MG_BUS_FLAGS, NULL, cancellable, on_connected,
                              g_steal_pointer(&task));
    else
        g_task_return_error(task, error);
}

void connection_open_async(GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
    g_autoptr(GTask) task = g_task_new(NULL, cancellable, callback, user_data);

    if (in_flatpak()) {
        g_autoptr(GTask) opening = g_task_new(NULL, cancellable, on_portal_opened, g_steal_pointer(&task));

        g_task_run_in_thread(opening, open_portal_in_thread);
        return;
    }

    GError *error = NULL;
    g_autofree char *address = system_address(cancellable, &error);

    if (address)
        g_dbus_connection_new_for_address(address, MG_BUS_FLAGS, NULL, cancellable, on_connected,
                                          g_steal_pointer(&task));
    else
        g_task_return_error(task, error);
}

GDBusConnection *connection_open_finish(GAsyncResult *result, GError **error)
{
    return g_task_propagate_pointer(G_TASK(result), error);
}
