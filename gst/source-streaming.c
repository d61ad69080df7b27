/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What mediagraphsrc does on its streaming thread: it agrees on a format, and passes frames on. */
#include <glib/gi18n-lib.h>

#include "caps.h"
#include "source-private.h"

#define NO_SEQUENCE G_MAXUINT64

static GstResourceError resource_error_for(const GError *error)
{
    if (camera_error_is_busy(error))
        return GST_RESOURCE_ERROR_BUSY;
    switch (error->domain == MG_ERROR ? error->code : MG_ERROR_FAILED) {
    case MG_ERROR_NOT_FOUND:
    case MG_ERROR_AMBIGUOUS:
    case MG_ERROR_NO_ROUTE:
    case MG_ERROR_DEVICE_GONE:
        return GST_RESOURCE_ERROR_NOT_FOUND;
    case MG_ERROR_ACCESS_DENIED:
    case MG_ERROR_INTERACTIVE_AUTHORIZATION_REQUIRED:
        return GST_RESOURCE_ERROR_NOT_AUTHORIZED;
    case MG_ERROR_FORMAT_MISMATCH:
    case MG_ERROR_NOT_SUPPORTED:
    case MG_ERROR_INVALID_ARGS:
        return GST_RESOURCE_ERROR_SETTINGS;
    case MG_ERROR_UNAVAILABLE:
        return GST_RESOURCE_ERROR_OPEN_READ;
    default:
        return GST_RESOURCE_ERROR_READ;
    }
}

void source_post_error(GstMediagraphSrc *self, const GError *error)
{
    g_return_if_fail(error);

    gst_element_message_full(GST_ELEMENT(self), GST_MESSAGE_ERROR, GST_RESOURCE_ERROR,
                             (int)resource_error_for(error), g_strdup(error->message), NULL, __FILE__,
                             GST_FUNCTION, __LINE__);
}

/* Takes @stream, which may be NULL. */
static void set_stream(GstMediagraphSrc *self, Stream *stream)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&self->stream_mutex);

    g_clear_pointer(&self->stream, stream_close);
    self->stream = stream;
    self->next_sequence = NO_SEQUENCE;
    if (stream && self->ended)
        stream_halt(stream);
}

void source_drop_format(GstMediagraphSrc *self)
{
    set_stream(self, NULL);
    g_clear_pointer(&self->format, mg_format_unref);
}

/* The best of @ours that downstream takes. */
static GstCaps *choose_caps(GstMediagraphSrc *self, GstCaps *ours, GError **error)
{
    g_autoptr(GstCaps) theirs = gst_pad_peer_query_caps(GST_BASE_SRC_PAD(self), ours);
    g_autoptr(GstCaps) allowed = gst_caps_intersect_full(theirs, ours, GST_CAPS_INTERSECT_FIRST);

    if (!gst_caps_is_empty(allowed))
        return caps_choose(allowed);
    g_set_error_literal(
        error, MG_ERROR, MG_ERROR_FORMAT_MISMATCH,
        _("The camera has no mode that the pipeline takes; \"mediagraphctl cameras\" lists them"));
    return NULL;
}

void source_update_caps(GstMediagraphSrc *self)
{
    g_autoptr(GPtrArray) modes = self->camera ? camera_modes(self->camera) : NULL;
    g_autoptr(GstCaps) caps = modes ? caps_add_dmabuf(caps_from_modes(modes)) : NULL;

    GST_OBJECT_LOCK(self);
    gst_caps_replace(&self->caps, caps && !gst_caps_is_empty(caps) ? caps : NULL);
    GST_OBJECT_UNLOCK(self);
}

/* With no @chosen caps, the formats are only mended. */
static MgFormat *set_format(GstMediagraphSrc *self, const GstCaps *chosen, GError **error)
{
    GST_OBJECT_LOCK(self);
    Wish wish = {.wait_ms = self->wait < 0 ? G_MAXINT64 : (gint64)(self->wait * 1000)};
    GST_OBJECT_UNLOCK(self);

    g_autoptr(GPtrArray) all = camera_modes(self->camera);
    g_autoptr(GPtrArray) modes =
        chosen ? caps_find_modes(chosen, all, &wish.frames, &wish.seconds) : g_ptr_array_new();
    wish.modes = modes;
    source_drop_format(self);
    return camera_configure(self->camera, &wish, self->unlocked, error);
}

