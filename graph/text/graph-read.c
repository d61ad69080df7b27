/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "graph-read.h"

#include <glib/gi18n-lib.h>
#include <string.h>

#include "decode.h"
#include "dump.h"
#include "graph-error.h"
#include "graph-json.h"
#include "quoted-printable.h"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_tokener, json_tokener_free)

/* The first line from @line on that opens a JSON object or an array of them, or NULL. */
static const char *find_json(const char *line)
{
    while (line) {
        line += strspn(line, " \t\n");
        if (*line == '{' || (*line == '[' && line[1 + strspn(line + 1, " \t\n")] == '{'))
            return line;
        line = strchr(line, '\n');
    }
    return NULL;
}

static gboolean add_graphs(GPtrArray *graphs, json_object *value, GError **error)
{
    gboolean is_array = json_object_is_type(value, json_type_array);

    for (size_t i = 0; i < (is_array ? json_object_array_length(value) : 1); i++) {
        Graph *graph = graph_from_json(is_array ? json_object_array_get_idx(value, i) : value, error);
        if (!graph)
            return FALSE;
        g_ptr_array_add(graphs, graph);
    }
    return TRUE;
}

static GPtrArray *read_json(const char *text, GError **error)
{
    g_autoptr(GPtrArray) graphs = g_ptr_array_new_with_free_func((GDestroyNotify)graph_free);
    g_autoptr(json_tokener) tokener = json_tokener_new();
    const char *end = text + strlen(text);
    const char *done = text;
    guint line = 1;

    for (const char *start; (start = find_json(done));) {
        json_tokener_reset(tokener);
        g_autoptr(json_object) value = json_tokener_parse_ex(tokener, start, (int)(end - start));
        enum json_tokener_error fault = json_tokener_get_error(tokener);

        line += decode_count_lines(done, start);
        done = start + json_tokener_get_parse_end(tokener);
        if (!decode_check_known(start, (gsize)(done - start), line, error))
            return NULL;
        line += decode_count_lines(start, done);
        if (fault == json_tokener_continue)
            graph_fail(error, GRAPH_ERROR_MALFORMED, _("line %u: The JSON is incomplete"), line);
        else if (fault != json_tokener_success)
            graph_fail(error, GRAPH_ERROR_MALFORMED, _("line %u: The JSON is not valid: %s"), line,
                       json_tokener_error_desc(fault));
        if (fault != json_tokener_success || !add_graphs(graphs, value, error))
            return NULL;
    }
    return g_steal_pointer(&graphs);
}

static GPtrArray *read_text(const char *text, GError **error)
{
    /* Clean JSON is read as it is, so that its names keep every character. */
    g_autoptr(GPtrArray) as_saved = read_json(text, NULL);
    if (as_saved && as_saved->len > 0)
        return g_steal_pointer(&as_saved);

    g_autofree char *unquoted = decode_unquote(text);
    g_autoptr(GPtrArray) dumps = dump_parse(unquoted, error);
    if (!dumps || dumps->len > 0)
        return g_steal_pointer(&dumps);
    if (strstr(unquoted, "digraph board")) {
        graph_fail(error, GRAPH_ERROR_MALFORMED,
                   _("This is a drawing from \"media-ctl --print-dot\": use \"media-ctl -p\" instead"));
        return NULL;
    }
    if (find_json(unquoted))
        return read_json(unquoted, error);
    graph_fail(error, GRAPH_ERROR_MALFORMED,
               *text ? _("This is neither the output of \"media-ctl -p\" nor a JSON graph")
                     : _("The file is empty"));
    return NULL;
}

static GPtrArray *read_mail(const char *bytes, gsize size, GError **error)
{
    g_autofree char *text = decode_mail(bytes, size, error);

    return text ? read_text(text, error) : NULL;
}

GPtrArray *graph_read(const char *bytes, gsize size, GError **error)
{
    g_autofree char *text = decode_text(bytes, size, error);
    g_autoptr(GError) failure = NULL;

    if (!text)
        return NULL;
    if (quoted_printable_is_evident(text))
        return read_mail(bytes, size, error);

    GPtrArray *graphs = read_text(text, &failure);
    if (!graphs && strchr(text, '='))
        graphs = read_mail(bytes, size, NULL);
    if (!graphs)
        g_propagate_error(error, g_steal_pointer(&failure));
    return graphs;
}
