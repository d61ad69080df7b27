/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "graph.h"

#include <stdlib.h>
#include <string.h>

#include "ids.h"
#include "safe-text.h"

void graph_free(Graph *graph)
{
    if (!graph)
        return;
    GRAPH_FOREACH_ENTITY(entity, graph) {
        g_free(entity->name);
        g_free(entity->pads);
        g_free(entity->links);
        g_clear_pointer(&entity->wires, g_array_unref);
    }
    GRAPH_FOREACH_INTERFACE(interface, graph)
        g_free(interface->path);
    g_free(graph->info.driver);
    g_free(graph->info.model);
    g_free(graph->info.serial);
    g_free(graph->info.bus_info);
    g_free(graph->entities);
    g_free(graph->pads);
    g_free(graph->links);
    g_free(graph->interfaces);
    formats_free(graph->formats);
    g_free(graph);
}

Entity *graph_entity(const Graph *graph, guint32 id)
{
    return bsearch(&id, graph->entities, graph->n_entities, sizeof(Entity), id_compare);
}

Pad *graph_pad(const Graph *graph, guint32 id)
{
    return bsearch(&id, graph->pads, graph->n_pads, sizeof(Pad), id_compare);
}

Link *graph_link(const Graph *graph, guint32 id)
{
    return bsearch(&id, graph->links, graph->n_links, sizeof(Link), id_compare);
}

Interface *graph_interface(const Graph *graph, guint32 id)
{
    return bsearch(&id, graph->interfaces, graph->n_interfaces, sizeof(Interface), id_compare);
}

gboolean graph_same_shape(const Graph *a, const Graph *b)
{
    gboolean same = a->topology_version == b->topology_version && a->n_entities == b->n_entities &&
                    a->n_pads == b->n_pads && a->n_links == b->n_links && a->n_interfaces == b->n_interfaces;

    for (guint i = 0; same && i < a->n_entities; i++) {
        const Entity *x = &a->entities[i], *y = &b->entities[i];
        same = x->id == y->id && x->function == y->function && x->flags == y->flags &&
               g_str_equal(x->name, y->name);
    }
    for (guint i = 0; same && i < a->n_pads; i++) {
        const Pad *x = &a->pads[i], *y = &b->pads[i];
        same = x->id == y->id && x->entity_id == y->entity_id && x->index == y->index && x->flags == y->flags;
    }
    for (guint i = 0; same && i < a->n_links; i++) {
        const Link *x = &a->links[i], *y = &b->links[i];
        same = x->id == y->id && x->source_id == y->source_id && x->sink_id == y->sink_id &&
               (x->flags | MEDIA_LNK_FL_ENABLED) == (y->flags | MEDIA_LNK_FL_ENABLED);
    }
    for (guint i = 0; same && i < a->n_interfaces; i++) {
        const Interface *x = &a->interfaces[i], *y = &b->interfaces[i];
        same = x->id == y->id && x->type == y->type && x->flags == y->flags && x->major == y->major &&
               x->minor == y->minor && g_str_equal(x->path, y->path);
    }
    return same;
}

Link *pad_link_to(const Pad *source, const Pad *sink)
{
    ENTITY_FOREACH_LINK(link, source->entity)
        if (link->source_pad == source && link->sink_pad == sink)
            return link;
    return NULL;
}

Interface *entity_v4l2_interface(const Entity *entity)
{
    Interface *found = NULL;

    /* A tuner is also linked to the video and radio nodes that control it; its own is the sub-device. */
    ENTITY_FOREACH_LINK(link, entity) {
        if (!link->interface || (link->interface->type & ~0xffU) != MEDIA_INTF_T_V4L_BASE)
            continue;
        if (!found || link->interface->type == MEDIA_INTF_T_V4L_SUBDEV)
            found = link->interface;
    }
    return found;
}

Interface *entity_format_interface(const Entity *entity)
{
    Interface *interface = entity_v4l2_interface(entity);

    /* A lens has no pads, and opening its node would power it. */
    if (!interface || !*interface->path || entity->n_pads == 0)
        return NULL;
    if (interface->type == MEDIA_INTF_T_V4L_SUBDEV)
        return interface;
    return interface->type == MEDIA_INTF_T_V4L_VIDEO && entity_is_io(entity) ? interface : NULL;
}

guint32 entity_buffer_type(const Entity *entity, const struct v4l2_capability *capability)
{
    gboolean captures = entity->n_pads > 0 && (entity->pads[0]->flags & MEDIA_PAD_FL_SINK);
    guint32 own =
        capability->capabilities & V4L2_CAP_DEVICE_CAPS ? capability->device_caps : capability->capabilities;

    if (own & (V4L2_CAP_VIDEO_M2M_MPLANE |
               (captures ? V4L2_CAP_VIDEO_CAPTURE_MPLANE : V4L2_CAP_VIDEO_OUTPUT_MPLANE)))
        return captures ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE : V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE;
    if (own & (V4L2_CAP_VIDEO_M2M | (captures ? V4L2_CAP_VIDEO_CAPTURE : V4L2_CAP_VIDEO_OUTPUT)))
        return captures ? V4L2_BUF_TYPE_VIDEO_CAPTURE : V4L2_BUF_TYPE_VIDEO_OUTPUT;
    return 0;
}

