/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "status.h"

#include <mediagraph.h>

#include "graph-error.h"

#define STATUS_ERROR (g_quark_from_static_string("mediagraphctl-status"))

gboolean status_fail(GError **error, Status status, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(STATUS_ERROR, (int)status, format, arguments));
    va_end(arguments);
    return FALSE;
}

static Status status_of_library(MgError code)
{
    switch (code) {
    case MG_ERROR_INVALID_ARGS:
        return STATUS_USAGE;
    case MG_ERROR_NOT_FOUND:
    case MG_ERROR_AMBIGUOUS:
    case MG_ERROR_NO_ROUTE:
        return STATUS_NOT_FOUND;
    case MG_ERROR_UNAVAILABLE:
        return STATUS_UNAVAILABLE;
    case MG_ERROR_LEASE_ENDED:
        return STATUS_LEASE_ENDED;
    case MG_ERROR_CONFLICT:
    case MG_ERROR_LOCKED:
    case MG_ERROR_BUSY:
    case MG_ERROR_STALE:
        return STATUS_CONFLICT;
    case MG_ERROR_ACCESS_DENIED:
    case MG_ERROR_INTERACTIVE_AUTHORIZATION_REQUIRED:
        return STATUS_DENIED;
    default:
        return STATUS_FAILED;
    }
}

Status status_of(const GError *error)
{
    if (error->domain == STATUS_ERROR)
        return (Status)error->code;
    if (error->domain == MG_ERROR)
        return status_of_library((MgError)error->code);
    if (error->domain == G_OPTION_ERROR)
        return STATUS_USAGE;
    return g_error_matches(error, GRAPH_ERROR, GRAPH_ERROR_NOT_FOUND) ? STATUS_NOT_FOUND : STATUS_FAILED;
}

void status_advise(GError **error, const char *advice)
{
    g_autoptr(GError) plain = g_steal_pointer(error);

    g_set_error(error, plain->domain, plain->code, "%s\n%s", plain->message, advice);
}
