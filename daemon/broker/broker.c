/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "broker.h"

#include <errno.h>

#include "discovery.h"
#include "fd-source.h"
#include "fd-store.h"
#include "graph-error.h"
#include "heap.h"
#include "log.h"
#include "quota.h"
#include "serial.h"

struct Broker {
    char *directory;
    char *bus_id;
    const DeviceObserver *observer;
    Discovery *discovery;
    Mailbox *inbox;
    guint watch;
    GPtrArray *devices; /* plugged in, whether published or not */
    guint workers;      /* each holds a reference to its device, which may have been removed */
};

static Device *find_by_syspath(const Broker *broker, const char *syspath)
{
    for (guint i = 0; i < broker->devices->len; i++) {
        Device *device = broker->devices->pdata[i];
        if (g_str_equal(device->plug->syspath, syspath))
            return device;
    }
    return NULL;
}

static Device *find_by_id(const Broker *broker, const char *id, gsize length)
{
    for (guint i = 0; i < broker->devices->len; i++) {
        Device *device = broker->devices->pdata[i];
        if (device->id && strncmp(device->id, id, length) == 0 && device->id[length] == '\0')
            return device;
    }
    return NULL;
}

static void remove_device(Broker *broker, Device *device)
{
    device_remove(device);
    g_ptr_array_remove(broker->devices, device);
}

static void on_present(Plug *plug, void *data)
{
    Broker *broker = data;
    Device *device = find_by_syspath(broker, plug->syspath);
    g_autoptr(GError) error = NULL;

    if (device && g_str_equal(device->plug->stamp, plug->stamp)) {
        plug_free(device->plug);
        device->plug = plug;
        worker_poke(device->worker);
        return;
    }
    if (device)
        remove_device(broker, device);

    device = device_new(plug, broker->observer, broker->inbox, &error);
    if (!device) {
        log_device(LOG_ERR, NULL, "%s", error->message);
        return;
    }
    g_ptr_array_add(broker->devices, device_ref(device));
    broker->workers++;
}

static void on_removed(const char *syspath, void *data)
{
    Broker *broker = data;
    Device *device = find_by_syspath(broker, syspath);

    if (device)
        remove_device(broker, device);
}

static void on_nodes_changed(void *data)
{
    const Broker *broker = data;

    for (guint i = 0; i < broker->devices->len; i++)
        worker_poke(((Device *)broker->devices->pdata[i])->worker);
}

static void start_device(Broker *broker, Device *device, const char *driver)
{
    g_autofree char *base = plug_device_id(device->plug, driver);
    char *id = g_strdup(base);
    Device *namesake = find_by_id(broker, id, strlen(id));

    /* The same hardware may be back, as another mediaN, before udev has said that it left. */
    if (namesake && !plug_is_present(namesake->plug))
        remove_device(broker, namesake);
    for (guint n = 2; find_by_id(broker, id, strlen(id)); n++) {
        g_free(id);
        id = g_strdup_printf("%s_%u", base, n);
    }
    device_start(device, id, store_new(broker->directory, id, broker->bus_id, device->plug->stamp));
}

static void handle_report(Broker *broker, Report *report)
{
    Device *device = report->device;
    gboolean plugged = g_ptr_array_find(broker->devices, device, NULL);

    /* To read and announce a graph takes far more memory than to keep it. */
    if (report->kind == REPORT_STOPPED || (report->graph && !device->view.graph))
        heap_trim_soon();

    if (report->kind == REPORT_UNREADABLE) {
        device->starting = FALSE;
    } else if (report->kind == REPORT_PROBED && !device->stopping) {
        start_device(broker, device, report->driver);
    } else if (report->kind == REPORT_STATE && plugged) {
        device_update(device, report);
    } else if (report->kind == REPORT_GONE && plugged) {
        /* If it was only the driver's whim, udev still has the device, and it starts afresh. */
        remove_device(broker, device);
        if (broker->discovery)
            discovery_recheck(broker->discovery, device->plug->syspath);
    }

    if (report->request)
        queue_returned(device->queue);
    else
        queue_advance(device->queue);

    if (report->kind == REPORT_STOPPED) {
        g_clear_pointer(&device->worker, worker_free);
        device_unref(device);
        broker->workers--;
    }
}

static gboolean on_reports(int fd, GIOCondition condition, void *data)
{
    Broker *broker = data;
    GSList *reports = mailbox_take(broker->inbox);

    for (const GSList *item = reports; item; item = item->next)
        handle_report(broker, item->data);
    g_slist_free_full(reports, (GDestroyNotify)report_free);
    return G_SOURCE_CONTINUE;
}

Broker *broker_new(const char *directory, const char *bus_id)
{
    Broker *broker = g_new0(Broker, 1);
    g_autofree char *folder = g_build_filename(directory, "devices", NULL);

    broker->directory = g_strdup(directory);
    broker->bus_id = g_strdup(bus_id);
    broker->devices = g_ptr_array_new_with_free_func((GDestroyNotify)device_unref);
    if (g_mkdir_with_parents(folder, 0700) < 0)
        log_device(LOG_WARNING, NULL, "Cannot make the state folder %s: %s", folder, g_strerror(errno));
    serial_init(directory);
    return broker;
}

