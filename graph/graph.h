/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One media device's graph, with the kernel's own numbers.
 *
 * A GraphBuilder makes it and checks it. From then on its shape is fixed: only Link.flags, wires, traits and
 * formats may be written.
 * Each array is sorted by id, so an object's position can index a table kept beside the graph. Every string
 * is valid for D-Bus and never NULL, but may hold control characters: print it through safe-text.h.
 */
#pragma once

#include <glib.h>
#include <linux/media.h>

#include "format.h"
#include "wire.h"

typedef struct Entity Entity;
typedef struct Pad Pad;
typedef struct Link Link;
typedef struct Interface Interface;

/* What MEDIA_IOC_DEVICE_INFO reports. */
typedef struct {
    char *driver;
    char *model;
    char *serial;
    char *bus_info;
    guint32 hw_revision;
    guint32 driver_version;
    guint32 media_version;
} DeviceInfo;

/* What a quirk says of an entity. docs/quirks.md describes each. */
typedef enum {
    TRAIT_INDEPENDENT_STREAMS = 1 << 0,
    TRAIT_NODES_START_TOGETHER = 1 << 1,
    TRAIT_NEEDS_PARAMETERS = 1 << 2,
    TRAIT_NO_PROBE = 1 << 3,
    TRAIT_COMPARES_COLOURS = 1 << 4,
} Trait;

struct Entity {
    guint32 id;
    guint32 function;
    guint32 flags;
    char *name;
    Pad **pads; /* pads[i]->index is i */
    guint n_pads;
    Link **links; /* of every type, that start or end here, by id */
    guint n_links;
    guint block; /* the position of the first entity that immutable links tie it to */
    Wiring wiring;
    GArray *wires; /* of Wire, as last seen; NULL if the wiring is unknown. Replaced, never edited. */
    guint32 traits;
    guint32 borrows_above; /* a width from a quirk, or 0 */
};

struct Pad {
    guint32 id;
    guint32 entity_id;
    guint32 index;
    guint32 flags;
    Entity *entity;
    gboolean required; /* a quirk says that it must be connected, though its flags do not */
};

/* A link of a type that this version does not know has ids and flags, and no pointers. */
struct Link {
    guint32 id;
    guint32 source_id;
    guint32 sink_id;
    guint32 flags;
    Pad *source_pad;      /* data links */
    Pad *sink_pad;        /* data links */
    Interface *interface; /* interface links */
    Entity *source;       /* data and ancillary links */
    Entity *sink;         /* all three types */
    gboolean dead;        /* a quirk says that no data crosses it */
};

/* What udev knows of a video node. The graph itself does not tell pictures from metadata. */
typedef enum {
    CAPTURE_UNKNOWN,
    CAPTURE_YES,
    CAPTURE_OUTPUT,   /* it reads pictures from memory */
    CAPTURE_METADATA, /* it moves no pictures either way */
} Capture;

struct Interface {
    guint32 id;
    guint32 type;
    guint32 flags;
    guint32 major;
    guint32 minor;
    char *path; /* empty if there is no node */
    Capture capture;
};

typedef struct {
    DeviceInfo info;
    guint64 topology_version;
    Entity *entities;
    Pad *pads;
    Link *links;
    Interface *interfaces;
    guint n_entities;
    guint n_pads;
    guint n_links;
    guint n_interfaces;
    Formats *formats; /* NULL unless they were read too */
} Graph;

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is declared, not evaluated. */
#define GRAPH_FOREACH(Type, item, array, count) for (Type *item = (array); item < (array) + (count); item++)
#define GRAPH_FOREACH_ENTITY(item, graph) GRAPH_FOREACH(Entity, item, (graph)->entities, (graph)->n_entities)
#define GRAPH_FOREACH_PAD(item, graph) GRAPH_FOREACH(Pad, item, (graph)->pads, (graph)->n_pads)
#define GRAPH_FOREACH_LINK(item, graph) GRAPH_FOREACH(Link, item, (graph)->links, (graph)->n_links)
#define GRAPH_FOREACH_INTERFACE(item, graph)                                                                 \
    GRAPH_FOREACH(Interface, item, (graph)->interfaces, (graph)->n_interfaces)
