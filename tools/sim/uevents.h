/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Sends uevents to the udev monitors of a testbed. umockdev's own sender aborts when a monitor's socket is
 * full, which takes as few as ten events; this one keeps them until there is room.
 */
#pragma once

#include <glib.h>

typedef struct Uevents Uevents;

Uevents *uevents_new(const char *root);
void uevents_free(Uevents *uevents);

/* @properties is lines of KEY=VALUE. Needs the default main loop to run. */
void uevents_send(Uevents *uevents, const char *action, const char *devpath, const char *properties);
