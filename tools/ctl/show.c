/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <stdio.h>

#include "describe.h"
#include "dot.h"
#include "graph-builder.h"
#include "graph-file.h"
#include "match.h"
#include "safe-text.h"
#include "show-text.h"
#include "verbs.h"

/* What is shown. A file has neither a device nor leases. */
typedef struct {
    Graph *graph;
    MgDevice *device;
    GPtrArray *leases;
} Subject;

static void subject_clear(Subject *subject)
{
    g_clear_pointer(&subject->graph, graph_free);
    g_clear_pointer(&subject->leases, g_ptr_array_unref);
    g_clear_object(&subject->device);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Subject, subject_clear)

static gboolean read_device(Ctl *ctl, Subject *subject, GError **error)
{
    return ctl_connect(ctl, MG_CLIENT_FLAGS_NO_SIGNALS, error) &&
           (subject->device = ctl_choose_device(ctl, NULL, error)) &&
           (subject->graph = describe_read_graph(subject->device, error)) &&
           (subject->leases = mg_client_list_leases(ctl->client, subject->device, NULL, error));
}

static gboolean is_selected(const Graph *graph, guint position, const char *selector)
{
    const DeviceInfo *info = &graph->info;
    const char *const facts[] = {info->driver, info->model, info->serial, info->bus_info, NULL};
    g_autoptr(GPtrArray) entities = match_entities(graph, selector);
    guint64 number;

    if (g_ascii_string_to_unsigned(selector, 10, 0, G_MAXUINT, &number, NULL))
        return number == position;
    return g_strv_contains(facts, selector) || entities->len > 0;
}

static gboolean read_file(Ctl *ctl, Subject *subject, GError **error)
{
    g_autoptr(GPtrArray) graphs = graph_file_read(ctl->words[0], error);
    g_autoptr(GString) list = g_string_new("");
    guint n_selected = 0, selected = 0;

    if (!graphs) {
        if (status_of(*error) == STATUS_NOT_FOUND)
            status_advise(error, _("To show a device rather than a file, name it with -d."));
        return FALSE;
    }
    for (guint i = 0; i < graphs->len; i++) {
        const Graph *graph = graphs->pdata[i];
        g_autofree char *driver = text_quote(graph->info.driver), *model = text_quote(graph->info.model);
        g_string_append_printf(list, "\n  %u  %s  %s", i, driver, model);
        if (!ctl->selector || is_selected(graph, i, ctl->selector)) {
            selected = i;
            n_selected++;
        }
    }
    if (n_selected != 1) {
        status_fail(error, STATUS_NOT_FOUND, _("Choose one of the file's devices with -d:%s"), list->str);
        return FALSE;
    }
    subject->graph = g_ptr_array_steal_index(graphs, selected);
    return TRUE;
}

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

/* For each entity's position, who holds it or NULL. */
static GPtrArray *describe_holders(const Subject *subject)
{
    GPtrArray *holders = g_ptr_array_new_with_free_func(g_free);

    GRAPH_FOREACH_ENTITY(entity, subject->graph) {
        char *holder = NULL;
        for (guint i = 0; !holder && subject->leases && i < subject->leases->len; i++)
            if (describe_owns(subject->leases->pdata[i], entity->id))
                holder = describe_holder(subject->leases->pdata[i]);
        g_ptr_array_add(holders, holder);
    }
    return holders;
}

static void print_json(const Subject *subject)
{
    g_autoptr(json_object) document = graph_to_json(subject->graph);

    if (subject->device) {
        json_object *leases = output_json_put(document, "leases", json_object_new_array());
        output_json_put(document, "device", describe_device_json(subject->device));
        for (guint i = 0; i < subject->leases->len; i++)
            json_object_array_add(leases, describe_lease_json(subject->leases->pdata[i], subject->graph));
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

static gboolean print_subject(const Subject *subject, const char *format, GError **error)
{
    g_autoptr(GPtrArray) described = describe_holders(subject);
    const char *const *holders = (const char *const *)described->pdata;

    if (g_str_equal(format, "text")) {
        show_text(subject->graph, subject->device, holders);
    } else if (g_str_equal(format, "json")) {
        print_json(subject);
    } else {
        g_autofree char *dot = dot_write(subject->graph, holders);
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

    if (!ctl_parse(ctl, _("[FILE]"), options, error))
        return FALSE;

    const char *format = chosen ? chosen : ctl->json ? "json" : "text";
    if (!g_strv_contains(formats, format))
        return ctl_fail_usage(ctl, error, _("--format takes text, json, dot or svg, not \"%s\""), format);
    if (ctl->json && !g_str_equal(format, "json"))
        return ctl_fail_usage(ctl, error, _("--json and --format %s contradict each other"), format);
    if (g_strv_length(ctl->words) > 1)
        return ctl_fail_usage(ctl, error, _("Unexpected argument \"%s\""), ctl->words[1]);

    /* `show /dev/media0` means the device: its node cannot be read as a file. */
    if (ctl->words[0] && !ctl->selector &&
        (g_str_has_prefix(ctl->words[0], "/dev/media") || g_str_has_prefix(ctl->words[0], "/dev/v4l/")))
        ctl->selector = g_steal_pointer(&ctl->words[0]);
    if (!(ctl->words[0] ? read_file(ctl, &subject, error) : read_device(ctl, &subject, error)))
        return FALSE;
    if (enabled_only) {
        g_autoptr(Graph) whole = subject.graph;
        subject.graph = without_disabled_links(whole);
    }
    return print_subject(&subject, format, error);
}