gboolean broker_start(Broker *broker, const DeviceObserver *observer, GError **error)
{
    static const DiscoveryEvents events = {
        .present = on_present, .removed = on_removed, .nodes_changed = on_nodes_changed};

    broker->observer = observer;
    broker->inbox = mailbox_new();
    if (!broker->inbox)
        return graph_fail(error, GRAPH_ERROR_FAILED, "Cannot make an eventfd: %s", g_strerror(errno));
    broker->watch = fd_source_add(mailbox_fd(broker->inbox), on_reports, broker);

    fd_store_load();
    broker->discovery = discovery_new(&events, broker, error);
    if (!broker->discovery)
        return FALSE;
    fd_store_drop_unclaimed();
    return TRUE;
}

gboolean broker_is_starting(const Broker *broker)
{
    for (guint i = 0; i < broker->devices->len; i++)
        if (((Device *)broker->devices->pdata[i])->starting)
            return TRUE;
    return FALSE;
}

void broker_shut_down(Broker *broker)
{
    g_clear_pointer(&broker->discovery, discovery_free);
    for (guint i = 0; i < broker->devices->len; i++)
        device_shut_down(broker->devices->pdata[i]);
}

gboolean broker_has_workers(const Broker *broker)
{
    return broker->workers > 0;
}

void broker_free(Broker *broker)
{
    g_clear_handle_id(&broker->watch, g_source_remove);
    g_clear_pointer(&broker->inbox, mailbox_free);
    g_ptr_array_unref(broker->devices);
    g_free(broker->directory);
    g_free(broker->bus_id);
    g_free(broker);
}

static int compare_ids(const void *a, const void *b)
{
    return strcmp((*(Device *const *)a)->id, (*(Device *const *)b)->id);
}

GPtrArray *broker_devices(const Broker *broker)
{
    GPtrArray *published = g_ptr_array_new();

    for (guint i = 0; i < broker->devices->len; i++)
        if (((Device *)broker->devices->pdata[i])->view.graph)
            g_ptr_array_add(published, broker->devices->pdata[i]);
    g_ptr_array_sort(published, compare_ids);
    return published;
}

Device *broker_device(const Broker *broker, const char *id, gsize length)
{
    Device *device = find_by_id(broker, id, length);

    return device && device->view.graph ? device : NULL;
}

Claim *broker_lease(const Broker *broker, guint64 serial, Device **device)
{
    for (guint i = 0; i < broker->devices->len; i++) {
        Claim *claim = claims_find(((Device *)broker->devices->pdata[i])->view.claims, serial);
        if (claim) {
            *device = broker->devices->pdata[i];
            return claim;
        }
    }
    return NULL;
}

static int compare_serials(const void *a, const void *b)
{
    guint64 x = (*(Claim *const *)a)->serial, y = (*(Claim *const *)b)->serial;

    return (x > y) - (x < y);
}

GPtrArray *broker_leases(const Broker *broker)
{
    GPtrArray *leases = g_ptr_array_new();

    for (guint i = 0; i < broker->devices->len; i++)
        g_ptr_array_extend(leases, ((Device *)broker->devices->pdata[i])->view.claims, NULL, NULL);
    g_ptr_array_sort(leases, compare_serials);
    return leases;
}

guint64 broker_count_objects(const Broker *broker)
{
    guint64 count = 0;

    for (guint i = 0; i < broker->devices->len; i++) {
        const View *view = &((Device *)broker->devices->pdata[i])->view;
        const Graph *graph = view->graph;
        if (graph)
            count += 1 + graph->n_entities + graph->n_pads + graph->n_links + graph->n_interfaces +
                     view->claims->len;
    }
    return count;
}

gboolean broker_charge(const Broker *broker, Request *request, GError **error)
{
    gboolean adds_lease = request->kind == REQUEST_ACQUIRE && !request->lease;
    g_autoptr(GPtrArray) leases = adds_lease ? broker_leases(broker) : NULL;
    guint held = 0;

    for (guint i = 0; leases && i < leases->len; i++)
        held += ((Claim *)leases->pdata[i])->holder.uid == request->caller.uid;
    if (!quota_charge(request->caller.uid, adds_lease, held, error))
        return FALSE;
    request->refund = quota_refund;
    request->charged_lease = adds_lease;
    return TRUE;
}

void broker_owner_gone(const Broker *broker, const char *owner)
{
    for (guint i = 0; i < broker->devices->len; i++) {
        Device *device = broker->devices->pdata[i];
        for (guint j = 0; j < device->view.claims->len; j++) {
            const Claim *claim = device->view.claims->pdata[j];
            if (g_str_equal(claim->holder.owner, owner))
                device_submit(device, request_new_end(claim->serial, "owner-gone"));
        }
    }
}
