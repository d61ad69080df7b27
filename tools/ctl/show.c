/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <stdio.h>

#include "check.h"
#include "describe.h"
#include "dot.h"
#include "graph-builder.h"
#include "ids.h"
#include "show-text.h"
#include "subject.h"
#include "verbs.h"

static Graph *without_disabled_links(const Graph *graph)
{
    g_autoptr(GraphBuilder) builder = graph_builder_new();
    g_autofree Link *kept = g_new(Link, graph->n_links);
    Graph view = *graph;

    view.links = kept;
    view.n_links = 0;
    GRAPH_FOREACH_LINK(link, graph)
        if (!link_is_data(link) || link_is_enabled(link))
            kept[view.n_links++] = *link;
    graph_builder_add_graph(builder, &view);
    return graph_builder_end(builder, GRAPH_BUILD_STRICT, NULL);
}

static GArray *ids_from(const guint32 *ids, gsize count)
{
    GArray *set = ids_new();

    for (gsize i = 0; i < count; i++)
        ids_add(set, ids[i]);
    return set;
}

static void clear_share(void *data)
{
    Share *share = data;

    g_free(share->holder);
    g_array_unref(share->entities);
    g_array_unref(share->pads);
    g_array_unref(share->wires);
}

/* A Share for each of @leases, which may be NULL. */
static GArray *describe_shares(GPtrArray *leases)
{
    GArray *shares = g_array_new(FALSE, FALSE, sizeof(Share));

    g_array_set_clear_func(shares, clear_share);
    for (guint i = 0; leases && i < leases->len; i++) {
        MgLease *lease = leases->pdata[i];
        g_autoptr(GPtrArray) wires = mg_lease_list_wires(lease);
        gsize n_entities, n_pads;
        const guint32 *entities = mg_lease_get_entity_ids(lease, &n_entities);
        const guint32 *pads = mg_lease_get_pad_ids(lease, &n_pads);
        Share share = {describe_holder(lease), ids_from(entities, n_entities), ids_from(pads, n_pads),
                       wires_new()};

        for (guint j = 0; j < wires->len; j++) {
            Wire wire = describe_wire(wires->pdata[j]);
            wires_add(share.wires, &wire);
        }
        g_array_append_val(shares, share);
    }
    return shares;
}

static guint64 *find_disagreements(const Graph *graph)
{
    guint64 *streams = g_new(guint64, graph->n_links);

    GRAPH_FOREACH_LINK(link, graph)
        streams[link_position(graph, link)] = check_link(graph, link);
    return streams;
}

static void print_json(const Subject *subject, GPtrArray *leases)
{
    g_autoptr(json_object) document = graph_to_json(subject->graph);

    if (subject->device) {
        json_object *rows = output_json_put(document, "leases", json_object_new_array());
        output_json_put(document, "device", describe_device_json(subject->device));
        for (guint i = 0; i < leases->len; i++)
            json_object_array_add(rows, describe_lease_json(leases->pdata[i], subject->graph));
    }
    output_json(document);
}

static gboolean print_svg(const char *dot, GError **error)
{
    g_autoptr(GError) fault = NULL;
    g_autoptr(GSubprocess) graphviz = g_subprocess_new(
        G_SUBPROCESS_FLAGS_STDIN_PIPE | G_SUBPROCESS_FLAGS_STDOUT_PIPE, &fault, "dot", "-Tsvg", NULL);
    g_autofree char *svg = NULL;

    if (g_error_matches(fault, G_SPAWN_ERROR, G_SPAWN_ERROR_NOENT))
        return status_fail(
            error, STATUS_FAILED,
            _("--format svg needs the program \"dot\": install Graphviz, or use --format dot"));
    if (!graphviz || !g_subprocess_communicate_utf8(graphviz, dot, NULL, &svg, NULL, &fault) ||
        !g_subprocess_wait_check(graphviz, NULL, &fault))
        return status_fail(error, STATUS_FAILED, _("Graphviz failed: %s"), fault->message);
    printf("%s", svg);
    return TRUE;
}

static gboolean print_subject(const Subject *subject, GPtrArray *leases, const char *format, GError **error)
{
    g_autoptr(GArray) shares = describe_shares(leases);
    g_autofree guint64 *disagreements = find_disagreements(subject->graph);
    Marks marks = {(const Share *)shares->data, shares->len, disagreements};

    if (g_str_equal(format, "text")) {
        show_text(subject->graph, subject->device, &marks);
    } else if (g_str_equal(format, "json")) {
        print_json(subject, leases);
    } else {
        g_autofree char *dot = dot_write(subject->graph, &marks);
        if (g_str_equal(format, "svg"))
            return print_svg(dot, error);
        printf("%s", dot);
    }
    return TRUE;
}

gboolean verb_show(Ctl *ctl, GError **error)
{
    static const char *const formats[] = {"text", "json", "dot", "svg", NULL};
    g_autofree char *chosen = NULL;
    gboolean enabled_only = FALSE;
    const GOptionEntry options[] = {
        {"format", 'f', 0, G_OPTION_ARG_FILENAME, &chosen, N_("text (the default), json, dot or svg"),
         N_("FORMAT")},
        {"enabled", 'e', 0, G_OPTION_ARG_NONE, &enabled_only, N_("Leave out the links that are disabled"),
         NULL},
        G_OPTION_ENTRY_NULL,
    };
    g_auto(Subject) subject = {0};
    g_autoptr(GPtrArray) leases = NULL;

    if (!ctl_parse(ctl, _("[FILE]"), options, error))
        return FALSE;

    const char *format = chosen ? chosen : ctl->json ? "json" : "text";
    if (!g_strv_contains(formats, format))
        return ctl_fail_usage(ctl, error, _("--format takes text, json, dot or svg, not \"%s\""), format);
    if (ctl->json && !g_str_equal(format, "json"))
        return ctl_fail_usage(ctl, error, _("--json and --format %s contradict each other"), format);
    if (!subject_read(ctl, NULL, &subject, error) ||
        (subject.device && !(leases = mg_client_list_leases(ctl->client, subject.device, NULL, error))))
        return FALSE;
    if (enabled_only) {
        g_autoptr(Graph) whole = subject.graph;
        subject.graph = without_disabled_links(whole);
    }
    return print_subject(&subject, leases, format, error);
}
