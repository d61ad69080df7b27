/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* media-ctl's command line, done through the broker. */
#include <stdio.h>

#include "describe.h"
#include "media-ctl-options.h"
#include "media-ctl-print.h"
#include "safe-text.h"
#include "setting-syntax.h"
#include "settings-args.h"
#include "verbs.h"

typedef struct {
    const Entity *entity;
    guint32 index;
    guint32 stream;
} NamedPad;

static gboolean find_pad(const Graph *graph, const char *text, NamedPad *pad, GError **error)
{
    g_autofree char *name = NULL;
    g_autoptr(GError) fault = NULL;

    if (!setting_syntax_parse_pad(text, &name, &pad->index, &pad->stream, &fault))
        return status_fail(error, STATUS_USAGE, "%s", fault->message);
    pad->entity = settings_find_entity(graph, name, error);
    return pad->entity && settings_check_pad(pad->entity, pad->index, error);
}

static gboolean print_format(GString *out, const Graph *graph, const char *text, GError **error)
{
    NamedPad pad = {0};

    if (!find_pad(graph, text, &pad, error))
        return FALSE;
    media_ctl_print_format(out, formats_pad(graph->formats, pad.entity->id, pad.index, pad.stream));
    return TRUE;
}

static gboolean print_signal(GString *out, const Graph *graph, const char *text, GError **error)
{
    NamedPad pad = {0};
    const PadTimings *timings = NULL;

    if (!find_pad(graph, text, &pad, error))
        return FALSE;
    /* The signal is the entity's, whichever pad shows it. */
    for (guint32 index = 0; !timings && index < pad.entity->n_pads; index++)
        timings = formats_timings(graph->formats, pad.entity->id, index);
    media_ctl_print_signal(out, timings);
    return TRUE;
}

static gboolean print_answers(GString *out, const Graph *graph, const MediaCtlOptions *options,
                              GError **error)
{
    if (options->print)
        media_ctl_print_device(out, graph);
    return (!options->get_format || print_format(out, graph, options->get_format, error)) &&
           (!options->get_timings || print_signal(out, graph, options->get_timings, error));
}

static gboolean print_graph(GString *out, const Graph *graph, const MediaCtlOptions *options, GError **error)
{
    g_autofree char *name = options->entity ? text_make_valid(options->entity, G_MAXSSIZE) : NULL;
    const Entity *entity = name ? settings_find_entity(graph, name, error) : NULL;

    if (name && !entity)
        return FALSE;
    if (options->print_dot) {
        media_ctl_print_dot(out, graph);
    } else if (options->print && entity) {
        media_ctl_print_entity(out, graph, entity);
    } else if (options->print) {
        media_ctl_print_topology(out, graph);
    } else if (entity && media_ctl_node_of(entity)) {
        g_autofree char *node = text_escape(media_ctl_node_of(entity));
        g_string_append_printf(out, "%s\n", node);
    }
    return TRUE;
}

static gboolean shows_formats(const MediaCtlOptions *options)
{
    return options->print || options->get_format || options->get_timings;
}

static gboolean changes_more_than_timings(const MediaCtlOptions *options)
{
    return options->reset || options->lists[SETTING_LINK] || options->lists[SETTING_TABLE] ||
           options->lists[SETTING_FORMAT];
}

/* Appends to @answers and to @listing, which media-ctl prints before and after it has set the timings. */
static gboolean look(MgDevice *device, const MediaCtlOptions *options, GString *answers, GString *listing,
                     GError **error)
{
    if (!shows_formats(options) && !options->entity && !options->print_dot)
        return TRUE;

    g_autoptr(Graph) graph =
        shows_formats(options) ? describe_read_formats(device, error) : describe_read_graph(device, error);
    return graph && (!answers || print_answers(answers, graph, options, error)) &&
           print_graph(listing, graph, options, error);
}

static gboolean change(Ctl *ctl, MgDevice *device, const MediaCtlOptions *options, GVariantDict *request,
                       GVariant **answer, GError **error)
{
    if (!options->lists[SETTING_TIMINGS] && !changes_more_than_timings(options))
        return TRUE;
    *answer = settings_args_send(ctl, device, NULL, request, error);
    if (g_error_matches(*error, MG_ERROR, MG_ERROR_CONFLICT) && g_getenv("MEDIAGRAPH_LEASE"))
        status_advise(error, _("To set up what \"run\" holds, give it -V and -R."));
    return *answer != NULL;
}

static gboolean carry_out(Ctl *ctl, const MediaCtlOptions *options, GVariantDict *request, GError **error)
{
    g_autoptr(MgDevice) device = ctl_choose_device(ctl, NULL, error);
    g_autoptr(GString) answers = g_string_new(""), listing = g_string_new("");
    g_autoptr(GVariant) answer = NULL;

    if (!device || !look(device, options, answers, listing, error))
        return FALSE;

    gboolean done = change(ctl, device, options, request, &answer, error);

    /* Between the timings and the rest of one transaction, nobody can look. */
    if (answer && options->print && !changes_more_than_timings(options))
        done = look(device, options, NULL, g_string_truncate(listing, 0), error);
    printf("%s%s", answers->str, listing->str);
    if (answer && options->verbose) {
        settings_args_print_steps(answer);
        settings_args_print_notes(answer);
    }
    return done;
}

gboolean verb_media_ctl(Ctl *ctl, GError **error)
{
    MediaCtlOptions options = {0};
    g_auto(GVariantDict) request = G_VARIANT_DICT_INIT(NULL);

    if (!media_ctl_options_parse(ctl, &options, error))
        return FALSE;
    if (options.answered)
        return TRUE;
    g_variant_dict_insert(&request, "reset", "b", options.reset);
    for (SettingKind kind = 0; kind < N_SETTING_KINDS; kind++)
        if (options.lists[kind] && !settings_args_add(&request, kind, options.lists[kind], error))
            return FALSE;
    return ctl_connect(ctl, MG_CLIENT_FLAGS_NO_SIGNALS, error) && carry_out(ctl, &options, &request, error);
}
