/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "run-lend.h"

#include "describe.h"

gboolean run_lend_prepare(Ctl *ctl, RunOptions *options, GError **error)
{
    const RunSettings *settings = &options->settings;
    PipelineArgs *request = options->request;

    if (run_format_is_asked(&options->format) || settings->profile_word || settings->routes ||
        settings->formats)
        return ctl_fail_usage(ctl, error,
                              _("With --lend, formats and routing tables are the command's to set"));
    request->n_routes = request->n_links = 0;
    g_object_unref(request->links);
    request->links = mg_request_new();
    mg_request_set_lend(request->links, TRUE);
    return TRUE;
}

static gboolean has_sensor(MgDevice *device)
{
    g_autoptr(Graph) graph = describe_read_graph(device, NULL);

    for (guint i = 0; graph && i < graph->n_entities; i++)
        if (graph->entities[i].function == MEDIA_ENT_F_CAM_SENSOR)
            return TRUE;
    return FALSE;
}

/* Most boards have codecs and memory-to-memory ISPs beside their one camera device. */
static MgDevice *find_only_camera(Ctl *ctl)
{
    g_autoptr(GPtrArray) devices = ctl_list_devices(ctl, NULL);
    MgDevice *found = NULL;

    for (guint i = 0; devices && devices->len > 1 && i < devices->len; i++) {
        if (!has_sensor(devices->pdata[i]))
            continue;
        if (found)
            return NULL;
        found = devices->pdata[i];
    }
    return found ? g_object_ref(found) : NULL;
}

/* The daemon is not told the names, so nothing else would notice a misspelt one. */
static gboolean check_names(MgDevice *device, GPtrArray *names, GError **error)
{
    g_autoptr(MgGraph) graph = mg_device_read_graph(device, NULL, error);

    for (guint i = 0; graph && i < names->len; i++)
        if (!mg_graph_find_entity(graph, names->pdata[i], error))
            return FALSE;
    return graph != NULL;
}

MgDevice *run_lend_choose_device(Ctl *ctl, GPtrArray *names, GError **error)
{
    if (names->len == 0)
        return find_only_camera(ctl) ?: ctl_choose_device(ctl, names, error);

    g_autoptr(MgDevice) device = ctl_choose_device(ctl, names, error);
    return device && check_names(device, names, error) ? g_steal_pointer(&device) : NULL;
}
