/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <glib/gi18n-lib.h>

#include "caps.h"
#include "source-private.h"

/* For the latency of a camera that does not tell its rate. */
#define ASSUMED_DURATION (GST_SECOND / 30)

enum {
    PROP_CAMERA = 1,
    PROP_DEVICE,
    PROP_SINK,
    PROP_WAIT,
};

G_DEFINE_FINAL_TYPE(GstMediagraphSrc, gst_mediagraph_src, GST_TYPE_PUSH_SRC)

static void gst_mediagraph_src_init(GstMediagraphSrc *self)
{
    GPollFD unused;

    /* The descriptor is made now, and kept, rather than for each frame. */
    self->unlocked = g_cancellable_new();
    g_cancellable_make_pollfd(self->unlocked, &unused);
    g_mutex_init(&self->stream_mutex);
    self->frame_duration = GST_CLOCK_TIME_NONE;
    gst_base_src_set_live(GST_BASE_SRC(self), TRUE);
    gst_base_src_set_format(GST_BASE_SRC(self), GST_FORMAT_TIME);
}

static void finalize(GObject *object)
{
    GstMediagraphSrc *self = GST_MEDIAGRAPH_SRC(object);

    g_cancellable_release_fd(self->unlocked);
    g_object_unref(self->unlocked);
    g_mutex_clear(&self->stream_mutex);
    names_clear(&self->names);
    G_OBJECT_CLASS(gst_mediagraph_src_parent_class)->finalize(object);
}

static char **name_for_property(GstMediagraphSrc *self, guint id)
{
    if (id == PROP_CAMERA)
        return &self->names.camera;
    return id == PROP_DEVICE ? &self->names.device : &self->names.sink;
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
    GstMediagraphSrc *self = GST_MEDIAGRAPH_SRC(object);

    GST_OBJECT_LOCK(self);
    if (id == PROP_WAIT) {
        self->wait = g_value_get_double(value);
    } else {
        const char *text = g_value_get_string(value);

        g_free(*name_for_property(self, id));
        *name_for_property(self, id) = text && *text ? g_utf8_make_valid(text, -1) : NULL;
        self->outdated = TRUE;
    }
    GST_OBJECT_UNLOCK(self);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
    GstMediagraphSrc *self = GST_MEDIAGRAPH_SRC(object);

    GST_OBJECT_LOCK(self);
    if (id == PROP_WAIT)
        g_value_set_double(value, self->wait);
    else
        g_value_set_string(value, *name_for_property(self, id));
    GST_OBJECT_UNLOCK(self);
}

static void on_release_requested(const char *application, gpointer self)
{
    GstStructure *details =
        gst_structure_new("mediagraph-release-requested", "application", G_TYPE_STRING, application, NULL);

    gst_element_post_message(self, gst_message_new_element(self, details));
}

/* The stream must stop even in a paused pipeline: until it does, the next holder cannot have the links. */
static void on_ended(const char *reason, gpointer data)
{
    GstMediagraphSrc *self = data;
    g_autoptr(GError) error =
        g_str_equal(reason, "device-gone")
            ? g_error_new_literal(MG_ERROR, MG_ERROR_DEVICE_GONE, _("The device is gone"))
            : g_error_new(MG_ERROR, MG_ERROR_LEASE_ENDED, _("The lease ended (%s)"), reason);

    source_post_error(self, error);
    g_mutex_lock(&self->stream_mutex);
    self->ended = TRUE;
    if (self->stream)
        stream_halt(self->stream);
    g_mutex_unlock(&self->stream_mutex);
}

static gboolean look_up(GstMediagraphSrc *self)
{
    static const CameraEvents events = {on_release_requested, on_ended};
    g_autoptr(GError) error = NULL;
    Names names;

    GST_OBJECT_LOCK(self);
    gboolean outdated = self->outdated;
    names_copy(&names, &self->names);
    self->outdated = FALSE;
    GST_OBJECT_UNLOCK(self);

    if (!self->camera)
        self->camera = camera_open(&names, &events, self, &error);
    else if (outdated)
        camera_look_again(self->camera, &names, &error);
    names_clear(&names);
    if (error) {
        GST_OBJECT_LOCK(self);
        self->outdated = TRUE;
        GST_OBJECT_UNLOCK(self);
        source_post_error(self, error);
        return FALSE;
    }

    if (outdated || !self->caps)
        source_update_caps(self);
    return TRUE;
}

/* Any waiting is left to the streaming thread, where it holds up no change of state and can be cut short. */
static gboolean start(GstBaseSrc *base)
{
    GstMediagraphSrc *self = GST_MEDIAGRAPH_SRC(base);
    g_autoptr(GError) error = NULL;

    self->ended = FALSE;
    self->last_time = 0;
    if (!look_up(self))
        return FALSE;

    GST_OBJECT_LOCK(self);
    gboolean waits = self->wait != 0;
    GST_OBJECT_UNLOCK(self);
    if (camera_acquire(self->camera, &error) || (waits && camera_error_is_busy(error)))
        return TRUE;
    source_post_error(self, error);
    return FALSE;
}

