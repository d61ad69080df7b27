/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What must hold for any file: a printable error, or graphs that can be checked, drawn, written
 * and read again. */
#pragma once

#include <stdint.h>

#include "check.h"
#include "dot.h"
#include "graph-json.h"
#include "graph-read.h"
#include "safe-text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void check_error(const GError *error)
{
    g_autofree char *escaped = text_escape(error->message);

    g_assert_cmpstr(escaped, ==, error->message);
}

static inline void check_and_draw(const Graph *graph)
{
    g_autofree guint64 *disagreements = g_new(guint64, graph->n_links);

    verdict_free(check_graph(graph, NULL));
    GRAPH_FOREACH_LINK(link, graph)
        disagreements[link_position(graph, link)] = check_link(graph, link);
    g_free(dot_write(graph, &(Marks){.disagreements = disagreements}));
}

static inline void check_round_trip(const Graph *graph)
{
    g_autoptr(json_object) written = graph_to_json(graph);
    const char *text = json_object_to_json_string(written);
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) again = graph_read(text, strlen(text), &error);

    check_and_draw(graph);
    g_assert_no_error(error);
    g_assert_cmpuint(again->len, ==, 1);

    g_autoptr(json_object) rewritten = graph_to_json(again->pdata[0]);
    g_assert_cmpstr(json_object_to_json_string(rewritten), ==, text);
}
