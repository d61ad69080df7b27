/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <glib-unix.h>

#include "describe.h"
#include "lock-holder.h"
#include "safe-text.h"
#include "verbs.h"

typedef struct {
    Ctl *ctl;
    MgDevice *only;     /* NULL to follow every device */
    GHashTable *graphs; /* from MgDevice to the Graph last seen */
    GPtrArray *leases;  /* kept, since the client does not keep them, so that their signals arrive */
    GCancellable *done;
    GError *error;
} Monitor;

static gboolean follows(const Monitor *monitor, const MgDevice *device)
{
    return !monitor->only || monitor->only == device;
}

/* Starts an event's line. Returns its JSON object, which is filled in whether or not it will be printed. */
static json_object *begin_event(const Monitor *monitor, const char *name, MgDevice *device)
{
    json_object *event = output_json_new("mediagraph-event");

    output_json_put_text(event, "event", name);
    output_json_put_number(event, "time", (guint64)g_get_real_time());
    if (device)
        output_json_put(event, "device", describe_device_json(device));
    if (!monitor->ctl->json) {
        g_autoptr(GDateTime) now = g_date_time_new_now_local();
        g_autofree char *time = g_date_time_format(now, "%T");
        output_print(STYLE_FAINT, "%s.%03d ", time, g_date_time_get_microsecond(now) / 1000);
        output_print(STYLE_STRONG, "%s", name);
        if (device)
            output_print(STYLE_PLAIN, " %s ", mg_device_get_device_node(device));
    }
    return event;
}

/* Takes @event. @text is what a person gets in place of its members. */
static void end_event(Monitor *monitor, json_object *event, const char *text)
{
    if (monitor->ctl->json) {
        output_json_line(event);
    } else {
        output_print(STYLE_PLAIN, "%s", text);
        output_end_line();
    }
    json_object_put(event);
    if (!monitor->error && !output_flush(&monitor->error))
        g_cancellable_cancel(monitor->done);
}

static void report_device(Monitor *monitor, const char *name, MgDevice *device)
{
    g_autofree char *model = text_quote(mg_device_get_model(device));

    end_event(monitor, begin_event(monitor, name, device), model);
}

static void report_links(Monitor *monitor, MgDevice *device, const Graph *old, const Graph *graph,
                         gboolean enabled)
{
    GRAPH_FOREACH_LINK(link, graph) {
        const Link *before = graph_link(old, link->id);
        if (!before || link_is_enabled(link) != enabled || link_is_enabled(before) == enabled)
            continue;

        json_object *event = begin_event(monitor, "link-changed", device);
        output_json_put(event, "link", describe_link_json(graph, link->id, enabled));
        if (!monitor->ctl->json)
            describe_print_change(graph, link->id, enabled);
        end_event(monitor, event, "");
    }
}

static void on_graph_read(GObject *source, GAsyncResult *result, gpointer data)
{
    MgDevice *device = MG_DEVICE(source);
    g_autoptr(MgGraph) snapshot = mg_device_read_graph_finish(device, result, NULL);
    Monitor *monitor = data;

    /* A device or a daemon that has gone is an event of its own. */
    if (!snapshot || !mg_device_is_present(device))
        return;

    const Graph *old = g_hash_table_lookup(monitor->graphs, device);
    Graph *graph = describe_graph(device, snapshot);
    if (old) {
        if (!graph_same_shape(old, graph))
            report_device(monitor, "topology-changed", device);
        report_links(monitor, device, old, graph, FALSE);
        report_links(monitor, device, old, graph, TRUE);
    }
    g_hash_table_insert(monitor->graphs, g_object_ref(device), graph);
}

static void on_graph_changed(MgClient *client, MgDevice *device, Monitor *monitor)
{
    if (follows(monitor, device))
        mg_device_read_graph_async(device, monitor->done, on_graph_read, monitor);
}

static void on_lock_changed(MgClient *client, MgDevice *device, Monitor *monitor)
{
    gboolean locked = mg_device_get_locked(device);
    g_autofree char *holder = locked ? lock_holder_describe(device) : g_strdup("");

    if (follows(monitor, device))
        end_event(monitor, begin_event(monitor, locked ? "device-locked" : "device-unlocked", device),
                  holder);
}

static void on_device_added(MgClient *client, MgDevice *device, Monitor *monitor)
{
    on_graph_changed(client, device, monitor);
    if (follows(monitor, device))
        report_device(monitor, "device-added", device);
}

static void on_device_removed(MgClient *client, MgDevice *device, Monitor *monitor)
{
    if (follows(monitor, device))
        report_device(monitor, "device-removed", device);
    g_hash_table_remove(monitor->graphs, device);
}

/* @value, which is taken, becomes the member @key. */
static void report_lease(Monitor *monitor, const char *name, MgLease *lease, const char *key,
                         json_object *value, const char *detail)
{
    MgDevice *device = mg_lease_get_device(lease);
    json_object *event = begin_event(monitor, name, device);
    g_autofree char *holder = describe_holder(lease);
    g_autofree char *text = g_strconcat(holder, *detail ? ": " : "", detail, NULL);

    output_json_put(event, "lease", describe_lease_json(lease, g_hash_table_lookup(monitor->graphs, device)));
    if (key)
        output_json_put(event, key, value);
    end_event(monitor, event, text);
}

