/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "audit.h"

#include "ids.h"
#include "log.h"
#include "match.h"
#include "text.h"

#define MOST_LINKS 16

static GPtrArray *names_new(void)
{
    return g_ptr_array_new_null_terminated(1, g_free, TRUE);
}

static void add_link(GPtrArray *names, const Graph *graph, guint32 id, const char *suffix)
{
    const Link *link = graph ? graph_link(graph, id) : NULL;

    if (!link || !link_is_data(link) || names->len >= MOST_LINKS)
        return;

    g_autofree char *name = link_describe(link);
    g_ptr_array_add(names, g_strconcat(name, suffix, NULL));
}

static GPtrArray *name_links(const Graph *graph, const GArray *ids)
{
    GPtrArray *names = names_new();

    for (guint i = 0; i < ids->len; i++)
        add_link(names, graph, ids_at(ids, i), "");
    return names;
}

static void write_with_links(int priority, LogSubject *subject, const char *text, GPtrArray *names)
{
    g_autofree char *list = g_strjoinv(", ", (char **)names->pdata);
    g_autofree char *whole = g_strconcat(text, *list ? ": " : "", list, NULL);

    subject->links = (char **)names->pdata;
    log_write(priority, subject, whole);
}

void audit_refusal(const char *device_id, const Request *request, const GError *error)
{
    LogSubject subject = {.device = device_id, .uid = &request->caller.uid, .lease = request->lease};

    if (!log_allow(&subject))
        return;

    g_autoptr(GPtrArray) names = names_new();
    for (guint i = 0; request->links && i < MIN(request->links->len, MOST_LINKS); i++) {
        const LinkSpec *spec = &g_array_index(request->links, LinkSpec, i);
        g_autofree char *source = text_quote(spec->source), *sink = text_quote(spec->sink);
        g_ptr_array_add(names,
                        g_strdup_printf("%s:%u -> %s:%u", source, spec->source_pad, sink, spec->sink_pad));
    }

    g_autofree char *text = g_strdup_printf("Refused user %u (pid %u): %s", request->caller.uid,
                                            request->caller.pid, error->message);
    subject.links = (char **)names->pdata;
    log_write(LOG_INFO, &subject, text);
}

static void audit_setup(const char *device_id, const Graph *graph, const Request *request)
{
    LogSubject subject = {.device = device_id, .uid = &request->caller.uid};

    if (request->changed->len == 0 || !log_allow(&subject))
        return;

    g_autoptr(GPtrArray) names = names_new();
    for (guint i = 0; i < request->changed->len; i++) {
        const LinkState *state = &g_array_index(request->changed, LinkState, i);
        add_link(names, graph, state->id, state->enabled ? " [1]" : " [0]");
    }

    g_autofree char *text =
        g_strdup_printf("User %u (pid %u) set up", request->caller.uid, request->caller.pid);
    write_with_links(LOG_INFO, &subject, text, names);
}

static void audit_lease(const char *device_id, const Graph *graph, const Claim *claim, const GArray *links,
                        const char *verb, const char *reason)
{
    LogSubject subject = {.device = device_id, .uid = &claim->holder.uid, .lease = claim->serial};

    if (!log_allow(&subject))
        return;

    g_autoptr(GPtrArray) names = name_links(graph, links);
    g_autofree char *holder = claim_describe(claim);
    g_autofree char *text =
        g_strdup_printf("Lease %" G_GUINT64_FORMAT " of %s %s%s", claim->serial, holder, verb, reason);
    write_with_links(LOG_INFO, &subject, text, names);
}

void audit_request(const char *device_id, const Graph *graph, const Request *request)
{
    if (request->kind != REQUEST_ACQUIRE && (request->kind != REQUEST_SETUP || request->dry_run))
        return;
    if (request->error)
        audit_refusal(device_id, request, request->error);
    else if (request->granted)
        audit_lease(device_id, graph, request->granted, request->granted->links, "granted", "");
    else
        audit_setup(device_id, graph, request);
}

void audit_event(const char *device_id, const Graph *graph, const LeaseEvent *event)
{
    if (event->end_reason)
        audit_lease(device_id, graph, event->claim, event->claim->links, "ended as ", event->end_reason);
    else
        audit_lease(device_id, graph, event->claim, event->links, "disturbed; put back", "");
}
