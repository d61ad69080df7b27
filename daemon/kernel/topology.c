/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "topology.h"

#include <errno.h>
#include <stdint.h>

#include "graph-builder.h"
#include "graph-error.h"
#include "interface.h"
#include "topology-legacy.h"

#define MOST_OBJECTS (1U << 18)
#define MOST_TRIES 16
#define SPARE_ROOM 4

#define TEXT_OF(field) g_strndup(field, sizeof(field))

/* One answer to MEDIA_IOC_G_TOPOLOGY. */
typedef struct {
    struct media_v2_topology room; /* the arrays, and how much each can hold */
    struct media_v2_topology got;
    struct media_v2_entity *entities;
    struct media_v2_interface *interfaces;
    struct media_v2_pad *pads;
    struct media_v2_link *links;
} Answer;

struct Topology {
    Answer before;
    gboolean comparable; /* the known graph was built from `before` */
    gboolean legacy;
};

static void answer_clear(Answer *answer)
{
    g_free(answer->entities);
    g_free(answer->interfaces);
    g_free(answer->pads);
    g_free(answer->links);
    *answer = (Answer){0};
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Answer, answer_clear)

static void answer_make_room(Answer *answer, const struct media_v2_topology *counts)
{
    struct media_v2_topology *room = &answer->room;

    answer_clear(answer);
    room->num_entities = counts->num_entities + SPARE_ROOM;
    room->num_interfaces = counts->num_interfaces + SPARE_ROOM;
    room->num_pads = counts->num_pads + SPARE_ROOM;
    room->num_links = counts->num_links + SPARE_ROOM;
    answer->entities = g_new0(struct media_v2_entity, room->num_entities);
    answer->interfaces = g_new0(struct media_v2_interface, room->num_interfaces);
    answer->pads = g_new0(struct media_v2_pad, room->num_pads);
    answer->links = g_new0(struct media_v2_link, room->num_links);
    room->ptr_entities = (uintptr_t)answer->entities;
    room->ptr_interfaces = (uintptr_t)answer->interfaces;
    room->ptr_pads = (uintptr_t)answer->pads;
    room->ptr_links = (uintptr_t)answer->links;
}

static gboolean counts_fit(const struct media_v2_topology *counts, const struct media_v2_topology *room)
{
    return counts->num_entities <= room->num_entities && counts->num_interfaces <= room->num_interfaces &&
           counts->num_pads <= room->num_pads && counts->num_links <= room->num_links;
}

/* With enough room, one call is a consistent snapshot. Returns 0 or a positive errno. */
static int answer_fetch(Answer *answer, const MediaNode *node)
{
    static const struct media_v2_topology most = {.num_entities = MOST_OBJECTS,
                                                  .num_interfaces = MOST_OBJECTS,
                                                  .num_pads = MOST_OBJECTS,
                                                  .num_links = MOST_OBJECTS};

    for (guint tries = 0; tries < MOST_TRIES; tries++) {
        answer->got = answer->room;
        int code = answer->entities ? media_node_ioctl(node, MEDIA_IOC_G_TOPOLOGY, &answer->got) : ENOSPC;
        if (code != ENOSPC && (code != 0 || counts_fit(&answer->got, &answer->room)))
            return code;

        /* ENOSPC comes without the new counts. */
        struct media_v2_topology counts = {0};
        code = media_node_ioctl(node, MEDIA_IOC_G_TOPOLOGY, &counts);
        if (code != 0)
            return code;
        if (!counts_fit(&counts, &most))
            return E2BIG;
        answer_make_room(answer, &counts);
    }
    return ENOSPC;
}

static gboolean answers_have_same_shape(const Answer *a, const Answer *b)
{
    if (a->got.topology_version != b->got.topology_version || !counts_fit(&a->got, &b->got) ||
        !counts_fit(&b->got, &a->got) ||
        memcmp(a->entities, b->entities, a->got.num_entities * sizeof(*a->entities)) != 0 ||
        memcmp(a->pads, b->pads, a->got.num_pads * sizeof(*a->pads)) != 0)
        return FALSE;
    for (guint i = 0; i < a->got.num_interfaces; i++) {
        const struct media_v2_interface *x = &a->interfaces[i], *y = &b->interfaces[i];
        if (x->id != y->id || x->intf_type != y->intf_type || x->flags != y->flags ||
            x->devnode.major != y->devnode.major || x->devnode.minor != y->devnode.minor)
            return FALSE;
    }
    for (guint i = 0; i < a->got.num_links; i++) {
        const struct media_v2_link *x = &a->links[i], *y = &b->links[i];
        if (x->id != y->id || x->source_id != y->source_id || x->sink_id != y->sink_id ||
            (x->flags | MEDIA_LNK_FL_ENABLED) != (y->flags | MEDIA_LNK_FL_ENABLED))
            return FALSE;
    }
    return TRUE;
}

static void answer_get_enabled(const Answer *answer, const Graph *graph, guint8 *enabled)
{
    for (guint i = 0; i < answer->got.num_links; i++) {
        const struct media_v2_link *row = &answer->links[i];
        gboolean in_order = i < graph->n_links && graph->links[i].id == row->id;
        const Link *link = in_order ? &graph->links[i] : graph_link(graph, row->id);
        if (link)
            enabled[link_position(graph, link)] = row->flags & MEDIA_LNK_FL_ENABLED;
    }
}

