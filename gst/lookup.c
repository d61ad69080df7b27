/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "lookup.h"

#include <glib/gi18n-lib.h>

void names_copy(Names *names, const Names *from)
{
    *names = (Names){g_strdup(from->device), g_strdup(from->camera), g_strdup(from->sink)};
}

void names_clear(Names *names)
{
    g_clear_pointer(&names->device, g_free);
    g_clear_pointer(&names->camera, g_free);
    g_clear_pointer(&names->sink, g_free);
}

void found_clear(Found *found)
{
    g_clear_object(&found->device);
    g_clear_pointer(&found->source, g_free);
    g_clear_pointer(&found->modes, g_ptr_array_unref);
}

char *lookup_name_for(MgGraph *graph, MgCamera *camera)
{
    if (mg_graph_find_entity(graph, mg_camera_get_name(camera), NULL))
        return g_strdup(mg_camera_get_name(camera));
    return g_strdup_printf("%u", mg_camera_get_entity_id(camera));
}

/* A sink that no mode names, such as a crossbar's other output, may have any of them. */
static GPtrArray *modes_for_sink(MgGraph *graph, MgCamera *camera, MgEntity *sink)
{
    GPtrArray *all = mg_camera_get_modes(camera);
    g_autoptr(GPtrArray) modes = g_ptr_array_new_with_free_func((GDestroyNotify)mg_mode_unref);

    for (guint i = 0; sink && i < all->len; i++)
        if (mg_graph_find_entity(graph, mg_mode_get_sink(all->pdata[i]), NULL) == sink)
            g_ptr_array_add(modes, mg_mode_ref(all->pdata[i]));
    return g_ptr_array_ref(modes->len > 0 ? modes : all);
}

static MgCamera *pick(GPtrArray *cameras, MgEntity *named)
{
    for (guint i = 0; i < cameras->len; i++) {
        MgCamera *camera = cameras->pdata[i];

        if (named ? mg_camera_get_entity_id(camera) == mg_entity_get_id(named)
                  : mg_camera_get_modes(camera)->len > 0)
            return camera;
    }
    return named || cameras->len == 0 ? NULL : cameras->pdata[0];
}

static gboolean look_in(MgDevice *device, const Names *names, Found *found, GError **error)
{
    g_autoptr(MgGraph) graph = mg_device_read_graph(device, NULL, error);
    MgEntity *named = NULL, *sink = NULL;

    if (!graph || (names->camera && !(named = mg_graph_find_entity(graph, names->camera, error))) ||
        (names->sink && !(sink = mg_graph_find_entity(graph, names->sink, error))))
        return FALSE;

    g_autoptr(GPtrArray) cameras = mg_device_list_cameras(device, NULL, error);
    if (!cameras)
        return FALSE;

    MgCamera *camera = pick(cameras, named);
    if (!camera && !named) {
        g_set_error_literal(error, MG_ERROR, MG_ERROR_NOT_FOUND, _("There are no cameras"));
        return FALSE;
    }

    /* Any entity can start a route. One that is no camera has no modes, and gives what it is set to. */
    found_clear(found);
    found->device = g_object_ref(device);
    found->source = camera ? lookup_name_for(graph, camera) : g_strdup(names->camera);
    found->modes = camera ? modes_for_sink(graph, camera, sink) : g_ptr_array_new();
    return TRUE;
}

/* The daemon's search for a device tries a driver's name before an entity's, which is wrong for a camera. */
static MgDevice *find_owner(GPtrArray *devices, const char *name, GError **error)
{
    g_autoptr(GError) miss = NULL;
    MgDevice *owner = NULL;

    for (guint i = 0; i < devices->len; i++) {
        g_clear_error(&miss);

        g_autoptr(MgGraph) graph = mg_device_read_graph(devices->pdata[i], NULL, &miss);
        if (!graph || !(mg_graph_find_entity(graph, name, &miss) || miss->code == MG_ERROR_AMBIGUOUS))
            continue;
        if (owner) {
            g_set_error_literal(
                error, MG_ERROR, MG_ERROR_AMBIGUOUS,
                _("Several devices have this camera; choose one with the property \"device\""));
            return NULL;
        }
        owner = devices->pdata[i];
    }
    if (!owner)
        g_propagate_error(error, g_steal_pointer(&miss));
    return owner;
}

static gboolean look_in_each(GPtrArray *devices, const Names *names, Found *found, GError **error)
{
    g_autoptr(GError) miss = NULL;
    gboolean any = FALSE;

    for (guint i = 0; i < devices->len && !(any && found->modes->len > 0); i++) {
        g_clear_error(&miss);
        any |= look_in(devices->pdata[i], names, found, &miss);
    }
    if (!any)
        g_propagate_error(error, g_steal_pointer(&miss));
    return any;
}

gboolean lookup_camera(MgClient *client, const Names *names, Found *found, GError **error)
{
    if (names->device) {
        g_autoptr(MgDevice) device = mg_client_find_device(client, names->device, NULL, error);
        return device && look_in(device, names, found, error);
    }

    g_autoptr(GPtrArray) devices = mg_client_list_known_devices(client);
    if (devices->len == 0) {
        g_set_error_literal(error, MG_ERROR, MG_ERROR_NOT_FOUND, _("There is no media device"));
        return FALSE;
    }
    if (!names->camera || devices->len == 1)
        return look_in_each(devices, names, found, error);

    MgDevice *owner = find_owner(devices, names->camera, error);
    return owner && look_in(owner, names, found, error);
}
