/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <locale.h>
#include <signal.h>
#include <sys/wait.h>

#include "match.h"
#include "verbs.h"

static const struct {
    const char *name;
    gboolean (*run)(Ctl *ctl, GError **error);
    const char *summary; /* NULL for a verb that is not for people */
} verbs[] = {
    {"list", verb_list, N_("List the media devices")},
    {"cameras", verb_cameras, N_("List the cameras, with their sizes and pixel formats")},
    {"show", verb_show, N_("Print or draw the graph of a device or of a file")},
    {"check", verb_check, N_("Say why a pipeline would not stream, and how to mend it")},
    {"link", verb_link, N_("Enable and disable links, all or nothing")},
    {"route", verb_route, N_("Print the links that lead from one entity to another")},
    {"run", verb_run, N_("Hold a pipeline while a command runs")},
    {"media-ctl", verb_media_ctl, N_("Do what a media-ctl command line asks, all or nothing")},
    {"save", verb_save, N_("Print a device's state as a profile")},
    {"apply", verb_apply, N_("Apply a profile, all or nothing")},
    {"leases", verb_leases, N_("List who holds what")},
    {"revoke", verb_revoke, N_("Take a pipeline away from its holder")},
    {"monitor", verb_monitor, N_("Print events as they happen")},
    {"complete", verb_complete, NULL},
};

static void print_line(const char *text)
{
    output_print(STYLE_PLAIN, "%s", text);
    output_end_line();
}

static void print_help(void)
{
    print_line(_("Usage: mediagraphctl VERB [OPTION...]"));
    output_end_line();
    for (gsize i = 0; i < G_N_ELEMENTS(verbs); i++) {
        if (!verbs[i].summary)
            continue;
        output_print(STYLE_STRONG, "  %-11s", verbs[i].name);
        print_line(_(verbs[i].summary));
    }
    output_end_line();
    print_line(_("To capture from a sensor, wherever its nearest video node is:"));
    print_line("  mediagraphctl run --route 'ov5640' '' --size 640x480 -- \\");
    print_line("      sh -c 'v4l2-ctl -d $MEDIAGRAPH_NODE --stream-mmap --stream-count=100'");
    output_end_line();
    print_line(_("See \"mediagraphctl VERB --help\" and mediagraphctl(1)."));
}

/* Options may come before the verb. Returns its position, or that of the NULL that ends @argv. */
static int find_verb(char **argv)
{
    int at = 1;

    while (argv[at] && argv[at][0] == '-') {
        gboolean takes_value = g_str_equal(argv[at], "-d") || g_str_equal(argv[at], "--device");
        at += takes_value && argv[at + 1] ? 2 : 1;
    }
    return at;
}

static gboolean run_without_verb(Ctl *ctl, const char *const *words, GError **error)
{
    if (g_strv_contains(words, "--version"))
        print_line("mediagraphctl " PACKAGE_VERSION);
    else if (g_strv_contains(words, "--help") || g_strv_contains(words, "-h"))
        print_help();
    else
        return ctl_fail_usage(ctl, error, _("A verb is missing, such as list, show, link or run"));
    return TRUE;
}

static gboolean dispatch(Ctl *ctl, char **argv, GError **error)
{
    int at = find_verb(argv);
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_autoptr(GPtrArray) names = g_ptr_array_new();

    if (!argv[at])
        return run_without_verb(ctl, (const char *const *)argv, error);
    if (g_str_equal(argv[at], "help")) {
        print_help();
        return TRUE;
    }
    for (int i = 0; argv[i]; i++)
        if (i != at)
            g_strv_builder_add(words, argv[i]);
    ctl->words = g_strv_builder_end(words);

    for (gsize i = 0; i < G_N_ELEMENTS(verbs); i++) {
        if (g_str_equal(argv[at], verbs[i].name)) {
            ctl->verb = verbs[i].name;
            ctl->summary = verbs[i].summary ? _(verbs[i].summary) : NULL;
            return verbs[i].run(ctl, error);
        }
        if (verbs[i].summary)
            g_ptr_array_add(names, (gpointer)verbs[i].name);
    }

    g_autofree char *nearest = match_nearest(argv[at], names);
    return ctl_fail_usage(ctl, error, _("There is no verb \"%s\"; the nearest are %s"), argv[at], nearest);
}

/* A link named media-ctl stands for that verb. */
static GStrv spell_out_verb(char **argv)
{
    g_autofree char *program = g_path_get_basename(argv[0]);
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();

    g_strv_builder_add(words, argv[0]);
    if (g_str_equal(program, "media-ctl"))
        g_strv_builder_add(words, program);
    g_strv_builder_addv(words, (const char **)argv + 1);
    return g_strv_builder_end(words);
}

static int pass_on(int wait_status)
{
    if (!WIFSIGNALED(wait_status))
        return WEXITSTATUS(wait_status);

    /* A shell leaves its loop or script after Ctrl-C only if its own child died of the signal. */
    if (WTERMSIG(wait_status) == SIGINT)
        (void)raise(SIGINT);
    return 128 + WTERMSIG(wait_status);
}

int main(int argc, char **argv)
{
    g_auto(Ctl) ctl = {0};
    g_autoptr(GError) error = NULL;

    (void)setlocale(LC_ALL, "");
    bindtextdomain(GETTEXT_PACKAGE, LOCALEDIR);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    textdomain(GETTEXT_PACKAGE);

    if (argc < 1)
        return STATUS_USAGE;

    g_auto(GStrv) words = spell_out_verb(argv);
    if (dispatch(&ctl, words, &error) && output_flush(&error))
        return pass_on(ctl.wait_status);
    output_warn("%s", error->message);
    return (int)status_of(error);
}
