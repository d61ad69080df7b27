/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "reading.h"

#include "graph-json.h"
#include "graph-read.h"

char *board(const char *name)
{
    g_autofree char *path = g_build_filename(DATA_DIR, name, NULL);
    char *text = NULL;

    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    return text;
}

char *replaced(const char *text, const char *old, const char *new, guint limit)
{
    GString *copy = g_string_new(text);

    g_assert_cmpuint(g_string_replace(copy, old, new, limit), >, 0);
    return g_string_free(copy, FALSE);
}

Graph *read_bytes(const char *bytes, gsize size)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) graphs = graph_read(bytes, size, &error);

    g_assert_no_error(error);
    g_assert_cmpuint(graphs->len, ==, 1);
    return g_ptr_array_steal_index(graphs, 0);
}

Graph *read_text(const char *text)
{
    return read_bytes(text, strlen(text));
}

Graph *read_board(const char *name)
{
    g_autofree char *text = board(name);

    return read_text(text);
}

char *as_json(const Graph *graph)
{
    g_autoptr(json_object) root = graph_to_json(graph);

    return g_strdup(json_object_to_json_string_ext(root, JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED));
}

void assert_reads_as(const char *bytes, gsize size, const Graph *expected)
{
    g_autoptr(Graph) graph = read_bytes(bytes, size);
    g_autofree char *got = as_json(graph), *wanted = as_json(expected);

    g_assert_cmpstr(got, ==, wanted);
}

void assert_refused(const char *text, GraphError code, const char *message)
{
    g_autoptr(GError) error = NULL;

    g_assert_null(graph_read(text, strlen(text), &error));
    g_assert_error(error, GRAPH_ERROR, (int)code);
    g_assert_cmpstr(error->message, ==, message);
}

void assert_edit_refused(const char *text, const char *old, const char *new, const char *message)
{
    g_autofree char *edited = replaced(text, old, new, 1);

    assert_refused(edited, GRAPH_ERROR_MALFORMED, message);
}
