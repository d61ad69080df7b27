/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The command line of `run`. */
#pragma once

#include "pipeline-args.h"
#include "run-format.h"
#include "run-settings.h"

#define WAIT_FOREVER G_MAXINT64

typedef struct {
    PipelineArgs *request;
    GStrv command;
    char *application;
    char *reason;
    gint64 wait_ms;
    gboolean lend;
    gboolean yield;
    RunFormat format;
    RunSettings settings;
} RunOptions;

gboolean run_options_parse(Ctl *ctl, RunOptions *options, GError **error);

void run_options_clear(RunOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RunOptions, run_options_clear)
