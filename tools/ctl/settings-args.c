/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "settings-args.h"

#include "profile-file.h"
#include "safe-text.h"
#include "setting-syntax.h"

gboolean settings_args_add(GVariantDict *request, SettingKind kind, const char *text, GError **error)
{
    g_autoptr(Settings) settings = settings_new();
    g_autofree char *valid = text_make_valid(text, strlen(text));
    g_autoptr(GError) fault = NULL;

    if (!setting_syntax_parse(settings, kind, valid, 0, &fault))
        return status_fail(error, STATUS_USAGE, "%s", fault->message);
    g_variant_dict_insert(request, setting_kind_name(kind), "s", valid);
    return TRUE;
}

Profile *settings_args_read_profile(const char *word, char **path, GError **error)
{
    *path = profile_file_find(word, error);
    return *path ? profile_file_read(*path, error) : NULL;
}

DeviceInfo settings_args_device_info(MgDevice *device)
{
    return (DeviceInfo){(char *)mg_device_get_driver(device), (char *)mg_device_get_model(device),
                        (char *)mg_device_get_serial(device), (char *)mg_device_get_bus_info(device)};
}

MgDevice *settings_args_choose_device(Ctl *ctl, const Profile *profile, GError **error)
{
    g_autoptr(GPtrArray) devices = ctl_list_devices(ctl, error);
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) misfit = NULL;

    if (!devices)
        return NULL;
    for (guint i = devices->len; i-- > 0;) {
        DeviceInfo info = settings_args_device_info(devices->pdata[i]);

        g_clear_error(&misfit);
        if (!profile_check_device(profile, &info, &misfit))
            g_ptr_array_remove_index(devices, i);
    }
    if (devices->len == 1)
        return g_object_ref(devices->pdata[0]);
    if (devices->len == 0 && misfit) {
        status_fail(error, STATUS_NOT_FOUND, _("No device fits the profile. %s"), misfit->message);
        return NULL;
    }
    settings_list_names(profile->settings, names);
    return ctl_choose_device(ctl, names, error);
}

void settings_args_add_profile(GVariantDict *request, const Profile *profile)
{
    g_autofree char *valid = text_make_valid(profile->text, strlen(profile->text));

    g_variant_dict_insert(request, "profile", "s", valid);
}

GVariant *settings_args_send(Ctl *ctl, MgDevice *device, MgLease *lease, GVariantDict *request,
                             GError **error)
{
    g_autoptr(GVariant) settings = g_variant_ref_sink(g_variant_dict_end(request));
    GVariant *answer;

    g_variant_dict_init(request, NULL);
    do
        answer = lease ? mg_lease_apply(lease, settings, NULL, error)
                       : mg_device_apply(device, settings, NULL, error);
    while (!answer && ctl_retry_with_password(ctl, error));
    return answer;
}

void settings_args_print_steps(GVariant *answer)
{
    g_autofree const char **steps = NULL;

    g_variant_lookup(answer, "done", "^a&s", &steps);
    for (const char **step = steps; step && *step; step++) {
        output_print(STYLE_PLAIN, "%s", *step);
        output_end_line();
    }
}

void settings_args_print_notes(GVariant *answer)
{
    g_autofree const char **notes = NULL;

    g_variant_lookup(answer, "notes", "^a&s", &notes);
    for (const char **note = notes; note && *note; note++)
        output_warn("%s", *note);
}