static gboolean stop(GstBaseSrc *base)
{
    GstMediagraphSrc *self = GST_MEDIAGRAPH_SRC(base);

    source_drop_format(self);
    camera_release(self->camera);

    /* By the next start the device may have been replugged, or a bridge may have another signal. */
    GST_OBJECT_LOCK(self);
    self->outdated = TRUE;
    GST_OBJECT_UNLOCK(self);
    return TRUE;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange change)
{
    GstMediagraphSrc *self = GST_MEDIAGRAPH_SRC(element);

    if (change == GST_STATE_CHANGE_NULL_TO_READY && !look_up(self))
        return GST_STATE_CHANGE_FAILURE;
    if (change == GST_STATE_CHANGE_PAUSED_TO_PLAYING) {
        GST_OBJECT_LOCK(self);
        self->playing_since = g_get_monotonic_time();
        GST_OBJECT_UNLOCK(self);
    }

    GstStateChangeReturn result =
        GST_ELEMENT_CLASS(gst_mediagraph_src_parent_class)->change_state(element, change);
    if (change == GST_STATE_CHANGE_READY_TO_NULL) {
        g_clear_pointer(&self->camera, camera_close);
        source_update_caps(self);
    }
    return result;
}

static GstCaps *get_caps(GstBaseSrc *base, GstCaps *filter)
{
    GstMediagraphSrc *self = GST_MEDIAGRAPH_SRC(base);

    GST_OBJECT_LOCK(self);
    g_autoptr(GstCaps) caps =
        self->caps ? gst_caps_ref(self->caps) : gst_pad_get_pad_template_caps(GST_BASE_SRC_PAD(base));
    GST_OBJECT_UNLOCK(self);
    return filter ? gst_caps_intersect_full(filter, caps, GST_CAPS_INTERSECT_FIRST) : g_steal_pointer(&caps);
}

/* A frame is stamped as it starts, and so is one frame old when it arrives. It can wait until the buffers run
 * out. */
static gboolean query(GstBaseSrc *base, GstQuery *question)
{
    GstMediagraphSrc *self = GST_MEDIAGRAPH_SRC(base);

    if (GST_QUERY_TYPE(question) != GST_QUERY_LATENCY)
        return GST_BASE_SRC_CLASS(gst_mediagraph_src_parent_class)->query(base, question);

    GST_OBJECT_LOCK(self);
    GstClockTime duration =
        GST_CLOCK_TIME_IS_VALID(self->frame_duration) ? self->frame_duration : ASSUMED_DURATION;
    gst_query_set_latency(question, TRUE, duration,
                          self->n_buffers ? duration * self->n_buffers : GST_CLOCK_TIME_NONE);
    GST_OBJECT_UNLOCK(self);
    return TRUE;
}

static gboolean unlock(GstBaseSrc *base)
{
    g_cancellable_cancel(GST_MEDIAGRAPH_SRC(base)->unlocked);
    return TRUE;
}

static gboolean unlock_stop(GstBaseSrc *base)
{
    g_cancellable_reset(GST_MEDIAGRAPH_SRC(base)->unlocked);
    return TRUE;
}

static void install_properties(GObjectClass *klass)
{
    GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;

    g_object_class_install_property(
        klass, PROP_CAMERA,
        g_param_spec_string("camera", "Camera", "The name of a sensor or a bridge; by default, the first",
                            NULL, flags));
    g_object_class_install_property(
        klass, PROP_DEVICE,
        g_param_spec_string("device", "Device", "The media device; by default, the one that has the camera",
                            NULL, flags));
    g_object_class_install_property(
        klass, PROP_SINK,
        g_param_spec_string("sink", "Sink",
                            "The capture node's entity; by default, the nearest that gives the caps", NULL,
                            flags));
    g_object_class_install_property(
        klass, PROP_WAIT,
        g_param_spec_double("wait", "Wait",
                            "Seconds to wait for others to let go of the camera; -1 for no limit", -1,
                            G_MAXINT32, 0, flags));
}

static void gst_mediagraph_src_class_init(GstMediagraphSrcClass *klass)
{
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    GstElementClass *element_class = GST_ELEMENT_CLASS(klass);
    GstBaseSrcClass *base_class = GST_BASE_SRC_CLASS(klass);
    g_autoptr(GstCaps) caps = caps_of_any_camera();

    object_class->finalize = finalize;
    object_class->set_property = set_property;
    object_class->get_property = get_property;
    install_properties(object_class);

    element_class->change_state = change_state;
    gst_element_class_add_pad_template(element_class,
                                       gst_pad_template_new("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
    gst_element_class_set_static_metadata(
        element_class, "Media Controller camera", "Source/Video/Hardware",
        "Captures from a camera that the mediagraph service sets up and leases", "The mediagraph project");

    base_class->start = start;
    base_class->stop = stop;
    base_class->get_caps = get_caps;
    base_class->negotiate = source_negotiate;
    base_class->decide_allocation = source_decide_allocation;
    base_class->query = query;
    base_class->unlock = unlock;
    base_class->unlock_stop = unlock_stop;
    GST_PUSH_SRC_CLASS(klass)->create = source_create;
}
