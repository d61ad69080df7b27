/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sends the ioctls on simulated video and sub-device nodes to the simulator. */
#include "preload.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <unistd.h>

#include "v4l2-message.h"

/* Both layouts of the routing ioctls start like this. */
typedef struct {
    uint32_t which;
    uint32_t room;
    uint64_t routes;
} Routing;

_Static_assert(sizeof(Routing) == 16, "the kernel's layout is the same on every machine");

#define G_ROUTING_NUMBER 38
#define S_ROUTING_NUMBER 39
#define ROUTE_SIZE 40
#define EDID_BLOCK_SIZE 128
#define MAX_ROWS 256

/* The socket calls go past umockdev, which would look at a table that it does not lock. */
static int connect_to_simulator(void)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    int fd = (int)syscall(SYS_socket, AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);

    (void)snprintf(address.sun_path, sizeof(address.sun_path), "%s/" V4L2_SOCKET, getenv("UMOCKDEV_DIR"));
    while (fd >= 0 && syscall(SYS_connect, fd, &address, sizeof(address)) < 0) {
        if (errno != EINTR) {
            syscall(SYS_close, fd);
            return -1;
        }
    }
    return fd;
}

static ssize_t transfer(long call, int fd, struct msghdr *header)
{
    ssize_t size;

    while ((size = syscall(call, fd, header, MSG_NOSIGNAL)) < 0 && errno == EINTR)
        continue;
    return size;
}

/* Returns 0 or an errno. The reply replaces @message and @array. */
static int exchange(V4l2Message *message, void *array)
{
    struct iovec parts[] = {{message, sizeof(*message)}, {array, message->array_size}};
    struct msghdr header = {.msg_iov = parts, .msg_iovlen = 2};
    int fd = connect_to_simulator();

    if (fd < 0)
        return errno == EMFILE ? ENOMEM : ENODEV;

    ssize_t size = transfer(SYS_sendmsg, fd, &header);
    /* The kernel can report the end of a connection just ahead of its last packet, so ask twice. */
    if (size >= 0)
        size = transfer(SYS_recvmsg, fd, &header) ?: transfer(SYS_recvmsg, fd, &header);

    int result = size > 0 ? message->result : size < 0 && errno == EFAULT ? EFAULT : ENODEV;
    syscall(SYS_close, fd);
    return result;
}

static bool find_v4l2_node(int fd, V4l2Message *message)
{
    return preload_find_node(fd, message->path, sizeof(message->path)) &&
           (has_prefix(message->path, "/dev/video") || has_prefix(message->path, "/dev/v4l-subdev"));
}

static uint32_t number_file(int fd, V4l2Message message)
{
    message.request = V4L2_MESSAGE_OPEN;
    if (exchange(&message, NULL) != 0)
        return 0;
    LARGE(lseek)(fd, message.file, SEEK_SET);
    return message.file;
}

void preload_announce_open(int fd)
{
    V4l2Message message = {0};

    if (find_v4l2_node(fd, &message))
        number_file(fd, message);
}

/* Returns 0 or an errno. */
static int find_array(V4l2Message *message, const void *argument, void **array)
{
    if (_IOC_NR(message->request) == G_ROUTING_NUMBER || _IOC_NR(message->request) == S_ROUTING_NUMBER) {
        const Routing *routing = argument;
        if (_IOC_SIZE(message->request) < sizeof(*routing))
            return ENOTTY;
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel's ABI has it as a number. */
        *array = (void *)(uintptr_t)routing->routes;
        message->array_size = routing->room * ROUTE_SIZE;
        return routing->room > MAX_ROWS ? E2BIG : 0;
    }
    if (message->request == VIDIOC_G_EDID || message->request == VIDIOC_S_EDID) {
        const struct v4l2_edid *edid = argument;
        *array = edid->edid;
        message->array_size = edid->blocks * EDID_BLOCK_SIZE;
        return edid->blocks > MAX_ROWS ? EINVAL : 0;
    }
    return 0;
}

static int call(int fd, V4l2Message *message, void *argument)
{
    uint32_t request = message->request;
    size_t size = _IOC_SIZE(request);
    void *array = NULL;

    if (size > sizeof(message->argument))
        return ENOTTY;
    if (size > 0 && !argument)
        return EFAULT;

    int result = find_array(message, argument, &array);
    if (result)
        return result;
    /* A file that fopen() opened has yet to be numbered. */
    message->file = (uint32_t)LARGE(lseek)(fd, 0, SEEK_CUR) ?: number_file(fd, *message);
    if (size > 0)
        memcpy(message->argument, argument, size);
    if (request == VIDIOC_REQBUFS)
        LARGE(fcntl)
    (fd, F_OFD_SETLK,
     &(struct LARGE(flock)){.l_type = F_RDLCK, .l_start = V4L2_FILE_BYTE(message->file), .l_len = 1});
    result = exchange(message, array);
    if (size > 0 && (_IOC_DIR(request) & _IOC_READ))
        memcpy(argument, message->argument, size);
    return result;
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int ioctl(int fd, IoctlRequest request, ...)
{
    V4l2Message message = {.request = (uint32_t)request};
    va_list arguments;

    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (_IOC_TYPE(request) != 'V' || !find_v4l2_node(fd, &message))
        return NEXT(ioctl)(fd, request, argument);

    int result = call(fd, &message, argument);
    if (result == 0)
        return 0;
    errno = result;
    return -1;
}
