/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A lease's pipeline as the ways that data takes through it.
 *
 * A port is one stream of one pad. Ports are joined by enabled links and, inside an entity, by its wires. All
 * that the kernel would validate at STREAMON is here, whoever holds it, but for the links to and from nodes
 * for metadata, whose formats are their drivers' business.
 */
#pragma once

#include "claim.h"
#include "driver.h"
#include "wish.h"

typedef enum {
    TENURE_FREE,
    TENURE_OWN,
    TENURE_OTHER,
} Tenure;

/* The part of a graph that a lease holds. */
typedef struct {
    const Graph *graph;
    Tenure (*tenure)(const Pad *pad, guint32 stream, const void *data);
    char *(*describe_holder)(const Pad *pad, guint32 stream, const void *data); /* for TENURE_OTHER */
    const void *data;
    const RouteEnds *routes;
    guint n_routes;
    const GArray *links; /* with no routes: the ids of the links that were asked for, or NULL */
} Holding;

typedef enum {
    ROLE_OPAQUE, /* Its formats, if it has any, are set by its driver. */
    ROLE_SUBDEV,
    ROLE_VIDEO,
    ROLE_METADATA, /* It moves data to or from memory, but not pictures. */
} Role;

/* An entity of the pipeline. */
typedef struct {
    const Entity *entity;
    Role role;
    guint32 buffer_type; /* of a node that has buffers */
    gboolean routed;     /* Its trial state has its wires. */
    gboolean guessed;    /* It refuses trials, so its answers are made up from its lists. */
    GHashTable *offers;  /* a video node's pixel formats (GArray), by bus code */
} Stage;

/* What travels along a link. */
typedef struct {
    BusFormat format;        /* A code or a size of 0 is not known. */
    gboolean exact;          /* It was read from the source pad, so the sink must match it. */
    gboolean kept;           /* Nothing before it has been changed. */
    struct v4l2_rect window; /* the part that has yet to be cut out; empty for all of it */
    gboolean owes_crop;      /* The caller asked for that part. */
} Flow;

typedef struct Port Port;

struct Port {
    const Pad *pad;
    guint32 stream;
    Stage *stage;
    Tenure tenure;
    gboolean is_sink;
    gboolean is_capture; /* One of the lease's pictures is to come out here. */
    GPtrArray *from;     /* of Port */
    GPtrArray *to;       /* of Port */
    guint depth;         /* steps on the longest way here from a source */
    guint32 widest;      /* a limit that its driver does not state, or 0 */

    gboolean settable;     /* It is a sub-device's, and has a format. */
    BusFormat present;     /* before anything was written */
    guint8 asked_for, has; /* a bit for each Rectangle */

    /* As the last attempt left it. */
    gboolean fed;
    Flow flow;
    VideoFormat video;
};

/* Where one of the lease's pictures comes from and goes to. */
typedef struct {
    guint32 camera; /* an entity's id */
    Port *end;      /* a capture node's port or, with none, a source's; NULL if there is neither */
} Output;

typedef struct {
    const Holding *holding;
    GPtrArray *all;    /* of Port, each after all that feed it */
    GPtrArray *stages; /* of Stage, those with no port too */
    GArray *outputs;   /* of Output, one for each route, or one */
    gboolean shared;   /* Another lease holds some port. */
    gboolean has_free; /* Nobody holds some port. */
} Ports;

/* Fails for a loop, for a stream that nothing sends, and if a node cannot be asked. */
Ports *ports_new(const Holding *holding, Driver *driver, GError **error);
void ports_free(Ports *ports);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Ports, ports_free)

/* Whether the pipeline has a linked stream of this tenure. It asks no driver. */
gboolean holding_meets(const Holding *holding, Tenure tenure);

/* @port and all that its data reaches, nearest first. */
GPtrArray *port_reach(Port *port);

/* The port that pictures reach @port from, or NULL. */
Port *port_feeder(const Port *port);

/* The port that they start at. */
Port *port_source(Port *port);

static inline const Entity *port_entity(const Port *port)
{
    return port->pad->entity;
}

static inline gboolean port_is_video(const Port *port)
{
    return port->stage->role == ROLE_VIDEO;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is declared, not evaluated. */
#define PORTS_FOREACH(item, array)                                                                           \
    for (Port **item##_at = (Port **)(array)->pdata, *item;                                                  \
         (array)->len > 0 && item##_at < (Port **)(array)->pdata + (array)->len && (item = *item##_at);      \
         item##_at++)
/* NOLINTEND(bugprone-macro-parentheses) */
