/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scenario.h"

#include <locale.h>
#include <stdio.h>

static GQueue events = G_QUEUE_INIT;
static guint64 announced_generation;
static GAsyncResult *kept, *taken;

void say(const char *word)
{
    g_print("%s\n", word);
}

void await_test(void)
{
    g_assert_cmpint(getchar(), ==, '\n');
}

void pause_at(const char *word)
{
    say(word);
    await_test();
}

static void note(const char *event, const char *subject, const char *detail)
{
    g_queue_push_tail(&events, g_strjoin(" ", event, subject, detail, NULL));
}

static void on_device(MgClient *client, MgDevice *device, gpointer event)
{
    note(event, mg_device_get_model(device), NULL);
}

static void on_graph_changed(MgClient *client, MgDevice *device)
{
    announced_generation = mg_device_get_generation(device);
}

static void on_lease_added(MgClient *client, MgLease *lease)
{
    note("lease-added", mg_lease_get_application(lease), NULL);
}

static void on_lease_ended(MgClient *client, MgLease *lease, const char *reason)
{
    g_assert_cmpstr(mg_lease_get_end_reason(lease), ==, reason);
    note("lease-ended", mg_lease_get_application(lease), reason);
}

static void on_available(MgClient *client)
{
    note(mg_client_get_available(client) ? "available" : "unavailable", NULL, NULL);
}

static void on_closed(MgClient *client)
{
    note("closed", NULL, NULL);
}

static void on_lease_text(MgLease *lease, const char *text, gpointer event)
{
    note(event, text, NULL);
}

static void on_disturbed(MgLease *lease, GVariant *links)
{
    g_autofree char *text = g_variant_print(links, FALSE);

    note("disturbed", text, NULL);
}

MgClient *client_new(void)
{
    g_autoptr(GError) error = NULL;
    MgClient *client = mg_client_new(MG_CLIENT_FLAGS_NONE, NULL, &error);

    g_assert_no_error(error);
    g_signal_connect(client, "device-added", G_CALLBACK(on_device), "device-added");
    g_signal_connect(client, "device-removed", G_CALLBACK(on_device), "device-removed");
    g_signal_connect(client, "graph-changed", G_CALLBACK(on_graph_changed), NULL);
    g_signal_connect(client, "lease-added", G_CALLBACK(on_lease_added), NULL);
    g_signal_connect(client, "lease-ended", G_CALLBACK(on_lease_ended), NULL);
    g_signal_connect(client, "notify::available", G_CALLBACK(on_available), NULL);
    g_signal_connect(client, "closed", G_CALLBACK(on_closed), NULL);
    return client;
}

void expect(const char *event)
{
    while (g_queue_is_empty(&events))
        g_main_context_iteration(NULL, TRUE);

    g_autofree char *next = g_queue_pop_head(&events);
    g_assert_cmpstr(next, ==, event);
}

void expect_graph_change(MgDevice *device, guint64 generation)
{
    while (announced_generation <= generation)
        g_main_context_iteration(NULL, TRUE);
    g_assert_cmpuint(mg_device_get_generation(device), >=, announced_generation);
}

void expect_nothing(MgClient *client)
{
    mg_client_list_devices_async(client, NULL, keep_result, NULL);
    g_ptr_array_unref(mg_client_list_devices_finish(client, take_result(), NULL));
    g_assert_cmpstr(g_queue_peek_head(&events), ==, NULL);
}

MgDevice *find_device(MgClient *client, const char *selector)
{
    g_autoptr(GError) error = NULL;
    MgDevice *device = mg_client_find_device(client, selector, NULL, &error);

    g_assert_no_error(error);
    return device;
}

MgRequest *route_request(const char *source, const char *sink, const char *application)
{
    MgRequest *request = mg_request_new();

    mg_request_add_route(request, source, sink);
    mg_request_set_application(request, application);
    return request;
}

MgLease *acquire_route(MgDevice *device, const char *source, const char *sink, const char *application)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgRequest) request = route_request(source, sink, application);
    MgLease *lease = mg_device_acquire(device, request, NULL, &error);

    g_assert_no_error(error);
    g_signal_connect(lease, "release-requested", G_CALLBACK(on_lease_text), "release-requested");
    g_signal_connect(lease, "disturbed", G_CALLBACK(on_disturbed), NULL);
    g_signal_connect(lease, "ended", G_CALLBACK(on_lease_text), "ended");
    return lease;
}

void assert_error(GError **error, MgError code, const char *words)
{
    g_assert_error(*error, MG_ERROR, (int)code);
    if (!strstr((*error)->message, words) || strstr((*error)->message, "GDBus.Error"))
        g_error("The message is \"%s\", and should have \"%s\"", (*error)->message, words);
    g_clear_error(error);
}

void keep_result(GObject *source, GAsyncResult *result, gpointer unused)
{
    g_assert_null(kept);
    kept = g_object_ref(result);
}

GAsyncResult *take_result(void)
{
    g_clear_object(&taken);
    while (!kept)
        g_main_context_iteration(NULL, TRUE);
    taken = g_steal_pointer(&kept);
    return taken;
}

int main(int argc, char **argv)
{
    const Scenario *lists[] = {client_scenarios, format_scenarios, lease_scenarios, node_scenarios};

    setlocale(LC_ALL, "");
    g_log_set_always_fatal(G_LOG_LEVEL_WARNING | G_LOG_LEVEL_CRITICAL);
    for (gsize i = 0; argc == 2 && i < G_N_ELEMENTS(lists); i++) {
        for (const Scenario *scenario = lists[i]; scenario->name; scenario++) {
            if (!g_str_equal(scenario->name, argv[1]))
                continue;
            scenario->run();
            g_clear_object(&taken);
            g_queue_clear_full(&events, g_free);
            return 0;
        }
    }
    g_printerr("usage: scenario NAME\n");
    return 2;
}
