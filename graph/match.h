/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From the names that people write to entities and links. */
#pragma once

#include "graph.h"

/* A link as a request names it. Whoever fills it in owns the strings; link_spec_clear() frees them. */
typedef struct {
    char *source;
    guint32 source_pad;
    char *sink;
    guint32 sink_pad;
    gboolean enable;
} LinkSpec;

void link_spec_clear(LinkSpec *spec);

/* An empty GArray of LinkSpec that clears its elements. */
GArray *link_specs_new(void);

/*
 * The entities that @name stands for, by the first of these rules that matches anything: the exact name, the
 * id in decimal, the name without its trailing bus address, a glob, the path of its node, the name
 * without a vendor's prefix.
 */
GPtrArray *match_entities(const Graph *graph, const char *name);

/* The one entity that @name stands for. Fails with NOT_FOUND or AMBIGUOUS, and suggests names. */
Entity *match_entity(const Graph *graph, const char *name, GError **error);

/* The data link that @spec stands for. The error says which part of @spec is wrong. */
Link *match_link(const Graph *graph, const LinkSpec *spec, GError **error);

/* Text that match_entity() turns back into @entity: its name, or its id where the name repeats. */
char *match_name_for(const Graph *graph, const Entity *entity);

/* Up to three of @names (strings), the nearest to @name first, quoted and joined with commas. */
char *match_nearest(const char *name, GPtrArray *names);
