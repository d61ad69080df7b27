/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Goes straight to the JSON reader; fuzz-dump.c covers the decoding and detection before it. */
#include "read-graphs.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autofree char *text = g_strndup((const char *)data, size);
    g_autoptr(json_object) root = json_tokener_parse(text);
    g_autoptr(GError) error = NULL;
    g_autoptr(Graph) graph = graph_from_json(root, &error);

    if (graph)
        check_round_trip(graph);
    else
        check_error(error);
    return 0;
}
