/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The video node that a lease's pictures come out of. */
#include "mg-private.h"

#include "match.h"
#include "mg-graph-private.h"
#include "sync-call.h"

/* A stream that leaves a source pad. */
typedef struct {
    const Pad *pad;
    guint64 streams; /* a bit for each */
    guint depth;
    gboolean chosen; /* It has crossed one of the links that the lease asked for. */
} Flow;

typedef struct {
    MgLease *lease;
    const Graph *graph;
    GArray *wires;
    GArray *flows;  /* a queue */
    guint64 *taken; /* by pad position, the streams that have been queued */
    const Entity *best;
    guint64 best_score;
} Search;

static gboolean lease_has(MgLease *lease, const guint32 *(*get_ids)(MgLease *, gsize *), guint32 id)
{
    gsize n_ids;
    const guint32 *ids = get_ids(lease, &n_ids);

    for (gsize i = 0; i < n_ids; i++)
        if (ids[i] == id)
            return TRUE;
    return FALSE;
}

static void search_queue(Search *search, Flow flow)
{
    guint64 *taken = &search->taken[pad_position(search->graph, flow.pad)];

    flow.streams &= ~*taken;
    *taken |= flow.streams;
    if (flow.streams && (flow.pad->flags & MEDIA_PAD_FL_SOURCE))
        g_array_append_val(search->flows, flow);
}

static void search_rate(Search *search, const Entity *entity, guint rank, guint depth)
{
    guint64 score = ((guint64)rank << 32) + depth + 1;

    if (score > search->best_score && entity_format_interface(entity) && entity_is_video_capture(entity)) {
        search->best_score = score;
        search->best = entity;
    }
}

/* Where the lease has no wire, any input may reach any output. */
static void search_cross(Search *search, const Link *link, Flow flow)
{
    const Entity *entity = link->sink;
    gboolean asked = lease_has(search->lease, mg_lease_get_link_ids, link->id), wired = FALSE;

    flow.depth++;
    flow.chosen |= asked;
    search_rate(search, entity, (guint)asked + (guint)flow.chosen, flow.depth);
    WIRES_FOREACH(wire, search->wires) {
        if (wire->entity != entity->id || !entity_can_have_wire(entity, wire))
            continue;
        wired = TRUE;
        if (wire->sink_pad == link->sink_pad->index && ((flow.streams >> wire->sink_stream) & 1))
            search_queue(search,
                         (Flow){entity->pads[wire->source_pad], G_GUINT64_CONSTANT(1) << wire->source_stream,
                                flow.depth, flow.chosen});
    }
    for (guint i = 0; !wired && i < entity->n_pads; i++)
        search_queue(search, (Flow){entity->pads[i], flow.streams, flow.depth, flow.chosen});
}

static gboolean is_fed(const Entity *entity)
{
    ENTITY_FOREACH_LINK(link, entity)
        if (link_is_data(link) && link_is_enabled(link) && link->sink == entity &&
            !entity_is_metadata_node(link->source))
            return TRUE;
    return FALSE;
}

/*
 * Follows the pictures from @source or, with none, from wherever they start. A node at the end of one of the
 * lease's own links comes before one on a side branch, and then the furthest.
 */
static const Entity *search_capture(MgLease *lease, const Graph *graph, const Entity *source)
{
    g_autoptr(GArray) wires = lease_wires(lease);
    g_autoptr(GArray) flows = g_array_new(FALSE, FALSE, sizeof(Flow));
    g_autofree guint64 *taken = g_new0(guint64, graph->n_pads + 1);
    Search search = {lease, graph, wires, flows, taken};

    GRAPH_FOREACH_ENTITY(entity, graph) {
        if (source ? entity != source
                   : is_fed(entity) || entity_is_metadata_node(entity) ||
                         !lease_has(lease, mg_lease_get_entity_ids, entity->id))
            continue;
        search_rate(&search, entity, 0, 0);
        for (guint i = 0; i < entity->n_pads; i++)
            search_queue(&search, (Flow){entity->pads[i], G_MAXUINT64});
    }
    for (guint i = 0; i < flows->len; i++) {
        Flow flow = g_array_index(flows, Flow, i);

        ENTITY_FOREACH_LINK(link, flow.pad->entity)
            if (link->source_pad == flow.pad && link_is_enabled(link) &&
                lease_has(lease, mg_lease_get_entity_ids, link->sink->id))
                search_cross(&search, link, flow);
    }
    return search.best;
}

