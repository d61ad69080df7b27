/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "device.h"

#include "audit.h"
#include "graph-error.h"
#include "log.h"

static void run_request(Request *request, void *data)
{
    Device *device = data;

    /* In a shutdown the bus tells the caller that no reply will come. */
    if (!device->stopping)
        worker_push(device->worker, request);
}

static gboolean was_asked(const GArray *asked, guint64 serial)
{
    for (guint i = 0; i < asked->len; i++)
        if (g_array_index(asked, guint64, i) == serial)
            return TRUE;
    return FALSE;
}

/* A neighbour's stream freezes the tables and formats of the entities that it shares. */
static gboolean is_in_the_way(const Graph *graph, const Claim *claim, const Claim *wanted,
                              const GError *cause)
{
    return claim_find_overlap(graph, claim, wanted) ||
           (g_error_matches(cause, GRAPH_ERROR, GRAPH_ERROR_BUSY) && claim_shares_entity(claim, wanted));
}

static void ask_holders(const Request *request, const Claim *wanted, GArray *asked, void *data)
{
    Device *device = data;
    g_autoptr(GPtrArray) leases = claims_new();

    for (guint i = 0; i < device->view.claims->len; i++) {
        Claim *claim = device->view.claims->pdata[i];
        if (claim->serial == request->lease ||
            !is_in_the_way(device->view.graph, claim, wanted, request->error))
            continue;
        g_ptr_array_add(leases, claim_ref(claim));
        if (was_asked(asked, claim->serial))
            continue;
        g_array_append_val(asked, claim->serial);
        device->observer->release_requested(claim, wanted->holder.application, device->observer->data);
    }
    device->observer->waiting(device, request, leases, device->observer->data);
}

static void forget_waiter(const Request *request, void *data)
{
    const DeviceObserver *observer = ((Device *)data)->observer;

    observer->left(request, observer->data);
}

static void finish_request(const Request *request, void *data)
{
    Device *device = data;

    if (request->kind == REQUEST_START)
        device->starting = FALSE;
    audit_request(device->id, device->view.graph, request);
}

Device *device_new(Plug *plug, const DeviceObserver *observer, Mailbox *outbox, GError **error)
{
    static const QueueCalls calls = {
        .run = run_request, .waiting = ask_holders, .left = forget_waiter, .finished = finish_request};
    Device *device = g_new0(Device, 1);

    device->refs = 1;
    device->observer = observer;
    device->plug = plug;
    device->view.claims = claims_new();
    device->queue = queue_new(&calls, device);
    device->starting = TRUE;
    device->worker = worker_start(plug, outbox, device, error);
    if (!device->worker)
        g_clear_pointer(&device, device_unref);
    return device;
}

Device *device_ref(Device *device)
{
    device->refs++;
    return device;
}

void device_unref(Device *device)
{
    if (--device->refs > 0)
        return;
    queue_free(device->queue);
    graph_free(device->view.graph);
    g_ptr_array_unref(device->view.claims);
    g_clear_pointer(&device->store, store_free);
    plug_free(device->plug);
    g_free(device->id);
    g_free(device);
}

void device_start(Device *device, char *id, Store *store)
{
    Request *request = request_new(REQUEST_START);

    request->device_id = device->id = id;
    request->store = device->store = store;
    queue_submit(device->queue, request);
}

/* Takes what @next holds. @enabled counts only if the graph stays. */
static void change_view(Device *device, View next, const guint8 *enabled, const GArray *events)
{
    const DeviceObserver *observer = device->observer;
    View previous = device->view;
    g_autoptr(GPtrArray) flipped = g_ptr_array_new();

    observer->changing(device, &next, events, observer->data);
    for (guint i = 0; enabled && next.graph == previous.graph && i < next.graph->n_links; i++) {
        Link *link = &next.graph->links[i];
        if (link_is_enabled(link) != enabled[i]) {
            link_set_enabled(link, enabled[i]);
            g_ptr_array_add(flipped, link);
        }
    }
    device->view = next;
    observer->changed(device, &previous, events, flipped, observer->data);

    for (guint i = 0; i < events->len; i++)
        audit_event(device->id, previous.graph, &g_array_index(events, LeaseEvent, i));
    if (previous.graph != next.graph)
        graph_free(previous.graph);
    g_ptr_array_unref(previous.claims);
}

void device_update(Device *device, Report *report)
{
    if (!device->view.graph && report->graph)
        log_device(LOG_INFO, device->id, "Found at %s: %s, with %u entities", device->plug->node,
                   report->graph->info.model, report->graph->n_entities);
    if (report->graph || report->events->len > 0 || (device->view.outsider.held && !report->outsider.held))
        queue_wake_waiters(device->queue);

    View next = {.graph = g_steal_pointer(&report->graph) ?: device->view.graph,
                 .generation = report->generation,
                 .outsider = report->outsider,
                 .claims = g_steal_pointer(&report->claims)};
    change_view(device, next, report->enabled, report->events);
}

GError *device_gone_error(const Device *device)
{
    return g_error_new(GRAPH_ERROR, GRAPH_ERROR_DEVICE_GONE, "The device %s has gone", device->id ?: "");
}

void device_submit(Device *device, Request *request)
{
    if (device->view.graph) {
        queue_submit(device->queue, request);
        return;
    }

    g_autoptr(GError) error = device_gone_error(device);
    request_answer(request, error);
    request_free(request);
}

static void device_stop(Device *device, gboolean gone)
{
    if (!device->stopping)
        worker_stop(device->worker, gone);
    device->stopping = TRUE;
    device->starting = FALSE;
}

void device_remove(Device *device)
{
    g_autoptr(GError) error = device_gone_error(device);

    device_stop(device, TRUE);
    if (device->store)
        store_abandon(device->store);
    if (device->view.graph) {
        g_autoptr(GArray) events = lease_events_new();
        for (guint i = 0; i < device->view.claims->len; i++)
            lease_events_add(events, device->view.claims->pdata[i], "device-gone", NULL);
        change_view(device, (View){.claims = claims_new()}, NULL, events);
        log_device(LOG_INFO, device->id, "Gone from %s", device->plug->node);
    }
    queue_close(device->queue, error);
}

void device_shut_down(Device *device)
{
    device_stop(device, FALSE);
}
