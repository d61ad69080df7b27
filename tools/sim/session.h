/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One run of the simulator: set everything up, run the command, take it all down. */
#pragma once

#include "bus.h"

#define EXIT_SIMULATOR_FAILED 125

typedef struct {
    GPtrArray *graphs;
    char **command;
    char **environment;
    BusKind bus_kind;
    gboolean no_daemon;
    gboolean verbose;
    gboolean quiet;
} SessionOptions;

/*
 * Returns the command's exit status, or minus the signal that ended it. If it did not run, @error is set too.
 * Call it once, before there is any other thread.
 */
int session_run(const SessionOptions *options, GError **error);
