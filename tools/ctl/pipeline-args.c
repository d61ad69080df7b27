/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "pipeline-args.h"

#include "safe-text.h"

PipelineArgs *pipeline_args_new(void)
{
    PipelineArgs *request = g_new0(PipelineArgs, 1);

    request->links = mg_request_new();
    request->routes = mg_request_new();
    request->names = g_ptr_array_new_with_free_func(g_free);
    return request;
}

void pipeline_args_free(PipelineArgs *request)
{
    g_object_unref(request->links);
    g_object_unref(request->routes);
    g_ptr_array_unref(request->names);
    g_free(request);
}

static const char *add_name(PipelineArgs *request, const char *name)
{
    char *valid = text_make_valid(name, G_MAXSSIZE);

    g_ptr_array_add(request->names, valid);
    return valid;
}

void pipeline_args_add_link(PipelineArgs *request, const LinkSpec *link)
{
    const char *source = add_name(request, link->source), *sink = add_name(request, link->sink);

    mg_request_add_link(request->links, source, link->source_pad, sink, link->sink_pad, link->enable);
    mg_request_add_side_link(request->routes, source, link->source_pad, sink, link->sink_pad);
    request->n_links++;
}

gboolean pipeline_args_add_links(PipelineArgs *request, char **lists, LinkSyntaxMode mode, GError **error)
{
    for (char **list = lists; list && *list; list++) {
        g_autoptr(GError) fault = NULL;
        g_autoptr(GArray) specs = link_syntax_parse(*list, mode, &fault);

        if (!specs)
            return status_fail(error, STATUS_USAGE, "%s", fault->message);
        for (guint i = 0; i < specs->len; i++)
            pipeline_args_add_link(request, &g_array_index(specs, LinkSpec, i));
    }
    return TRUE;
}

gboolean pipeline_args_add_route(PipelineArgs *request, const char *source, const char *sink, GError **error)
{
    if (!*source)
        return status_fail(error, STATUS_USAGE, _("A route's source is empty; is a shell variable unset?"));

    mg_request_add_route(request->routes, add_name(request, source), *sink ? add_name(request, sink) : "");
    request->n_routes++;
    return TRUE;
}
