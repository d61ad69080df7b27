/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "camera.h"

static int rank_of(const Camera *camera)
{
    return camera_sends_metadata(camera) ? 0 : 1 + (camera->search.source->tenure != TENURE_OWN);
}

static int compare_cameras(const void *a, const void *b)
{
    return rank_of(a) - rank_of(b);
}

GArray *cameras_find(const Ports *ports, Calls *calls, Mismatch *mismatch)
{
    GArray *cameras = g_array_new(FALSE, FALSE, sizeof(Camera));

    PORTS_FOREACH(port, ports->all)
        if (port->from->len == 0 && port->tenure != TENURE_OTHER)
            g_array_append_vals(cameras, &(Camera){{calls, mismatch, port}, search_find_head(port)}, 1);
    g_array_sort(cameras, compare_cameras);
    return cameras;
}

static Origin *observe(const Camera *camera, GArray *origins, Interval interval)
{
    const Port *head = camera->head;
    SourceState now = {.interval = interval};
    VideoFormat video;

    if (head->settable)
        port_read_active(camera->search.calls, head, &now.format);
    else if (port_read_active_video(camera->search.calls, head, &video))
        now.format = (BusFormat){video.width, video.height, video.pixel_format};
    return origins_observe(origins, port_entity(head)->id, head->pad->index, head->stream, &now);
}

void camera_observe(Camera *camera, GArray *origins)
{
    g_autoptr(GArray) none = origins ? NULL : origins_new();

    if (!camera->head || camera_sends_metadata(camera))
        return;
    camera->pace = pace_read(camera->search.calls, camera->head);

    const Origin *origin = observe(camera, origins ?: none, camera->pace.stated);
    camera->search.home = origin->home.format;
    camera->home_interval = origin->home.interval;
    camera->cropped = origin->cropped;
    camera->signal = timings_detect(camera->search.calls, camera->search.source);
}

void camera_remember(const Camera *camera, GArray *origins, gboolean settled)
{
    if (!origins || !camera->head || camera_sends_metadata(camera))
        return;

    Origin *origin =
        observe(camera, origins,
                settled ? pace_read(camera->search.calls, camera->head).stated : camera->pace.stated);
    origin->unsettled = !settled;
    origin->cropped = camera->search.crops || (!settled && camera->cropped);
}

Port *camera_find_clock(const Camera *camera, Port *end)
{
    Port *source = camera->search.source;

    if (source->settable && interval_read(camera->search.calls, source).denominator)
        return source;
    return end && port_is_video(end) && interval_read(camera->search.calls, end).denominator ? end : NULL;
}
