/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "agent.h"
#include "child.h"
#include "describe.h"
#include "run-acquire.h"
#include "run-environment.h"
#include "run-unfed.h"
#include "safe-text.h"
#include "verbs.h"

typedef struct {
    RunOptions options;
    MgLease *lease;
    gboolean stopped; /* whether we ended the command */
} Run;

static void run_clear(Run *run)
{
    g_clear_object(&run->lease);
    run_options_clear(&run->options);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Run, run_clear)

/* A failure stops nothing, since the command may be about to set the formats itself. */
static void mend_formats(Run *run)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgFormat) format = mg_lease_configure(run->lease, NULL, NULL, &error);

    if (!format)
        run_format_warn_unmended(error);
}

static void settle_formats(Ctl *ctl, Run *run)
{
    g_autoptr(MgFormat) granted = mg_lease_get_format(run->lease);

    if (granted)
        run_format_compare(&run->options.format, granted);
    else if (!run->options.lend && !mg_client_get_interactive(ctl->client))
        mend_formats(run);
}

/* What was set with the grant has been overwritten by a profile, or wiped by a routing table. */
static gboolean ask_again(Run *run, GError **error)
{
    g_autoptr(MgRequest) request = mg_request_new();

    if (!run_format_is_asked(&run->options.format))
        return TRUE;
    run_format_ask(&run->options.format, request);

    g_autoptr(MgFormat) format = mg_lease_configure(run->lease, request, NULL, error);
    if (format)
        run_format_compare(&run->options.format, format);
    return format != NULL;
}

static gboolean set_up(Ctl *ctl, Run *run, GError **error)
{
    const RunSettings *settings = &run->options.settings;

    if (!run_settings_come_first(settings))
        settle_formats(ctl, run);
    else if (!run_settings_apply_first(ctl, settings, run->lease, error) || !ask_again(run, error))
        return FALSE;
    return run_settings_apply_last(ctl, settings, run->lease, error);
}

static GStrv survey_pipeline(const Run *run, GError **error)
{
    g_autoptr(Graph) graph = describe_read_graph(mg_lease_get_device(run->lease), error);

    if (!graph)
        return NULL;
    if (!run->options.lend)
        run_warn_unfed(run->lease, graph);
    return run_environment_new(run->lease, graph, error);
}

static void on_ended(MgLease *lease, const char *reason, Run *run)
{
    run->stopped = TRUE;
    child_stop();
}

static void on_release_requested(MgLease *lease, const char *application, Run *run)
{
    g_autofree char *name = text_quote(application);

    output_warn(_("%s is waiting for the pipeline"), name);
    if (run->options.yield)
        on_ended(lease, NULL, run);
}

static void on_disturbed(MgLease *lease, GVariant *links, Run *run)
{
    output_warn(_("Another program changed the pipeline's links; they were put back"));
}

static gboolean fail_lease_ended(const Run *run, GError **error)
{
    const char *reason = mg_lease_get_end_reason(run->lease);

    if (!reason)
        return status_fail(error, STATUS_LEASE_ENDED, _("Stopped the command, to hand the pipeline over"));
    return status_fail(error, STATUS_LEASE_ENDED, _("The lease ended (%s), so the command was stopped"),
                       reason);
}

static gboolean run_command(Ctl *ctl, Run *run, GError **error)
{
    g_auto(GStrv) environment = survey_pipeline(run, error);

    /* The terminal is the command's from here on. */
    agent_stop(&ctl->agent);
    if (!environment)
        return FALSE;
    if (mg_lease_get_end_reason(run->lease))
        return fail_lease_ended(run, error);
    if (!child_start(run->options.command, environment, error))
        return FALSE;

    g_signal_connect(run->lease, "ended", G_CALLBACK(on_ended), run);
    g_signal_connect(run->lease, "release-requested", G_CALLBACK(on_release_requested), run);
    g_signal_connect(run->lease, "disturbed", G_CALLBACK(on_disturbed), run);
    ctl->wait_status = child_wait();
    g_signal_handlers_disconnect_by_data(run->lease, run);
    return !run->stopped || fail_lease_ended(run, error);
}

gboolean verb_run(Ctl *ctl, GError **error)
{
    g_auto(Run) run = {0};
    g_autoptr(GError) unreleased = NULL;

    if (!run_options_parse(ctl, &run.options, error) || !ctl_connect(ctl, MG_CLIENT_FLAGS_NONE, error))
        return FALSE;
    run_settings_select(ctl, &run.options.settings);
    if (!(run.lease = run_acquire(ctl, &run.options, error))) {
        if (g_error_matches(*error, MG_ERROR, MG_ERROR_FORMAT_MISMATCH))
            status_advise(error,
                          _("\"mediagraphctl cameras\" lists the pixel formats and sizes that can be had."));
        return FALSE;
    }

    gboolean ran = set_up(ctl, &run, error) && run_command(ctl, &run, error);

    /* Exiting would end the lease too, but the script's next line must find the links back. */
    if (!mg_lease_release(run.lease, NULL, &unreleased))
        output_warn("%s", unreleased->message);
    return ran;
}
