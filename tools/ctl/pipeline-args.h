/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Links and routes from the command line. */
#pragma once

#include "ctl.h"
#include "link-syntax.h"

typedef struct {
    MgRequest *links;
    MgRequest *routes; /* with the links beside them */
    guint n_links;
    guint n_routes;
    GPtrArray *names; /* of the entities in both, for ctl_choose_device() */
} PipelineArgs;

PipelineArgs *pipeline_args_new(void);
void pipeline_args_free(PipelineArgs *request);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PipelineArgs, pipeline_args_free)

void pipeline_args_add_link(PipelineArgs *request, const LinkSpec *link);

/* Adds each of @lists, which may be NULL, in media-ctl's syntax. */
gboolean pipeline_args_add_links(PipelineArgs *request, char **lists, LinkSyntaxMode mode, GError **error);

/* @sink is empty for the nearest capture node. */
gboolean pipeline_args_add_route(PipelineArgs *request, const char *source, const char *sink, GError **error);
