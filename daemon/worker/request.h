/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One piece of work for a device. While its worker has it, the main thread touches only the last group. */
#pragma once

#include "applied.h"
#include "plan-setup.h"
#include "settings.h"
#include "store.h"
#include "wish.h"

typedef enum {
    REQUEST_START, /* take back the stored state */
    REQUEST_READ,
    REQUEST_FIND_ROUTES,
    REQUEST_SETUP,
    REQUEST_APPLY,
    REQUEST_ACQUIRE,
    REQUEST_END,
    REQUEST_OPEN_NODE,
    REQUEST_ALLOCATE,
    REQUEST_CONFIGURE,
    REQUEST_LIST_CAMERAS,
    REQUEST_READ_FORMATS,
} RequestKind;

typedef struct {
    guint32 id;
    gboolean enabled;
} LinkState;

typedef struct Request Request;

/* Called once. With an @error, the results must not be read. */
typedef void (*RequestDone)(const Request *request, const GError *error, void *data);

struct Request {
    RequestKind kind;
    Holder caller;
    GArray *links;  /* of LinkSpec */
    GArray *routes; /* of RouteSpec */
    Settings *settings;
    gboolean dry_run;
    gboolean reset;
    OnRival on_rival;
    gboolean has_generation;
    guint64 generation;
    guint32 wait_ms;
    gboolean has_wish;
    Wish wish;
    guint64 lease;          /* the one to end, use or replace */
    const char *end_reason; /* static */
    char *entity;
    const char *device_id; /* borrowed */
    Store *store;          /* borrowed */
    GPtrArray *waiters;    /* of Claim: what those ahead in the queue wait for */

    /* Results. */
    GError *error;
    Claim *wanted;     /* with an error that waiting may cure */
    Claim *granted;    /* ACQUIRE */
    GArray *changed;   /* SETUP: of LinkState */
    Applied *applied;  /* APPLY */
    GArray *found;     /* FIND_ROUTES: of LinkSpec */
    Claim *configured; /* CONFIGURE */
    GArray *cameras;   /* LIST_CAMERAS: of CameraModes */
    Formats *formats;  /* READ_FORMATS */
    int fd;            /* OPEN_NODE and ALLOCATE */

    /* The main thread's. */
    RequestDone done;
    void *done_data;
    void (*refund)(guint32 uid, gboolean lease); /* set once it is charged to its user */
    gboolean charged_lease;
};

Request *request_new(RequestKind kind);
Request *request_new_end(guint64 lease, const char *reason);

/* Refunds what it was charged. */
void request_free(Request *request);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Request, request_free)

/* Calls the callback, unless that has been done or called off. */
void request_answer(Request *request, const GError *error);
