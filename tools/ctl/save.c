/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <stdio.h>

#include "describe.h"
#include "profile-write.h"
#include "settings-args.h"
#include "verbs.h"

static gboolean save(Ctl *ctl, gboolean at_plug, GError **error)
{
    g_autoptr(MgDevice) device = ctl_choose_device(ctl, NULL, error);
    g_autoptr(GPtrArray) devices = device ? mg_client_list_devices(ctl->client, NULL, error) : NULL;
    g_autoptr(Graph) graph = devices ? describe_read_formats(device, error) : NULL;
    g_autoptr(GArray) neighbours = g_array_new(FALSE, FALSE, sizeof(DeviceInfo));

    if (!graph)
        return FALSE;
    for (guint i = 0; i < devices->len; i++) {
        DeviceInfo info = settings_args_device_info(devices->pdata[i]);
        if (devices->pdata[i] != device)
            g_array_append_val(neighbours, info);
    }

    g_autofree char *text = profile_write(graph, neighbours, at_plug);
    if (!ctl->json) {
        (void)fputs(text, stdout);
        return TRUE;
    }

    g_autoptr(json_object) document = output_json_new("mediagraph-profile");
    output_json_put_text(document, "device", mg_device_get_id(device));
    output_json_put_text(document, "profile", text);
    output_json(document);
    return TRUE;
}

gboolean verb_save(Ctl *ctl, GError **error)
{
    gboolean at_plug = FALSE;
    const GOptionEntry options[] = {
        {"at-plug", 0, 0, G_OPTION_ARG_NONE, &at_plug,
         N_("Mark the profile to be applied whenever the device appears"), NULL},
        G_OPTION_ENTRY_NULL,
    };

    return ctl_parse(ctl, NULL, options, error) && ctl_connect(ctl, MG_CLIENT_FLAGS_NO_SIGNALS, error) &&
           save(ctl, at_plug, error);
}
