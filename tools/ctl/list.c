/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "describe.h"
#include "verbs.h"

static int by_node(gconstpointer a, gconstpointer b)
{
    return strverscmp(mg_device_get_device_node(*(MgDevice *const *)a),
                      mg_device_get_device_node(*(MgDevice *const *)b));
}

static void print_table(GPtrArray *devices)
{
    const char *heading[] = {_("NODE"), _("ID"), _("DRIVER"), _("MODEL"), _("BUS")};
    g_autoptr(GPtrArray) cells = g_ptr_array_new();

    for (gsize i = 0; i < G_N_ELEMENTS(heading); i++)
        g_ptr_array_add(cells, (gpointer)heading[i]);
    for (guint i = 0; i < devices->len; i++) {
        MgDevice *device = devices->pdata[i];
        g_ptr_array_add(cells, (gpointer)mg_device_get_device_node(device));
        g_ptr_array_add(cells, (gpointer)mg_device_get_id(device));
        g_ptr_array_add(cells, (gpointer)mg_device_get_driver(device));
        g_ptr_array_add(cells, (gpointer)mg_device_get_model(device));
        g_ptr_array_add(cells, (gpointer)mg_device_get_bus_info(device));
    }
    output_table(cells, G_N_ELEMENTS(heading));
}

static void print_json(GPtrArray *devices)
{
    g_autoptr(json_object) document = output_json_new("mediagraph-devices");
    json_object *array = output_json_put(document, "devices", json_object_new_array());

    for (guint i = 0; i < devices->len; i++)
        json_object_array_add(array, describe_device_json(devices->pdata[i]));
    output_json(document);
}

gboolean verb_list(Ctl *ctl, GError **error)
{
    if (!ctl_parse(ctl, NULL, NULL, error) || !ctl_connect(ctl, MG_CLIENT_FLAGS_NO_SIGNALS, error))
        return FALSE;

    g_autoptr(GPtrArray) devices = ctl_list_devices(ctl, error);
    if (!devices)
        return FALSE;

    g_ptr_array_sort(devices, by_node);
    if (ctl->json)
        print_json(devices);
    else if (devices->len > 0)
        print_table(devices);
    else
        output_warn(_("There are no media devices"));
    return TRUE;
}
