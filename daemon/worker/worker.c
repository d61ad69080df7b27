/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "worker.h"

#include "at-plug.h"
#include "dispatch.h"
#include "graph-error.h"
#include "log.h"
#include "thread.h"
#include "tidy.h"

#define FIRST_RETRY_USEC ((gint64)100 * 1000)
#define BUSY_INTERVAL_USEC ((gint64)G_USEC_PER_SEC)
#define IDLE_INTERVAL_USEC ((gint64)10 * G_USEC_PER_SEC)

/* A node that is unreadable when added is soon fine as a rule, so the first seconds get quick retries. */
#define QUICK_TRIES 30
#define SLOW_TRIES 90

struct Worker {
    DeviceState *state;
    AtPlug *at_plug; /* NULL until started */
    Thread *thread;
    Mailbox *outbox;
    void *device;
    guint failures; /* of reads in a row */
    int unplugged;  /* atomic */
};

static void post(Worker *worker, ReportKind kind, Request *request)
{
    Report *report = g_new0(Report, 1);

    *report = (Report){.kind = kind, .device = worker->device, .request = request};
    if (kind == REPORT_PROBED)
        report->driver = g_strdup(worker->state->graph->info.driver);
    else if (kind == REPORT_STATE)
        device_state_report(worker->state, report);
    mailbox_post(worker->outbox, report);
}

static void conclude(Worker *worker, Request *request)
{
    DeviceState *state = worker->state;

    if (state->gone) {
        post(worker, REPORT_GONE, request);
        return;
    }
    device_state_finish(state);
    if (request || state->unreported)
        post(worker, REPORT_STATE, request);
}

static void start(Worker *worker, const Request *request)
{
    DeviceState *state = worker->state;

    state->id = g_strdup(request->device_id);
    device_state_read(state, NULL);
    device_state_restore(state, request->store);
    if (state->gone)
        return;

    /* Holders find their leases at once, however long the driver takes to undo a half-made change. */
    post(worker, REPORT_STATE, NULL);
    tidy(state);
    worker->at_plug = at_plug_new(state);
    at_plug_apply(worker->at_plug);
}

static void run(void *job, void *data)
{
    Worker *worker = data;
    Request *request = job;

    /* A request must not get in between a late sensor and its profile. */
    if (at_plug_is_waiting(worker->at_plug) && !worker->state->gone &&
        device_state_read_links(worker->state, NULL))
        at_plug_apply(worker->at_plug);
    if (request->kind == REQUEST_START)
        start(worker, request);
    else if (!worker->state->gone)
        dispatch_request(worker->state, request);
    conclude(worker, request);
}

static gboolean is_busy(const DeviceState *state)
{
    return state->graph && (state->ledger->claims->len > 0 || state->lagging);
}

static void check(CheckCause cause, void *data)
{
    Worker *worker = data;
    DeviceState *state = worker->state;
    gboolean probing = !state->graph;
    g_autoptr(GError) error = NULL;

    if (cause == CHECK_UDEV)
        topology_forget_nodes(state->topology);
    if (state->gone || (!probing && !state->store))
        return;
    if (cause == CHECK_LOCK) {
        if (!probing)
            conclude(worker, NULL);
        return;
    }

    gboolean fresh = cause == CHECK_TIMER && !is_busy(state) ? device_state_read_links(state, &error)
                                                             : device_state_read(state, &error);
    worker->failures = fresh ? 0 : worker->failures + 1;
    if (worker->failures == 1 && !state->gone)
        log_device(LOG_WARNING, state->id, "%s; trying again", error->message);

    if (probing && worker->failures <= 1) {
        post(worker, fresh ? REPORT_PROBED : REPORT_UNREADABLE, NULL);
    } else if (!probing) {
        if (fresh) {
            tidy(state);
            at_plug_apply(worker->at_plug);
        }
        conclude(worker, NULL);
    }
}

static gint64 interval(void *data)
{
    const Worker *worker = data;
    const DeviceState *state = worker->state;

    if (state->graph)
        return is_busy(state) || state->outsider.held || at_plug_is_expectant(worker->at_plug)
                   ? BUSY_INTERVAL_USEC
                   : IDLE_INTERVAL_USEC;
    if (worker->failures < QUICK_TRIES)
        return FIRST_RETRY_USEC;
    return worker->failures < SLOW_TRIES ? BUSY_INTERVAL_USEC : IDLE_INTERVAL_USEC;
}

static void stopped(void *data)
{
    Worker *worker = data;

    if (g_atomic_int_get(&worker->unplugged))
        media_node_unlock(worker->state->node);
    g_clear_pointer(&worker->at_plug, at_plug_free);
    g_clear_pointer(&worker->state, device_state_free);
    post(worker, REPORT_STOPPED, NULL);
}

Worker *worker_start(const Plug *plug, Mailbox *outbox, void *device, GError **error)
{
    static const ThreadCalls calls = {.run = run, .check = check, .interval = interval, .stopped = stopped};
    Worker *worker = g_new0(Worker, 1);

    worker->state = device_state_new(media_node_new(plug));
    worker->outbox = outbox;
    worker->device = device;
    worker->thread = thread_start(worker->state->node, &calls, worker, error);
    if (!worker->thread) {
        device_state_free(worker->state);
        g_clear_pointer(&worker, g_free);
    }
    return worker;
}

void worker_push(Worker *worker, Request *request)
{
    thread_push(worker->thread, request);
}

void worker_poke(Worker *worker)
{
    thread_poke(worker->thread);
}

void worker_stop(Worker *worker, gboolean gone)
{
    g_atomic_int_set(&worker->unplugged, gone);
    thread_stop(worker->thread);
}

void worker_free(Worker *worker)
{
    thread_join(worker->thread);
    g_free(worker);
}