/*
 * Sets the format, and returns its caps. A source that lists no modes is set up first: a bridge has some once
 * that has given it an EDID, and any other gives what it then has.
 */
static GstCaps *configure(GstMediagraphSrc *self, GError **error)
{
    g_autoptr(MgFormat) format = NULL;

    if (!self->caps) {
        if (!(format = set_format(self, NULL, error)))
            return NULL;
        camera_update_modes(self->camera);
        source_update_caps(self);
    }

    g_autoptr(GstCaps) ours =
        self->caps ? gst_caps_ref(self->caps) : caps_add_dmabuf(caps_from_format(format));
    g_autoptr(GstCaps) chosen = choose_caps(self, ours, error);
    if (!chosen)
        return NULL;
    if (self->caps) {
        g_clear_pointer(&format, mg_format_unref);
        format = set_format(self, chosen, error);
    }
    if (!format || !layout_init(&self->layout, format, error))
        return NULL;
    self->format = g_steal_pointer(&format);
    return caps_complete(chosen, self->format);
}

/* Downstream asks to negotiate again for many reasons, and few of them are worth a gap in the stream. */
static gboolean current_caps_will_do(GstMediagraphSrc *self)
{
    g_autoptr(GstCaps) current = self->format ? gst_pad_get_current_caps(GST_BASE_SRC_PAD(self)) : NULL;
    g_autoptr(GstCaps) allowed = current ? gst_pad_peer_query_caps(GST_BASE_SRC_PAD(self), current) : NULL;

    return allowed && gst_caps_can_intersect(allowed, current);
}

static void note_frame_duration(GstMediagraphSrc *self, const GstCaps *caps)
{
    guint32 seconds, frames;
    int numerator = 0, denominator = 1;
    GstClockTime duration = GST_CLOCK_TIME_NONE;

    gst_structure_get_fraction(gst_caps_get_structure(caps, 0), "framerate", &numerator, &denominator);
    if (mg_format_get_interval(self->format, &seconds, &frames) && seconds && frames)
        duration = gst_util_uint64_scale(GST_SECOND, seconds, frames);
    else if (numerator > 0)
        duration = gst_util_uint64_scale_int(GST_SECOND, denominator, numerator);

    GST_OBJECT_LOCK(self);
    self->frame_duration = duration;
    GST_OBJECT_UNLOCK(self);
}

gboolean source_negotiate(GstBaseSrc *base)
{
    GstMediagraphSrc *self = GST_MEDIAGRAPH_SRC(base);
    g_autoptr(GError) error = NULL;

    if (current_caps_will_do(self))
        return TRUE;

    g_autoptr(GstCaps) caps = configure(self, &error);
    if (caps) {
        self->needs_dmabuf = caps_need_dmabuf(caps);
        note_frame_duration(self, caps);
        return gst_base_src_set_caps(base, caps);
    }
    if (GST_PAD_IS_FLUSHING(GST_BASE_SRC_PAD(base)))
        return FALSE;

    /* An end of stream has cut the wait short, which is no failure. */
    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED)) {
        gst_pad_mark_reconfigure(GST_BASE_SRC_PAD(base));
        return TRUE;
    }
    source_post_error(self, error);
    return FALSE;
}

/* The memory is the driver's, so downstream's pools only tell how many frames it keeps. */
gboolean source_decide_allocation(GstBaseSrc *base, GstQuery *query)
{
    GstMediagraphSrc *self = GST_MEDIAGRAPH_SRC(base);

    self->reads_strides = gst_query_find_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL);
    self->held = 0;
    while (gst_query_get_n_allocation_pools(query) > 0) {
        guint least;

        gst_query_parse_nth_allocation_pool(query, 0, NULL, NULL, &least, NULL);
        self->held = MAX(self->held, least);
        gst_query_remove_nth_allocation_pool(query, 0);
    }
    return TRUE;
}

