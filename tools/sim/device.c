/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "device.h"

#include <errno.h>
#include <string.h>

#include "graph-builder.h"
#include "ids.h"
#include "kernel-id.h"
#include "kind.h"
#include "stream.h"

static void model_free(void *data)
{
    Model *model = data;

    g_clear_pointer(&model->wires, g_array_unref);
    g_array_unref(model->modes);
    g_byte_array_unref(model->edid);
    g_free(model);
}

Model *device_model(Device *device, const Entity *entity)
{
    Model *model = g_hash_table_lookup(device->models, GUINT_TO_POINTER(entity->id));

    if (!model) {
        model = g_new(Model, 1);
        *model = (Model){.modes = g_array_new(FALSE, FALSE, sizeof(BusFormat)), .edid = g_byte_array_new()};
        g_hash_table_insert(device->models, GUINT_TO_POINTER(entity->id), model);
    }
    return model;
}

void device_reset(Device *device)
{
    g_hash_table_remove_all(device->queues);
    formats_free(device->graph->formats);
    device->graph->formats = formats_copy(device->initial);
    GRAPH_FOREACH_ENTITY(entity, device->graph) {
        Model *model = device_model(device, entity);
        if (model->wires)
            entity_set_wires(entity, entity->wiring, g_array_ref(model->wires));
        g_byte_array_set_size(model->edid, 0);
    }
}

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
    device->queues = stream_table_new();
    device->models = g_hash_table_new_full(NULL, NULL, NULL, model_free);
    device->initial = formats_new();
    device_reset(device);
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
    if (graph->formats) {
        formats_free(device->initial);
        device->initial = formats_copy(graph->formats);
    }
    GRAPH_FOREACH_ENTITY(entity, device->graph) {
        g_array_append_val(device->order, entity->id);
        pass_id(device, entity->id);
        /* The kernel knows nothing of what a quirk says. */
        if (entity->wiring == WIRING_QUIRK)
            entity_set_wires(entity, WIRING_UNKNOWN, NULL);
        device_model(device, entity)->wires = entity->wires ? g_array_ref(entity->wires) : NULL;
    }
    device_reset(device);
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
    g_hash_table_unref(device->queues);
    g_hash_table_unref(device->models);
    formats_free(device->initial);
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

static void drop_formats(Formats *formats, const Entity *entity)
{
    GArray *tables[] = {formats->pads, formats->videos, formats->timings};

    /* Each kind of row starts with its entity's id. */
    for (GArray **rows = tables; rows < tables + G_N_ELEMENTS(tables); rows++)
        for (guint i = (*rows)->len; i-- > 0;)
            if (id_compare((*rows)->data + (gsize)i * g_array_get_element_size(*rows), &entity->id) == 0)
                g_array_remove_index(*rows, i);
}

int device_drop_entity(Device *device, const Entity *entity)
{
    g_autoptr(GraphBuilder) builder = graph_builder_new();
    Graph *graph = device->graph;

    graph->topology_version += 1 + entity->n_pads;
    ENTITY_FOREACH_LINK(link, entity)
        graph->topology_version += link_is_data(link) ? 2 : 1;

    GRAPH_FOREACH_ENTITY(other, graph) {
        if (other == entity)
            continue;
        graph_builder_add_entity(builder, other->id, other->name, other->function, other->flags);
        graph_builder_set_wiring(builder, other->id, other->wiring);
        WIRES_FOREACH(wire, other->wires)
            graph_builder_add_wire(builder, wire);
    }
    GRAPH_FOREACH_PAD(pad, graph)
        if (pad->entity != entity)
            graph_builder_add_pad(builder, pad->id, pad->entity_id, pad->index, pad->flags);
    GRAPH_FOREACH_LINK(link, graph)
        graph_builder_add_link(builder, link->id, link->source_id, link->sink_id, link->flags);
    GRAPH_FOREACH_INTERFACE(kept, graph)
        graph_builder_add_interface(builder, kept->id, kept->type, kept->flags, kept->major, kept->minor,
                                    kept->path);
    stream_free_buffers(device, entity);
    drop_formats(device->initial, entity);
    drop_formats(graph->formats, entity);

    Formats *formats = g_steal_pointer(&graph->formats);
    int result = commit(device, builder, GRAPH_BUILD_DROP_DANGLING);
    device->graph->formats = formats;
    return result;
}

int device_take_failure(Device *device, guint kinds)
{
    if (!(device->fail_kinds & kinds))
        return 0;
    if (device->fail_in > 1) {
        device->fail_in--;
    } else if (device->fail_in == 1 && device->fail_times > 0) {
        device->fail_times--;
        return device->fail_errno;
    }
    return 0;
}

int device_change_link(Device *device, Link *link, gboolean enable)
{
    int failure = device_take_failure(device, IOCTL_SETUP_LINK);

    if (failure)
        return failure;
    /* A board's mux has the video-mux driver behind it. One built by commands has none, as in mcgraph. */
    if (enable && device->from_file && link->sink->function == MEDIA_ENT_F_VID_MUX)
        ENTITY_FOREACH_LINK(other, link->sink)
            if (link_is_rival(link, other) && link_is_enabled(other))
                return EBUSY;
    link_set_enabled(link, enable);
    return 0;
}
