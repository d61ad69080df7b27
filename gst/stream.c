/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "stream.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n-lib.h>
#include <gst/allocators/allocators.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

/* Some drivers fill one buffer only while they have two more. */
#define DRIVER_NEEDS 3
#define STARVED_MS 200
#define MOST_DAMAGED 100

typedef struct {
    Stream *stream;
    GstMemory *memories[GST_VIDEO_MAX_PLANES];
    gboolean away[GST_VIDEO_MAX_PLANES]; /* Downstream has our reference. */
    guint lent;                          /* how many are away */
} Slot;

/* Reference-counted: its opener has one, and so has each memory. */
struct Stream {
    int fd;
    guint32 type;
    Layout layout;
    GstAllocator *exporter; /* NULL if the driver exports nothing */
    gint64 started;

    GMutex mutex; /* for the rest */
    Slot slots[VIDEO_MAX_FRAME];
    guint n_slots;
    guint n_queued;
    gboolean halted;
    gboolean closed;
    int queue_errno; /* why a buffer could not be given back */
};

/* The argument of QUERYBUF, QBUF and DQBUF, with a plain node's one plane moved to where the others are. */
typedef struct {
    struct v4l2_buffer head;
    struct v4l2_plane planes[VIDEO_MAX_PLANES];
} BufferInfo;

static GQuark slot_quark(void)
{
    return g_quark_from_static_string("mediagraph-slot");
}

static gboolean control(const Stream *stream, unsigned long request, void *argument)
{
    int result;

    while ((result = ioctl(stream->fd, request, argument)) < 0 && errno == EINTR)
        continue;
    return result == 0;
}

static gboolean control_buffer(const Stream *stream, unsigned long request, guint index, BufferInfo *info)
{
    gboolean planar = V4L2_TYPE_IS_MULTIPLANAR(stream->type);

    *info = (BufferInfo){.head = {.index = index, .type = stream->type, .memory = V4L2_MEMORY_MMAP}};
    if (planar) {
        info->head.m.planes = info->planes;
        info->head.length = stream->layout.n_memories;
    }
    if (!control(stream, request, &info->head))
        return FALSE;
    if (!planar)
        info->planes[0] = (struct v4l2_plane){info->head.bytesused, info->head.length, {info->head.m.offset}};
    return TRUE;
}

static gboolean fail(GError **error, const char *step, int number)
{
    if (number == ENODEV)
        g_set_error_literal(error, MG_ERROR, MG_ERROR_DEVICE_GONE, _("The device is gone"));
    else
        g_set_error(error, MG_ERROR, number == EBUSY ? MG_ERROR_BUSY : MG_ERROR_FAILED,
                    _("The camera's driver failed at %s: %s"), step, g_strerror(number));
    return FALSE;
}

static void stream_clear(gpointer data)
{
    Stream *stream = data;

    gst_clear_object(&stream->exporter);
    g_mutex_clear(&stream->mutex);
}

static void stream_unref(Stream *stream)
{
    g_atomic_rc_box_release_full(stream, stream_clear);
}

static void queue_locked(Stream *stream, const Slot *slot)
{
    BufferInfo info;

    if (stream->halted)
        return;
    if (control_buffer(stream, VIDIOC_QBUF, (guint)(slot - stream->slots), &info))
        stream->n_queued++;
    else
        stream->queue_errno = errno;
}

/* Called when a memory's last reference goes. Returns whether to free it. */
static gboolean on_memory_returned(GstMiniObject *object)
{
    Slot *slot = gst_mini_object_get_qdata(object, slot_quark());
    Stream *stream = slot->stream;

    g_mutex_lock(&stream->mutex);
    gboolean closed = stream->closed;
    if (!closed) {
        gst_mini_object_ref(object);
        for (guint i = 0; i < stream->layout.n_memories; i++)
            if (slot->memories[i] == GST_MEMORY_CAST(object))
                slot->away[i] = FALSE;
        if (--slot->lent == 0)
            queue_locked(stream, slot);
    }
    g_mutex_unlock(&stream->mutex);
    if (closed)
        stream_unref(stream);
    return closed;
}

typedef struct {
    void *address;
    gsize length;
} Mapping;

static void mapping_free(gpointer data)
{
    Mapping *mapping = data;

    munmap(mapping->address, mapping->length);
    g_free(mapping);
}

