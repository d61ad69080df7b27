/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* With getopt_long() rather than GOption, since scripts shorten long options and join values to short ones.
 */
#include "media-ctl-options.h"

#include <getopt.h>
#include <stdio.h>

#include "media-ctl-print.h"

#define DEFAULT_DEVICE "/dev/media0"

enum {
    OPTION_GET_FORMAT = 256,
    OPTION_GET_TIMINGS,
    OPTION_SET_TIMINGS,
    OPTION_PRINT_DOT,
    OPTION_BUS_CODES,
    OPTION_NO_ASK_PASSWORD,
    OPTION_VERSION,
};

static const struct {
    struct option option;
    const char *value;
    const char *help; /* NULL for an old spelling, and for what is refused */
} known[] = {
    {{"device", required_argument, NULL, 'd'}, N_("DEVICE"), N_("The device; by default /dev/media0")},
    {{"entity", required_argument, NULL, 'e'},
     N_("ENTITY"),
     N_("Print this entity's node, or with -p only it")},
    {{"print-topology", no_argument, NULL, 'p'}, NULL, N_("Print the graph, with its formats")},
    {{"print-dot", no_argument, NULL, OPTION_PRINT_DOT}, NULL, N_("Print the graph for Graphviz")},
    {{"get-v4l2", required_argument, NULL, OPTION_GET_FORMAT}, N_("PAD"), N_("Print this pad's format")},
    {{"get-dv", required_argument, NULL, OPTION_GET_TIMINGS}, N_("PAD"), N_("Print this pad's DV timings")},
    {{"set-dv", required_argument, NULL, OPTION_SET_TIMINGS},
     N_("PAD"),
     N_("Set the DV timings that it detects")},
    {{"reset", no_argument, NULL, 'r'}, NULL, N_("Disable all other links that nobody holds")},
    {{"links", required_argument, NULL, 'l'}, N_("LINKS"), N_("Enable and disable these links")},
    {{"set-routes", required_argument, NULL, 'R'}, N_("ROUTES"), N_("Replace these routing tables")},
    {{"set-v4l2", required_argument, NULL, 'V'},
     N_("FORMATS"),
     N_("Set these formats, rectangles and intervals")},
    {{"known-mbus-fmts", no_argument, NULL, OPTION_BUS_CODES}, NULL, N_("List the names of bus codes")},
    {{"verbose", no_argument, NULL, 'v'}, NULL, N_("Print what was set")},
    {{"no-ask-password", no_argument, NULL, OPTION_NO_ASK_PASSWORD},
     NULL,
     N_("Fail rather than ask for a password")},
    {{"version", no_argument, NULL, OPTION_VERSION}, NULL, N_("Print the version")},
    {{"help", no_argument, NULL, 'h'}, NULL, N_("Print this help")},
    {{"set-format", required_argument, NULL, 'f'}},
    {{"get-format", required_argument, NULL, OPTION_GET_FORMAT}},
    {{"interactive", no_argument, NULL, 'i'}},
};

static void print_help(const Ctl *ctl)
{
    printf("%s\n\n%s\n\n", _("Usage: mediagraphctl media-ctl OPTION..."), ctl->summary);
    for (gsize i = 0; i < G_N_ELEMENTS(known) && known[i].help; i++) {
        const struct option *option = &known[i].option;
        g_autofree char *letter = option->val < 256 ? g_strdup_printf("-%c,", option->val) : g_strdup("");
        g_autofree char *name = g_strjoin(" ", option->name, known[i].value ? _(known[i].value) : NULL, NULL);

        printf("  %-4s--%-20s%s\n", letter, name, _(known[i].help));
    }
    printf("\n"
           "  -l '\"sensor\":0 -> \"receiver\":0 [1], ...'\n"
           "  -R '\"receiver\" [0/0 -> 1/0 [1], ...], ...'\n"
           "  -V '\"receiver\":0/0 [fmt:UYVY8_1X16/640x480@1/30 field:none crop:(0,0)/640x480], ...'\n");
}

static gboolean answer(const Ctl *ctl, MediaCtlOptions *options, int option)
{
    if (option == OPTION_BUS_CODES) {
        g_autoptr(GString) codes = g_string_new("");
        media_ctl_print_bus_codes(codes);
        (void)fputs(codes->str, stdout);
    } else if (option == OPTION_VERSION) {
        puts("mediagraphctl " PACKAGE_VERSION);
    } else {
        print_help(ctl);
    }
    return options->answered = TRUE;
}

static const char **find_text(MediaCtlOptions *options, int option)
{
    switch (option) {
    case 'e':
        return &options->entity;
    case OPTION_GET_FORMAT:
        return &options->get_format;
    case OPTION_GET_TIMINGS:
        return &options->get_timings;
    case OPTION_SET_TIMINGS:
        return &options->lists[SETTING_TIMINGS];
    case 'l':
        return &options->lists[SETTING_LINK];
    case 'R':
        return &options->lists[SETTING_TABLE];
    case 'V':
    case 'f':
        return &options->lists[SETTING_FORMAT];
    default:
        return NULL;
    }
}

static gboolean take(Ctl *ctl, MediaCtlOptions *options, int option, GError **error)
{
    g_autofree char *letter = g_strdup_printf("-%c", optopt);

    options->print |= option == 'p';
    options->print_dot |= option == OPTION_PRINT_DOT;
    options->reset |= option == 'r';
    options->verbose |= option == 'v';
    ctl->no_ask_password |= option == OPTION_NO_ASK_PASSWORD;

    const char **text = find_text(options, option);
    if (text)
        *text = optarg;
    switch (option) {
    case 'd':
        g_free(ctl->selector);
        ctl->selector = g_strdup(optarg);
        return *optarg || ctl_fail_usage(ctl, error, _("The device is empty; is a shell variable unset?"));
    case 'h':
    case OPTION_VERSION:
    case OPTION_BUS_CODES:
        return answer(ctl, options, option);
    case 'i':
        return ctl_fail_usage(ctl, error, _("There is no interactive mode; give the links with -l"));
    case ':':
        return ctl_fail_usage(ctl, error, _("%s needs a value"), ctl->words[optind - 1]);
    case '?':
        return ctl_fail_usage(ctl, error, _("The option %s is unknown or ambiguous"),
                              optopt > 0 && optopt < 256 ? letter : ctl->words[optind - 1]);
    default:
        return TRUE;
    }
}

gboolean media_ctl_options_parse(Ctl *ctl, MediaCtlOptions *options, GError **error)
{
    struct option long_options[G_N_ELEMENTS(known) + 1] = {0};
    int count = (int)g_strv_length(ctl->words);

    if (count == 1)
        return answer(ctl, options, 'h');
    for (gsize i = 0; i < G_N_ELEMENTS(known); i++)
        long_options[i] = known[i].option;
    ctl->selector = g_strdup(DEFAULT_DEVICE);
    for (int option;
         (option = getopt_long(count, ctl->words, ":d:e:f:hil:prvR:V:", long_options, NULL)) != -1;) {
        if (!take(ctl, options, option, error))
            return FALSE;
        if (options->answered)
            return TRUE;
    }
    /* media-ctl passes over such words, so a script may have them. */
    if (optind < count)
        output_warn(_("Ignoring \"%s\", which follows no option; is a quote missing?"), ctl->words[optind]);
    return TRUE;
}
