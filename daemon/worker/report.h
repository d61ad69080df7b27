/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a device's worker tells the main thread. Each carries the whole state, so nothing is shared. */
#pragma once

#include "media-node.h"
#include "request.h"

typedef enum {
    REPORT_UNREADABLE, /* the first try failed; more follow */
    REPORT_PROBED,     /* the device can be read, and waits for REQUEST_START */
    REPORT_STATE,
    REPORT_GONE,
    REPORT_STOPPED, /* the last one */
} ReportKind;

/* A lease has ended, or has been repaired. */
typedef struct {
    Claim *claim;
    const char *end_reason; /* static; NULL for a repair */
    GArray *links;          /* ids of the links that were put back */
} LeaseEvent;

typedef struct {
    ReportKind kind;
    void *device;     /* whom it is for */
    Request *request; /* borrowed: the one that this answers, if any */
    char *driver;     /* PROBED */

    /* STATE */
    Graph *graph;    /* a copy, if the shape is new */
    guint8 *enabled; /* by link position */
    guint64 generation;
    GPtrArray *claims;
    LockHolder outsider;
    GArray *events; /* of LeaseEvent */
} Report;

GArray *lease_events_new(void);

/* Takes a reference to @claim, and takes @links. */
void lease_events_add(GArray *events, Claim *claim, const char *end_reason, GArray *links);

void report_free(Report *report);
