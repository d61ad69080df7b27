/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "graph-error.h"

GQuark graph_error_quark(void)
{
    return g_quark_from_static_string("mediagraph-graph-error");
}

gboolean graph_fail(GError **error, GraphError code, const char *format, ...)
{
    if (!error)
        return FALSE;

    va_list args;
    va_start(args, format);
    g_propagate_error(error, g_error_new_valist(GRAPH_ERROR, (int)code, format, args));
    va_end(args);
    return FALSE;
}
