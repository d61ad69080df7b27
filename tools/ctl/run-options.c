/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "run-options.h"

#include "run-lend.h"
#include "safe-text.h"

void run_options_clear(RunOptions *options)
{
    g_clear_pointer(&options->request, pipeline_args_free);
    run_settings_clear(&options->settings);
    g_clear_pointer(&options->command, g_strfreev);
    g_clear_pointer(&options->application, g_free);
    g_clear_pointer(&options->reason, g_free);
}

static gboolean is_operand(const char *word)
{
    return word && word[0] != '-';
}

/* GOption knows only options with exactly one value, so this takes out the others, and the command. */
static gboolean take_irregular(Ctl *ctl, RunOptions *options, char **wait, GError **error)
{
    g_autoptr(GStrvBuilder) rest = g_strv_builder_new();
    char **word = ctl->words;

    for (; *word && !g_str_equal(*word, "--"); word++) {
        if (g_str_equal(*word, "--route") || g_str_has_prefix(*word, "--route=")) {
            const char *joined = strchr(*word, '=');
            if (!joined && !is_operand(word[1]))
                return ctl_fail_usage(ctl, error, _("Name the entity that the route starts at"));
            const char *source = joined ? joined + 1 : *++word;
            if (!pipeline_args_add_route(options->request, source, is_operand(word[1]) ? *++word : "", error))
                return FALSE;
        } else if (g_str_equal(*word, "--wait") || g_str_has_prefix(*word, "--wait=")) {
            const char *joined = strchr(*word, '=');
            g_free(*wait);
            *wait = g_strdup(joined ? joined + 1 : is_operand(word[1]) ? *++word : "inf");
        } else {
            g_strv_builder_add(rest, *word);
        }
    }
    options->command = *word && word[1] ? g_strdupv(word + 1) : NULL;
    g_strfreev(ctl->words);
    ctl->words = g_strv_builder_end(rest);
    return TRUE;
}

static gboolean parse_wait(Ctl *ctl, RunOptions *options, const char *text, GError **error)
{
    char *end;
    double seconds = g_ascii_strtod(text, &end);

    if (end == text || (*end && !g_str_equal(end, "s")) || !(seconds >= 0))
        return ctl_fail_usage(ctl, error, _("--wait takes seconds, such as 30 or 0.5, not \"%s\""), text);
    options->wait_ms = seconds > G_MAXINT32 ? WAIT_FOREVER : (gint64)(seconds * 1000);
    return TRUE;
}

static gboolean check_operands(Ctl *ctl, const RunOptions *options, GError **error)
{
    if (ctl->words[0])
        return ctl_fail_usage(
            ctl, error,
            _("Unexpected argument \"%s\"; put \"--\" before the command, and quotes around "
              "names with spaces"),
            ctl->words[0]);
    if (options->request->n_links + options->request->n_routes == 0 && !options->lend &&
        !options->settings.profile_word)
        return ctl_fail_usage(ctl, error, _("Say what to hold, with --route, --link, --profile or --lend"));
    if (!options->command)
        return ctl_fail_usage(ctl, error, _("Give the command to run, after \"--\""));
    if (ctl->json)
        return ctl_fail_usage(ctl, error, _("--json has no effect here: the output is the command's own"));
    return TRUE;
}

gboolean run_options_parse(Ctl *ctl, RunOptions *options, GError **error)
{
    g_auto(GStrv) links = NULL;
    g_auto(RunFormatWords) format = {0};
    g_autofree char *wait = NULL, *application = NULL, *reason = NULL, *for_help = NULL;
    const GOptionEntry entries[] = {
        {"route", 0, 0, G_OPTION_ARG_FILENAME, &for_help,
         N_("Hold a route; with no sink, to the nearest capture node"), N_("SOURCE [SINK]")},
        {"link", 'l', 0, G_OPTION_ARG_FILENAME_ARRAY, &links, N_("Hold these links, in media-ctl's syntax"),
         N_("LINKS")},
        {"size", 's', 0, G_OPTION_ARG_FILENAME, &format.size, N_("Set this size along the pipeline"),
         N_("WIDTHxHEIGHT")},
        {"bus-code", 0, 0, G_OPTION_ARG_FILENAME, &format.bus_code,
         N_("What the source must send, such as SRGGB10_1X10"), N_("CODE")},
        {"pixel-format", 0, 0, G_OPTION_ARG_FILENAME, &format.pixel_format,
         N_("What the capture node must write, such as YUYV"), N_("FOURCC")},
        {"fps", 0, 0, G_OPTION_ARG_FILENAME, &format.fps, N_("Set this many frames a second"), N_("RATE")},
        {"crop", 0, 0, G_OPTION_ARG_FILENAME, &format.crop, N_("Take this part of the sensor's picture"),
         N_("LEFT,TOP/WIDTHxHEIGHT")},
        {"set-routes", 'R', 0, G_OPTION_ARG_FILENAME_ARRAY, &options->settings.routes,
         N_("Hold these routes inside entities, in media-ctl's syntax"), N_("ROUTES")},
        {"set-v4l2", 'V', 0, G_OPTION_ARG_FILENAME_ARRAY, &options->settings.formats,
         N_("Then set these formats, in media-ctl's syntax"), N_("FORMATS")},
        {"profile", 0, 0, G_OPTION_ARG_FILENAME, &options->settings.profile_word,
         N_("Hold this profile's links, and apply the rest of it"), N_("PROFILE")},
        {"lend", 0, 0, G_OPTION_ARG_NONE, &options->lend,
         N_("Hold the whole device, and leave its links to the command, as libcamera needs"), NULL},
        {"wait", 0, 0, G_OPTION_ARG_FILENAME, &for_help,
         N_("Wait if someone else holds it, or it has yet to appear"), N_("[SECONDS]")},
        {"yield", 0, 0, G_OPTION_ARG_NONE, &options->yield,
         N_("Stop the command when someone else queues for the pipeline"), NULL},
        {"application", 0, 0, G_OPTION_ARG_FILENAME, &application,
         N_("The name that others see; by default, the command's"), N_("NAME")},
        {"reason", 0, 0, G_OPTION_ARG_FILENAME, &reason, N_("Tell others what the pipeline is for"),
         N_("TEXT")},
        G_OPTION_ENTRY_NULL,
    };

    options->request = pipeline_args_new();
    if (!take_irregular(ctl, options, &wait, error) ||
        !ctl_parse(ctl, _("-- COMMAND [ARGUMENT...]"), entries, error) ||
        !pipeline_args_add_links(options->request, links, LINK_SYNTAX_ENABLE_ONLY, error) ||
        !check_operands(ctl, options, error) || (wait && !parse_wait(ctl, options, wait, error)) ||
        !run_format_parse(ctl, &format, &options->format, error) ||
        (options->lend && !run_lend_prepare(ctl, options, error)) ||
        !run_settings_read(&options->settings, options->request, error))
        return FALSE;

    g_autofree char *program = g_path_get_basename(options->command[0]);
    options->application = text_make_valid(application ? application : program, G_MAXSSIZE);
    options->reason = reason ? text_make_valid(reason, G_MAXSSIZE) : NULL;
    return TRUE;
}
