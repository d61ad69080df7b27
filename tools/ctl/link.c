/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "describe.h"
#include "pipeline-args.h"
#include "verbs.h"

static gboolean set_on_rival(Ctl *ctl, MgRequest *request, const char *word, GError **error)
{
    if (g_str_equal(word, "refuse"))
        mg_request_set_on_rival(request, MG_ON_RIVAL_REFUSE);
    else if (g_str_equal(word, "replace"))
        mg_request_set_on_rival(request, MG_ON_RIVAL_REPLACE);
    else if (g_str_equal(word, "keep"))
        mg_request_set_on_rival(request, MG_ON_RIVAL_KEEP);
    else
        return ctl_fail_usage(ctl, error, _("--on-rival takes refuse, replace or keep, not \"%s\""), word);
    return TRUE;
}

/* The shell makes `a:1 -> b:0 [1]` the words "a:1", "-" and "[1]". The parser can explain the first two. */
static void rejoin_cut_arrow(char **words)
{
    for (char **word = words; word[0] && word[1]; word++) {
        if (!g_str_equal(word[1], "-"))
            continue;
        g_autofree char *start = *word;
        *word = g_strconcat(start, " -", NULL);
        return;
    }
}

static void print_text(const Graph *graph, GPtrArray *changes)
{
    for (guint i = 0; i < changes->len; i++) {
        describe_print_change(graph, mg_link_change_get_link_id(changes->pdata[i]),
                              mg_link_change_get_enabled(changes->pdata[i]));
        output_print(STYLE_PLAIN, "%s", i + 1 < changes->len ? "," : "");
        output_end_line();
    }
    if (changes->len == 0)
        output_warn(_("The links are already as asked"));
}

static void print_json(MgDevice *device, const Graph *graph, GPtrArray *changes, gboolean dry_run)
{
    g_autoptr(json_object) document = output_json_new("mediagraph-changes");

    output_json_put_text(document, "device", mg_device_get_id(device));
    output_json_put(document, "dry_run", json_object_new_boolean(dry_run));

    json_object *array = output_json_put(document, "changed", json_object_new_array());
    for (guint i = 0; i < changes->len; i++)
        json_object_array_add(array, describe_link_json(graph, mg_link_change_get_link_id(changes->pdata[i]),
                                                        mg_link_change_get_enabled(changes->pdata[i])));
    output_json(document);
}

static gboolean change_links(Ctl *ctl, PipelineArgs *request, gboolean dry_run, gboolean verbose,
                             GError **error)
{
    g_autoptr(MgDevice) device = ctl_choose_device(ctl, request->names, error);
    g_autoptr(GPtrArray) changes = NULL;
    g_autoptr(Graph) graph = NULL;

    if (!device)
        return FALSE;
    /* Only a report needs names. They are read first, so that nothing can fail after the change. */
    if ((dry_run || verbose || ctl->json) && !(graph = describe_read_graph(device, error)))
        return FALSE;
    while (!(changes = mg_device_setup_links(device, request->links, NULL, error)))
        if (!ctl_retry_with_password(ctl, error))
            return FALSE;

    if (ctl->json)
        print_json(device, graph, changes, dry_run);
    else if (graph)
        print_text(graph, changes);
    return TRUE;
}

gboolean verb_link(Ctl *ctl, GError **error)
{
    gboolean dry_run = FALSE, reset = FALSE, verbose = FALSE;
    g_autofree char *on_rival = NULL;
    const GOptionEntry options[] = {
        {"dry-run", 'n', 0, G_OPTION_ARG_NONE, &dry_run, N_("Print what would change, and change nothing"),
         NULL},
        {"reset", 'r', 0, G_OPTION_ARG_NONE, &reset, N_("Disable all other links that nobody holds"), NULL},
        {"on-rival", 0, 0, G_OPTION_ARG_FILENAME, &on_rival,
         N_("If a pad is already fed: refuse (the default), replace or keep"), N_("POLICY")},
        {"verbose", 'v', 0, G_OPTION_ARG_NONE, &verbose, N_("Print what changed"), NULL},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(PipelineArgs) request = pipeline_args_new();

    if (!ctl_parse(ctl, _("'\"SOURCE\":PAD -> \"SINK\":PAD [1|0], ...'"), options, error))
        return FALSE;
    if (!ctl->words[0] && !reset)
        return ctl_fail_usage(ctl, error, _("Give the links to change, or --reset"));
    rejoin_cut_arrow(ctl->words);
    if (!pipeline_args_add_links(request, ctl->words, LINK_SYNTAX_STRICT, error) ||
        (on_rival && !set_on_rival(ctl, request->links, on_rival, error)))
        return FALSE;
    mg_request_set_dry_run(request->links, dry_run);
    mg_request_set_reset(request->links, reset);
    return ctl_connect(ctl, MG_CLIENT_FLAGS_NO_SIGNALS, error) &&
           change_links(ctl, request, dry_run, verbose, error);
}
