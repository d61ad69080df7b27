/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * xdg-dbus-proxy listens on a path and runs until its --fd pipe closes, with or without clients. So we
 * connect once, remove the path so that no one can connect again, and watch for the client's close ourselves.
 * The pipe ends the proxy if the portal is killed.
 */
#include "proxy.h"

#include "bus-names.h"
#include "close-watch.h"

#include <errno.h>
#include <fcntl.h>
#include <glib-unix.h>
#include <glib/gstdio.h>

#define CHILD_PIPE_FD 3

/*
 * Rules can only allow, so Revoke and all that changes the resting state are refused by not being here, as is
 * any method added later.
 * Each rule names its interface; a call without one, which sd-bus might resolve, thus matches none. The proxy
 * applies the same rules to the broker's unique name.
 */
static const char *const allowed_calls[] = {
    "org.freedesktop.DBus.Introspectable.Introspect",
    "org.freedesktop.DBus.ObjectManager.GetManagedObjects",
    "org.freedesktop.DBus.Peer.Ping",
    "org.freedesktop.DBus.Properties.Get",
    "org.freedesktop.DBus.Properties.GetAll",
    "org.mediagraph1.Device.Acquire",
    "org.mediagraph1.Device.AcquireRoutes",
    "org.mediagraph1.Device.FindRoutes",
    "org.mediagraph1.Device.GetFormats",
    "org.mediagraph1.Device.GetTopology",
    "org.mediagraph1.Device.GetWires",
    "org.mediagraph1.Device.ListCameras",
    "org.mediagraph1.Lease.AllocateRequest",
    "org.mediagraph1.Lease.Apply",
    "org.mediagraph1.Lease.Configure",
    "org.mediagraph1.Lease.OpenNode",
    "org.mediagraph1.Lease.Release",
    "org.mediagraph1.Manager.CancelCall",
    "org.mediagraph1.Manager.FindDevice",
};

struct Proxy {
    const ProxyEvents *events;
    gpointer data;
    char *socket_path; /* alone in a private directory; NULL once removed */
    GSubprocess *process;
    guint32 pid;
    int pipe; /* gives one byte when the proxy listens, and end-of-file when it dies */
    guint pipe_source;
    CloseWatch *close_watch;
};

static void remove_socket(Proxy *proxy)
{
    if (!proxy->socket_path)
        return;

    g_autofree char *directory = g_path_get_dirname(proxy->socket_path);

    g_unlink(proxy->socket_path);
    g_rmdir(directory);
    g_clear_pointer(&proxy->socket_path, g_free);
}

static GSocket *connect_once(Proxy *proxy, GError **error)
{
    g_autoptr(GSocketAddress) address = g_unix_socket_address_new(proxy->socket_path);
    g_autoptr(GSocket) client =
        g_socket_new(G_SOCKET_FAMILY_UNIX, G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_DEFAULT, error);

    if (!client || !g_socket_connect(client, address, NULL, error))
        return NULL;
    remove_socket(proxy);
    return g_steal_pointer(&client);
}

static void on_client_closed(gpointer data)
{
    Proxy *proxy = data;

    proxy->events->ended(NULL, proxy->data);
}

static gboolean on_pipe(int fd, GIOCondition condition, gpointer data)
{
    Proxy *proxy = data;
    g_autoptr(GError) error = NULL;
    g_autoptr(GSocket) client = NULL;
    char byte;

    if (read(fd, &byte, 1) == 1 && proxy->socket_path)
        client = connect_once(proxy, &error);
    else
        g_set_error_literal(&error, G_IO_ERROR, G_IO_ERROR_FAILED, "xdg-dbus-proxy exited");
    if (!client) {
        proxy->pipe_source = 0;
        proxy->events->ended(error, proxy->data);
        return G_SOURCE_REMOVE;
    }

    proxy->close_watch = close_watch_new(g_socket_get_fd(client), on_client_closed, proxy, &error);
    if (!proxy->close_watch)
        g_message("A closed connection will count against its app until the app exits: %s", error->message);
    proxy->events->ready(g_socket_get_fd(client), proxy->data);
    return G_SOURCE_CONTINUE;
}

static GStrv command_line(const char *address, const char *socket_path)
{
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();

    g_strv_builder_add_many(words, "xdg-dbus-proxy", "--fd=" G_STRINGIFY(CHILD_PIPE_FD), address, socket_path,
                            "--filter", "--broadcast=" BROKER "=@" BROKER_PATH "/*", NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(allowed_calls); i++) {
        g_autofree char *rule = g_strconcat("--call=" BROKER "=", allowed_calls[i], NULL);

        g_strv_builder_add(words, rule);
    }
    return g_strv_builder_end(words);
}

static gboolean spawn(Proxy *proxy, GError **error)
{
    g_autofree char *address = g_dbus_address_get_for_bus_sync(G_BUS_TYPE_SYSTEM, NULL, error);
    int ends[2];

    if (!address || !g_unix_open_pipe(ends, FD_CLOEXEC, error))
        return FALSE;

    g_autoptr(GSubprocessLauncher) launcher = g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_NONE);
    g_auto(GStrv) words = command_line(address, proxy->socket_path);

    proxy->pipe = ends[0];
    g_subprocess_launcher_take_fd(launcher, ends[1], CHILD_PIPE_FD);
    proxy->process = g_subprocess_launcher_spawnv(launcher, (const char *const *)words, error);
    if (!proxy->process)
        return FALSE;

    /* There is none if it has died already, which the pipe will tell. */
    const char *pid = g_subprocess_get_identifier(proxy->process);

    proxy->pid = pid ? g_ascii_strtoull(pid, NULL, 10) : 0;
    proxy->pipe_source = g_unix_fd_add(proxy->pipe, G_IO_IN | G_IO_HUP, on_pipe, proxy);
    return TRUE;
}

Proxy *proxy_start(const ProxyEvents *events, gpointer data, GError **error)
{
    g_autofree char *directory = g_build_filename(g_get_user_runtime_dir(), "mediagraph-portal-XXXXXX", NULL);

    if (!g_mkdtemp(directory)) {
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED, "Cannot make a directory in %s: %s",
                    g_get_user_runtime_dir(), g_strerror(errno));
        return NULL;
    }

    Proxy *proxy = g_new(Proxy, 1);

    *proxy = (Proxy){.events = events, .data = data, .pipe = -1};
    proxy->socket_path = g_build_filename(directory, "bus", NULL);
    if (!spawn(proxy, error))
        g_clear_pointer(&proxy, proxy_free);
    return proxy;
}

void proxy_free(Proxy *proxy)
{
    if (proxy->process)
        g_subprocess_force_exit(proxy->process);
    g_clear_object(&proxy->process);
    g_clear_pointer(&proxy->close_watch, close_watch_free);
    g_clear_handle_id(&proxy->pipe_source, g_source_remove);
    if (proxy->pipe >= 0)
        close(proxy->pipe);
    remove_socket(proxy);
    g_free(proxy);
}

guint32 proxy_pid(const Proxy *proxy)
{
    return proxy->pid;
}