static gboolean start_stream(GstMediagraphSrc *self, GError **error)
{
    int fd = camera_open_capture(self->camera, self->unlocked, error);
    Stream *stream =
        fd >= 0 ? stream_open(fd, mg_format_get_buffer_type(self->format), &self->layout, self->held, error)
                : NULL;

    if (!stream)
        return FALSE;
    if (self->needs_dmabuf && !stream_exports(stream)) {
        stream_close(stream);
        g_set_error_literal(error, MG_ERROR, MG_ERROR_NOT_SUPPORTED,
                            _("The camera's driver exports no DMABuf"));
        return FALSE;
    }
    set_stream(self, stream);

    guint n_buffers = stream_count_buffers(stream);
    GST_OBJECT_LOCK(self);
    self->n_buffers = n_buffers;
    GST_OBJECT_UNLOCK(self);
    gst_element_post_message(GST_ELEMENT(self), gst_message_new_latency(GST_OBJECT(self)));
    return TRUE;
}

/* Passes over the frames that came while the pipeline was paused. */
static gboolean take_fresh_frame(GstMediagraphSrc *self, Frame *frame, GError **error)
{
    while (stream_take(self->stream, frame, self->unlocked, error)) {
        GST_OBJECT_LOCK(self);
        gboolean fresh = frame->time == 0 || frame->time >= self->playing_since;
        GST_OBJECT_UNLOCK(self);

        if (fresh)
            return TRUE;
        gst_buffer_unref(frame->buffer);
    }
    return FALSE;
}

/* The pipeline's clock need not be the kernel's, so only the frame's age is carried over. */
static void stamp(GstMediagraphSrc *self, const Frame *frame, GstBuffer *buffer)
{
    GstClockTime now = gst_element_get_current_running_time(GST_ELEMENT(self));
    GstClockTime age =
        frame->time ? (GstClockTime)MAX(g_get_monotonic_time() - frame->time, 0) * GST_USECOND : 0;

    if (GST_CLOCK_TIME_IS_VALID(now))
        GST_BUFFER_PTS(buffer) = self->last_time = MAX(now - MIN(age, now), self->last_time);
    GST_BUFFER_DURATION(buffer) = self->frame_duration;
    GST_BUFFER_OFFSET(buffer) = frame->sequence;
    GST_BUFFER_OFFSET_END(buffer) = (guint64)frame->sequence + 1;
    if (self->next_sequence == NO_SEQUENCE || frame->sequence > self->next_sequence)
        GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
    if (frame->top_field_first)
        GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_TFF);
    self->next_sequence = GST_BUFFER_OFFSET_END(buffer);
}

/* An element that does not read strides would shear a padded picture, so for it alone the lines are copied.
 */
static GstBuffer *present(GstMediagraphSrc *self, GstBuffer *buffer, GError **error)
{
    gboolean told = self->layout.pixels->kind == PIXELS_RAW && (self->reads_strides || self->needs_dmabuf);

    if (told || layout_is_usual(&self->layout))
        layout_describe(&self->layout, buffer);
    else if (!(buffer = layout_repack(&self->layout, buffer)))
        g_set_error_literal(error, MG_ERROR, MG_ERROR_FAILED, _("The camera's frames cannot be read"));
    return buffer;
}

GstFlowReturn source_create(GstPushSrc *base, GstBuffer **buffer)
{
    GstMediagraphSrc *self = GST_MEDIAGRAPH_SRC(base);
    g_autoptr(GError) error = NULL;
    Frame frame;

    if (!self->format)
        return g_cancellable_is_cancelled(self->unlocked) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
    if ((self->stream || start_stream(self, &error)) && take_fresh_frame(self, &frame, &error) &&
        (*buffer = present(self, frame.buffer, &error))) {
        stamp(self, &frame, *buffer);
        return GST_FLOW_OK;
    }
    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        return GST_FLOW_FLUSHING;

    /* The end of the lease has been posted already, with its reason. */
    if (!(self->stream && g_error_matches(error, MG_ERROR, MG_ERROR_LEASE_ENDED)))
        source_post_error(self, error);
    return GST_FLOW_ERROR;
}
