/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "common.h"

GQuark mg_error_quark(void)
{
    return g_quark_from_static_string("mg-error-quark");
}

G_DEFINE_ENUM_TYPE(
    MgError, mg_error, G_DEFINE_ENUM_VALUE(MG_ERROR_FAILED, "failed"),
    G_DEFINE_ENUM_VALUE(MG_ERROR_NOT_FOUND, "not-found"),
    G_DEFINE_ENUM_VALUE(MG_ERROR_AMBIGUOUS, "ambiguous"),
    G_DEFINE_ENUM_VALUE(MG_ERROR_IMMUTABLE, "immutable"), G_DEFINE_ENUM_VALUE(MG_ERROR_CONFLICT, "conflict"),
    G_DEFINE_ENUM_VALUE(MG_ERROR_LOCKED, "locked"), G_DEFINE_ENUM_VALUE(MG_ERROR_BUSY, "busy"),
    G_DEFINE_ENUM_VALUE(MG_ERROR_NO_ROUTE, "no-route"),
    G_DEFINE_ENUM_VALUE(MG_ERROR_NOT_CONNECTED, "not-connected"),
    G_DEFINE_ENUM_VALUE(MG_ERROR_STALE, "stale"), G_DEFINE_ENUM_VALUE(MG_ERROR_DEVICE_GONE, "device-gone"),
    G_DEFINE_ENUM_VALUE(MG_ERROR_ACCESS_DENIED, "access-denied"),
    G_DEFINE_ENUM_VALUE(MG_ERROR_INTERACTIVE_AUTHORIZATION_REQUIRED, "interactive-authorization-required"),
    G_DEFINE_ENUM_VALUE(MG_ERROR_INVALID_ARGS, "invalid-args"),
    G_DEFINE_ENUM_VALUE(MG_ERROR_LIMITS_EXCEEDED, "limits-exceeded"),
    G_DEFINE_ENUM_VALUE(MG_ERROR_NOT_SUPPORTED, "not-supported"),
    G_DEFINE_ENUM_VALUE(MG_ERROR_UNAVAILABLE, "unavailable"),
    G_DEFINE_ENUM_VALUE(MG_ERROR_LEASE_ENDED, "lease-ended"),
    G_DEFINE_ENUM_VALUE(MG_ERROR_FORMAT_MISMATCH, "format-mismatch"),
    G_DEFINE_ENUM_VALUE(MG_ERROR_NO_SIGNAL, "no-signal"))
