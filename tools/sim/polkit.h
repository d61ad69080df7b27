/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Who decides what callers may do: the real polkitd if it can be isolated, or else a stand-in. */
#pragma once

#include <gio/gio.h>

#include "site.h"

#define POLKIT_NAME "org.freedesktop.PolicyKit1"

/* The real polkitd, or NULL if it is not installed. */
const char *polkit_program(void);

/* Starts polkitd with the shipped actions and rules, those in the site's "local-rules", and no others. */
gboolean polkit_start(Process *process, const Site *site, GError **error);

/* Answers for polkit, with a yes for our own user alone, until the connection is closed. */
GDBusConnection *polkit_start_stand_in(const Site *site, GError **error);