static const Entity *choose_capture(MgLease *lease, const Graph *graph)
{
    GVariant *routes = remote_value(lease_remote(lease), "Routes", "a(uu)");
    g_autoptr(MgFormat) format = mg_lease_get_format(lease);
    guint32 source = 0, sink = 0;

    if (routes && g_variant_n_children(routes) > 0)
        g_variant_get_child(routes, 0, "(uu)", &source, &sink);

    const Entity *end = graph_entity(graph, sink);
    if (end && entity_is_io(end) && entity_format_interface(end))
        return end;
    if (format && (end = graph_entity(graph, mg_format_get_entity_id(format))))
        return end;
    end = source ? search_capture(lease, graph, graph_entity(graph, source)) : NULL;
    return end ?: search_capture(lease, graph, NULL);
}

static void on_graph_for_capture(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GTask) task = data;
    GError *error = NULL;
    g_autoptr(MgGraph) graph = mg_device_read_graph_finish(MG_DEVICE(source), result, &error);

    if (!graph) {
        g_task_return_error(task, error);
        return;
    }

    const Entity *capture = choose_capture(g_task_get_source_object(task), graph_object_model(graph));
    if (capture)
        g_task_return_pointer(task, mg_entity_ref(mg_graph_lookup_entity(graph, capture->id)),
                              (GDestroyNotify)mg_entity_unref);
    else
        g_task_return_new_error(task, MG_ERROR, MG_ERROR_NOT_FOUND, _("The lease has no video capture node"));
}

void mg_lease_find_capture_async(MgLease *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                                 gpointer user_data)
{
    g_return_if_fail(MG_IS_LEASE(self));

    g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
    mg_device_read_graph_async(mg_lease_get_device(self), cancellable, on_graph_for_capture,
                               g_steal_pointer(&task));
}

MgEntity *mg_lease_find_capture_finish(MgLease *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), NULL);

    return g_task_propagate_pointer(G_TASK(result), error);
}

MgEntity *mg_lease_find_capture(MgLease *self, GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(MG_IS_LEASE(self), NULL);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_lease_find_capture_async(self, cancellable, sync_call_done, blocking);
    return mg_lease_find_capture_finish(self, sync_call_wait(blocking), error);
}

static void on_capture_found(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GTask) task = data;
    GError *error = NULL;
    g_autoptr(MgEntity) capture = mg_lease_find_capture_finish(MG_LEASE(source), result, &error);

    if (!capture) {
        g_task_return_error(task, error);
        return;
    }

    g_autofree char *name = match_name_for(graph_object_model(capture->graph), capture->model);
    lease_call_open_node(MG_LEASE(source), name, task, reply_return_descriptor);
}

void mg_lease_open_capture_async(MgLease *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                                 gpointer user_data)
{
    g_return_if_fail(MG_IS_LEASE(self));

    g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
    g_autoptr(MgFormat) format = mg_lease_get_format(self);
    const char *node = format ? mg_format_get_device_node(format) : NULL;

    /* Where the daemon has named the node, the graph need not be read. */
    if (node)
        lease_call_open_node(self, node, task, reply_return_descriptor);
    else
        mg_lease_find_capture_async(self, cancellable, on_capture_found, g_steal_pointer(&task));
}

int mg_lease_open_capture_finish(MgLease *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), -1);

    return call_finish_descriptor(result, error);
}

int mg_lease_open_capture(MgLease *self, GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(MG_IS_LEASE(self), -1);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_lease_open_capture_async(self, cancellable, sync_call_done, blocking);
    return mg_lease_open_capture_finish(self, sync_call_wait(blocking), error);
}
