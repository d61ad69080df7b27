/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "audit.h"

#include "ids.h"
#include "log.h"
#include "match.h"
#include "safe-text.h"

#define MOST_LINKS 16
#define LONGEST_STEP 256

static GPtrArray *names_new(void)
{
    return g_ptr_array_new_null_terminated(1, g_free, TRUE);
}

/* A message, and the links in it. Their fields have the bare name, so that one match finds them all. */
typedef struct {
    GPtrArray *names;
    GString *text;
} Entry;

static void add_link(Entry *entry, const Graph *graph, guint32 id, const char *suffix)
{
    const Link *link = graph ? graph_link(graph, id) : NULL;

    if (!link || !link_is_data(link) || entry->names->len >= MOST_LINKS)
        return;

    char *name = link_describe(link);
    g_string_append_printf(entry->text, "%s%s%s", entry->names->len ? ", " : ": ", name, suffix);
    g_ptr_array_add(entry->names, name);
}

/* Frees what @entry holds. */
static void write_entry(LogSubject *subject, const Entry *entry)
{
    subject->links = (char **)entry->names->pdata;
    log_write(LOG_INFO, subject, entry->text->str);
    g_ptr_array_unref(entry->names);
    g_string_free(entry->text, TRUE);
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

    Entry entry = {names_new(), g_string_new(NULL)};
    g_string_printf(entry.text, "User %u (pid %u) set up", request->caller.uid, request->caller.pid);
    for (guint i = 0; i < request->changed->len; i++) {
        const LinkState *state = &g_array_index(request->changed, LinkState, i);
        add_link(&entry, graph, state->id, state->enabled ? " [1]" : " [0]");
    }
    write_entry(&subject, &entry);
}

static void audit_apply(const char *device_id, const Request *request)
{
    LogSubject subject = {.device = device_id, .uid = &request->caller.uid};
    const GPtrArray *steps = request->applied->done;

    if (steps->len == 0 || !log_allow(&subject))
        return;

    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "User %u (pid %u) applied", request->caller.uid, request->caller.pid);
    for (guint i = 0; i < MIN(steps->len, MOST_LINKS); i++)
        g_string_append_printf(text, "%s%.*s", i ? "; " : ": ", LONGEST_STEP, (char *)steps->pdata[i]);
    log_write(LOG_INFO, &subject, text->str);
}

static void audit_lease(const char *device_id, const Graph *graph, const Claim *claim, const GArray *links,
                        const char *verb, const char *reason)
{
    LogSubject subject = {.device = device_id, .uid = &claim->holder.uid, .lease = claim->serial};

    if (!log_allow(&subject))
        return;

    Entry entry = {names_new(), g_string_new(NULL)};
    g_autofree char *holder = claim_describe(claim);
    g_string_printf(entry.text, "Lease %" G_GUINT64_FORMAT " of %s %s%s", claim->serial, holder, verb,
                    reason);
    for (guint i = 0; i < links->len; i++)
        add_link(&entry, graph, ids_at(links, i), "");
    write_entry(&subject, &entry);
}

void audit_request(const char *device_id, const Graph *graph, const Request *request)
{
    gboolean is_lasting = (request->kind == REQUEST_SETUP && !request->dry_run) ||
                          (request->kind == REQUEST_APPLY && !request->lease);

    if (request->kind != REQUEST_ACQUIRE && !is_lasting)
        return;
    if (request->error)
        audit_refusal(device_id, request, request->error);
    else if (request->granted)
        audit_lease(device_id, graph, request->granted, request->granted->links, "granted", "");
    else if (request->applied)
        audit_apply(device_id, request);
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
