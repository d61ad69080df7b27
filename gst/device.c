/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "device.h"

#include "source.h"

struct _GstMediagraphDevice {
    GstDevice parent;
    char *owner; /* the media device's id */
    char *source;
};

G_DEFINE_FINAL_TYPE(GstMediagraphDevice, gst_mediagraph_device, GST_TYPE_DEVICE)

static void gst_mediagraph_device_init(GstMediagraphDevice *self)
{
}

static void finalize(GObject *object)
{
    GstMediagraphDevice *self = GST_MEDIAGRAPH_DEVICE(object);

    g_free(self->owner);
    g_free(self->source);
    G_OBJECT_CLASS(gst_mediagraph_device_parent_class)->finalize(object);
}

static gboolean reconfigure_element(GstDevice *device, GstElement *element)
{
    GstMediagraphDevice *self = GST_MEDIAGRAPH_DEVICE(device);

    if (!GST_IS_MEDIAGRAPH_SRC(element))
        return FALSE;
    g_object_set(element, "device", self->owner, "camera", self->source, "sink", NULL, NULL);
    return TRUE;
}

static GstElement *create_element(GstDevice *device, const char *name)
{
    GstElement *element = gst_element_factory_make("mediagraphsrc", name);

    if (element)
        reconfigure_element(device, element);
    return element;
}

static void gst_mediagraph_device_class_init(GstMediagraphDeviceClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = finalize;
    GST_DEVICE_CLASS(klass)->create_element = create_element;
    GST_DEVICE_CLASS(klass)->reconfigure_element = reconfigure_element;
}

/* Apps show the name as it is, some of them in a terminal. */
static char *display_name(MgCamera *camera)
{
    GString *name = g_string_new("");

    for (const char *at = mg_camera_get_name(camera); *at; at = g_utf8_next_char(at))
        g_string_append_unichar(name, g_unichar_isprint(g_utf8_get_char(at)) ? g_utf8_get_char(at) : 0xfffd);
    return g_string_free(name, FALSE);
}

GstDevice *device_new(MgDevice *owner, MgCamera *camera, const char *source, GstCaps *caps)
{
    g_autofree char *name = display_name(camera);
    g_autoptr(GstStructure) properties = gst_structure_new(
        "mediagraph-properties", "device.api", G_TYPE_STRING, "mediagraph", "api.mediagraph.device",
        G_TYPE_STRING, mg_device_get_id(owner), "api.mediagraph.camera", G_TYPE_STRING, source, NULL);
    GstMediagraphDevice *self = g_object_new(GST_TYPE_MEDIAGRAPH_DEVICE, "display-name", name, "device-class",
                                             "Video/Source", "caps", caps, "properties", properties, NULL);

    self->owner = g_strdup(mg_device_get_id(owner));
    self->source = g_strdup(source);
    return gst_object_ref_sink(self);
}

gboolean device_belongs_to(GstDevice *device, MgDevice *owner)
{
    return g_str_equal(GST_MEDIAGRAPH_DEVICE(device)->owner, mg_device_get_id(owner));
}

gboolean device_is_same_camera(GstDevice *device, GstDevice *other)
{
    const GstMediagraphDevice *a = GST_MEDIAGRAPH_DEVICE(device), *b = GST_MEDIAGRAPH_DEVICE(other);

    return g_str_equal(a->owner, b->owner) && g_str_equal(a->source, b->source);
}
