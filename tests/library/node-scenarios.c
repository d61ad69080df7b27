/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Descriptors and formats, which need the real vimc and vivid. */
#include "scenario.h"

#include <fcntl.h>
#include <linux/media.h>
#include <linux/v4l2-subdev.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#define VIVID_CAPTURE "vivid-000-vid-cap"

static MgLease *lease_route(const char *source, const char *sink)
{
    g_autoptr(MgClient) client = client_new();
    g_autoptr(MgDevice) device = find_device(client, source);

    return acquire_route(device, source, sink, NULL);
}

static int open_node(MgLease *lease, const char *name)
{
    g_autoptr(GError) error = NULL;
    int fd = mg_lease_open_node(lease, name, NULL, &error);

    g_assert_no_error(error);
    g_assert_cmpint(fcntl(fd, F_GETFD), ==, FD_CLOEXEC);
    return fd;
}

static void assert_is_node_of(int fd, MgEntity *entity)
{
    struct stat opened, named;

    g_assert_no_errno(fstat(fd, &opened));
    g_assert_no_errno(stat(mg_entity_get_device_node(entity), &named));
    g_assert_cmpuint(opened.st_rdev, ==, named.st_rdev);
    close(fd);
}

static void nodes(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgLease) lease = lease_route("Sensor A", NULL);
    g_autoptr(MgGraph) graph = mg_device_read_graph(mg_lease_get_device(lease), NULL, &error);

    assert_is_node_of(open_node(lease, "Debayer A"), mg_graph_find_entity(graph, "Debayer A", NULL));
    mg_lease_open_capture_async(lease, NULL, keep_result, NULL);
    assert_is_node_of(mg_lease_open_capture_finish(lease, take_result(), &error),
                      mg_graph_find_entity(graph, "Raw Capture 0", NULL));

    int lens = open_node(lease, "Lens A");
    g_assert_no_errno(ioctl(lens, VIDIOC_S_CTRL, &(struct v4l2_control){V4L2_CID_FOCUS_ABSOLUTE, 123}));
    close(lens);

    const char *unowned[] = {"Sensor B", "Lens B", "Scaler"};
    for (gsize i = 0; i < G_N_ELEMENTS(unowned); i++) {
        g_assert_cmpint(mg_lease_open_node(lease, unowned[i], NULL, &error), ==, -1);
        assert_error(&error, MG_ERROR_ACCESS_DENIED, unowned[i]);
    }
    g_assert_cmpint(mg_lease_open_node(lease, "Sensor Z", NULL, &error), ==, -1);
    assert_error(&error, MG_ERROR_NOT_FOUND, "Sensor Z");
    g_assert_cmpint(mg_lease_allocate_request(lease, NULL, &error), ==, -1);
    assert_error(&error, MG_ERROR_NOT_SUPPORTED, "");
    say(mg_lease_get_object_path(lease));
    await_test();
}

static void set_format(MgLease *lease, guint32 width, guint32 height, const char *code,
                       const char *pixel_format)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgFormat) format = mg_lease_set_format(lease, width, height, mg_bus_code_from_string(code),
                                                     mg_pixel_format_from_string(pixel_format), NULL, &error);

    if (!format) {
        g_assert_error(error, MG_ERROR, MG_ERROR_FORMAT_MISMATCH);
        pause_at(error->message);
        return;
    }

    g_autofree char *sent = mg_bus_code_to_string(mg_format_get_bus_code(format));
    g_autofree char *written = mg_pixel_format_to_string(mg_format_get_pixel_format(format));
    g_autofree char *text =
        g_strdup_printf("%s %s %ux%u, %u a line, %u in all", sent, written, mg_format_get_width(format),
                        mg_format_get_height(format), mg_format_get_bytes_per_line(format, 0),
                        mg_format_get_plane_size(format, 0));
    pause_at(text);
}

