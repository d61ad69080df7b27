/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Links and routes from the command line. */
#pragma once

#include "ctl.h"
#include "link-syntax.h"

typedef struct {
    MgRequest *links;
    MgRequest *routes;
    guint n_links;
    guint n_routes;
    GPtrArray *names; /* of the entities in both, for ctl_choose_device() */
} Request;

Request *request_new(void);
void request_free(Request *request);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Request, request_free)

/* Adds each of @lists, which may be NULL, in media-ctl's syntax. */
gboolean request_add_links(Request *request, char **lists, LinkSyntaxMode mode, GError **error);

/* @sink is empty for the nearest capture node. */
gboolean request_add_route(Request *request, const char *source, const char *sink, GError **error);