/* Entity.links ends with NULL for this macro's sake. */
#define ENTITY_FOREACH_LINK(item, entity)                                                                    \
    for (Link **item##_at = (entity)->links, *item; (item = *item##_at); item##_at++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* The kernel's masks overflow int, so these stand in for MEDIA_LNK_FL_LINK_TYPE and its values. */
typedef enum {
    LINK_TYPE_DATA,
    LINK_TYPE_INTERFACE,
    LINK_TYPE_ANCILLARY,
} LinkType;
#define LINK_TYPE_SHIFT 28

void graph_free(Graph *graph);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Graph, graph_free)

/* Each returns NULL if there is no such id. */
Entity *graph_entity(const Graph *graph, guint32 id);
Pad *graph_pad(const Graph *graph, guint32 id);
Link *graph_link(const Graph *graph, guint32 id);
Interface *graph_interface(const Graph *graph, guint32 id);

/* Whether the two differ in nothing but which links are enabled. */
gboolean graph_same_shape(const Graph *a, const Graph *b);

/* The data link between two pads, or NULL. */
Link *pad_link_to(const Pad *source, const Pad *sink);

/* The interface of @entity's V4L2 node (video, sub-device, VBI, radio, SDR or touch), or NULL. */
Interface *entity_v4l2_interface(const Entity *entity);

/* That interface if it takes the entity's formats: a sub-device's, or an I/O entity's own video node. */
Interface *entity_format_interface(const Entity *entity);

/* The buffer type in which a video node with @capability moves pictures, or 0 if it moves none. */
guint32 entity_buffer_type(const Entity *entity, const struct v4l2_capability *capability);

/* Whether no data link leads into @entity, as with a camera. */
gboolean entity_is_source(const Entity *entity);

/* Whether data enters or leaves memory here. */
gboolean entity_is_io(const Entity *entity);

/* Whether this is a video node that captures pictures, rather than statistics or other metadata. */
gboolean entity_is_video_capture(const Entity *entity);

/* Whether this is a video node for statistics, parameters or embedded data. */
gboolean entity_is_metadata_node(const Entity *entity);

/* Takes @wires, which is NULL for WIRING_UNKNOWN. Each must pass entity_can_have_wire(). */
void entity_set_wires(Entity *entity, Wiring wiring, GArray *wires);

/* Whether @wire runs from a sink pad of @entity to one of its source pads, with stream numbers in range. */
gboolean entity_can_have_wire(const Entity *entity, const Wire *wire);

/* A bit for each stream that @pad carries: those of its active wires, or stream 0 if they are unknown. */
guint64 pad_streams(const Pad *pad);

/* Whether two different data links feed one sink pad, or one VID_MUX whose wires are unknown. */
gboolean link_is_rival(const Link *link, const Link *other);

/* A data link as a person would write it, safe to print: "Debayer A":1 -> "Scaler":0 */
char *link_describe(const Link *link);

static inline guint entity_position(const Graph *graph, const Entity *entity)
{
    return (guint)(entity - graph->entities);
}

static inline guint pad_position(const Graph *graph, const Pad *pad)
{
    return (guint)(pad - graph->pads);
}

static inline guint link_position(const Graph *graph, const Link *link)
{
    return (guint)(link - graph->links);
}

static inline guint link_type(const Link *link)
{
    return link->flags >> LINK_TYPE_SHIFT;
}

static inline gboolean link_is_data(const Link *link)
{
    return link_type(link) == LINK_TYPE_DATA;
}

static inline gboolean link_is_enabled(const Link *link)
{
    return (link->flags & MEDIA_LNK_FL_ENABLED) != 0;
}

/* Whether this is a data link that MEDIA_IOC_SETUP_LINK can change. */
static inline gboolean link_is_mutable(const Link *link)
{
    return link_is_data(link) && !(link->flags & MEDIA_LNK_FL_IMMUTABLE);
}

static inline void link_set_enabled(Link *link, gboolean enabled)
{
    link->flags = (link->flags & ~(guint32)MEDIA_LNK_FL_ENABLED) | (enabled ? MEDIA_LNK_FL_ENABLED : 0);
}
