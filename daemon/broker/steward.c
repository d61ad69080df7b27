/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "steward.h"

#include "graph-error.h"
#include "log.h"
#include "serve.h"
#include "worker.h"

#define FIRST_RETRY_USEC ((gint64)100 * 1000)
#define BUSY_INTERVAL_USEC ((gint64)G_USEC_PER_SEC)
#define IDLE_INTERVAL_USEC ((gint64)10 * G_USEC_PER_SEC)

/* A node that is unreadable when added is soon fine as a rule, so the first seconds get quick retries. */
#define QUICK_TRIES 30
#define SLOW_TRIES 90

struct Steward {
    Keeper *keeper;
    Worker *worker;
    Mailbox *outbox;
    void *device;
    guint failures; /* of reads in a row */
    int unplugged;  /* atomic */
};

static void post(Steward *steward, ReportKind kind, Request *request)
{
    Report *report = g_new0(Report, 1);

    *report = (Report){.kind = kind, .device = steward->device, .request = request};
    if (kind == REPORT_PROBED)
        report->driver = g_strdup(steward->keeper->graph->info.driver);
    else if (kind == REPORT_STATE)
        keeper_report(steward->keeper, report);
    mailbox_post(steward->outbox, report);
}

static void conclude(Steward *steward, Request *request)
{
    Keeper *keeper = steward->keeper;

    if (keeper->gone) {
        post(steward, REPORT_GONE, request);
        return;
    }
    keeper_finish(keeper);
    if (request || keeper->unreported)
        post(steward, REPORT_STATE, request);
}

static void start(Steward *steward, const Request *request)
{
    Keeper *keeper = steward->keeper;

    keeper->id = g_strdup(request->device_id);
    keeper_read(keeper, NULL);
    keeper_restore(keeper, request->store);
    if (keeper->gone)
        return;

    /* Holders find their leases at once, however long the driver takes to undo a half-made change. */
    post(steward, REPORT_STATE, NULL);
    keeper_tidy(keeper);
}

static void run(void *job, void *data)
{
    Steward *steward = data;
    Request *request = job;

    if (request->kind == REQUEST_START)
        start(steward, request);
    else if (!steward->keeper->gone)
        serve(steward->keeper, request);
    conclude(steward, request);
}

static void check(gboolean nodes_too, void *data)
{
    Steward *steward = data;
    Keeper *keeper = steward->keeper;
    gboolean probing = !keeper->graph;
    g_autoptr(GError) error = NULL;

    if (nodes_too)
        topology_forget_nodes(keeper->topology);
    if (keeper->gone || (!probing && !keeper->store))
        return;

    gboolean fresh = keeper_read(keeper, &error);
    steward->failures = fresh ? 0 : steward->failures + 1;
    if (steward->failures == 1 && !keeper->gone)
        log_device(LOG_WARNING, keeper->id, "%s; trying again", error->message);

    if (probing && steward->failures <= 1) {
        post(steward, fresh ? REPORT_PROBED : REPORT_UNREADABLE, NULL);
    } else if (!probing) {
        if (fresh)
            keeper_tidy(keeper);
        conclude(steward, NULL);
    }
}

static gint64 interval(void *data)
{
    const Steward *steward = data;
    const Keeper *keeper = steward->keeper;

    if (keeper->graph)
        return keeper->ledger->claims->len > 0 || keeper->lagging ? BUSY_INTERVAL_USEC : IDLE_INTERVAL_USEC;
    if (steward->failures < QUICK_TRIES)
        return FIRST_RETRY_USEC;
    return steward->failures < SLOW_TRIES ? BUSY_INTERVAL_USEC : IDLE_INTERVAL_USEC;
}

static void stopped(void *data)
{
    Steward *steward = data;

    if (g_atomic_int_get(&steward->unplugged))
        node_unlock(steward->keeper->node);
    g_clear_pointer(&steward->keeper, keeper_free);
    post(steward, REPORT_STOPPED, NULL);
}

Steward *steward_start(const Plug *plug, Mailbox *outbox, void *device, GError **error)
{
    static const WorkerCalls calls = {.run = run, .check = check, .interval = interval, .stopped = stopped};
    Steward *steward = g_new0(Steward, 1);

    steward->keeper = keeper_new(node_new(plug));
    steward->outbox = outbox;
    steward->device = device;
    steward->worker = worker_start(steward->keeper->node, &calls, steward, error);
    if (!steward->worker) {
        keeper_free(steward->keeper);
        g_clear_pointer(&steward, g_free);
    }
    return steward;
}

void steward_push(Steward *steward, Request *request)
{
    worker_push(steward->worker, request);
}

void steward_poke(Steward *steward)
{
    worker_poke(steward->worker);
}

void steward_stop(Steward *steward, gboolean gone)
{
    g_atomic_int_set(&steward->unplugged, gone);
    worker_stop(steward->worker);
}

void steward_free(Steward *steward)
{
    worker_join(steward->worker);
    g_free(steward);
}
