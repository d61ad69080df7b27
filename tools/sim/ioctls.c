/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "ioctls.h"

#include <errno.h>
#include <stddef.h>
#include <string.h>

#include "stream.h"

#define HAS_TOPOLOGY(version) ((version) >= MEDIA_VERSION(4, 6))

void call_clear(Call *call)
{
    for (guint i = 0; i < call->n_arrays; i++)
        g_free(call->arrays[i].data);
}

static void *add_array(Call *call, size_t pointer, guint count, size_t item_size)
{
    guint i = call->n_arrays++;

    call->arrays[i].pointer = pointer;
    call->arrays[i].size = count * item_size;
    return call->arrays[i].data = g_malloc0_n(count, item_size);
}

static const Entity *find_entity(const Graph *graph, guint32 id)
{
    if (!(id & MEDIA_ENT_ID_FLAG_NEXT))
        return graph_entity(graph, id);
    GRAPH_FOREACH_ENTITY(entity, graph)
        if (entity->id > (id & ~MEDIA_ENT_ID_FLAG_NEXT))
            return entity;
    return NULL;
}

static gboolean leaves(const Link *link, const Entity *entity)
{
    return link_is_data(link) && link->source == entity;
}

static guint count_outbound(const Entity *entity)
{
    guint count = 0;

    ENTITY_FOREACH_LINK(link, entity)
        count += leaves(link, entity);
    return count;
}

static const Interface *own_interface(const Entity *entity)
{
    const Interface *interface = entity_v4l2_interface(entity);

    ENTITY_FOREACH_LINK(link, entity)
        if (!interface)
            interface = link->interface;
    return interface;
}

/* The old ioctl folds the functions that came after it into two catch-all types. */
static guint32 legacy_type(const Device *device, const Entity *entity)
{
    const Interface *interface = own_interface(entity);

    if (entity->function >= MEDIA_ENT_F_OLD_BASE && entity->function <= MEDIA_ENT_F_TUNER)
        return entity->function;
    if (entity->function == MEDIA_ENT_F_UNKNOWN && !HAS_TOPOLOGY(device->info.media_version))
        return MEDIA_ENT_F_UNKNOWN;
    if (interface && interface->type == MEDIA_INTF_T_V4L_SUBDEV)
        return MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN;
    return MEDIA_ENT_T_DEVNODE_UNKNOWN;
}

static int enum_entities(const Device *device, struct media_entity_desc *desc)
{
    const Entity *entity = find_entity(device->graph, desc->id);

    if (!entity)
        return EINVAL;

    const Interface *interface = own_interface(entity);
    memset(desc, 0, sizeof(*desc));
    desc->id = entity->id;
    g_strlcpy(desc->name, device_entity_name(device, entity), sizeof(desc->name));
    desc->type = legacy_type(device, entity);
    desc->flags = entity->flags;
    desc->pads = (guint16)entity->n_pads;
    desc->links = (guint16)count_outbound(entity);
    desc->dev.major = interface ? interface->major : 0;
    desc->dev.minor = interface ? interface->minor : 0;
    return 0;
}

static void describe_pad(struct media_pad_desc *desc, const Pad *pad)
{
    desc->entity = pad->entity_id;
    desc->index = (guint16)pad->index;
    desc->flags = pad->flags;
}

static int enum_links(const Device *device, Call *call)
{
    const Entity *entity = find_entity(device->graph, call->links.entity);

    if (!entity)
        return EINVAL;
    if (call->links.pads) {
        struct media_pad_desc *pads =
            add_array(call, offsetof(struct media_links_enum, pads), entity->n_pads, sizeof(*pads));
        for (guint i = 0; i < entity->n_pads; i++)
            describe_pad(&pads[i], entity->pads[i]);
    }
    if (call->links.links) {
        struct media_link_desc *desc =
            add_array(call, offsetof(struct media_links_enum, links), count_outbound(entity), sizeof(*desc));
        ENTITY_FOREACH_LINK(link, entity) {
            if (!leaves(link, entity))
                continue;
            describe_pad(&desc->source, link->source_pad);
            describe_pad(&desc->sink, link->sink_pad);
            desc++->flags = link->flags;
        }
    }
    memset(call->links.reserved, 0, sizeof(call->links.reserved));
    return 0;
}

static const Pad *find_pad(const Graph *graph, const struct media_pad_desc *desc)
{
    const Entity *entity = find_entity(graph, desc->entity);

    return entity && desc->index < entity->n_pads ? entity->pads[desc->index] : NULL;
}

