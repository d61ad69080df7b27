/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "device.h"

#include <errno.h>
#include <string.h>

#include "graph-builder.h"
#include "ids.h"
#include "kernel-id.h"
#include "kind.h"

Device *device_new(const DeviceInfo *info)
{
    g_autoptr(GraphBuilder) builder = graph_builder_new();
    Device *device = g_new0(Device, 1);

    g_strlcpy(device->info.driver, info->driver, sizeof(device->info.driver));
    g_strlcpy(device->info.model, info->model, sizeof(device->info.model));
    g_strlcpy(device->info.serial, info->serial, sizeof(device->info.serial));
    g_strlcpy(device->info.bus_info, info->bus_info, sizeof(device->info.bus_info));
    device->info.hw_revision = info->hw_revision;
    device->info.driver_version = info->driver_version;
    device->info.media_version = info->media_version;
    device->graph = graph_builder_end(builder, GRAPH_BUILD_STRICT, NULL);
    device->raw_names = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    device->order = ids_new();
    device->streams = g_hash_table_new(NULL, NULL);
    return device;
}

static void pass_id(Device *device, guint32 id)
{
    device->serial = MAX(device->serial, id & KERNEL_ID_MAX_SERIAL);
}

Device *device_new_from_graph(const Graph *graph)
{
    Device *device = device_new(&graph->info);

    graph_free(device->graph);
    device->graph = graph_copy(graph);
    device->from_file = TRUE;
    GRAPH_FOREACH_ENTITY(entity, graph) {
        g_array_append_val(device->order, entity->id);
        pass_id(device, entity->id);
    }
    GRAPH_FOREACH_PAD(pad, graph)
        pass_id(device, pad->id);
    GRAPH_FOREACH_LINK(link, graph)
        pass_id(device, link->id);
    GRAPH_FOREACH_INTERFACE(interface, graph)
        pass_id(device, interface->id);
    return device;
}

void device_free(Device *device)
{
    graph_free(device->graph);
    g_hash_table_unref(device->raw_names);
    g_array_unref(device->order);
    g_hash_table_unref(device->streams);
    g_free(device);
}

const char *device_entity_name(const Device *device, const Entity *entity)
{
    const char *raw = g_hash_table_lookup(device->raw_names, GUINT_TO_POINTER(entity->id));

    return raw ? raw : entity->name;
}

Entity *device_entity_at(const Device *device, guint position)
{
    return position < device->order->len ? graph_entity(device->graph, ids_at(device->order, position))
                                         : NULL;
}

/* The kernel raises topology_version for each object that it makes or destroys. */
static guint32 next_id(Device *device, KernelIdKind kind)
{
    device->graph->topology_version++;
    return kernel_id(kind, ++device->serial);
}

/* Makes @builder's objects the device's graph. */
static int commit(Device *device, GraphBuilder *builder, GraphBuildMode mode)
{
    graph_builder_set_info(builder, &device->graph->info, device->graph->topology_version);

    Graph *graph = graph_builder_end(builder, mode, NULL);
    if (!graph)
        return EEXIST;
    graph_free(device->graph);
    device->graph = graph;
    return 0;
}

static GraphBuilder *extend(const Device *device)
{
    GraphBuilder *builder = graph_builder_new();

    graph_builder_add_graph(builder, device->graph);
    return builder;
}

int device_add_entity(Device *device, const char *name, guint32 function, const char *pads)
{
    if (pads[strspn(pads, "ioIO")] != '\0' || strlen(pads) > G_MAXUINT16)
        return EINVAL;

    g_autoptr(GraphBuilder) builder = extend(device);
    guint32 id = next_id(device, KERNEL_ID_ENTITY);

    graph_builder_add_entity(builder, id, name, function, 0);
    for (guint i = 0; pads[i]; i++) {
        guint32 flags = g_ascii_tolower(pads[i]) == 'i' ? MEDIA_PAD_FL_SINK : MEDIA_PAD_FL_SOURCE;
        if (g_ascii_isupper(pads[i]))
            flags |= MEDIA_PAD_FL_MUST_CONNECT;
        graph_builder_add_pad(builder, next_id(device, KERNEL_ID_PAD), id, i, flags);
    }
    g_hash_table_insert(device->raw_names, GUINT_TO_POINTER(id), g_strdup(name));
    g_array_append_val(device->order, id);
    return commit(device, builder, GRAPH_BUILD_STRICT);
}

static gboolean has_pad(const Entity *entity, guint index, guint32 direction)
{
    return index < entity->n_pads && (entity->pads[index]->flags & direction);
}

