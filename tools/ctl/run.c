/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "agent.h"
#include "child.h"
#include "describe.h"
#include "run-options.h"
#include "safe-text.h"
#include "verbs.h"

#define LONGEST_WAIT_MS 600000 /* the daemon's limit */
#define QUIET_WAIT_MS 1000

typedef struct {
    RunOptions options;
    MgLease *lease;
    MgFormat *format; /* NULL if none was asked for */
    gboolean stopped; /* whether we ended the command */
} Run;

static void run_clear(Run *run)
{
    g_clear_pointer(&run->format, mg_format_unref);
    g_clear_object(&run->lease);
    run_options_clear(&run->options);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Run, run_clear)

/* The daemon takes links or routes. To have both, the routes become links first. */
static MgRequest *merge_request(MgDevice *device, PipelineArgs *request, GError **error)
{
    if (request->n_links == 0 || request->n_routes == 0)
        return request->n_links ? request->links : request->routes;

    g_autoptr(GPtrArray) specs = mg_device_find_routes(device, request->routes, NULL, error);
    for (guint i = 0; specs && i < specs->len; i++) {
        MgLinkSpec *spec = specs->pdata[i];
        mg_request_add_link(request->links, mg_link_spec_get_source(spec), mg_link_spec_get_source_pad(spec),
                            mg_link_spec_get_sink(spec), mg_link_spec_get_sink_pad(spec), TRUE);
    }
    return specs ? request->links : NULL;
}

static void keep_result(GObject *source, GAsyncResult *result, gpointer slot)
{
    *(GAsyncResult **)slot = g_object_ref(result);
}

static gboolean say_waiting(gpointer timer)
{
    output_warn(_("Waiting for the pipeline; \"mediagraphctl leases\" shows who holds it"));
    *(guint *)timer = 0;
    return G_SOURCE_REMOVE;
}

static MgLease *acquire_once(MgDevice *device, MgRequest *request, gboolean announce, GError **error)
{
    g_autoptr(GAsyncResult) result = NULL;
    guint timer = 0;

    if (announce)
        timer = g_timeout_add(QUIET_WAIT_MS, say_waiting, &timer);
    mg_device_acquire_async(device, request, NULL, keep_result, &result);
    while (!result)
        g_main_context_iteration(NULL, TRUE);
    g_clear_handle_id(&timer, g_source_remove);
    return mg_device_acquire_finish(device, result, error);
}

static MgLease *acquire(Ctl *ctl, const RunOptions *options, GError **error)
{
    g_autoptr(MgDevice) device = ctl_choose_device(ctl, options->request->names, error);
    MgRequest *request = device ? merge_request(device, options->request, error) : NULL;
    gint64 left = options->wait_ms;

    if (!request)
        return NULL;
    mg_request_set_application(request, options->application);
    mg_request_set_reason(request, options->reason);
    for (;;) {
        gint64 start = g_get_monotonic_time(), turn = MIN(left, LONGEST_WAIT_MS);

        mg_request_set_wait_ms(request, (guint32)turn);
        MgLease *lease = acquire_once(device, request, turn > 0 && !ctl->agent, error);
        if (lease)
            return lease;
        if (ctl_retry_with_password(ctl, error))
            continue;

        /* A refusal that comes early is one that no waiting can cure. */
        gboolean timed_out = (g_get_monotonic_time() - start) / 1000 >= turn - QUIET_WAIT_MS;
        left -= turn;
        if (status_of(*error) != STATUS_CONFLICT || left == 0 || !timed_out)
            return NULL;
        g_clear_error(error);
    }
}

static gboolean set_format(Ctl *ctl, Run *run, GError **error)
{
    const RunOptions *wanted = &run->options;

    if (!wanted->width && !wanted->bus_code && !wanted->pixel_format)
        return TRUE;
    while (!(run->format = mg_lease_set_format(run->lease, wanted->width, wanted->height, wanted->bus_code,
                                               wanted->pixel_format, NULL, error)))
        if (!ctl_retry_with_password(ctl, error))
            return FALSE;

    guint32 width = mg_format_get_width(run->format), height = mg_format_get_height(run->format);
    if (wanted->width && (width != wanted->width || height != wanted->height))
        output_warn(_("The pipeline gives %ux%u in place of %ux%u"), width, height, wanted->width,
                    wanted->height);
    return TRUE;
}

/* Takes @value. With none, a variable left by an outer `run` is removed. */
static void set_variable(GStrv *environment, const char *name, char *value)
{
    *environment =
        value ? g_environ_setenv(*environment, name, value, TRUE) : g_environ_unsetenv(*environment, name);
    g_free(value);
}

static char *list_video_nodes(MgLease *lease, const Graph *graph)
{
    GString *nodes = g_string_new("");

    GRAPH_FOREACH_ENTITY(entity, graph) {
        const Interface *node = entity_v4l2_interface(entity);
        if (node && *node->path && entity_is_io(entity) && describe_owns(lease, entity->id))
            g_string_append_printf(nodes, "%s%s", nodes->len ? " " : "", node->path);
    }
    return g_string_free(nodes, FALSE);
}

static GStrv make_environment(const Run *run, GError **error)
{
    MgDevice *device = mg_lease_get_device(run->lease);
    g_autoptr(MgEntity) capture = mg_lease_find_capture(run->lease, NULL, error);
    MgFormat *format = run->format;

    /* A pipeline need not end in memory. */
    if (!capture && !g_error_matches(*error, MG_ERROR, MG_ERROR_NOT_FOUND))
        return NULL;
    g_clear_error(error);

    g_autoptr(Graph) graph = describe_read_graph(device, error);
    if (!graph)
        return NULL;

    const char *node = capture ? mg_entity_get_device_node(capture) : NULL;
    if (capture && !node)
        output_warn(_("The capture entity has no device node, so MEDIAGRAPH_NODE is unset"));

    GStrv variables = g_get_environ();
    guint32 pixel_format = format ? mg_format_get_pixel_format(format) : 0;
    set_variable(&variables, "MEDIAGRAPH_NODE", g_strdup(node));
    set_variable(&variables, "MEDIAGRAPH_NODES", list_video_nodes(run->lease, graph));
    set_variable(&variables, "MEDIAGRAPH_DEVICE", g_strdup(mg_device_get_device_node(device)));
    set_variable(&variables, "MEDIAGRAPH_LEASE",
                 g_strdup_printf("%" G_GUINT64_FORMAT, mg_lease_get_id(run->lease)));
    set_variable(&variables, "MEDIAGRAPH_SIZE",
                 format ? g_strdup_printf("%ux%u", mg_format_get_width(format), mg_format_get_height(format))
                        : NULL);
    set_variable(&variables, "MEDIAGRAPH_PIXEL_FORMAT",
                 pixel_format ? mg_pixel_format_to_string(pixel_format) : NULL);
    return variables;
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
    g_auto(GStrv) environment = make_environment(run, error);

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

    if (!run_options_parse(ctl, &run.options, error) || !ctl_connect(ctl, MG_CLIENT_FLAGS_NONE, error) ||
        !(run.lease = acquire(ctl, &run.options, error)))
        return FALSE;

    gboolean ran = set_format(ctl, &run, error) && run_command(ctl, &run, error);

    /* Exiting would end the lease too, but the script's next line must find the links back. */
    if (!mg_lease_release(run.lease, NULL, &unreleased))
        output_warn("%s", unreleased->message);
    return ran;
}
