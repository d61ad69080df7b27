/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <glib.h>

#define GRAPH_ERROR (graph_error_quark())

/* Why a request or an input was refused. Messages are safe to print: see text_escape(). */
typedef enum {
    GRAPH_ERROR_FAILED,
    GRAPH_ERROR_NOT_FOUND,
    GRAPH_ERROR_AMBIGUOUS,
    GRAPH_ERROR_IMMUTABLE,
    GRAPH_ERROR_CONFLICT,
    GRAPH_ERROR_LOCKED,
    GRAPH_ERROR_BUSY,
    GRAPH_ERROR_NO_ROUTE,
    GRAPH_ERROR_NOT_CONNECTED,
    GRAPH_ERROR_STALE,
    GRAPH_ERROR_DEVICE_GONE,
    GRAPH_ERROR_CANCELLED,
    GRAPH_ERROR_ACCESS_DENIED,
    GRAPH_ERROR_INTERACTION_REQUIRED,
    GRAPH_ERROR_INVALID_ARGS,
    GRAPH_ERROR_LIMITS_EXCEEDED,
    GRAPH_ERROR_NOT_SUPPORTED,
    GRAPH_ERROR_FORMAT_MISMATCH,
    GRAPH_ERROR_NO_SIGNAL,
    GRAPH_ERROR_MALFORMED, /* a file, a link string or a driver's answer makes no sense */
} GraphError;

GQuark graph_error_quark(void);

/* Sets @error and returns FALSE. */
gboolean graph_fail(GError **error, GraphError code, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* Such as "EBUSY", or "unknown". */
const char *errno_name(int code);
