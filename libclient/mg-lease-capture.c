/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From a lease to pictures: its capture node, and the formats on the way there. */
#include "mg-private.h"

#include "carry.h"
#include "match.h"
#include "mg-graph-private.h"
#include "sync-call.h"

static Pipeline *lease_pipeline(MgLease *self, MgGraph *graph)
{
    gsize n_entities, n_links;
    const guint32 *entities = mg_lease_get_entity_ids(self, &n_entities);
    const guint32 *links = mg_lease_get_link_ids(self, &n_links);
    Pipeline *pipeline = pipeline_new(graph_object_model(graph), entities, n_entities);
    GVariant *route = lease_first_route(self);
    const char *source = "", *sink = "";

    if (route)
        g_variant_get(route, "(&s&s)", &source, &sink);
    pipeline_choose_capture(pipeline, links, n_links, source, sink);
    return pipeline;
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

    g_autoptr(Pipeline) pipeline = lease_pipeline(g_task_get_source_object(task), graph);
    if (pipeline->capture)
        g_task_return_pointer(task, mg_entity_ref(mg_graph_lookup_entity(graph, pipeline->capture->id)),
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

typedef struct {
    Picture picture; /* what is wanted, and then what was set */
    MgGraph *graph;
    Pipeline *pipeline;
    guint opened; /* how many of the pipeline's stages have been dealt with */
} Setup;

static void setup_free(gpointer data)
{
    Setup *setup = data;

    g_clear_pointer(&setup->pipeline, pipeline_free);
    g_clear_object(&setup->graph);
    g_free(setup);
}

static void carry_in_thread(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
    Setup *setup = data;
    GError *error = NULL;

    if (carry_format(setup->pipeline, &setup->picture, cancellable, &error))
        g_task_return_boolean(task, TRUE);
    else
        g_task_return_error(task, error);
}

/* An open node keeps its driver busy, so they are closed before the program hears of the result. */
static void setup_return(GTask *task, GError *error)
{
    Setup *setup = g_task_get_task_data(task);

    g_clear_pointer(&setup->pipeline, pipeline_free);
    if (error)
        g_task_return_error(task, error);
    else
        g_task_return_pointer(task, format_object_new(&setup->picture), (GDestroyNotify)mg_format_unref);
}

static void on_carried(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GTask) task = data;
    GError *error = NULL;

    g_task_propagate_boolean(G_TASK(result), &error);
    setup_return(task, error);
}

static void on_node_opened(GObject *source, GAsyncResult *result, gpointer data);

/* One node at a time: a user may have only so many requests in flight, and polkit then asks only once. */
static void setup_continue(GTask *task)
{
    Setup *setup = g_task_get_task_data(task);

    for (; setup->opened < setup->pipeline->n_stages; setup->opened++) {
        const Entity *entity = setup->pipeline->stages[setup->opened].entity;

        if (!entity_has_format_node(entity))
            continue;

        g_autofree char *name = match_name_for(graph_object_model(setup->graph), entity);
        mg_lease_open_node_async(g_task_get_source_object(task), name, g_task_get_cancellable(task),
                                 on_node_opened, g_object_ref(task));
        return;
    }

    /* An ioctl can block. The thread's task has no source object, so the lease is never freed over there. */
    g_autoptr(GTask) work = g_task_new(NULL, g_task_get_cancellable(task), on_carried, g_object_ref(task));
    g_task_set_task_data(work, setup, NULL);
    g_task_run_in_thread(work, carry_in_thread);
}

static void on_node_opened(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GTask) task = data;
    Setup *setup = g_task_get_task_data(task);
    GError *error = NULL;

    setup->pipeline->stages[setup->opened++].fd = mg_lease_open_node_finish(MG_LEASE(source), result, &error);
    if (error)
        setup_return(task, error);
    else
        setup_continue(task);
}

static void on_graph_for_format(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GTask) task = data;
    Setup *setup = g_task_get_task_data(task);
    GError *error = NULL;

    setup->graph = mg_device_read_graph_finish(MG_DEVICE(source), result, &error);
    if (!setup->graph) {
        setup_return(task, error);
        return;
    }
    setup->pipeline = lease_pipeline(g_task_get_source_object(task), setup->graph);
    setup_continue(task);
}

void mg_lease_set_format_async(MgLease *self, guint32 width, guint32 height, guint32 bus_code,
                               guint32 pixel_format, GCancellable *cancellable, GAsyncReadyCallback callback,
                               gpointer user_data)
{
    g_return_if_fail(MG_IS_LEASE(self));

    g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
    if (!width != !height) {
        g_task_return_new_error(task, MG_ERROR, MG_ERROR_INVALID_ARGS,
                                _("A size needs both a width and a height"));
        return;
    }

    Setup *setup = g_new0(Setup, 1);
    setup->picture = (Picture){width, height, bus_code, pixel_format};
    g_task_set_task_data(task, setup, setup_free);
    mg_device_read_graph_async(mg_lease_get_device(self), cancellable, on_graph_for_format,
                               g_steal_pointer(&task));
}

MgFormat *mg_lease_set_format_finish(MgLease *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), NULL);

    return g_task_propagate_pointer(G_TASK(result), error);
}

MgFormat *mg_lease_set_format(MgLease *self, guint32 width, guint32 height, guint32 bus_code,
                              guint32 pixel_format, GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(MG_IS_LEASE(self), NULL);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_lease_set_format_async(self, width, height, bus_code, pixel_format, cancellable, sync_call_done,
                              blocking);
    return mg_lease_set_format_finish(self, sync_call_wait(blocking), error);
}