static void formats(void)
{
    g_autoptr(MgLease) raw = lease_route("Sensor A", "Raw Capture 0");
    g_autoptr(MgLease) lease = lease_route("Sensor B", "RGB/YUV Capture");

    set_format(raw, 64, 48, "", "RG12");
    set_format(lease, 65, 49, "SGRBG10_1X10", "RGB3");
    set_format(lease, 320, 240, "RGB888_1X24", "");
    set_format(lease, 320, 240, "SRGGB8_1X8", "YUYV");
}

static void side_by_side(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgLease) raw = lease_route("Sensor A", "Raw Capture 0");
    g_autoptr(MgLease) scaled = lease_route("Sensor B", "RGB/YUV Capture");

    mg_lease_set_format_async(raw, 320, 240, 0, 0, NULL, keep_result, NULL);
    mg_format_unref(mg_lease_set_format(scaled, 320, 240, 0, 0, NULL, &error));
    mg_format_unref(mg_lease_set_format_finish(raw, take_result(), &error));
    pause_at("set");
    g_assert_null(mg_lease_set_format(raw, 64, 48, 0, 0, NULL, &error));
    assert_error(&error, MG_ERROR_BUSY, "\"Sensor A\"");
}

/* The brightness is set only when the request runs, together with its frame. */
static void media_request(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(MgLease) lease = lease_route(VIVID_CAPTURE, VIVID_CAPTURE);
    g_autoptr(MgFormat) format = mg_lease_set_format(lease, 320, 180, 0, V4L2_PIX_FMT_NV12M, NULL, &error);

    g_assert_no_error(error);
    guint32 type = mg_format_get_buffer_type(format);
    g_assert_cmpuint(type, ==, V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE);
    g_assert_cmpuint(mg_format_get_n_planes(format), ==, 2);

    int video = mg_lease_open_capture(lease, NULL, &error);
    int request = mg_lease_allocate_request(lease, NULL, &error);
    g_assert_no_error(error);

    struct v4l2_ext_control control = {.id = V4L2_CID_BRIGHTNESS, .value = 77};
    struct v4l2_ext_controls controls = {
        .which = V4L2_CTRL_WHICH_REQUEST_VAL, .count = 1, .request_fd = request, .controls = &control};
    struct v4l2_plane planes[2] = {0};
    struct v4l2_buffer buffer = {.type = type,
                                 .memory = V4L2_MEMORY_MMAP,
                                 .flags = V4L2_BUF_FLAG_REQUEST_FD,
                                 .request_fd = request,
                                 .m.planes = planes,
                                 .length = 2};
    struct v4l2_control brightness = {V4L2_CID_BRIGHTNESS};
    g_assert_no_errno(ioctl(video, VIDIOC_REQBUFS, &(struct v4l2_requestbuffers){2, type, V4L2_MEMORY_MMAP}));
    g_assert_no_errno(ioctl(video, VIDIOC_S_EXT_CTRLS, &controls));
    g_assert_no_errno(ioctl(video, VIDIOC_QBUF, &buffer));
    g_assert_no_errno(ioctl(video, VIDIOC_G_CTRL, &brightness));
    g_assert_cmpint(brightness.value, !=, 77);

    g_assert_no_errno(ioctl(request, MEDIA_REQUEST_IOC_QUEUE));
    g_assert_no_errno(ioctl(video, VIDIOC_STREAMON, &type));
    g_assert_cmpint(poll(&(struct pollfd){request, POLLPRI}, 1, -1), ==, 1);
    g_assert_no_errno(ioctl(video, VIDIOC_DQBUF, &buffer));
    g_assert_cmpuint(planes[1].bytesused, ==, mg_format_get_plane_size(format, 1));
    g_assert_no_errno(ioctl(video, VIDIOC_G_CTRL, &brightness));
    g_assert_cmpint(brightness.value, ==, 77);
    close(request);
    close(video);
}

const Scenario node_scenarios[] = {
    {"nodes", nodes},
    {"formats", formats},
    {"side-by-side", side_by_side},
    {"media-request", media_request},
    {0},
};
