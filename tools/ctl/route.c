/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "describe.h"
#include "pipeline-args.h"
#include "verbs.h"

static GPtrArray *resolve(const Graph *graph, GPtrArray *specs, GError **error)
{
    g_autoptr(GPtrArray) links = g_ptr_array_new();

    for (guint i = 0; i < specs->len; i++) {
        MgLinkSpec *found = specs->pdata[i];
        LinkSpec spec = {(char *)mg_link_spec_get_source(found), mg_link_spec_get_source_pad(found),
                         (char *)mg_link_spec_get_sink(found), mg_link_spec_get_sink_pad(found), TRUE};
        Link *link = match_link(graph, &spec, error);
        if (!link)
            return NULL;
        g_ptr_array_add(links, link);
    }
    return g_steal_pointer(&links);
}

/* As a link list, so that `link`, `run --link` and media-ctl all take it. */
static void print_text(const Graph *graph, GPtrArray *links)
{
    for (guint i = 0; i < links->len; i++) {
        g_autofree char *text = link_syntax_write(graph, links->pdata[i]);
        output_print(STYLE_PLAIN, "%s [1]%s", text, i + 1 < links->len ? "," : "");
        output_end_line();
    }
}

static void print_json(MgDevice *device, const Graph *graph, GPtrArray *links)
{
    g_autoptr(json_object) document = output_json_new("mediagraph-route");

    output_json_put_text(document, "device", mg_device_get_id(device));

    json_object *array = output_json_put(document, "links", json_object_new_array());
    for (guint i = 0; i < links->len; i++) {
        const Link *link = links->pdata[i];
        json_object_array_add(array, describe_link_json(graph, link->id, link_is_enabled(link)));
    }
    output_json(document);
}

gboolean verb_route(Ctl *ctl, GError **error)
{
    g_autoptr(PipelineArgs) request = pipeline_args_new();

    if (!ctl_parse(ctl, _("SOURCE [SINK [SOURCE SINK]...]"), NULL, error))
        return FALSE;

    guint n_words = g_strv_length(ctl->words);
    if (n_words == 0)
        return ctl_fail_usage(ctl, error, _("Name the entity that the route starts at"));
    if (n_words > 1 && n_words % 2 != 0)
        return ctl_fail_usage(ctl, error, _("Each route needs a source and a sink; quote names with spaces"));
    for (guint i = 0; i < n_words; i += 2)
        if (!pipeline_args_add_route(request, ctl->words[i], n_words > 1 ? ctl->words[i + 1] : "", error))
            return FALSE;
    if (!ctl_connect(ctl, MG_CLIENT_FLAGS_NO_SIGNALS, error))
        return FALSE;

    g_autoptr(MgDevice) device = ctl_choose_device(ctl, request->names, error);
    g_autoptr(GPtrArray) specs = device ? mg_device_find_routes(device, request->routes, NULL, error) : NULL;
    g_autoptr(Graph) graph = specs ? describe_read_graph(device, error) : NULL;
    g_autoptr(GPtrArray) links = graph ? resolve(graph, specs, error) : NULL;
    if (!links)
        return FALSE;
    if (ctl->json)
        print_json(device, graph, links);
    else
        print_text(graph, links);
    return TRUE;
}
