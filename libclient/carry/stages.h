/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The part of a graph that a lease owns, in the order in which data flows through it. */
#pragma once

#include "graph.h"

typedef struct {
    const Entity *entity;
    guint depth; /* links on the longest way here from a source */
    int fd;      /* its node, or -1; closed with the pipeline */
} Stage;

typedef struct {
    const Graph *graph;
    Stage *stages; /* each after all that feed it */
    guint n_stages;
    gboolean has_loop;     /* Entities in a loop, or after one, have no stage. */
    const Entity *capture; /* or NULL */
    Stage **by_position;   /* of the entity in the graph; NULL where there is no stage */
} Pipeline;

/* @graph must outlive the pipeline. */
Pipeline *pipeline_new(const Graph *graph, const guint32 *entity_ids, gsize n_entities);
void pipeline_free(Pipeline *pipeline);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Pipeline, pipeline_free)

Stage *pipeline_stage(const Pipeline *pipeline, const Entity *entity);

/* Whether @link is an enabled data link between two stages. */
gboolean pipeline_has_link(const Pipeline *pipeline, const Link *link);

/*
 * Sets Pipeline.capture: the video node that @sink names; else a capture node, by preference one that @source
 * feeds, then one at the end of one of the lease's own links rather than on a side branch, then the deepest.
 * Either name may be empty.
 */
void pipeline_choose_capture(Pipeline *pipeline, const guint32 *link_ids, gsize n_links, const char *source,
                             const char *sink);

/* Whether @entity has a node that takes formats: a sub-device, or a video node of its own. */
gboolean entity_has_format_node(const Entity *entity);
