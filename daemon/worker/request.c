/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "request.h"

#include <unistd.h>

Request *request_new(RequestKind kind)
{
    Request *request = g_new0(Request, 1);

    request->kind = kind;
    request->fd = -1;
    return request;
}

Request *request_new_end(guint64 lease, const char *reason)
{
    Request *request = request_new(REQUEST_END);

    request->lease = lease;
    request->end_reason = reason;
    return request;
}

void request_free(Request *request)
{
    if (request->refund)
        request->refund(request->caller.uid, request->charged_lease);
    if (request->fd >= 0)
        close(request->fd);
    holder_clear(&request->caller);
    g_clear_pointer(&request->links, g_array_unref);
    g_clear_pointer(&request->routes, g_array_unref);
    g_clear_pointer(&request->waiters, g_ptr_array_unref);
    g_clear_pointer(&request->wanted, claim_unref);
    g_clear_pointer(&request->granted, claim_unref);
    g_clear_pointer(&request->changed, g_array_unref);
    g_clear_pointer(&request->found, g_array_unref);
    g_clear_pointer(&request->configured, claim_unref);
    g_clear_pointer(&request->cameras, g_array_unref);
    g_clear_pointer(&request->applied, applied_free);
    settings_free(request->settings);
    formats_free(request->formats);
    g_clear_error(&request->error);
    g_free(request->entity);
    g_free(request);
}

void request_answer(Request *request, const GError *error)
{
    RequestDone done = request->done;

    request->done = NULL;
    if (done)
        done(request, error, request->done_data);
}
