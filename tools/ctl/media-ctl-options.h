/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* media-ctl's command line. */
#pragma once

#include "ctl.h"
#include "settings.h"

/* The strings are in the Ctl's words. Of a repeated option the last counts. */
typedef struct {
    const char *entity;
    const char *get_format;
    const char *get_timings;
    const char *lists[N_SETTING_KINDS];
    gboolean reset;
    gboolean print;
    gboolean print_dot;
    gboolean verbose;
    gboolean answered; /* It asked only for help or the like, which has been printed. */
} MediaCtlOptions;

/* Also sets the Ctl's selector. */
gboolean media_ctl_options_parse(Ctl *ctl, MediaCtlOptions *options, GError **error);