int device_add_link(Device *device, const Entity *source, guint source_pad, const Entity *sink,
                    guint sink_pad, guint32 flags)
{
    if (!has_pad(source, source_pad, MEDIA_PAD_FL_SOURCE) || !has_pad(sink, sink_pad, MEDIA_PAD_FL_SINK))
        return EINVAL;

    g_autoptr(GraphBuilder) builder = extend(device);

    graph_builder_add_link(builder, next_id(device, KERNEL_ID_LINK), source->pads[source_pad]->id,
                           sink->pads[sink_pad]->id, flags & ((1U << LINK_TYPE_SHIFT) - 1));
    /* The kernel keeps a second, hidden link at the sink. */
    next_id(device, KERNEL_ID_LINK);
    return commit(device, builder, GRAPH_BUILD_STRICT);
}

int device_add_ancillary_link(Device *device, const Entity *primary, const Entity *ancillary)
{
    g_autoptr(GraphBuilder) builder = extend(device);
    guint32 flags = (guint32)LINK_TYPE_ANCILLARY << LINK_TYPE_SHIFT;

    graph_builder_add_link(builder, next_id(device, KERNEL_ID_LINK), primary->id, ancillary->id,
                           flags | MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE);
    return commit(device, builder, GRAPH_BUILD_STRICT);
}

int device_add_interface(Device *device, const Entity *entity, const char *path)
{
    guint32 type = kind_interface_of_node(path);

    if (!type)
        return EINVAL;

    g_autoptr(GraphBuilder) builder = extend(device);
    guint32 id = next_id(device, KERNEL_ID_INTERFACE);

    graph_builder_add_interface(builder, id, type, 0, 0, 0, path);
    graph_builder_add_link(builder, next_id(device, KERNEL_ID_LINK), id, entity->id,
                           KERNEL_INTERFACE_LINK_FLAGS);
    return commit(device, builder, GRAPH_BUILD_STRICT);
}

int device_drop_entity(Device *device, const Entity *entity)
{
    g_autoptr(GraphBuilder) builder = graph_builder_new();
    Graph *graph = device->graph;

    graph->topology_version += 1 + entity->n_pads;
    ENTITY_FOREACH_LINK(link, entity)
        graph->topology_version += link_is_data(link) ? 2 : 1;

    GRAPH_FOREACH_ENTITY(other, graph)
        if (other != entity)
            graph_builder_add_entity(builder, other->id, other->name, other->function, other->flags);
    GRAPH_FOREACH_PAD(pad, graph)
        if (pad->entity != entity)
            graph_builder_add_pad(builder, pad->id, pad->entity_id, pad->index, pad->flags);
    GRAPH_FOREACH_LINK(link, graph)
        graph_builder_add_link(builder, link->id, link->source_id, link->sink_id, link->flags);
    GRAPH_FOREACH_INTERFACE(kept, graph)
        graph_builder_add_interface(builder, kept->id, kept->type, kept->flags, kept->major, kept->minor,
                                    kept->path);
    device_stop_stream(device, entity);
    return commit(device, builder, GRAPH_BUILD_DROP_DANGLING);
}

gboolean device_is_streaming(const Device *device, const Entity *entity)
{
    return g_hash_table_contains(device->streams, GUINT_TO_POINTER(entity->id));
}

int device_start_stream(Device *device, const Entity *entity)
{
    g_autoptr(GPtrArray) joined = g_ptr_array_new();

    g_ptr_array_add(joined, (Entity *)entity);
    for (guint i = 0; i < joined->len; i++) {
        const Entity *member = joined->pdata[i];
        if (device_is_streaming(device, member))
            return EBUSY;
        ENTITY_FOREACH_LINK(link, member) {
            Entity *peer = link->source == member ? link->sink : link->source;
            if (link_is_data(link) && link_is_enabled(link) && !g_ptr_array_find(joined, peer, NULL))
                g_ptr_array_add(joined, peer);
        }
    }
    for (guint i = 0; i < joined->len; i++)
        g_hash_table_insert(device->streams, GUINT_TO_POINTER(((Entity *)joined->pdata[i])->id),
                            GUINT_TO_POINTER(entity->id));
    return 0;
}

static gboolean is_held_by(void *entity, void *stream, void *wanted)
{
    return stream == wanted;
}

int device_stop_stream(Device *device, const Entity *entity)
{
    return g_hash_table_foreach_remove(device->streams, is_held_by, GUINT_TO_POINTER(entity->id)) ? 0
                                                                                                  : EINVAL;
}

int device_change_link(Device *device, Link *link, gboolean enable)
{
    if (device->fail_in > 1) {
        device->fail_in--;
    } else if (device->fail_in == 1 && device->fail_times > 0) {
        device->fail_times--;
        return device->fail_errno;
    }
    /* A board's mux has the video-mux driver behind it. One built by commands has none, as in mcgraph. */
    if (enable && device->from_file && link->sink->function == MEDIA_ENT_F_VID_MUX)
        ENTITY_FOREACH_LINK(other, link->sink)
            if (link_is_rival(link, other) && link_is_enabled(other))
                return EBUSY;
    link_set_enabled(link, enable);
    return 0;
}
