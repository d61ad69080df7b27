/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "run-acquire.h"

#include "describe.h"
#include "match.h"
#include "run-lend.h"

#define LONGEST_WAIT_MS 600000 /* the daemon's limit */
#define QUIET_WAIT_MS 1000
#define LOOK_AGAIN_MS 500
#define READING_KEY "mediagraphctl-reading"

typedef struct {
    Ctl *ctl;
    const RunOptions *options;
    gint64 start_ms;
    gboolean changed; /* whether a device has come or changed since the last attempt began */
} Attempts;

static gint64 now_ms(void)
{
    return g_get_monotonic_time() / 1000;
}

static gint64 time_left(const Attempts *attempts)
{
    return MAX(attempts->options->wait_ms - (now_ms() - attempts->start_ms), 0);
}

static MgRequest *prepare_request(const RunOptions *options)
{
    MgRequest *request = options->request->n_routes ? options->request->routes : options->request->links;

    mg_request_set_application(request, options->application);
    mg_request_set_reason(request, options->reason);
    if (run_format_is_asked(&options->format))
        run_format_ask(&options->format, request);
    return request;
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

/*
 * Mending the formats after the grant would ask for the password a second time. So this asks for both at
 * once, and falls back on the lease alone.
 */
static MgLease *acquire_with_password(Attempts *attempts, MgDevice *device, MgRequest *request,
                                      GError **error)
{
    if (attempts->options->lend || run_format_is_asked(&attempts->options->format))
        return acquire_once(device, request, FALSE, error);

    mg_request_set_format(request, 0, 0, 0, 0);
    MgLease *lease = acquire_once(device, request, FALSE, error);
    mg_request_unset_format(request);
    if (lease || !run_format_is_cause(*error))
        return lease;
    run_format_warn_unmended(*error);
    g_clear_error(error);
    return acquire_once(device, request, FALSE, error);
}

static MgLease *queue_for_lease(Attempts *attempts, MgDevice *device, GError **error)
{
    MgRequest *request = prepare_request(attempts->options);

    for (;;) {
        gint64 start = now_ms(), left = time_left(attempts), turn = MIN(left, LONGEST_WAIT_MS);

        mg_request_set_wait_ms(request, (guint32)turn);
        MgLease *lease = mg_client_get_interactive(attempts->ctl->client)
                             ? acquire_with_password(attempts, device, request, error)
                             : acquire_once(device, request, turn > 0, error);
        if (lease)
            return lease;
        if (ctl_retry_with_password(attempts->ctl, error))
            continue;

        /* A refusal that comes early is one that no queueing can cure. */
        gboolean timed_out = now_ms() - start >= turn - QUIET_WAIT_MS;
        if (status_of(*error) != STATUS_CONFLICT || left == turn || !timed_out)
            return NULL;
        g_clear_error(error);
    }
}

static gboolean leads_to_memory(const Entity *source)
{
    g_autoptr(GPtrArray) reached = g_ptr_array_new();

    g_ptr_array_add(reached, (gpointer)source);
    for (guint i = 0; i < reached->len; i++) {
        const Entity *entity = reached->pdata[i];

        if (entity_is_io(entity))
            return TRUE;
        ENTITY_FOREACH_LINK(link, entity)
            if (link_is_data(link) && !g_ptr_array_find(reached, link->sink, NULL))
                g_ptr_array_add(reached, link->sink);
    }
    return FALSE;
}

/* Many drivers register each sensor as it probes, and make the links only once the last one has. */
static gboolean lacks_links(MgDevice *device, GPtrArray *names)
{
    g_autoptr(Graph) graph = describe_read_graph(device, NULL);

    for (guint i = 0; graph && i < names->len; i++) {
        const Entity *entity = match_entity(graph, names->pdata[i], NULL);

        if (entity && entity->n_pads > 0 && !leads_to_memory(entity))
            return TRUE;
    }
    return FALSE;
}

static gboolean may_yet_appear(const Attempts *attempts, MgDevice *device, const GError *error)
{
    if (g_error_matches(error, MG_ERROR, MG_ERROR_NO_ROUTE))
        return attempts->changed || lacks_links(device, attempts->options->request->names);
    return g_error_matches(error, MG_ERROR, MG_ERROR_NOT_FOUND) ||
           g_error_matches(error, MG_ERROR, MG_ERROR_DEVICE_GONE) ||
           g_error_matches(error, MG_ERROR, MG_ERROR_NO_SIGNAL);
}

static void on_read(GObject *device, GAsyncResult *result, gpointer unused)
{
    g_object_set_data(device, READING_KEY, NULL);
}

/* The kernel tells nobody of a late entity, and an idle daemon looks seldom. A read makes it look now. */
static void prompt_daemon(MgClient *client)
{
    g_autoptr(GPtrArray) devices = mg_client_list_known_devices(client);

    for (guint i = 0; i < devices->len; i++) {
        if (g_object_get_data(devices->pdata[i], READING_KEY))
            continue;
        g_object_set_data(devices->pdata[i], READING_KEY, client);
        mg_device_read_graph_async(devices->pdata[i], NULL, on_read, NULL);
    }
}

static gboolean on_time_up(gpointer timer)
{
    *(guint *)timer = 0;
    return G_SOURCE_REMOVE;
}

/* Returns when another attempt is worth making, as it is when the time is up. */
static void await_change(Attempts *attempts, const GError *cause, gboolean *announced)
{
    while (!attempts->changed && time_left(attempts) > 0) {
        guint timer = g_timeout_add((guint)MIN(time_left(attempts), LOOK_AGAIN_MS), on_time_up, &timer);

        while (timer && !attempts->changed)
            g_main_context_iteration(NULL, TRUE);
        g_clear_handle_id(&timer, g_source_remove);
        if (attempts->changed || time_left(attempts) == 0)
            return;
        if (!*announced)
            output_warn(_("Waiting for the camera to appear: %s"), cause->message);
        *announced = TRUE;

        /* A signal is no part of the graph, so only asking tells of it. */
        if (cause->code == MG_ERROR_NO_SIGNAL)
            return;
        prompt_daemon(attempts->ctl->client);
    }
}

static void on_change(Attempts *attempts)
{
    attempts->changed = TRUE;
}

static MgDevice *choose_device(const Attempts *attempts, GError **error)
{
    GPtrArray *names = attempts->options->request->names;

    return attempts->options->lend ? run_lend_choose_device(attempts->ctl, names, error)
                                   : ctl_choose_device(attempts->ctl, names, error);
}

static MgLease *keep_trying(Attempts *attempts, GError **error)
{
    for (gboolean announced = FALSE;;) {
        attempts->changed = FALSE;

        g_autoptr(MgDevice) device = choose_device(attempts, error);
        MgLease *lease = device ? queue_for_lease(attempts, device, error) : NULL;
        if (lease || time_left(attempts) == 0 || !may_yet_appear(attempts, device, *error))
            return lease;
        await_change(attempts, *error, &announced);
        g_clear_error(error);
    }
}

MgLease *run_acquire(Ctl *ctl, const RunOptions *options, GError **error)
{
    static const char *const changes[] = {"device-added", "graph-changed", "closed"};
    Attempts attempts = {ctl, options, now_ms()};

    for (gsize i = 0; options->wait_ms > 0 && i < G_N_ELEMENTS(changes); i++)
        g_signal_connect_swapped(ctl->client, changes[i], G_CALLBACK(on_change), &attempts);

    MgLease *lease = keep_trying(&attempts, error);
    g_signal_handlers_disconnect_by_data(ctl->client, &attempts);
    return lease;
}
