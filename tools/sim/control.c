/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "control.h"

#include <gio/gunixsocketaddress.h>
#include <glib/gi18n.h>
#include <sys/socket.h>

#include "graph-error.h"

typedef struct {
    const Simulator *simulator;
    GSocketService *service;
    GSocketConnection *connection;
    GDataInputStream *lines;
    char *reply;
} Client;

static void read_command(Client *client);

static void client_free(Client *client)
{
    g_object_unref(client->lines);
    g_object_unref(client->connection);
    g_object_unref(client->service);
    g_free(client->reply);
    g_free(client);
}

static void on_written(GObject *stream, GAsyncResult *result, void *client)
{
    if (g_output_stream_write_all_finish(G_OUTPUT_STREAM(stream), result, NULL, NULL))
        read_command(client);
    else
        client_free(client);
}

static void on_line(GObject *stream, GAsyncResult *result, void *data)
{
    Client *client = data;
    g_autofree char *line = g_data_input_stream_read_line_finish(client->lines, result, NULL, NULL);

    if (!line || !g_socket_service_is_active(client->service)) {
        client_free(client);
        return;
    }

    g_autofree char *answer = commands_run(client->simulator, line);
    g_free(client->reply);
    client->reply = g_strconcat(answer, "\n", NULL);
    g_output_stream_write_all_async(g_io_stream_get_output_stream(G_IO_STREAM(client->connection)),
                                    client->reply, strlen(client->reply), G_PRIORITY_DEFAULT, NULL,
                                    on_written, client);
}

static void read_command(Client *client)
{
    g_data_input_stream_read_line_async(client->lines, G_PRIORITY_DEFAULT, NULL, on_line, client);
}

static gboolean on_incoming(GSocketService *service, GSocketConnection *connection, GObject *source,
                            void *simulator)
{
    Client *client = g_new0(Client, 1);

    client->simulator = simulator;
    client->service = g_object_ref(service);
    client->connection = g_object_ref(connection);
    client->lines = g_data_input_stream_new(g_io_stream_get_input_stream(G_IO_STREAM(connection)));
    read_command(client);
    return TRUE;
}

GSocketService *control_listen(const Simulator *simulator, GError **error)
{
    int fd = site_bind(simulator->services->site, "control", SOCK_STREAM, 0600, error);
    g_autoptr(GSocket) socket = fd >= 0 ? g_socket_new_from_fd(fd, error) : NULL;
    g_autoptr(GSocketService) service = g_socket_service_new();

    if (!socket || !g_socket_listener_add_socket(G_SOCKET_LISTENER(service), socket, NULL, error))
        return NULL;
    g_signal_connect(service, "incoming", G_CALLBACK(on_incoming), (void *)simulator);
    return g_steal_pointer(&service);
}

static char *exchange(const char *path, const char *request, GError **error)
{
    g_autoptr(GSocket) socket = g_socket_new(G_SOCKET_FAMILY_UNIX, G_SOCKET_TYPE_STREAM, 0, error);
    g_autoptr(GSocketAddress) address = g_unix_socket_address_new(path);

    if (!socket || !g_socket_connect(socket, address, NULL, error))
        return NULL;

    g_autoptr(GIOStream) stream = G_IO_STREAM(g_socket_connection_factory_create_connection(socket));
    g_autoptr(GDataInputStream) lines = g_data_input_stream_new(g_io_stream_get_input_stream(stream));
    if (!g_output_stream_write_all(g_io_stream_get_output_stream(stream), request, strlen(request), NULL,
                                   NULL, error))
        return NULL;

    char *reply = g_data_input_stream_read_line(lines, NULL, NULL, NULL);
    if (!reply)
        graph_fail(error, GRAPH_ERROR_FAILED, _("The simulator has ended"));
    return reply;
}

char **control_send(char **words, GError **error)
{
    const char *path = g_getenv("MEDIAGRAPH_SIM_CONTROL");

    if (!path) {
        graph_fail(error, GRAPH_ERROR_NOT_FOUND, _("--control works only inside the simulator"));
        return NULL;
    }
    for (char **word = words; *word; word++) {
        if (strpbrk(*word, "\t\n")) {
            graph_fail(error, GRAPH_ERROR_INVALID_ARGS,
                       _("A control command cannot hold a tab or a line end"));
            return NULL;
        }
    }

    /* The simulator has a working folder of its own. */
    gboolean loads = g_strv_length(words) == 2 && g_str_equal(words[0], "load");
    g_autofree char *file = loads ? g_canonicalize_filename(words[1], NULL) : NULL;
    g_autofree char *line = loads ? g_strconcat("load\t", file, NULL) : g_strjoinv("\t", words);
    g_autofree char *request = g_strconcat(line, "\n", NULL);
    g_autofree char *reply = exchange(path, request, error);
    if (!reply)
        return NULL;

    g_auto(GStrv) fields = g_strsplit(reply, "\t", -1);
    if (g_strcmp0(fields[0], "ok") == 0)
        return g_strdupv(fields + 1);
    graph_fail(error, GRAPH_ERROR_FAILED, "%s", g_strv_length(fields) == 3 ? fields[2] : reply);
    return NULL;
}