static void on_release_requested(MgLease *lease, const char *application, Monitor *monitor)
{
    g_autofree char *name = text_quote(application);

    report_lease(monitor, "release-requested", lease, "application", json_object_new_string(application),
                 name);
}

static void on_disturbed(MgLease *lease, GVariant *links, Monitor *monitor)
{
    gsize n_ids;
    const guint32 *ids = g_variant_get_fixed_array(links, &n_ids, sizeof(guint32));

    report_lease(monitor, "lease-disturbed", lease, "links", describe_ids_json(ids, n_ids), "");
}

static void follow_lease(Monitor *monitor, MgLease *lease)
{
    if (g_ptr_array_find(monitor->leases, lease, NULL))
        return;
    g_ptr_array_add(monitor->leases, g_object_ref(lease));
    g_signal_connect(lease, "release-requested", G_CALLBACK(on_release_requested), monitor);
    g_signal_connect(lease, "disturbed", G_CALLBACK(on_disturbed), monitor);
}

static void on_lease_added(MgClient *client, MgLease *lease, Monitor *monitor)
{
    if (!follows(monitor, mg_lease_get_device(lease)))
        return;

    const Graph *graph = g_hash_table_lookup(monitor->graphs, mg_lease_get_device(lease));
    g_autofree char *owned = graph ? describe_owned(lease, graph) : g_strdup("");
    report_lease(monitor, "lease-added", lease, NULL, NULL, owned);
    follow_lease(monitor, lease);
}

static void on_lease_ended(MgClient *client, MgLease *lease, const char *reason, Monitor *monitor)
{
    if (follows(monitor, mg_lease_get_device(lease)))
        report_lease(monitor, "lease-ended", lease, "reason", json_object_new_string(reason), reason);
    g_ptr_array_remove(monitor->leases, lease);
}

static void on_available(MgClient *client, GParamSpec *property, Monitor *monitor)
{
    const char *name = mg_client_get_available(client) ? "daemon-started" : "daemon-stopped";

    end_event(monitor, begin_event(monitor, name, NULL), "");
}

static void on_closed(MgClient *client, Monitor *monitor)
{
    if (!monitor->error)
        status_fail(&monitor->error, STATUS_UNAVAILABLE, _("The connection to the bus has closed"));
    g_cancellable_cancel(monitor->done);
}

static gboolean on_interrupt(gpointer done)
{
    g_cancellable_cancel(done);
    return G_SOURCE_CONTINUE;
}

static gboolean take_stock(Monitor *monitor, GError **error)
{
    g_autoptr(GPtrArray) devices = ctl_list_devices(monitor->ctl, error);
    g_autoptr(GPtrArray) leases = devices ? ctl_list_leases(monitor->ctl, error) : NULL;

    if (!leases)
        return FALSE;
    if (monitor->ctl->selector)
        monitor->only = g_object_ref(devices->pdata[0]);
    for (guint i = 0; i < devices->len; i++) {
        Graph *graph = describe_read_graph(devices->pdata[i], NULL);
        if (graph)
            g_hash_table_insert(monitor->graphs, g_object_ref(devices->pdata[i]), graph);
    }
    for (guint i = 0; i < leases->len; i++)
        follow_lease(monitor, leases->pdata[i]);
    return TRUE;
}

static void follow(Monitor *monitor)
{
    MgClient *client = monitor->ctl->client;
    guint interrupt = g_unix_signal_add(SIGINT, on_interrupt, monitor->done);
    guint terminate = g_unix_signal_add(SIGTERM, on_interrupt, monitor->done);

    g_signal_connect(client, "device-added", G_CALLBACK(on_device_added), monitor);
    g_signal_connect(client, "device-removed", G_CALLBACK(on_device_removed), monitor);
    g_signal_connect(client, "graph-changed", G_CALLBACK(on_graph_changed), monitor);
    g_signal_connect(client, "lock-changed", G_CALLBACK(on_lock_changed), monitor);
    g_signal_connect(client, "lease-added", G_CALLBACK(on_lease_added), monitor);
    g_signal_connect(client, "lease-ended", G_CALLBACK(on_lease_ended), monitor);
    g_signal_connect(client, "notify::available", G_CALLBACK(on_available), monitor);
    g_signal_connect(client, "closed", G_CALLBACK(on_closed), monitor);

    end_event(monitor, begin_event(monitor, "ready", NULL), "");
    while (!g_cancellable_is_cancelled(monitor->done))
        g_main_context_iteration(NULL, TRUE);

    g_signal_handlers_disconnect_by_data(client, monitor);
    g_source_remove(interrupt);
    g_source_remove(terminate);
}

gboolean verb_monitor(Ctl *ctl, GError **error)
{
    g_autoptr(GHashTable) graphs =
        g_hash_table_new_full(NULL, NULL, g_object_unref, (GDestroyNotify)graph_free);
    g_autoptr(GPtrArray) leases = g_ptr_array_new_with_free_func(g_object_unref);
    g_autoptr(GCancellable) done = g_cancellable_new();
    Monitor monitor = {.ctl = ctl, .graphs = graphs, .leases = leases, .done = done};

    if (!ctl_parse(ctl, NULL, NULL, error) || !ctl_connect(ctl, MG_CLIENT_FLAGS_NONE, error) ||
        !take_stock(&monitor, error))
        return FALSE;
    follow(&monitor);
    g_clear_object(&monitor.only);
    if (monitor.error)
        g_propagate_error(error, monitor.error);
    return *error == NULL;
}
