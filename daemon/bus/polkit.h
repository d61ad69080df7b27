/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Asks polkit, without ever waiting for it. */
#pragma once

#include "bus-source.h"

typedef struct Polkit Polkit;
typedef struct PolkitCheck PolkitCheck;

/* The strings are copied. */
typedef struct {
    const char *bus_name;
    guint32 uid;
    const char *action;
    const char *device;
    const char *driver;
    const char *model;
    gboolean interactive;
} PolkitQuestion;

/*
 * @error is NULL for a yes. It is @plain if no password had a part in it and polkit has not changed since the
 * question was put, so that it may be remembered.
 */
typedef void (*PolkitAnswer)(const GError *error, gboolean plain, void *data);

/* Calls @changed whenever earlier answers may no longer hold. Returns NULL with @error set on failure. */
Polkit *polkit_new(sd_bus *bus, void (*changed)(void *data), void *data, GError **error);
void polkit_free(Polkit *polkit);

/* @answer is called once, never before this returns, unless the check is cancelled. */
PolkitCheck *polkit_check(Polkit *polkit, const PolkitQuestion *question, PolkitAnswer answer, void *data);

/* Also closes the password prompt, if one is open. */
void polkit_cancel(PolkitCheck *check);