static GstMemory *wrap_plane(Stream *stream, guint index, guint plane, const struct v4l2_plane *info)
{
    struct v4l2_exportbuffer export = {stream->type, index, plane, O_RDWR | O_CLOEXEC};

    if (stream->exporter && control(stream, VIDIOC_EXPBUF, &export))
        return gst_dmabuf_allocator_alloc_with_flags(stream->exporter, export.fd, info->length,
                                                     GST_FD_MEMORY_FLAG_KEEP_MAPPED);
    if (stream->exporter && (index > 0 || plane > 0))
        return NULL;
    gst_clear_object(&stream->exporter);

    Mapping mapping = {
        mmap(NULL, info->length, PROT_READ | PROT_WRITE, MAP_SHARED, stream->fd, info->m.mem_offset),
        info->length};
    if (mapping.address == MAP_FAILED)
        return NULL;
    return gst_memory_new_wrapped(0, mapping.address, mapping.length, 0, mapping.length,
                                  g_memdup2(&mapping, sizeof(mapping)), mapping_free);
}

/* A mapping that is kept has the access of its first user, and would then refuse one who writes. */
static void map_for_good(GstMemory *memory)
{
    GstMapInfo map;

    if (gst_memory_map(memory, &map, GST_MAP_READWRITE))
        gst_memory_unmap(memory, &map);
}

/* Takes up the driver's next buffer. */
static gboolean add_slot_locked(Stream *stream, GError **error)
{
    guint index = stream->n_slots;
    Slot *slot = &stream->slots[stream->n_slots++];
    BufferInfo info;

    slot->stream = stream;
    if (!control_buffer(stream, VIDIOC_QUERYBUF, index, &info))
        return fail(error, "QUERYBUF", errno);
    for (guint i = 0; i < stream->layout.n_memories; i++) {
        GstMemory *memory = wrap_plane(stream, index, i, &info.planes[i]);

        if (!memory)
            return fail(error, stream->exporter ? "EXPBUF" : "mmap", errno);
        map_for_good(memory);
        g_atomic_rc_box_acquire(stream);
        gst_mini_object_set_qdata(GST_MINI_OBJECT(memory), slot_quark(), slot, NULL);
        GST_MINI_OBJECT(memory)->dispose = on_memory_returned;
        slot->memories[i] = memory;
    }
    queue_locked(stream, slot);
    return !stream->queue_errno || fail(error, "QBUF", stream->queue_errno);
}

static gboolean start(Stream *stream, guint held, GError **error)
{
    struct v4l2_requestbuffers request = {MIN(held, VIDEO_MAX_FRAME - DRIVER_NEEDS - 1) + DRIVER_NEEDS + 1,
                                          stream->type, V4L2_MEMORY_MMAP};

    if (fcntl(stream->fd, F_SETFL, O_NONBLOCK) < 0)
        return fail(error, "fcntl", errno);
    if (!control(stream, VIDIOC_REQBUFS, &request))
        return fail(error, "REQBUFS", errno);
    while (stream->n_slots < MIN(request.count, VIDEO_MAX_FRAME))
        if (!add_slot_locked(stream, error))
            return FALSE;
    stream->started = g_get_monotonic_time();
    return control(stream, VIDIOC_STREAMON, &stream->type) || fail(error, "STREAMON", errno);
}

Stream *stream_open(int fd, guint32 buffer_type, const Layout *layout, guint held, GError **error)
{
    Stream *stream = g_atomic_rc_box_new0(Stream);

    stream->fd = fd;
    stream->type = buffer_type;
    stream->layout = *layout;
    stream->exporter = gst_dmabuf_allocator_new();
    g_mutex_init(&stream->mutex);
    if (!start(stream, held, error))
        g_clear_pointer(&stream, stream_close);
    return stream;
}

gboolean stream_exports(const Stream *stream)
{
    return stream->exporter != NULL;
}

guint stream_count_buffers(Stream *stream)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&stream->mutex);

    return stream->n_slots;
}

/* Downstream keeps more frames than it said, and may be waiting for another before it lets one go. */
static gboolean relieve_starvation_locked(Stream *stream, GError **error)
{
    struct v4l2_create_buffers create = {.count = 1, .memory = V4L2_MEMORY_MMAP, .format.type = stream->type};

    if (stream->n_queued >= DRIVER_NEEDS || stream->n_slots == VIDEO_MAX_FRAME ||
        !control(stream, VIDIOC_G_FMT, &create.format) || !control(stream, VIDIOC_CREATE_BUFS, &create) ||
        create.count != 1 || create.index != stream->n_slots)
        return TRUE;
    return add_slot_locked(stream, error);
}

