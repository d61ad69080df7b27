/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "stream.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "ids.h"
#include "pipeline.h"
#include "v4l2-message.h"

/* The buffers of one entity. */
typedef struct {
    guint32 file;
    int node;     /* our own descriptor, or -1 for an outsider's */
    GArray *pads; /* the ids of those that it streams through; NULL until it starts */
} Queue;

static void queue_free(void *data)
{
    Queue *queue = data;

    if (queue->node >= 0)
        close(queue->node);
    g_clear_pointer(&queue->pads, g_array_unref);
    g_free(queue);
}

GHashTable *stream_table_new(void)
{
    return g_hash_table_new_full(NULL, NULL, NULL, queue_free);
}

static gboolean is_closed(void *entity, void *data, void *unused)
{
    const Queue *queue = data;
    struct flock lock = {.l_type = F_WRLCK, .l_start = V4L2_FILE_BYTE(queue->file), .l_len = 1};

    return queue->node >= 0 && fcntl(queue->node, F_OFD_GETLK, &lock) == 0 && lock.l_type == F_UNLCK;
}

/* Nothing tells of a close, so look whenever it matters. */
static GHashTable *live_queues(Device *device)
{
    g_hash_table_foreach_remove(device->queues, is_closed, NULL);
    return device->queues;
}

static Queue *find_queue(Device *device, const Entity *entity)
{
    return g_hash_table_lookup(live_queues(device), GUINT_TO_POINTER(entity->id));
}

guint32 stream_owner(Device *device, const Entity *entity)
{
    const Queue *queue = find_queue(device, entity);

    return queue ? queue->file : 0;
}

static Queue *add_queue(Device *device, const Entity *entity, guint32 file, int node)
{
    Queue *queue = g_new(Queue, 1);

    *queue = (Queue){file, node};
    g_hash_table_insert(device->queues, GUINT_TO_POINTER(entity->id), queue);
    return queue;
}

void stream_take_buffers(Device *device, const Entity *entity, guint32 file, const char *node)
{
    if (stream_owner(device, entity) != file)
        add_queue(device, entity, file, open(node, O_RDONLY | O_CLOEXEC));
}

void stream_free_buffers(Device *device, const Entity *entity)
{
    g_hash_table_remove(device->queues, GUINT_TO_POINTER(entity->id));
}

static gboolean streams_through(void *entity, void *data, void *pad)
{
    const Queue *queue = data;

    return queue->pads && ids_contain(queue->pads, ((const Pad *)pad)->id);
}

gboolean stream_holds_pad(Device *device, const Pad *pad)
{
    return g_hash_table_find(live_queues(device), streams_through, (Pad *)pad) != NULL;
}

gboolean stream_holds_entity(Device *device, const Entity *entity)
{
    for (guint i = 0; i < entity->n_pads; i++)
        if (stream_holds_pad(device, entity->pads[i]))
            return TRUE;
    return FALSE;
}

gboolean stream_runs_at(Device *device, const Entity *entity)
{
    const Queue *queue = find_queue(device, entity);

    return queue && queue->pads;
}

static gboolean is_multiplexed(const Pad *pad)
{
    return pad_streams(pad) > 1;
}

gboolean stream_freezes_format(Device *device, const Pad *pad)
{
    for (guint i = 0; i < pad->entity->n_pads; i++) {
        const Pad *other = pad->entity->pads[i];
        if ((other == pad || is_multiplexed(other)) && stream_holds_pad(device, other))
            return TRUE;
    }
    return FALSE;
}

int stream_start(Device *device, const Entity *entity)
{
    const Graph *graph = device->graph;
    g_autofree guint8 *joined = g_malloc0(graph->n_pads + 1);
    g_autoptr(GArray) pads = ids_new();
    gboolean is_taken = FALSE, is_shared = FALSE;

    for (guint i = 0; i < entity->n_pads; i++)
        pipeline_add_pads(graph, entity->pads[i], NULL, NULL, joined);
    GRAPH_FOREACH_PAD(pad, graph) {
        if (!joined[pad_position(graph, pad)])
            continue;
        ids_add(pads, pad->id);
        is_taken |= stream_holds_pad(device, pad);
        is_shared |= is_multiplexed(pad);
    }
    /* Where streams share a link, each further node joins the pipeline that the first one started. */
    if (stream_runs_at(device, entity) || (is_taken && !is_shared))
        return EBUSY;

    Queue *queue = find_queue(device, entity) ?: add_queue(device, entity, STREAM_OUTSIDER, -1);
    queue->pads = g_steal_pointer(&pads);
    return 0;
}

int stream_stop(Device *device, const Entity *entity)
{
    Queue *queue = find_queue(device, entity);

    if (!queue || !queue->pads)
        return EINVAL;
    g_clear_pointer(&queue->pads, g_array_unref);
    if (queue->file == STREAM_OUTSIDER)
        stream_free_buffers(device, entity);
    return 0;
}
