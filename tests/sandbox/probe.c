/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * An app that knows nothing of sandboxes. It reads orders, one a line with tabs between the fields, and
 * answers each with "ok" or "ERROR-CODE: message". What the library signals is printed as "event ...".
 *
 *     connect, connect-async     in place of any earlier connection
 *     cancel                     a connect-async, which then gives the answer
 *     acquire SOURCE SINK        on the device that has SOURCE
 *     setup SOURCE PAD SINK PAD
 *     revoke                     every lease
 */
#include <mediagraph.h>

typedef struct {
    GMainLoop *loop;
    GCancellable *connecting;
    MgClient *client;
    MgLease *lease;
} Probe;

static void answer(const GError *error)
{
    g_autoptr(GEnumClass) codes = g_type_class_ref(MG_TYPE_ERROR);

    if (!error)
        g_print("ok\n");
    else if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        g_print("cancelled\n");
    else
        g_print("%s: %s\n",
                error->domain == MG_ERROR ? g_enum_get_value(codes, error->code)->value_nick : "other",
                error->message);
}

static void on_device(MgClient *client, MgDevice *device, gpointer event)
{
    g_print("event %s %s\n", (const char *)event, mg_device_get_driver(device));
}

static void on_lease_ended(MgLease *lease, const char *reason, gpointer data)
{
    g_print("event lease-ended %s\n", reason);
}

static void on_closed(MgClient *client, gpointer data)
{
    g_print("event closed\n");
}

static void use_client(Probe *probe, MgClient *client)
{
    g_clear_object(&probe->lease);
    g_clear_object(&probe->client);
    probe->client = client;
    if (!client)
        return;
    g_signal_connect(client, "device-added", G_CALLBACK(on_device), "device-added");
    g_signal_connect(client, "device-removed", G_CALLBACK(on_device), "device-removed");
    g_signal_connect(client, "closed", G_CALLBACK(on_closed), NULL);
}

static void on_connected(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GError) error = NULL;

    use_client(data, mg_client_new_finish(result, &error));
    answer(error);
}

static void acquire(Probe *probe, char **fields, GError **error)
{
    g_autoptr(MgDevice) device = mg_client_find_device(probe->client, fields[0], NULL, error);
    g_autoptr(MgRequest) request = mg_request_new();

    mg_request_add_route(request, fields[0], fields[1]);
    mg_request_set_application(request, "Sandboxed probe");
    g_clear_object(&probe->lease);
    probe->lease = device ? mg_device_acquire(device, request, NULL, error) : NULL;
    if (probe->lease)
        g_signal_connect(probe->lease, "ended", G_CALLBACK(on_lease_ended), NULL);
}

static void setup(Probe *probe, char **fields, GError **error)
{
    g_autoptr(MgDevice) device = mg_client_find_device(probe->client, fields[0], NULL, error);
    g_autoptr(MgRequest) request = mg_request_new();

    mg_request_add_link(request, fields[0], g_ascii_strtoull(fields[1], NULL, 10), fields[2],
                        g_ascii_strtoull(fields[3], NULL, 10), TRUE);
    mg_request_set_on_rival(request, MG_ON_RIVAL_REPLACE);

    GPtrArray *changes = device ? mg_device_setup_links(device, request, NULL, error) : NULL;

    g_clear_pointer(&changes, g_ptr_array_unref);
}

static void revoke_all(Probe *probe, GError **error)
{
    g_autoptr(GPtrArray) leases = mg_client_list_leases(probe->client, NULL, NULL, error);

    for (guint i = 0; leases && i < leases->len; i++)
        if (!mg_lease_revoke(leases->pdata[i], NULL, error))
            return;
}

static void obey(Probe *probe, char **fields)
{
    g_autoptr(GError) error = NULL;
    guint count = g_strv_length(fields);
    const char *order = count ? fields[0] : "";

    if (g_str_equal(order, "connect-async")) {
        g_cancellable_reset(probe->connecting);
        mg_client_new_async(MG_CLIENT_FLAGS_NONE, probe->connecting, on_connected, probe);
        return;
    }
    if (g_str_equal(order, "cancel")) {
        g_cancellable_cancel(probe->connecting);
        return;
    }
    if (g_str_equal(order, "connect"))
        use_client(probe, mg_client_new(MG_CLIENT_FLAGS_NONE, NULL, &error));
    else if (g_str_equal(order, "acquire") && count == 3)
        acquire(probe, fields + 1, &error);
    else if (g_str_equal(order, "setup") && count == 5)
        setup(probe, fields + 1, &error);
    else if (g_str_equal(order, "revoke"))
        revoke_all(probe, &error);
    else
        g_error("Unknown order \"%s\"", order);
    answer(error);
}

static gboolean on_input(GIOChannel *input, GIOCondition condition, gpointer data)
{
    Probe *probe = data;
    g_autofree char *line = NULL;

    if (g_io_channel_read_line(input, &line, NULL, NULL, NULL) != G_IO_STATUS_NORMAL) {
        g_main_loop_quit(probe->loop);
        return G_SOURCE_REMOVE;
    }

    g_auto(GStrv) fields = g_strsplit(g_strchomp(line), "\t", -1);

    obey(probe, fields);
    return G_SOURCE_CONTINUE;
}

int main(void)
{
    g_autoptr(GMainLoop) loop = g_main_loop_new(NULL, FALSE);
    g_autoptr(GCancellable) connecting = g_cancellable_new();
    g_autoptr(GIOChannel) input = g_io_channel_unix_new(0);
    Probe probe = {.loop = loop, .connecting = connecting};

    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL);
    g_io_add_watch(input, G_IO_IN | G_IO_HUP, on_input, &probe);
    g_main_loop_run(loop);
    use_client(&probe, NULL);
    return 0;
}
