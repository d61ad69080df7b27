/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds why a graph, as it stands, would not stream. It reads only the graph and its formats, so a dump will
 * do.
 *
 * A capture node is in use if a camera reaches it, or if somebody has enabled a link on its way. Boards have
 * many others, tied to idle blocks, and those are nobody's fault.
 */
#pragma once

#include "graph.h"

/* In the order in which to mend them, since each kind can undo those after it. */
typedef enum {
    FINDING_NO_SENSOR,   /* No link at all leads to @pad. */
    FINDING_NO_SIGNAL,   /* on @pad */
    FINDING_TIMINGS,     /* Those of @pad are not the ones that it detects. */
    FINDING_NO_PIPELINE, /* No node is in use, and @pad is a camera's. */
    FINDING_TWO_FEEDS,   /* @link and @other */
    FINDING_DEAD_LINK,   /* A quirk says that @link carries nothing. */
    FINDING_UNCONNECTED, /* @pad must have a link enabled, such as @link, which may be NULL. */
    FINDING_UNFED,       /* Nothing reaches @pad; @link could. */
    FINDING_NO_WIRE,     /* @link needs @stream, which its source does not send. */
    FINDING_LINK,        /* The ends of @link disagree on @stream. */
    FINDING_NODE,        /* The video node at the end of @link does not suit it. */
} FindingKind;

typedef struct {
    FindingKind kind;
    const Pad *pad;
    const Link *link;
    const Link *other;
    guint32 stream;
    GPtrArray *nodes; /* of Entity: the capture nodes in whose pipelines it lies */
} Finding;

typedef struct {
    GArray *findings; /* of Finding: by kind, and then from the cameras on */
    GPtrArray *nodes; /* of Entity: those that were checked */
} Verdict;

/* Checks the pipeline of the capture node @only or, for NULL, of each that is in use. */
Verdict *check_graph(const Graph *graph, const Entity *only);
void verdict_free(Verdict *verdict);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Verdict, verdict_free)

/* Whether @entity is a video node that captures pictures. */
gboolean check_is_capture_node(const Graph *graph, const Entity *entity);

/* A bit for each stream that the kernel takes @pad to carry. */
guint64 check_pad_streams(const Graph *graph, const Pad *pad);

/* A bit for each stream on which the two ends of an enabled data link disagree. */
guint64 check_link(const Graph *graph, const Link *link);

/* The format of the pad that feeds the video node @node, or NULL. */
const PadFormat *check_find_feed(const Formats *formats, const Entity *node);

/* The format nearest to its own with which the video node at the end of @link would suit it. */
VideoFormat check_fit_node(const Graph *graph, const Link *link);
