/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "run-settings.h"

#include "profile-file.h"
#include "settings-args.h"

void run_settings_clear(RunSettings *settings)
{
    g_clear_pointer(&settings->profile_word, g_free);
    g_clear_pointer(&settings->routes, g_strfreev);
    g_clear_pointer(&settings->formats, g_strfreev);
    g_clear_pointer(&settings->path, g_free);
    g_clear_pointer(&settings->profile, profile_free);
}

/* Unlike media-ctl's, these options add up. */
static gboolean add_lists(GVariantDict *request, SettingKind kind, char **lists, GError **error)
{
    g_autoptr(GString) joined = g_string_new("");

    for (char **list = lists; list && *list; list++) {
        g_autofree char *trimmed = g_strchomp(g_strdup(*list));
        g_string_append_printf(joined, "%s%s", trimmed,
                               list[1] && !g_str_has_suffix(trimmed, ",") ? ",\n" : "");
    }
    return !lists || settings_args_add(request, kind, joined->str, error);
}

gboolean run_settings_read(RunSettings *settings, PipelineArgs *request, GError **error)
{
    g_auto(GVariantDict) unused = G_VARIANT_DICT_INIT(NULL);

    if (!add_lists(&unused, SETTING_TABLE, settings->routes, error) ||
        !add_lists(&unused, SETTING_FORMAT, settings->formats, error))
        return FALSE;
    if (!settings->profile_word)
        return TRUE;

    settings->profile = settings_args_read_profile(settings->profile_word, &settings->path, error);
    if (!settings->profile || request->n_links + request->n_routes > 0)
        return settings->profile != NULL;
    SETTINGS_FOREACH(setting, settings->profile->settings)
        if (setting->kind == SETTING_LINK && setting->link.enable)
            pipeline_args_add_link(request, &setting->link);
    if (request->n_links > 0)
        return TRUE;
    status_fail(error, STATUS_USAGE,
                _("The profile enables no link; say what to hold, with --route or --link"));
    return profile_file_blame(settings->path, error);
}

void run_settings_select(Ctl *ctl, const RunSettings *settings)
{
    g_autoptr(GError) left_to_the_request = NULL;
    g_autoptr(MgDevice) device =
        settings->profile && !ctl->selector
            ? settings_args_choose_device(ctl, settings->profile, &left_to_the_request)
            : NULL;

    if (device)
        ctl->selector = g_strdup(mg_device_get_id(device));
}

static gboolean send_request(Ctl *ctl, MgLease *lease, GVariantDict *request, GError **error)
{
    g_autoptr(GVariant) answer = settings_args_send(ctl, NULL, lease, request, error);

    if (answer)
        settings_args_print_notes(answer);
    return answer != NULL;
}

static gboolean apply_lists(Ctl *ctl, MgLease *lease, SettingKind kind, char **lists, GError **error)
{
    g_auto(GVariantDict) request = G_VARIANT_DICT_INIT(NULL);

    return !lists || (add_lists(&request, kind, lists, error) && send_request(ctl, lease, &request, error));
}

gboolean run_settings_come_first(const RunSettings *settings)
{
    return settings->profile || settings->routes;
}

gboolean run_settings_apply_first(Ctl *ctl, const RunSettings *settings, MgLease *lease, GError **error)
{
    g_auto(GVariantDict) request = G_VARIANT_DICT_INIT(NULL);

    if (settings->profile) {
        settings_args_add_profile(&request, settings->profile);
        if (!send_request(ctl, lease, &request, error))
            return profile_file_blame(settings->path, error);
    }
    return apply_lists(ctl, lease, SETTING_TABLE, settings->routes, error);
}

gboolean run_settings_apply_last(Ctl *ctl, const RunSettings *settings, MgLease *lease, GError **error)
{
    return apply_lists(ctl, lease, SETTING_FORMAT, settings->formats, error);
}
