/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Exit statuses. They come from <sysexits.h>, since the commands that `run` starts seldom use those. */
#pragma once

#include <glib.h>
#include <sysexits.h>

typedef enum {
    STATUS_FAILED = 1,
    STATUS_USAGE = EX_USAGE,
    STATUS_NOT_FOUND = EX_NOINPUT,
    STATUS_UNAVAILABLE = EX_UNAVAILABLE,
    STATUS_LEASE_ENDED = EX_IOERR,
    STATUS_CONFLICT = EX_TEMPFAIL,
    STATUS_DENIED = EX_NOPERM,
    STATUS_CANNOT_EXECUTE = 126,
    STATUS_NO_COMMAND = 127,
} Status;

/* Sets @error to one that ends the program with @status, and returns FALSE. */
gboolean status_fail(GError **error, Status status, const char *format, ...) G_GNUC_PRINTF(3, 4);

Status status_of(const GError *error);

/* Adds a line of advice to @error's message. */
void status_advise(GError **error, const char *advice);
