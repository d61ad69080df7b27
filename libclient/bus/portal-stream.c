/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * An app cannot read its own permission. So we try to connect, and if refused call AccessCamera, which shows
 * a dialog only if the user has not answered before.
 */
#include "common.h"

#include "portal-stream.h"

#include <gio/gunixfdlist.h>
#include <unistd.h>

#define DESKTOP "org.freedesktop.portal.Desktop"
#define BUS_DRIVER "org.freedesktop.DBus"
#define RESPONSE_GRANTED 0

typedef struct {
    const char *request;
    gboolean over;
    gboolean granted;
} Question;

static void on_response(GDBusConnection *bus, const char *sender, const char *path, const char *interface,
                        const char *member, GVariant *arguments, gpointer data)
{
    Question *question = data;
    guint32 response;

    if (g_strcmp0(path, question->request) != 0 ||
        !g_variant_is_of_type(arguments, G_VARIANT_TYPE("(ua{sv})")))
        return;
    g_variant_get_child(arguments, 0, "u", &response);
    question->granted = response == RESPONSE_GRANTED;
    question->over = TRUE;
}

static void on_desktop_owner(GDBusConnection *bus, const char *sender, const char *path,
                             const char *interface, const char *member, GVariant *arguments, gpointer data)
{
    Question *question = data;
    const char *old_owner;

    g_variant_get_child(arguments, 1, "&s", &old_owner);
    if (*old_owner)
        question->over = TRUE;
}

static void wake_up(GCancellable *cancellable, gpointer context)
{
    g_main_context_wakeup(context);
}

/* Whether the user allows the camera. Signals arrive in @context, and only once the request is known. */
static gboolean ask_user(GDBusConnection *bus, GMainContext *context, GCancellable *cancellable)
{
    Question question = {0};
    guint response =
        g_dbus_connection_signal_subscribe(bus, DESKTOP, "org.freedesktop.portal.Request", "Response", NULL,
                                           NULL, G_DBUS_SIGNAL_FLAGS_NONE, on_response, &question, NULL);
    guint owner =
        g_dbus_connection_signal_subscribe(bus, BUS_DRIVER, BUS_DRIVER, "NameOwnerChanged", NULL, DESKTOP,
                                           G_DBUS_SIGNAL_FLAGS_NONE, on_desktop_owner, &question, NULL);
    g_autoptr(GVariant) reply = g_dbus_connection_call_sync(
        bus, DESKTOP, "/org/freedesktop/portal/desktop", "org.freedesktop.portal.Camera", "AccessCamera",
        g_variant_new("(a{sv})", NULL), G_VARIANT_TYPE("(o)"), G_DBUS_CALL_FLAGS_NONE, G_MAXINT, cancellable,
        NULL);
    /* Not a GCancellableSource, which GLib 2.74 can leak when another thread cancels. */
    gulong cancelled =
        cancellable ? g_cancellable_connect(cancellable, G_CALLBACK(wake_up), context, NULL) : 0;

    if (reply)
        g_variant_get(reply, "(&o)", &question.request);
    while (reply && !question.over && !g_cancellable_is_cancelled(cancellable) &&
           !g_dbus_connection_is_closed(bus))
        g_main_context_iteration(context, TRUE);
    g_cancellable_disconnect(cancellable, cancelled);
    g_dbus_connection_signal_unsubscribe(bus, owner);
    g_dbus_connection_signal_unsubscribe(bus, response);
    return question.granted;
}

static GIOStream *call_connect(GDBusConnection *bus, GCancellable *cancellable, GError **error)
{
    g_autoptr(GUnixFDList) fds = NULL;
    /* No timeout: the portal has its own, for when it waits for the desktop's services to start. */
    g_autoptr(GVariant) reply = g_dbus_connection_call_with_unix_fd_list_sync(
        bus, "org.freedesktop.portal.MediaGraph", "/org/freedesktop/portal/mediagraph",
        "org.mediagraph1.Portal", "Connect", g_variant_new("(a{sv})", NULL), G_VARIANT_TYPE("(h)"),
        G_DBUS_CALL_FLAGS_NONE, G_MAXINT, NULL, &fds, cancellable, error);
    gint32 handle;

    if (!reply)
        return NULL;
    g_variant_get(reply, "(h)", &handle);
    if (!fds || handle < 0 || handle >= g_unix_fd_list_get_length(fds)) {
        g_set_error_literal(error, MG_ERROR, MG_ERROR_UNAVAILABLE, _("The portal sent no connection"));
        return NULL;
    }

    int fd = g_unix_fd_list_get(fds, handle, error);
    g_autoptr(GSocket) socket = fd >= 0 ? g_socket_new_from_fd(fd, error) : NULL;

    if (socket)
        return G_IO_STREAM(g_socket_connection_factory_create_connection(socket));
    if (fd >= 0)
        close(fd);
    return NULL;
}

static GIOStream *connect_or_ask(GDBusConnection *bus, GMainContext *context, GCancellable *cancellable,
                                 GError **error)
{
    g_autoptr(GError) refusal = NULL;
    GIOStream *stream = call_connect(bus, cancellable, &refusal);

    if (stream)
        return stream;
    if (g_error_matches(refusal, G_DBUS_ERROR, G_DBUS_ERROR_ACCESS_DENIED) &&
        ask_user(bus, context, cancellable))
        return call_connect(bus, cancellable, error);
    if (g_cancellable_set_error_if_cancelled(cancellable, error))
        return NULL;
    if (g_error_matches(refusal, G_DBUS_ERROR, G_DBUS_ERROR_SERVICE_UNKNOWN))
        g_set_error_literal(
            error, MG_ERROR, MG_ERROR_UNAVAILABLE,
            _("A Flatpak app needs mediagraph-portal, which is not installed on this system"));
    else
        g_propagate_error(error, g_steal_pointer(&refusal));
    return NULL;
}

static GIOStream *open_in(GMainContext *context, GCancellable *cancellable, GError **error)
{
    /* Not the shared connection, whose closing would end the program. */
    g_autofree char *address = g_dbus_address_get_for_bus_sync(G_BUS_TYPE_SESSION, cancellable, error);
    g_autoptr(GDBusConnection) bus =
        address ? g_dbus_connection_new_for_address_sync(address, MG_BUS_FLAGS, NULL, cancellable, error)
                : NULL;

    if (!bus)
        return NULL;

    GIOStream *stream = connect_or_ask(bus, context, cancellable, error);

    /* The portal takes our leaving the session bus for the app's exit. It also takes an open dialog away. */
    if (stream)
        g_object_set_data_full(G_OBJECT(stream), "mg-session-bus", g_steal_pointer(&bus), g_object_unref);
    return stream;
}

GIOStream *portal_stream_open(GCancellable *cancellable, GError **error)
{
    g_autoptr(GMainContext) context = g_main_context_new();

    g_main_context_push_thread_default(context);

    GIOStream *stream = open_in(context, cancellable, error);

    /* Signals still queued hold references to the session bus. */
    while (g_main_context_iteration(context, FALSE))
        continue;
    g_main_context_pop_thread_default(context);
    return stream;
}
