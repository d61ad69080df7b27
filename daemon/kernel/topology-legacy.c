/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "topology-legacy.h"

#include <errno.h>

#include "kind.h"

#define MOST_ENTITY_ID 0x3fffU
#define MOST_PER_ENTITY 0x3ffU
#define MOST_IN_A_REPLY G_MAXUINT16

/* The top byte is the one that later kernels use for each kind. */
#define PAD_ID(entity, index) (1U << 24 | (entity) << 10 | (index))
#define LINK_ID(entity, ordinal) (2U << 24 | (entity) << 10 | (ordinal))
#define INTERFACE_ID(entity) (3U << 24 | (entity))

static void add_interface(GraphBuilder *builder, const struct media_entity_desc *entity)
{
    gboolean subdev = (entity->type & MEDIA_ENT_TYPE_MASK) == MEDIA_ENT_T_V4L2_SUBDEV;
    guint32 type = entity->type == MEDIA_ENT_T_DEVNODE_V4L ? MEDIA_INTF_T_V4L_VIDEO : 0;

    if (entity->dev.major == 0)
        return;
    graph_builder_add_interface(builder, INTERFACE_ID(entity->id), subdev ? MEDIA_INTF_T_V4L_SUBDEV : type, 0,
                                entity->dev.major, entity->dev.minor, NULL);
    graph_builder_add_link(
        builder, LINK_ID(entity->id, MOST_PER_ENTITY), INTERFACE_ID(entity->id), entity->id,
        LINK_TYPE_INTERFACE << LINK_TYPE_SHIFT | MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE);
}

static gboolean has_pad_id(const struct media_pad_desc *pad)
{
    return pad->entity <= MOST_ENTITY_ID && pad->index <= MOST_PER_ENTITY;
}

/* @links has room for the largest reply: the ioctl takes no size, and links may have been added. */
static int add_entity(GraphBuilder *builder, const MediaNode *node, const struct media_entity_desc *entity,
                      struct media_link_desc *links)
{
    if (entity->id > MOST_ENTITY_ID || entity->pads > MOST_PER_ENTITY || entity->links >= MOST_PER_ENTITY)
        return E2BIG;

    g_autofree struct media_pad_desc *pads = g_new0(struct media_pad_desc, entity->pads + 1);
    struct media_links_enum request = {.entity = entity->id, .pads = pads, .links = links};
    memset(links, 0, entity->links * sizeof(*links));

    int code = media_node_ioctl(node, MEDIA_IOC_ENUM_LINKS, &request);
    if (code != 0)
        return code;

    g_autofree char *name = g_strndup(entity->name, sizeof(entity->name));
    graph_builder_add_entity(builder, entity->id, name, entity->type, entity->flags);
    for (guint i = 0; i < entity->pads; i++)
        graph_builder_add_pad(builder, PAD_ID(entity->id, i), entity->id, i, pads[i].flags);
    for (guint i = 0; i < entity->links; i++) {
        const struct media_pad_desc *source = &links[i].source, *sink = &links[i].sink;
        if (has_pad_id(source) && has_pad_id(sink))
            graph_builder_add_link(builder, LINK_ID(entity->id, i), PAD_ID(source->entity, source->index),
                                   PAD_ID(sink->entity, sink->index), links[i].flags);
    }
    add_interface(builder, entity);
    return 0;
}

int topology_legacy_read(const MediaNode *node, GraphBuilder *builder)
{
    g_autofree struct media_link_desc *links = g_new(struct media_link_desc, MOST_IN_A_REPLY);

    for (guint32 last = 0;;) {
        struct media_entity_desc entity = {.id = last | MEDIA_ENT_ID_FLAG_NEXT};
        int code = media_node_ioctl(node, MEDIA_IOC_ENUM_ENTITIES, &entity);

        if (code == EINVAL)
            return 0;
        if (code == 0)
            code = entity.id > last ? add_entity(builder, node, &entity, links) : EPROTO;
        if (code != 0)
            return code;
        last = entity.id;
    }
}

void topology_legacy_guess_types(Graph *graph)
{
    GRAPH_FOREACH_INTERFACE(interface, graph)
        interface->type = kind_interface_of_node(interface->path) ?: interface->type;
}
