/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "provider.h"

#include <linux/media.h>

#include "caps.h"
#include "device.h"
#include "lookup.h"
#include "loop-thread.h"

/* On an MgDevice: the topology version at which all of its cameras were listed. */
#define SETTLED_KEY "gst-mediagraph-settled"

/* All but the thread is touched only on it. */
struct _GstMediagraphDeviceProvider {
    GstDeviceProvider parent;
    LoopThread *thread;
    MgClient *client;
    GPtrArray *owners;    /* of MgDevice */
    GPtrArray *announced; /* of GstDevice */
};

G_DEFINE_FINAL_TYPE(GstMediagraphDeviceProvider, gst_mediagraph_device_provider, GST_TYPE_DEVICE_PROVIDER)

GST_DEBUG_CATEGORY_STATIC(provider_debug);
#define GST_CAT_DEFAULT provider_debug

/* A webcam is driven through its video node alone, so v4l2src serves it, and it has no sub-device node. */
static gboolean is_sub_device(MgEntity *entity)
{
    GPtrArray *interfaces = entity ? mg_entity_get_interfaces(entity) : NULL;

    for (guint i = 0; interfaces && i < interfaces->len; i++)
        if (mg_interface_get_interface_type(interfaces->pdata[i]) == MEDIA_INTF_T_V4L_SUBDEV)
            return TRUE;
    return FALSE;
}

/* It has no modes without a signal, and may get no signal until its first use has given it an EDID. */
static gboolean is_bridge(MgEntity *entity)
{
    guint32 function = mg_entity_get_function(entity);

    return function == MEDIA_ENT_F_VID_IF_BRIDGE || function == MEDIA_ENT_F_DV_DECODER ||
           function == MEDIA_ENT_F_ATV_DECODER;
}

static gboolean has_sub_devices(MgGraph *graph)
{
    GPtrArray *entities = mg_graph_get_entities(graph);

    for (guint i = 0; i < entities->len; i++)
        if (is_sub_device(entities->pdata[i]))
            return TRUE;
    return FALSE;
}

/*
 * Adds @owner's cameras to @devices. Returns FALSE if the list may change. A webcam's modes are never asked
 * for, since that would wake it.
 */
static gboolean list_cameras(MgDevice *owner, GPtrArray *devices)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgGraph) graph = mg_device_read_graph(owner, NULL, &error);

    if (graph && !has_sub_devices(graph))
        return TRUE;

    g_autoptr(GPtrArray) cameras = graph ? mg_device_list_cameras(owner, NULL, &error) : NULL;
    gboolean complete = cameras != NULL;
    if (error)
        GST_WARNING("%s: %s", mg_device_get_id(owner), error->message);
    for (guint i = 0; cameras && i < cameras->len; i++) {
        MgCamera *camera = cameras->pdata[i];
        MgEntity *entity = mg_graph_lookup_entity(graph, mg_camera_get_entity_id(camera));

        if (!is_sub_device(entity))
            continue;

        GPtrArray *modes = mg_camera_get_modes(camera);
        g_autoptr(GstCaps) caps =
            modes->len == 0 && is_bridge(entity) ? caps_of_any_camera() : caps_from_modes(modes);
        g_autofree char *source = lookup_name_for(graph, camera);

        /* A bridge's modes follow its signal. */
        complete &= !is_bridge(entity) && !gst_caps_is_empty(caps);
        if (!gst_caps_is_empty(caps))
            g_ptr_array_add(devices, device_new(owner, camera, source, caps));
    }
    return complete;
}

static GList *probe(GstDeviceProvider *provider)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgClient) client = mg_client_new(MG_CLIENT_FLAGS_NO_SIGNALS, NULL, &error);
    g_autoptr(GPtrArray) owners = client ? mg_client_list_devices(client, NULL, &error) : NULL;
    g_autoptr(GPtrArray) devices = g_ptr_array_new();
    GList *list = NULL;

    if (error)
        GST_WARNING("%s", error->message);
    for (guint i = 0; owners && i < owners->len; i++)
        list_cameras(owners->pdata[i], devices);
    for (guint i = devices->len; i > 0; i--)
        list = g_list_prepend(list, devices->pdata[i - 1]);
    return list;
}

static gboolean find_camera(GPtrArray *devices, GstDevice *device, guint *position)
{
    return g_ptr_array_find_with_equal_func(devices, device, (GEqualFunc)device_is_same_camera, position);
}

static gboolean have_same_caps(GstDevice *device, GstDevice *other)
{
    g_autoptr(GstCaps) caps = gst_device_get_caps(device);
    g_autoptr(GstCaps) other_caps = gst_device_get_caps(other);

    return gst_caps_is_strictly_equal(caps, other_caps);
}

