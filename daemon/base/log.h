/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Structured, rate-limited logging from any thread: to the journal if stderr leads there, else to stderr. */
#pragma once

#include <glib.h>
#include <syslog.h>

/* What a message is about; any part may be left out. */
typedef struct {
    const char *device;
    const guint32 *uid;
    guint64 lease;
    char *const *links; /* ends with NULL */
} LogSubject;

/*
 * Each user has an allowance of messages, and so has each device for what no user caused, so that a flood
 * hides nobody else's. Returns whether one more is allowed, and counts it.
 */
gboolean log_allow(const LogSubject *subject);

/* Writes a message that log_allow() has allowed. The text is escaped here. */
void log_write(int priority, const LogSubject *subject, const char *text);

/* Both of the above. @device may be NULL. */
void log_device(int priority, const char *device, const char *format, ...) G_GNUC_PRINTF(3, 4);
