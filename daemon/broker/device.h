/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A media device as the main thread knows it: the last state that its worker reported, and its queue. */
#pragma once

#include "queue.h"
#include "report.h"
#include "worker.h"

typedef struct Device Device;

/* Everything that clients can see of a device. It is published while it has a graph. */
typedef struct {
    Graph *graph;
    guint64 generation;
    GPtrArray *claims;
    LockHolder outsider; /* who has the lock without a lease */
} View;

typedef struct {
    /* Device.view is about to become @next, which shares the graph if the shape stays. @events led there. */
    void (*changing)(Device *device, const View *next, const GArray *events, void *data);
    /* It has. If the graph is shared, @flipped lists the links that were enabled or disabled. */
    void (*changed)(Device *device, const View *previous, const GArray *events, const GPtrArray *flipped,
                    void *data);
    void (*release_requested)(const Claim *claim, const char *application, void *data);
    /* @request waits, with @leases (of Claim) in its way. It comes again after each try, until left(). */
    void (*waiting)(Device *device, const Request *request, GPtrArray *leases, void *data);
    void (*left)(const Request *request, void *data);
    void *data;
} DeviceObserver;

struct Device {
    int refs;
    const DeviceObserver *observer;
    Plug *plug;
    char *id; /* NULL until probed */
    View view;
    Worker *worker; /* NULL once it has stopped */
    Store *store;
    Queue *queue;
    gboolean starting; /* the first attempt to publish it is under way */
    gboolean stopping;
};

/* Takes @plug and starts probing it. Its reports go to @outbox. */
Device *device_new(Plug *plug, const DeviceObserver *observer, Mailbox *outbox, GError **error);
Device *device_ref(Device *device);
void device_unref(Device *device);

/* Gives a probed device its @id and its @store, and takes both. */
void device_start(Device *device, char *id, Store *store);

/* Publishes a REPORT_STATE. */
void device_update(Device *device, Report *report);

GError *device_gone_error(const Device *device);

/* Takes @request. Its callback comes later, or at once if the device has gone. */
void device_submit(Device *device, Request *request);

/* Ends its leases, fails its requests, and stops its worker. */
void device_remove(Device *device);

/* Stops its worker after the request in hand, and leaves its leases for the next daemon. */
void device_shut_down(Device *device);