gboolean entity_is_source(const Entity *entity)
{
    ENTITY_FOREACH_LINK(link, entity)
        if (link_is_data(link) && link->sink == entity)
            return FALSE;
    return TRUE;
}

gboolean entity_is_io(const Entity *entity)
{
    const Interface *interface = entity_v4l2_interface(entity);

    /* Some vendor drivers give an I/O function to a sub-device in the middle of a pipeline. */
    if (interface && interface->type == MEDIA_INTF_T_V4L_SUBDEV)
        return FALSE;
    return entity->function == MEDIA_ENT_F_IO_V4L || entity->function == MEDIA_ENT_F_IO_DTV ||
           entity->function == MEDIA_ENT_F_IO_VBI || entity->function == MEDIA_ENT_F_IO_SWRADIO;
}

static gboolean is_named_like_metadata(const char *name)
{
    static const char *const words[] = {"stat",   "stats", "statistics", "embedded",
                                        "params", "meta",  "metadata",   NULL};
    g_autofree char *lower = g_ascii_strdown(name, -1);
    g_auto(GStrv) parts = g_strsplit(g_strcanon(lower, G_CSET_a_2_z, ' '), " ", -1);

    for (char **part = parts; *part; part++)
        if (g_strv_contains(words, *part))
            return TRUE;
    return FALSE;
}

gboolean entity_is_video_capture(const Entity *entity)
{
    if (entity->function != MEDIA_ENT_F_IO_V4L || !entity_is_io(entity))
        return FALSE;

    gboolean has_sink = FALSE;
    for (guint i = 0; i < entity->n_pads; i++)
        has_sink |= (entity->pads[i]->flags & MEDIA_PAD_FL_SINK) != 0;
    if (!has_sink)
        return FALSE;

    const Interface *interface = entity_v4l2_interface(entity);
    if (interface && interface->capture != CAPTURE_UNKNOWN)
        return interface->capture == CAPTURE_YES;
    return !is_named_like_metadata(entity->name);
}

gboolean entity_is_metadata_node(const Entity *entity)
{
    const Interface *interface = entity_v4l2_interface(entity);

    if (entity->function != MEDIA_ENT_F_IO_V4L || !entity_is_io(entity))
        return FALSE;
    if (interface && interface->capture != CAPTURE_UNKNOWN)
        return interface->capture == CAPTURE_METADATA;
    return is_named_like_metadata(entity->name);
}

void entity_set_wires(Entity *entity, Wiring wiring, GArray *wires)
{
    g_clear_pointer(&entity->wires, g_array_unref);
    entity->wiring = wiring;
    entity->wires = wires;
}

static gboolean has_pad(const Entity *entity, guint32 index, guint32 direction)
{
    return index < entity->n_pads && (entity->pads[index]->flags & direction);
}

gboolean entity_can_have_wire(const Entity *entity, const Wire *wire)
{
    return wire->entity == entity->id && has_pad(entity, wire->sink_pad, MEDIA_PAD_FL_SINK) &&
           has_pad(entity, wire->source_pad, MEDIA_PAD_FL_SOURCE) && wire->sink_pad != wire->source_pad &&
           wire->sink_stream <= WIRE_MAX_STREAM && wire->source_stream <= WIRE_MAX_STREAM;
}

guint64 pad_streams(const Pad *pad)
{
    guint64 streams = pad->entity->wiring == WIRING_UNKNOWN;

    WIRES_FOREACH(wire, pad->entity->wires) {
        if (wire_is_active(wire) && wire->sink_pad == pad->index)
            streams |= (guint64)1 << wire->sink_stream;
        else if (wire_is_active(wire) && wire->source_pad == pad->index)
            streams |= (guint64)1 << wire->source_stream;
    }
    return streams;
}

gboolean link_is_rival(const Link *link, const Link *other)
{
    if (link == other || !link_is_data(link) || !link_is_data(other) || link->sink != other->sink)
        return FALSE;
    return link->sink_pad == other->sink_pad ||
           (link->sink->function == MEDIA_ENT_F_VID_MUX && link->sink->wiring == WIRING_UNKNOWN);
}

char *link_describe(const Link *link)
{
    g_autofree char *source = text_quote(link->source->name);
    g_autofree char *sink = text_quote(link->sink->name);

    return g_strdup_printf("%s:%u -> %s:%u", source, link->source_pad->index, sink, link->sink_pad->index);
}
