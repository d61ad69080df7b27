/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where the rest of mediagraph is, seen from this program: in a build tree, staged or installed. */
#pragma once

#include <glib.h>

typedef struct {
    char *daemon;
    char *preload;
    char *bus_policy;
    char *actions;
    char *rules;
    char *data;    /* the folder that has mediagraph/quirks */
    char *tools;   /* folders, as in PATH */
    char *library; /* its folder, if the tools would not find it there; else NULL */
} Layout;

Layout *layout_find(GError **error);
void layout_free(Layout *layout);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Layout, layout_free)
