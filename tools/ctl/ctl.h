/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the verbs share: the common options, the connection and the choice of device. */
#pragma once

#include <glib/gi18n.h>
#include <mediagraph.h>

#include "graph.h"
#include "output.h"
#include "status.h"

typedef struct {
    const char *verb;
    const char *summary;
    GStrv words; /* the command line less the verb; after ctl_parse(), only the operands */

    char *selector;
    gboolean json;
    gboolean no_ask_password;

    MgClient *client;
    gboolean follows; /* whether signals keep the client up to date */
    GPid agent;
    int wait_status; /* of the command that `run` ran */
} Ctl;

/* For the end of the program only. */
void ctl_clear(Ctl *ctl);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Ctl, ctl_clear)

/*
 * Reads the common options and @options, which may be NULL. @operands is for --help; if it is NULL there must
 * be none. Text options are G_OPTION_ARG_FILENAME, so that names are UTF-8 whatever the locale.
 */
gboolean ctl_parse(Ctl *ctl, const char *operands, const GOptionEntry *options, GError **error);

/* Sets a usage error that points to the verb's --help, and returns FALSE. */
gboolean ctl_fail_usage(const Ctl *ctl, GError **error, const char *format, ...) G_GNUC_PRINTF(3, 4);

gboolean ctl_connect(Ctl *ctl, MgClientFlags flags, GError **error);

/*
 * The device that -d names; else the only one; else the only one that has all of @names (entity names, or
 * NULL). The error is MG_ERROR_NOT_FOUND if none fits, and MG_ERROR_AMBIGUOUS if several do.
 */
MgDevice *ctl_choose_device(Ctl *ctl, GPtrArray *names, GError **error);

/* The device that -d names, or all of them. */
GPtrArray *ctl_list_devices(Ctl *ctl, GError **error);

/* The leases on the device that -d names, or all of them, oldest first. */
GPtrArray *ctl_list_leases(Ctl *ctl, GError **error);

/*
 * If @error asks for a password, and one may be asked for, clears it and returns TRUE: make the call again.
 * Most callers need no password, so they are spared the start of an agent.
 */
gboolean ctl_retry_with_password(Ctl *ctl, GError **error);