static gboolean is_sound(const Stream *stream, const Slot *slot, const BufferInfo *info)
{
    for (guint i = 0; i < stream->layout.n_memories; i++) {
        const struct v4l2_plane *plane = &info->planes[i];

        if (plane->bytesused > slot->memories[i]->maxsize || plane->data_offset >= plane->bytesused ||
            plane->bytesused - plane->data_offset < stream->layout.memory_size[i])
            return FALSE;
    }
    return !(info->head.flags & V4L2_BUF_FLAG_ERROR);
}

static void lend_locked(Stream *stream, Slot *slot, const BufferInfo *info, Frame *frame)
{
    gint64 time = (gint64)info->head.timestamp.tv_sec * G_USEC_PER_SEC + info->head.timestamp.tv_usec;
    gboolean monotonic =
        (info->head.flags & V4L2_BUF_FLAG_TIMESTAMP_MASK) == V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC;

    *frame = (Frame){gst_buffer_new(), info->head.sequence, monotonic && time >= stream->started ? time : 0,
                     info->head.field == V4L2_FIELD_INTERLACED_TB};
    slot->lent = stream->layout.n_memories;
    for (guint i = 0; i < slot->lent; i++) {
        GstMemory *memory = slot->memories[i];

        slot->away[i] = TRUE;
        memory->offset = info->planes[i].data_offset;
        memory->size = stream->layout.memory_size[i] ?: info->planes[i].bytesused - memory->offset;
        gst_buffer_append_memory(frame->buffer, memory);
    }
}

/* @events is what poll() said. Leaves @frame without a buffer if none has come, or a damaged one. */
static gboolean dequeue(Stream *stream, short events, Frame *frame, guint *damaged, GError **error)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&stream->mutex);
    BufferInfo info;

    if (stream->halted) {
        g_set_error_literal(error, MG_ERROR, MG_ERROR_LEASE_ENDED, _("The lease has ended"));
        return FALSE;
    }
    if (stream->queue_errno)
        return fail(error, "QBUF", stream->queue_errno);
    if (!events)
        return relieve_starvation_locked(stream, error);
    if (events & POLLHUP)
        return fail(error, "poll", ENODEV);
    if (!control_buffer(stream, VIDIOC_DQBUF, 0, &info))
        return (errno == EAGAIN && !(events & POLLERR)) || fail(error, "DQBUF", errno);
    if (info.head.index >= stream->n_slots || stream->slots[info.head.index].lent)
        return fail(error, "DQBUF", ERANGE);

    Slot *slot = &stream->slots[info.head.index];
    stream->n_queued--;
    if (is_sound(stream, slot, &info)) {
        lend_locked(stream, slot, &info, frame);
        return TRUE;
    }
    queue_locked(stream, slot);
    if (++*damaged < MOST_DAMAGED)
        return TRUE;
    g_set_error_literal(error, MG_ERROR, MG_ERROR_FAILED, _("The camera gives only damaged frames"));
    return FALSE;
}

gboolean stream_take(Stream *stream, Frame *frame, GCancellable *cancellable, GError **error)
{
    struct pollfd fds[] = {{stream->fd, POLLIN}, {g_cancellable_get_fd(cancellable), POLLIN}};
    gboolean going = TRUE;

    frame->buffer = NULL;
    for (guint damaged = 0; going && !frame->buffer;) {
        if (poll(fds, G_N_ELEMENTS(fds), STARVED_MS) < 0)
            going = errno == EINTR || fail(error, "poll", errno);
        else
            going = !g_cancellable_set_error_if_cancelled(cancellable, error) &&
                    dequeue(stream, fds[0].revents, frame, &damaged, error);
    }
    g_cancellable_release_fd(cancellable);
    return going;
}

void stream_halt(Stream *stream)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&stream->mutex);

    if (!stream->halted)
        control(stream, VIDIOC_STREAMOFF, &stream->type);
    stream->halted = TRUE;
}

void stream_close(Stream *stream)
{
    g_autoptr(GPtrArray) at_home = g_ptr_array_new_with_free_func((GDestroyNotify)gst_memory_unref);

    stream_halt(stream);
    g_mutex_lock(&stream->mutex);
    stream->closed = TRUE;
    for (guint i = 0; i < stream->n_slots; i++)
        for (guint j = 0; j < stream->layout.n_memories; j++)
            if (stream->slots[i].memories[j] && !stream->slots[i].away[j])
                g_ptr_array_add(at_home, stream->slots[i].memories[j]);
    g_mutex_unlock(&stream->mutex);
    g_ptr_array_set_size(at_home, 0);

    /* The kernel lets go of buffers that are still in use, and frees each with its last user. */
    control(stream, VIDIOC_REQBUFS, &(struct v4l2_requestbuffers){0, stream->type, V4L2_MEMORY_MMAP});
    close(stream->fd);
    stream_unref(stream);
}