static int check_link(Device *device, struct media_link_desc *desc, Link **change)
{
    const Pad *source = find_pad(device->graph, &desc->source), *sink = find_pad(device->graph, &desc->sink);
    Link *link = source && sink ? pad_link_to(source, sink) : NULL;

    if (!link || ((link->flags ^ desc->flags) & ~(guint32)MEDIA_LNK_FL_ENABLED))
        return EINVAL;
    memset(desc->reserved, 0, sizeof(desc->reserved));
    if (link->flags == desc->flags)
        return 0;
    if (!link_is_mutable(link))
        return EINVAL;
    if (!(link->flags & MEDIA_LNK_FL_DYNAMIC) &&
        (stream_holds_pad(device, link->source_pad) || stream_holds_pad(device, link->sink_pad)))
        return EBUSY;
    *change = link;
    return 0;
}

/* Returns how many rows the caller gets. After one array has not fitted, the kernel fills no other. */
static guint rows_for(guint64 pointer, guint room, guint count, int *result)
{
    if (!pointer || *result)
        return 0;
    if (count > room)
        *result = ENOSPC;
    return MIN(count, room);
}

#define TOPOLOGY_ARRAY(call, member, count, Type)                                                            \
    (Type *)add_array(call, offsetof(struct media_v2_topology, member), count, sizeof(Type))

static int get_topology(const Device *device, Call *call)
{
    struct media_v2_topology *topology = &call->topology;
    const Graph *graph = device->graph;
    guint32 version = device->info.media_version;
    int result = 0;

    if (!HAS_TOPOLOGY(version))
        return ENOTTY;

    guint count = rows_for(topology->ptr_entities, topology->num_entities, graph->n_entities, &result);
    struct media_v2_entity *entities = TOPOLOGY_ARRAY(call, ptr_entities, count, struct media_v2_entity);
    for (guint i = 0; i < count; i++) {
        const Entity *entity = &graph->entities[i];
        entities[i].id = entity->id;
        g_strlcpy(entities[i].name, device_entity_name(device, entity), sizeof(entities[i].name));
        entities[i].function = entity->function;
        entities[i].flags = MEDIA_V2_ENTITY_HAS_FLAGS(version) ? entity->flags : 0;
    }

    count = rows_for(topology->ptr_interfaces, topology->num_interfaces, graph->n_interfaces, &result);
    struct media_v2_interface *interfaces =
        TOPOLOGY_ARRAY(call, ptr_interfaces, count, struct media_v2_interface);
    for (guint i = 0; i < count; i++) {
        const Interface *interface = &graph->interfaces[i];
        interfaces[i].id = interface->id;
        interfaces[i].intf_type = interface->type;
        interfaces[i].flags = interface->flags;
        interfaces[i].devnode.major = interface->major;
        interfaces[i].devnode.minor = interface->minor;
    }

    count = rows_for(topology->ptr_pads, topology->num_pads, graph->n_pads, &result);
    struct media_v2_pad *pads = TOPOLOGY_ARRAY(call, ptr_pads, count, struct media_v2_pad);
    for (guint i = 0; i < count; i++) {
        const Pad *pad = &graph->pads[i];
        pads[i] = (struct media_v2_pad){pad->id, pad->entity_id, pad->flags,
                                        MEDIA_V2_PAD_HAS_INDEX(version) ? pad->index : 0};
    }

    count = rows_for(topology->ptr_links, topology->num_links, graph->n_links, &result);
    struct media_v2_link *links = TOPOLOGY_ARRAY(call, ptr_links, count, struct media_v2_link);
    for (guint i = 0; i < count; i++) {
        const Link *link = &graph->links[i];
        links[i] = (struct media_v2_link){link->id, link->source_id, link->sink_id, link->flags};
    }

    topology->topology_version = graph->topology_version;
    topology->num_entities = graph->n_entities;
    topology->num_interfaces = graph->n_interfaces;
    topology->num_pads = graph->n_pads;
    topology->num_links = graph->n_links;
    topology->reserved1 = topology->reserved2 = topology->reserved3 = topology->reserved4 = 0;
    return result;
}

int ioctls_answer(Device *device, Call *call, Link **change)
{
    *change = NULL;
    switch (call->request) {
    case MEDIA_IOC_DEVICE_INFO:
        call->info = device->info;
        return 0;
    case MEDIA_IOC_ENUM_ENTITIES:
        return enum_entities(device, &call->entity);
    case MEDIA_IOC_ENUM_LINKS:
        return enum_links(device, call);
    case MEDIA_IOC_SETUP_LINK:
        return check_link(device, &call->link, change);
    case MEDIA_IOC_G_TOPOLOGY:
        return get_topology(device, call);
    default:
        return ENOTTY;
    }
}
