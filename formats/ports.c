/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "ports.h"

#include <errno.h>

#include "borrowing.h"
#include "calls.h"
#include "codes.h"
#include "graph-error.h"
#include "outputs.h"
#include "pipeline.h"

/* The search recurses along ports, so their number bounds its stack. */
#define MOST_PORTS 1024

typedef struct {
    Ports *ports;
    Driver *driver;
    const Graph *graph;
    Stage **stages;    /* by entity position */
    GHashTable *found; /* Port, by pad position and stream */
    GError *failure;
} Builder;

static gboolean has_stream(guint64 streams, guint32 stream)
{
    return (streams >> stream) & 1;
}

/* Only a table has streams that calls can name. Those of a quirk are virtual channels, with one format for
 * all. */
static guint64 streams_of(const Pad *pad)
{
    return pad->entity->wiring == WIRING_TABLE ? pad_streams(pad) : 1;
}

static gboolean has_tenure(const Holding *holding, const Pad *pad, Tenure tenure)
{
    for (guint32 stream = 0; stream <= WIRE_MAX_STREAM; stream++)
        if (has_stream(streams_of(pad), stream) && holding->tenure(pad, stream, holding->data) == tenure)
            return TRUE;
    return FALSE;
}

static gboolean ends_a_route(const Holding *holding, const Entity *entity)
{
    for (guint i = 0; i < holding->n_routes; i++)
        if (holding->routes[i].sink == entity->id)
            return TRUE;
    return FALSE;
}

/* A byte for each pad position. */
static guint8 *find_pipeline(const Holding *holding)
{
    guint8 *pads = g_new0(guint8, holding->graph->n_pads + 1);

    GRAPH_FOREACH_PAD(pad, holding->graph)
        if (!pads[pad_position(holding->graph, pad)] &&
            (holding->n_routes == 0 || ends_a_route(holding, pad->entity)) &&
            has_tenure(holding, pad, TENURE_OWN))
            pipeline_add_pads(holding->graph, pad, NULL, NULL, pads);
    return pads;
}

static gboolean is_in_pipeline(const Graph *graph, const Link *link, const guint8 *pads)
{
    return link_is_data(link) && link_is_enabled(link) && pads[pad_position(graph, link->sink_pad)];
}

gboolean holding_meets(const Holding *holding, Tenure tenure)
{
    g_autofree guint8 *pads = find_pipeline(holding);

    GRAPH_FOREACH_LINK(link, holding->graph)
        if (is_in_pipeline(holding->graph, link, pads) && has_tenure(holding, link->sink_pad, tenure))
            return TRUE;
    return FALSE;
}

static guint32 metadata_buffer_type(const struct v4l2_capability *capability)
{
    guint32 own =
        capability->capabilities & V4L2_CAP_DEVICE_CAPS ? capability->device_caps : capability->capabilities;

    if (own & V4L2_CAP_META_CAPTURE)
        return V4L2_BUF_TYPE_META_CAPTURE;
    return own & V4L2_CAP_META_OUTPUT ? V4L2_BUF_TYPE_META_OUTPUT : 0;
}

static gboolean ask(Builder *builder, const Entity *entity, unsigned long request, void *argument)
{
    return call_succeeded(entity, driver_ioctl(builder->driver, entity, request, argument),
                          &builder->failure);
}

static void find_role(Builder *builder, Stage *stage)
{
    const Entity *entity = stage->entity;
    struct v4l2_capability video = {0};
    struct v4l2_subdev_capability subdev = {0};

    if (entity_is_io(entity)) {
        stage->role = ROLE_METADATA;
        if (!ask(builder, entity, VIDIOC_QUERYCAP, &video))
            return;
        stage->role = entity_buffer_type(entity, &video) ? ROLE_VIDEO : ROLE_METADATA;
        stage->buffer_type = entity_buffer_type(entity, &video) ?: metadata_buffer_type(&video);
    } else if (entity_format_interface(entity)) {
        /* Behind a read-only sub-device, the video node's driver sets the formats. */
        ask(builder, entity, VIDIOC_SUBDEV_QUERYCAP, &subdev);
        stage->role = subdev.capabilities & V4L2_SUBDEV_CAP_RO_SUBDEV ? ROLE_OPAQUE : ROLE_SUBDEV;
    }
}