/* Makes @devices the cameras of @owner. */
static void announce(GstMediagraphDeviceProvider *self, MgDevice *owner, GPtrArray *devices)
{
    GstDeviceProvider *provider = GST_DEVICE_PROVIDER(self);
    guint at;

    for (guint i = self->announced->len; i > 0; i--) {
        GstDevice *old = self->announced->pdata[i - 1];

        if (!device_belongs_to(old, owner))
            continue;
        if (!find_camera(devices, old, &at)) {
            gst_device_provider_device_remove(provider, old);
            g_ptr_array_remove_index(self->announced, i - 1);
        } else if (!have_same_caps(old, devices->pdata[at])) {
            gst_device_provider_device_changed(provider, devices->pdata[at], old);
            gst_object_replace((GstObject **)&self->announced->pdata[i - 1], devices->pdata[at]);
        }
    }
    for (guint i = 0; i < devices->len; i++) {
        if (find_camera(self->announced, devices->pdata[i], NULL))
            continue;
        g_ptr_array_add(self->announced, gst_object_ref(devices->pdata[i]));
        gst_device_provider_device_add(provider, devices->pdata[i]);
    }
}

/* Every lease changes the graph, but only a new entity or link changes its cameras. */
static void on_device_changed(MgClient *client, MgDevice *owner, GstMediagraphDeviceProvider *self)
{
    g_autoptr(GPtrArray) devices = g_ptr_array_new_with_free_func(gst_object_unref);
    const guint64 *settled = g_object_get_data(G_OBJECT(owner), SETTLED_KEY);
    guint64 version = mg_device_get_topology_version(owner);

    if (settled && *settled == version)
        return;
    if (!g_ptr_array_find(self->owners, owner, NULL))
        g_ptr_array_add(self->owners, g_object_ref(owner));

    gboolean complete = list_cameras(owner, devices);
    g_object_set_data_full(G_OBJECT(owner), SETTLED_KEY,
                           complete ? g_memdup2(&version, sizeof(version)) : NULL, g_free);
    announce(self, owner, devices);
}

/* A lease may have given a bridge its EDID, and need not have changed a link. */
static void on_lease_ended(MgClient *client, MgLease *lease, const char *reason,
                           GstMediagraphDeviceProvider *self)
{
    MgDevice *owner = mg_lease_get_device(lease);

    if (g_ptr_array_find(self->owners, owner, NULL) && !g_str_equal(reason, "device-gone") &&
        mg_client_get_available(client))
        on_device_changed(client, owner, self);
}

static void on_device_removed(MgClient *client, MgDevice *owner, GstMediagraphDeviceProvider *self)
{
    g_autoptr(GPtrArray) none = g_ptr_array_new();

    announce(self, owner, none);
    g_object_set_data(G_OBJECT(owner), SETTLED_KEY, NULL);
    g_ptr_array_remove(self->owners, owner);
}

static void do_start(gpointer data)
{
    GstMediagraphDeviceProvider *self = data;
    g_autoptr(GError) error = NULL;

    self->client = mg_client_new(MG_CLIENT_FLAGS_NONE, NULL, &error);
    if (!self->client) {
        GST_WARNING("%s", error->message);
        return;
    }
    self->owners = g_ptr_array_new_with_free_func(g_object_unref);
    self->announced = g_ptr_array_new_with_free_func(gst_object_unref);
    g_signal_connect(self->client, "device-added", G_CALLBACK(on_device_changed), self);
    g_signal_connect(self->client, "graph-changed", G_CALLBACK(on_device_changed), self);
    g_signal_connect(self->client, "lease-ended", G_CALLBACK(on_lease_ended), self);
    g_signal_connect(self->client, "device-removed", G_CALLBACK(on_device_removed), self);

    g_autoptr(GPtrArray) owners = mg_client_list_known_devices(self->client);
    for (guint i = 0; i < owners->len; i++)
        on_device_changed(self->client, owners->pdata[i], self);
}

static gboolean start(GstDeviceProvider *provider)
{
    GstMediagraphDeviceProvider *self = GST_MEDIAGRAPH_DEVICE_PROVIDER(provider);

    self->thread = loop_thread_new();
    loop_thread_call(self->thread, do_start, self);
    if (!self->client)
        g_clear_pointer(&self->thread, loop_thread_free);
    return self->thread != NULL;
}

static void do_stop(gpointer data)
{
    GstMediagraphDeviceProvider *self = data;

    g_signal_handlers_disconnect_by_data(self->client, self);
    g_clear_pointer(&self->announced, g_ptr_array_unref);
    g_clear_pointer(&self->owners, g_ptr_array_unref);
    g_clear_object(&self->client);
}

static void stop(GstDeviceProvider *provider)
{
    GstMediagraphDeviceProvider *self = GST_MEDIAGRAPH_DEVICE_PROVIDER(provider);

    loop_thread_call(self->thread, do_stop, self);
    g_clear_pointer(&self->thread, loop_thread_free);
}

static void gst_mediagraph_device_provider_init(GstMediagraphDeviceProvider *self)
{
}

static void gst_mediagraph_device_provider_class_init(GstMediagraphDeviceProviderClass *klass)
{
    GstDeviceProviderClass *provider_class = GST_DEVICE_PROVIDER_CLASS(klass);

    GST_DEBUG_CATEGORY_INIT(provider_debug, "mediagraph", 0, "The mediagraph service's cameras");
    provider_class->probe = probe;
    provider_class->start = start;
    provider_class->stop = stop;
    gst_device_provider_class_set_static_metadata(provider_class, "Media Controller cameras", "Video/Source",
                                                  "Lists the cameras of the mediagraph service",
                                                  "The mediagraph project");
}
