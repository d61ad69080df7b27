/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "describe.h"
#include "lock-holder.h"
#include "verbs.h"

/* The graph of each device that has a lease, for the entities' names. */
static GHashTable *read_graphs(GPtrArray *leases)
{
    GHashTable *graphs = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)graph_free);

    for (guint i = 0; i < leases->len; i++) {
        MgDevice *device = mg_lease_get_device(leases->pdata[i]);
        if (g_hash_table_contains(graphs, device))
            continue;

        /* Who holds a broken device is worth knowing, even without the names. */
        g_autoptr(GError) error = NULL;
        Graph *graph = describe_read_graph(device, &error);
        if (graph)
            g_hash_table_insert(graphs, device, graph);
        else
            output_warn("%s", error->message);
    }
    return graphs;
}

static char *describe_since(MgLease *lease)
{
    g_autoptr(GDateTime) since =
        g_date_time_new_from_unix_local((gint64)(mg_lease_get_since(lease) / G_USEC_PER_SEC));

    return since ? g_date_time_format(since, "%F %T") : g_strdup("");
}

static void add_lock_row(GPtrArray *cells, MgDevice *device)
{
    guint32 pid = mg_device_get_lock_pid(device);

    g_ptr_array_add(cells, g_strdup("-"));
    g_ptr_array_add(cells, g_strdup(mg_device_get_device_node(device)));
    g_ptr_array_add(cells, lock_holder_program(device));
    g_ptr_array_add(cells, lock_holder_user(device));
    g_ptr_array_add(cells, pid ? g_strdup_printf("%u", pid) : g_strdup(""));
    g_ptr_array_add(cells, g_strdup(""));
    g_ptr_array_add(cells, g_strdup(_("locked without a lease, as by libcamera")));
    g_ptr_array_add(cells, g_strdup(_("the whole device")));
}

static void print_table(GPtrArray *leases, GHashTable *graphs, GPtrArray *locked)
{
    const char *heading[] = {_("LEASE"), _("DEVICE"), _("APPLICATION"), _("USER"),
                             _("PID"),   _("SINCE"),  _("REASON"),      _("ENTITIES")};
    g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);

    for (gsize i = 0; i < G_N_ELEMENTS(heading); i++)
        g_ptr_array_add(cells, g_strdup(heading[i]));
    for (guint i = 0; i < leases->len; i++) {
        MgLease *lease = leases->pdata[i];
        const Graph *graph = g_hash_table_lookup(graphs, mg_lease_get_device(lease));
        g_ptr_array_add(cells, g_strdup_printf("%" G_GUINT64_FORMAT, mg_lease_get_id(lease)));
        g_ptr_array_add(cells, g_strdup(mg_device_get_device_node(mg_lease_get_device(lease))));
        g_ptr_array_add(cells, g_strdup(mg_lease_get_application(lease)));
        g_ptr_array_add(cells, describe_user(mg_lease_get_uid(lease)));
        g_ptr_array_add(cells, g_strdup_printf("%u", mg_lease_get_pid(lease)));
        g_ptr_array_add(cells, describe_since(lease));
        g_ptr_array_add(cells, g_strdup(mg_lease_get_reason(lease)));
        g_ptr_array_add(cells, graph ? describe_owned(lease, graph) : g_strdup(""));
    }
    for (guint i = 0; i < locked->len; i++)
        add_lock_row(cells, locked->pdata[i]);
    output_table(cells, G_N_ELEMENTS(heading));
}

static void print_json(GPtrArray *leases, GHashTable *graphs, GPtrArray *locked)
{
    g_autoptr(json_object) document = output_json_new("mediagraph-leases");
    json_object *array = output_json_put(document, "leases", json_object_new_array());
    json_object *locks = output_json_put(document, "locks", json_object_new_array());

    for (guint i = 0; i < leases->len; i++) {
        const Graph *graph = g_hash_table_lookup(graphs, mg_lease_get_device(leases->pdata[i]));
        json_object_array_add(array, describe_lease_json(leases->pdata[i], graph));
    }
    for (guint i = 0; i < locked->len; i++)
        json_object_array_add(locks, lock_holder_json(locked->pdata[i]));
    output_json(document);
}

gboolean verb_leases(Ctl *ctl, GError **error)
{
    if (!ctl_parse(ctl, NULL, NULL, error) || !ctl_connect(ctl, MG_CLIENT_FLAGS_NO_SIGNALS, error))
        return FALSE;

    g_autoptr(GPtrArray) devices = ctl_list_devices(ctl, error);
    if (!devices)
        return FALSE;
    lock_holder_prompt(devices);

    /* This reads the devices' properties again, too. */
    g_autoptr(GPtrArray) leases = ctl_list_leases(ctl, error);
    if (!leases)
        return FALSE;

    g_autoptr(GHashTable) graphs = read_graphs(leases);
    g_autoptr(GPtrArray) locked = g_ptr_array_new();
    for (guint i = 0; i < devices->len; i++)
        if (mg_device_is_present(devices->pdata[i]) && mg_device_get_locked(devices->pdata[i]))
            g_ptr_array_add(locked, devices->pdata[i]);
    if (ctl->json)
        print_json(leases, graphs, locked);
    else if (leases->len + locked->len > 0)
        print_table(leases, graphs, locked);
    else
        output_warn(_("Nobody holds a lease"));
    return TRUE;
}