static Stage *stage_of(Builder *builder, const Entity *entity)
{
    Stage **stage = &builder->stages[entity_position(builder->graph, entity)];

    if (!*stage) {
        *stage = g_new0(Stage, 1);
        (*stage)->entity = entity;
        g_ptr_array_add(builder->ports->stages, *stage);
        find_role(builder, *stage);
    }
    return *stage;
}

static void *key_of(const Builder *builder, const Pad *pad, guint32 stream)
{
    return GUINT_TO_POINTER(pad_position(builder->graph, pad) * (WIRE_MAX_STREAM + 1) + stream);
}

static Port *find_port(const Builder *builder, const Pad *pad, guint32 stream)
{
    return g_hash_table_lookup(builder->found, key_of(builder, pad, stream));
}

/* A stream that only a pretended routing table has is not in the active state, but will be in the trial one.
 */
static void read_present(Builder *builder, Port *port)
{
    int code =
        driver_exchange_format(builder->driver, port_entity(port), VIDIOC_SUBDEV_G_FMT,
                               V4L2_SUBDEV_FORMAT_ACTIVE, port->pad->index, port->stream, &port->present);

    call_succeeded(port_entity(port), code, &builder->failure);
    port->settable = code == 0 || (code == EINVAL && port_entity(port)->wiring == WIRING_TABLE);
}

static Port *add_port(Builder *builder, const Pad *pad, guint32 stream)
{
    const Holding *holding = builder->ports->holding;
    Port *port = find_port(builder, pad, stream);

    if (port)
        return port;
    port = g_new(Port, 1);
    *port = (Port){pad, stream, stage_of(builder, pad->entity), holding->tenure(pad, stream, holding->data),
                   .is_sink = (pad->flags & MEDIA_PAD_FL_SINK) != 0};
    port->widest = borrowing_limit(holding, pad->entity);
    port->from = g_ptr_array_new();
    port->to = g_ptr_array_new();
    if (port->stage->role == ROLE_SUBDEV)
        read_present(builder, port);
    builder->ports->shared |= port->tenure == TENURE_OTHER;
    builder->ports->has_free |= port->tenure == TENURE_FREE;
    g_hash_table_insert(builder->found, key_of(builder, pad, stream), port);
    g_ptr_array_add(builder->ports->all, port);
    if (builder->ports->all->len > MOST_PORTS && !builder->failure)
        graph_fail(&builder->failure, GRAPH_ERROR_LIMITS_EXCEEDED,
                   "Formats can be set on at most %d pads and streams at once", MOST_PORTS);
    return port;
}

static void join(Port *from, Port *to)
{
    if (!from || !to || g_ptr_array_find(from->to, to, NULL))
        return;
    g_ptr_array_add(from->to, to);
    g_ptr_array_add(to->from, from);
}

static void add_link(Builder *builder, const Link *link)
{
    Role source = stage_of(builder, link->source)->role, sink = stage_of(builder, link->sink)->role;

    if (source == ROLE_METADATA || sink == ROLE_METADATA)
        return;
    for (guint32 stream = 0; stream <= WIRE_MAX_STREAM && !builder->failure; stream++) {
        if (!has_stream(streams_of(link->sink_pad), stream))
            continue;
        if (has_stream(streams_of(link->source_pad), stream)) {
            Port *from = add_port(builder, link->source_pad, stream);
            join(from, add_port(builder, link->sink_pad, stream));
        } else {
            g_autofree char *name = link_describe(link);
            graph_fail(&builder->failure, GRAPH_ERROR_FORMAT_MISMATCH,
                       "The sink of the link %s expects stream %u, which its source does not send", name,
                       stream);
        }
    }
}

static void add_inputs(Builder *builder, Port *port)
{
    const Entity *entity = port_entity(port);

    for (guint i = 0; entity->wiring == WIRING_UNKNOWN && !entity_is_io(entity) && i < entity->n_pads; i++) {
        Port *input = find_port(builder, entity->pads[i], 0);
        if (input && input->is_sink)
            join(input, port);
    }
    WIRES_FOREACH(wire, entity->wires) {
        gboolean has_streams = entity->wiring == WIRING_TABLE;
        if (wire_is_active(wire) && wire->source_pad == port->pad->index &&
            (!has_streams || wire->source_stream == port->stream))
            join(find_port(builder, entity->pads[wire->sink_pad], has_streams ? wire->sink_stream : 0), port);
    }
}

