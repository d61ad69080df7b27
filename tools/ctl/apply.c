/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "profile-file.h"
#include "settings-args.h"
#include "verbs.h"

static void print_json(MgDevice *device, GVariant *answer)
{
    static const char *const keys[] = {"done", "notes"};
    g_autoptr(json_object) document = output_json_new("mediagraph-applied");

    output_json_put_text(document, "device", mg_device_get_id(device));
    for (gsize i = 0; i < G_N_ELEMENTS(keys); i++) {
        json_object *array = output_json_put(document, keys[i], json_object_new_array());
        g_autofree const char **texts = NULL;

        g_variant_lookup(answer, keys[i], "^a&s", &texts);
        for (const char **text = texts; text && *text; text++)
            json_object_array_add(array, json_object_new_string(*text));
    }
    output_json(document);
}

static gboolean apply(Ctl *ctl, const Profile *profile, gboolean verbose, GError **error)
{
    g_autoptr(MgDevice) device = settings_args_choose_device(ctl, profile, error);
    g_auto(GVariantDict) request = G_VARIANT_DICT_INIT(NULL);

    settings_args_add_profile(&request, profile);

    g_autoptr(GVariant) answer = device ? settings_args_send(ctl, device, NULL, &request, error) : NULL;
    if (!answer)
        return FALSE;
    if (ctl->json) {
        print_json(device, answer);
        return TRUE;
    }
    if (verbose)
        settings_args_print_steps(answer);
    settings_args_print_notes(answer);
    return TRUE;
}

gboolean verb_apply(Ctl *ctl, GError **error)
{
    gboolean verbose = FALSE;
    const GOptionEntry options[] = {
        {"verbose", 'v', 0, G_OPTION_ARG_NONE, &verbose, N_("Print what was set"), NULL},
        G_OPTION_ENTRY_NULL,
    };
    g_autofree char *path = NULL;

    if (!ctl_parse(ctl, _("PROFILE"), options, error))
        return FALSE;
    if (!ctl->words[0])
        return ctl_fail_usage(ctl, error, _("Give the profile's name or its file"));
    if (ctl->words[1])
        return ctl_fail_usage(ctl, error, _("Unexpected argument \"%s\""), ctl->words[1]);

    g_autoptr(Profile) profile = settings_args_read_profile(ctl->words[0], &path, error);
    return profile && ctl_connect(ctl, MG_CLIENT_FLAGS_NO_SIGNALS, error) &&
           (apply(ctl, profile, verbose, error) || profile_file_blame(path, error));
}
