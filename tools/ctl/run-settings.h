/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What `run` is given with --profile, -R and -V. */
#pragma once

#include "pipeline-args.h"
#include "profile.h"

typedef struct {
    /* The options' values, each NULL if it was not given. */
    char *profile_word;
    GStrv routes;
    GStrv formats;

    char *path;
    Profile *profile;
} RunSettings;

void run_settings_clear(RunSettings *settings);

/* Checks the options. If @request names nothing yet, it gets the links that the profile enables. */
gboolean run_settings_read(RunSettings *settings, PipelineArgs *request, GError **error);

/* Where -d was not given and the profile fits one device, chooses that. */
void run_settings_select(Ctl *ctl, const RunSettings *settings);

/* Whether the next function does anything. A table wipes formats, so the automatic set-up follows it. */
gboolean run_settings_come_first(const RunSettings *settings);

/* Applies the profile and -R. */
gboolean run_settings_apply_first(Ctl *ctl, const RunSettings *settings, MgLease *lease, GError **error);

/* Applies -V. */
gboolean run_settings_apply_last(Ctl *ctl, const RunSettings *settings, MgLease *lease, GError **error);