static gboolean is_unlinked(const Entity *entity)
{
    ENTITY_FOREACH_LINK(link, entity)
        if (link_is_data(link) && link_is_enabled(link))
            return FALSE;
    return TRUE;
}

static void add_ports(Builder *builder)
{
    g_autofree guint8 *pads = find_pipeline(builder->ports->holding);

    GRAPH_FOREACH_LINK(link, builder->graph)
        if (!builder->failure && is_in_pipeline(builder->graph, link, pads))
            add_link(builder, link);
    GRAPH_FOREACH_PAD(pad, builder->graph)
        if (!builder->failure && pads[pad_position(builder->graph, pad)] && pad->index == 0 &&
            entity_is_io(pad->entity) && is_unlinked(pad->entity) &&
            stage_of(builder, pad->entity)->role == ROLE_VIDEO)
            add_port(builder, pad, 0);
    PORTS_FOREACH(port, builder->ports->all)
        if (!builder->failure && !port->is_sink)
            add_inputs(builder, port);
}

static int compare_depths(const void *a, const void *b)
{
    return (int)(*(Port *const *)a)->depth - (int)(*(Port *const *)b)->depth;
}

/* Returns FALSE for a loop. */
static gboolean sort_ports(Ports *ports)
{
    g_autoptr(GPtrArray) queue = g_ptr_array_new();
    g_autoptr(GHashTable) met = g_hash_table_new(NULL, NULL);

    PORTS_FOREACH(port, ports->all)
        if (port->from->len == 0)
            g_ptr_array_add(queue, port);
    for (guint i = 0; i < queue->len; i++) {
        const Port *port = queue->pdata[i];
        PORTS_FOREACH(next, port->to) {
            guint count = GPOINTER_TO_UINT(g_hash_table_lookup(met, next)) + 1;
            g_hash_table_insert(met, next, GUINT_TO_POINTER(count));
            next->depth = MAX(next->depth, port->depth + 1);
            if (count == next->from->len)
                g_ptr_array_add(queue, next);
        }
    }
    g_ptr_array_sort(ports->all, compare_depths);
    return queue->len == ports->all->len;
}

static void port_free(void *data)
{
    Port *port = data;

    g_ptr_array_unref(port->from);
    g_ptr_array_unref(port->to);
    g_free(port);
}

static void stage_free(void *data)
{
    g_clear_pointer(&((Stage *)data)->offers, g_hash_table_unref);
    g_free(data);
}

Ports *ports_new(const Holding *holding, Driver *driver, GError **error)
{
    g_autoptr(Ports) ports = g_new0(Ports, 1);
    g_autofree Stage **stages = g_new0(Stage *, holding->graph->n_entities + 1);
    g_autoptr(GHashTable) found = g_hash_table_new(NULL, NULL);
    Builder builder = {ports, driver, holding->graph, stages, found};

    *ports = (Ports){holding, g_ptr_array_new_with_free_func(port_free),
                     g_ptr_array_new_with_free_func(stage_free), g_array_new(FALSE, FALSE, sizeof(Output))};
    add_ports(&builder);
    if (!builder.failure && !sort_ports(ports))
        graph_fail(&builder.failure, GRAPH_ERROR_NOT_SUPPORTED, "The lease's links form a loop");
    if (builder.failure) {
        g_propagate_error(error, builder.failure);
        return NULL;
    }
    outputs_find(ports);
    return g_steal_pointer(&ports);
}

void ports_free(Ports *ports)
{
    g_ptr_array_unref(ports->all);
    g_ptr_array_unref(ports->stages);
    g_array_unref(ports->outputs);
    g_free(ports);
}

GPtrArray *port_reach(Port *port)
{
    GPtrArray *reach = g_ptr_array_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);

    g_ptr_array_add(reach, port);
    for (guint i = 0; i < reach->len; i++) {
        const Port *from = reach->pdata[i];
        PORTS_FOREACH(next, from->to)
            if (g_hash_table_add(seen, next))
                g_ptr_array_add(reach, next);
    }
    return reach;
}

Port *port_feeder(const Port *port)
{
    PORTS_FOREACH(input, port->from) {
        const Port *sender = input->is_sink && input->from->len > 0 ? input->from->pdata[0] : input;
        if (!bus_code_is_metadata(sender->present.code))
            return input;
    }
    return port->from->len > 0 ? port->from->pdata[0] : NULL;
}

Port *port_source(Port *port)
{
    while (port->from->len > 0)
        port = port_feeder(port);
    return port;
}