static void add_entities(GraphBuilder *builder, const Answer *answer, const MediaNode *node,
                         guint32 media_version)
{
    for (guint i = 0; i < answer->got.num_entities; i++) {
        const struct media_v2_entity *row = &answer->entities[i];
        struct media_entity_desc old = {.id = row->id};
        g_autofree char *name = TEXT_OF(row->name);
        guint32 flags = row->flags;

        if (!MEDIA_V2_ENTITY_HAS_FLAGS(media_version))
            flags = media_node_ioctl(node, MEDIA_IOC_ENUM_ENTITIES, &old) == 0 ? old.flags : 0;
        graph_builder_add_entity(builder, row->id, name, row->function, flags);
    }
}

static void add_pads(GraphBuilder *builder, const Answer *answer, guint32 media_version)
{
    g_autoptr(GHashTable) counts = g_hash_table_new(NULL, NULL);

    for (guint i = 0; i < answer->got.num_pads; i++) {
        const struct media_v2_pad *row = &answer->pads[i];
        guint32 index = row->index;

        /* The kernel has always listed an entity's pads in the order of their indexes. */
        if (!MEDIA_V2_PAD_HAS_INDEX(media_version)) {
            index = GPOINTER_TO_UINT(g_hash_table_lookup(counts, GUINT_TO_POINTER(row->entity_id)));
            g_hash_table_insert(counts, GUINT_TO_POINTER(row->entity_id), GUINT_TO_POINTER(index + 1));
        }
        graph_builder_add_pad(builder, row->id, row->entity_id, index, row->flags);
    }
}

static void add_answer(GraphBuilder *builder, const Answer *answer, const MediaNode *node,
                       guint32 media_version)
{
    add_entities(builder, answer, node, media_version);
    add_pads(builder, answer, media_version);
    for (guint i = 0; i < answer->got.num_links; i++) {
        const struct media_v2_link *row = &answer->links[i];
        graph_builder_add_link(builder, row->id, row->source_id, row->sink_id, row->flags);
    }
    for (guint i = 0; i < answer->got.num_interfaces; i++) {
        const struct media_v2_interface *row = &answer->interfaces[i];
        graph_builder_add_interface(builder, row->id, row->intf_type, row->flags, row->devnode.major,
                                    row->devnode.minor, NULL);
    }
}

static Graph *build(const Topology *topology, const Answer *answer, const MediaNode *node, GError **error)
{
    g_autoptr(GraphBuilder) builder = graph_builder_new();
    struct media_device_info raw = {0};
    int code = media_node_ioctl(node, MEDIA_IOC_DEVICE_INFO, &raw);

    if (code == 0 && topology->legacy)
        code = topology_legacy_read(node, builder);
    else if (code == 0)
        add_answer(builder, answer, node, raw.media_version);
    if (code != 0) {
        media_node_fail(node, code, "read", error);
        return NULL;
    }

    g_autofree char *driver = TEXT_OF(raw.driver), *model = TEXT_OF(raw.model);
    g_autofree char *serial = TEXT_OF(raw.serial), *bus_info = TEXT_OF(raw.bus_info);
    DeviceInfo info = {driver,           model, serial, bus_info, raw.hw_revision, raw.driver_version,
                       raw.media_version};
    graph_builder_set_info(builder, &info, topology->legacy ? 0 : answer->got.topology_version);

    Graph *graph = graph_builder_end(builder, GRAPH_BUILD_DROP_DANGLING, error);
    if (!graph) {
        g_prefix_error(error, "The driver of %s reports a broken graph: ", node->path);
        return NULL;
    }
    GRAPH_FOREACH_INTERFACE(interface, graph)
        interface_resolve(interface);
    if (topology->legacy)
        topology_legacy_guess_types(graph);
    return graph;
}

Topology *topology_new(void)
{
    return g_new0(Topology, 1);
}

void topology_free(Topology *topology)
{
    answer_clear(&topology->before);
    g_free(topology);
}

void topology_forget_nodes(Topology *topology)
{
    topology->comparable = FALSE;
}

gboolean topology_read(Topology *topology, const MediaNode *node, Graph *known, guint8 *enabled,
                       Graph **fresh, GError **error)
{
    g_auto(Answer) now = {0};

    if (topology->before.entities)
        answer_make_room(&now, &topology->before.got);

    int code = topology->legacy ? 0 : answer_fetch(&now, node);
    *fresh = NULL;
    if (code == ENOTTY && !known)
        topology->legacy = TRUE;
    else if (code != 0)
        return media_node_fail(node, code, "read", error);

    if (known && topology->comparable && now.entities && answers_have_same_shape(&now, &topology->before)) {
        answer_get_enabled(&now, known, enabled);
        return TRUE;
    }

    g_autoptr(Graph) graph = build(topology, &now, node, error);
    if (!graph)
        return FALSE;

    answer_clear(&topology->before);
    topology->before = now;
    now = (Answer){0};
    topology->comparable = !topology->legacy;

    if (!known || !graph_same_shape(graph, known)) {
        *fresh = g_steal_pointer(&graph);
        return TRUE;
    }
    for (guint i = 0; i < graph->n_links; i++)
        enabled[i] = link_is_enabled(&graph->links[i]);
    for (guint i = 0; i < graph->n_interfaces; i++)
        known->interfaces[i].capture = graph->interfaces[i].capture;
    return TRUE;
}
