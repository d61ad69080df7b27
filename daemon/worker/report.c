/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "report.h"

static void lease_event_clear(void *data)
{
    LeaseEvent *event = data;

    claim_unref(event->claim);
    g_clear_pointer(&event->links, g_array_unref);
}

GArray *lease_events_new(void)
{
    GArray *events = g_array_new(FALSE, FALSE, sizeof(LeaseEvent));

    g_array_set_clear_func(events, lease_event_clear);
    return events;
}

void lease_events_add(GArray *events, Claim *claim, const char *end_reason, GArray *links)
{
    LeaseEvent event = {.claim = claim_ref(claim), .end_reason = end_reason, .links = links};

    g_array_append_val(events, event);
}

void report_free(Report *report)
{
    graph_free(report->graph);
    g_clear_pointer(&report->claims, g_ptr_array_unref);
    g_clear_pointer(&report->events, g_array_unref);
    g_free(report->enabled);
    g_free(report->driver);
    g_free(report);
}
