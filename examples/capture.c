/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Saves one frame from a sensor, and prints its format. It opens no device, so it works in a sandbox too.
 *
 *     cc capture.c -o capture $(pkg-config --cflags --libs mediagraph-1)
 *     ./capture 'Sensor A' frame.raw
 */
#include <errno.h>
#include <linux/videodev2.h>
#include <mediagraph.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

static void check(const GError *error)
{
    if (error) {
        g_printerr("%s\n", error->message);
        exit(1);
    }
}

static void check_call(gboolean succeeded, const char *name)
{
    if (!succeeded) {
        g_printerr("%s: %s\n", name, g_strerror(errno));
        exit(1);
    }
}

#define IOCTL(fd, request, argument) check_call(ioctl(fd, request, argument) == 0, #request)

/* Plain V4L2 from here on. Of a format with several planes, this saves the first. */
static void save_frame(int fd, guint32 type, const char *path)
{
    struct v4l2_requestbuffers pool = {.count = 4, .type = type, .memory = V4L2_MEMORY_MMAP};
    struct v4l2_plane planes[VIDEO_MAX_PLANES] = {0};
    struct v4l2_buffer buffer = {
        .type = type, .memory = V4L2_MEMORY_MMAP, .m.planes = planes, .length = VIDEO_MAX_PLANES};
    g_autoptr(GError) error = NULL;

    IOCTL(fd, VIDIOC_REQBUFS, &pool);
    for (buffer.index = 0; buffer.index < pool.count; buffer.index++)
        IOCTL(fd, VIDIOC_QBUF, &buffer);
    IOCTL(fd, VIDIOC_STREAMON, &type);
    IOCTL(fd, VIDIOC_DQBUF, &buffer);

    gboolean planar = V4L2_TYPE_IS_MULTIPLANAR(type);
    guint32 size = planar ? planes[0].bytesused : buffer.bytesused;
    char *frame =
        mmap(NULL, size, PROT_READ, MAP_SHARED, fd, planar ? planes[0].m.mem_offset : buffer.m.offset);
    check_call(frame != MAP_FAILED, "mmap");
    /* Some drivers put a header first. */
    g_file_set_contents(path, frame + planes[0].data_offset, size - planes[0].data_offset, &error);
    check(error);
    munmap(frame, size);
    IOCTL(fd, VIDIOC_STREAMOFF, &type);
}

int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;

    if (argc != 3 && argc != 4) {
        g_printerr("usage: capture SENSOR FILE [CAPTURE_ENTITY]\n");
        return 2;
    }

    g_autoptr(MgClient) client = mg_client_new(MG_CLIENT_FLAGS_NO_SIGNALS, NULL, &error);
    check(error);
    g_autoptr(MgDevice) device = mg_client_find_device(client, argv[1], NULL, &error);
    check(error);

    g_autoptr(MgRequest) request = mg_request_new();
    mg_request_add_route(request, argv[1], argv[3]); /* NULL stands for the nearest capture node. */
    mg_request_set_format(request, 320, 240, 0, 0);
    g_autoptr(MgLease) lease = mg_device_acquire(device, request, NULL, &error);
    check(error);
    g_autoptr(MgFormat) format = mg_lease_get_format(lease);
    int fd = mg_lease_open_capture(lease, NULL, &error);
    check(error);

    save_frame(fd, mg_format_get_buffer_type(format), argv[2]);
    close(fd);

    g_autofree char *pixel_format = mg_pixel_format_to_string(mg_format_get_pixel_format(format));
    g_print("%ux%u %s\n", mg_format_get_width(format), mg_format_get_height(format), pixel_format);
    return 0;
}
