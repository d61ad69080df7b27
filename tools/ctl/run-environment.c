/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "run-environment.h"

#include "describe.h"

/* Takes @value. With none, a variable left by an outer `run` is removed. */
static void set_variable(GStrv *environment, const char *name, char *value)
{
    *environment =
        value ? g_environ_setenv(*environment, name, value, TRUE) : g_environ_unsetenv(*environment, name);
    g_free(value);
}

static char *list_video_nodes(MgLease *lease, const Graph *graph)
{
    GString *nodes = g_string_new("");

    GRAPH_FOREACH_ENTITY(entity, graph) {
        const Interface *node = entity_v4l2_interface(entity);
        if (node && *node->path && entity_is_io(entity) && describe_owns(lease, entity->id))
            g_string_append_printf(nodes, "%s%s", nodes->len ? " " : "", node->path);
    }
    return g_string_free(nodes, FALSE);
}

/* *@capture stays NULL for a pipeline that does not end in memory. */
static gboolean find_capture(MgLease *lease, MgFormat *format, const Graph *graph, const Entity **capture,
                             GError **error)
{
    if (format && (*capture = graph_entity(graph, mg_format_get_entity_id(format))))
        return TRUE;

    g_autoptr(MgEntity) found = mg_lease_find_capture(lease, NULL, error);
    if (found)
        *capture = graph_entity(graph, mg_entity_get_id(found));
    else if (g_error_matches(*error, MG_ERROR, MG_ERROR_NOT_FOUND))
        g_clear_error(error);
    return *error == NULL;
}

GStrv run_environment_new(MgLease *lease, const Graph *graph, GError **error)
{
    g_autoptr(MgFormat) format = mg_lease_get_format(lease);
    const Entity *capture = NULL;

    if (!mg_lease_get_lent(lease) && !find_capture(lease, format, graph, &capture, error))
        return NULL;

    const Interface *interface = capture ? entity_v4l2_interface(capture) : NULL;
    const char *node = interface && *interface->path ? interface->path : NULL;
    if (capture && !node)
        output_warn(_("The capture entity has no device node, so MEDIAGRAPH_NODE is unset"));

    guint32 width = format ? mg_format_get_width(format) : 0;
    guint32 pixel_format = format ? mg_format_get_pixel_format(format) : 0;
    GStrv variables = g_get_environ();
    set_variable(&variables, "MEDIAGRAPH_NODE", g_strdup(node));
    set_variable(&variables, "MEDIAGRAPH_NODES", list_video_nodes(lease, graph));
    set_variable(&variables, "MEDIAGRAPH_DEVICE",
                 g_strdup(mg_device_get_device_node(mg_lease_get_device(lease))));
    set_variable(&variables, "MEDIAGRAPH_LEASE",
                 g_strdup_printf("%" G_GUINT64_FORMAT, mg_lease_get_id(lease)));
    set_variable(&variables, "MEDIAGRAPH_SIZE",
                 width ? g_strdup_printf("%ux%u", width, mg_format_get_height(format)) : NULL);
    set_variable(&variables, "MEDIAGRAPH_PIXEL_FORMAT",
                 pixel_format ? mg_pixel_format_to_string(pixel_format) : NULL);
    return variables;
}
