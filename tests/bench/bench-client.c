/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The benchmark's stopwatch. It keeps one bus connection open and reads orders, one a line, with tabs between
 * the fields:
 *
 *     COUNT WORK ARGUMENT...
 *
 * It does the work COUNT times and then prints a line with the microseconds that each took. A wrong answer
 * ends the program, so that a failure is never timed as a success.
 */
#include <fcntl.h>
#include <glib.h>
#include <linux/videodev2.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <systemd/sd-bus.h>
#include <unistd.h>

#define BROKER "org.mediagraph1"
#define MANAGER "/org/mediagraph1"
#define POLKIT "org.freedesktop.PolicyKit1"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sd_bus, sd_bus_flush_close_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sd_bus_message, sd_bus_message_unref)

static sd_bus *open_bus;
static gint64 started, finished; /* set by work that prepares for the timed part, or clears up after it */

static void require(gboolean condition, const char *what)
{
    if (!condition) {
        g_printerr("bench-client: %s\n", what);
        exit(EXIT_FAILURE);
    }
}

static int check(int result)
{
    require(result >= 0, result < 0 ? g_strerror(-result) : NULL);
    return result;
}

static sd_bus_message *call(sd_bus *bus, const char *path, const char *interface, const char *member,
                            const char *types, ...)
{
    sd_bus_error error = SD_BUS_ERROR_NULL;
    sd_bus_message *reply = NULL;
    va_list arguments;

    va_start(arguments, types);
    int result = sd_bus_call_methodv(bus, BROKER, path, interface, member, &error, &reply, types, arguments);
    va_end(arguments);
    require(result >= 0, error.message);
    return reply;
}

/* Decodes the next array of @reply, and returns its length. */
static guint count_rows(sd_bus_message *reply, const char *row)
{
    guint rows = 0;

    check(sd_bus_message_enter_container(reply, 'a', row));
    for (; !check(sd_bus_message_at_end(reply, FALSE)); rows++)
        check(sd_bus_message_skip(reply, row));
    check(sd_bus_message_exit_container(reply));
    return rows;
}

static void ping(char **arguments)
{
    sd_bus_message_unref(call(open_bus, MANAGER, "org.freedesktop.DBus.Peer", "Ping", ""));
}

/* DEVICE: moves vimc's scaler to the other debayer, starting from the driver's own setting. */
static void switch_scaler(char **arguments)
{
    static int to_b;

    to_b = !to_b;

    g_autoptr(sd_bus_message) reply =
        call(open_bus, arguments[0], BROKER ".Device", "SetupLinks", "a(susub)a{sv}", 2, "Debayer A", 1,
             "Scaler", 0, !to_b, "Debayer B", 1, "Scaler", 0, to_b, 0);

    require(count_rows(reply, "(ub)") == 2, "the switch did not change two links");
}

/* DEVICE */
static void read_graph(char **arguments)
{
    g_autoptr(sd_bus_message) reply = call(open_bus, arguments[0], BROKER ".Device", "GetTopology", "");

    check(sd_bus_message_skip(reply, "t"));
    require(count_rows(reply, "(usuu)") > 0, "no entities");
    require(count_rows(reply, "(uuuu)") > 0, "no pads");
    require(count_rows(reply, "(uuuu)") > 0, "no links");
    count_rows(reply, "(uuuuus)");
}

/* DEVICE SOURCE: to the nearest capture node. */
static void route(char **arguments)
{
    g_autoptr(sd_bus_message) reply =
        call(open_bus, arguments[0], BROKER ".Device", "FindRoutes", "a(ss)", 1, arguments[1], "");

    require(count_rows(reply, "(susu)") > 0, "an empty route");
}

/* COUNT: waits until the daemon has published that many devices. */
static void await_devices(char **arguments)
{
    for (guint tries = 0;; tries++) {
        g_autoptr(sd_bus_message) reply = call(open_bus, MANAGER, "org.freedesktop.DBus.Properties", "Get",
                                               "ss", BROKER ".Manager", "Devices");

        check(sd_bus_message_enter_container(reply, 'v', "ao"));
        if (count_rows(reply, "o") == g_ascii_strtoull(arguments[0], NULL, 10))
            return;
        require(tries < 300, "the devices did not appear");
        g_usleep(G_USEC_PER_SEC / 5);
    }
}

static void list_objects(char **arguments)
{
    g_autoptr(sd_bus_message) reply =
        call(open_bus, MANAGER, "org.freedesktop.DBus.ObjectManager", "GetManagedObjects", "");

    require(count_rows(reply, "{oa{sa{sv}}}") > 1, "no objects");
}

/* DEVICE: connects, and takes a lease that makes the same switch. */
static void first_lease(char **arguments)
{
    g_autoptr(sd_bus) bus = NULL;
    const char *lease;

    check(sd_bus_open_system(&bus));

    g_autoptr(sd_bus_message) reply = call(bus, arguments[0], BROKER ".Device", "Acquire", "a(susu)a{sv}", 1,
                                           "Debayer B", 1, "Scaler", 0, 0);

    finished = g_get_monotonic_time();
    check(sd_bus_message_read(reply, "o", &lease));
    sd_bus_message_unref(call(bus, lease, BROKER ".Lease", "Release", ""));
}

/* DEVICE SOURCE SINK WIDTH HEIGHT. Returns the lease's path. */
static char *acquire_with_format(char **arguments)
{
    const char *lease;
    g_autoptr(sd_bus_message) reply = call(open_bus, arguments[0], BROKER ".Device", "AcquireRoutes",
                                           "a(ss)a{sv}", 1, arguments[1], arguments[2], 1, "format", "a{sv}",
                                           2, "width", "u", (guint32)g_ascii_strtoull(arguments[3], NULL, 10),
                                           "height", "u", (guint32)g_ascii_strtoull(arguments[4], NULL, 10));

    check(sd_bus_message_read(reply, "o", &lease));
    return g_strdup(lease);
}

static void grant(char **arguments)
{
    g_autofree char *lease = acquire_with_format(arguments);

    finished = g_get_monotonic_time();
    sd_bus_message_unref(call(open_bus, lease, BROKER ".Lease", "Release", ""));
}

/* The same, on to the first frame of a node with one plane. Returns when the driver's part began. */
static gint64 take_frame(char **arguments)
{
    g_autofree char *lease = acquire_with_format(arguments);
    g_autoptr(sd_bus_message) reply = call(open_bus, lease, BROKER ".Lease", "OpenNode", "s", arguments[2]);
    struct v4l2_requestbuffers buffers = {2, V4L2_BUF_TYPE_VIDEO_CAPTURE, V4L2_MEMORY_MMAP};
    struct v4l2_buffer buffer = {.type = buffers.type, .memory = buffers.memory};
    int fd;

    check(sd_bus_message_read(reply, "h", &fd));

    gint64 opened = g_get_monotonic_time();
    require(ioctl(fd, VIDIOC_REQBUFS, &buffers) == 0, "no buffers");
    for (guint32 i = 0; i < buffers.count; i++) {
        buffer.index = i;
        require(ioctl(fd, VIDIOC_QBUF, &buffer) == 0, "a buffer was refused");
    }
    require(ioctl(fd, VIDIOC_STREAMON, &buffers.type) == 0 && ioctl(fd, VIDIOC_DQBUF, &buffer) == 0 &&
                buffer.bytesused > 0,
            "no frame");
    finished = g_get_monotonic_time();

    buffers.count = 0;
    require(ioctl(fd, VIDIOC_STREAMOFF, &buffers.type) == 0 && ioctl(fd, VIDIOC_REQBUFS, &buffers) == 0,
            "no end");
    sd_bus_message_unref(call(open_bus, lease, BROKER ".Lease", "Release", ""));
    return opened;
}

static void first_frame(char **arguments)
{
    take_frame(arguments);
}

/* On a connection for which the daemon remembers no answer of polkit's. */
static void first_frame_anew(char **arguments)
{
    sd_bus *kept = open_bus;
    const char *name;

    check(sd_bus_open_system(&open_bus));
    check(sd_bus_get_unique_name(open_bus, &name));
    started = g_get_monotonic_time();
    take_frame(arguments);
    sd_bus_flush_close_unref(open_bus);
    open_bus = kept;
}

static void stream_only(char **arguments)
{
    started = take_frame(arguments);
}

/* DEVICE */
static void list_modes(char **arguments)
{
    g_autoptr(sd_bus_message) reply = call(open_bus, arguments[0], BROKER ".Device", "ListCameras", "");

    require(count_rows(reply, "(usaa{sv})") > 0, "no cameras");
}

/* The part of first_lease() that any service would cost. */
static void connect_only(char **arguments)
{
    g_autoptr(sd_bus) bus = NULL;
    const char *name;

    check(sd_bus_open_system(&bus));
    check(sd_bus_get_unique_name(bus, &name));
    finished = g_get_monotonic_time();
}

/* Puts the daemon's question to polkit, without the daemon. */
static void ask_polkit(char **arguments)
{
    g_autoptr(sd_bus_message) reply = NULL;
    const char *name;
    int authorized;

    check(sd_bus_get_unique_name(open_bus, &name));
    check(sd_bus_call_method(open_bus, POLKIT, "/org/freedesktop/PolicyKit1/Authority", POLKIT ".Authority",
                             "CheckAuthorization", NULL, &reply, "(sa{sv})sa{ss}us", "system-bus-name", 1,
                             "name", "s", name, BROKER ".acquire", 0, 0, ""));
    check(sd_bus_message_enter_container(reply, 'r', "bba{ss}"));
    check(sd_bus_message_read(reply, "b", &authorized));
    require(authorized, "polkit said no");
}

/* PROGRAM ARGUMENT...: from its start to its exit, with its output thrown away. */
static void run_program(char **arguments)
{
    posix_spawn_file_actions_t actions;
    pid_t pid;
    int status;

    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    check(-posix_spawn(&pid, arguments[0], &actions, NULL, arguments, environ));
    require(waitpid(pid, &status, 0) == pid && status == 0, "the program failed");
    posix_spawn_file_actions_destroy(&actions);
}

static int on_link_changed(sd_bus_message *signal, void *heard, sd_bus_error *error)
{
    *(gboolean *)heard = TRUE;
    return 0;
}

/* PROGRAM ARGUMENT...: connects, runs a program that changes a link, and waits for the daemon's signal. */
static void notice_program(char **arguments)
{
    g_autoptr(sd_bus) bus = NULL;
    gboolean heard = FALSE;

    check(sd_bus_open_system(&bus));
    check(sd_bus_add_match(bus, NULL, "member='PropertiesChanged',arg0='" BROKER ".Link'", on_link_changed,
                           &heard));
    run_program(arguments);
    while (!heard)
        if (check(sd_bus_process(bus, NULL)) == 0)
            require(check(sd_bus_wait(bus, (uint64_t)30 * G_USEC_PER_SEC)) > 0, "no signal came");
}

typedef struct {
    const char *name;
    guint arguments;
    void (*run)(char **arguments);
} Work;

static const Work *find_work(char **fields)
{
    static const Work works[] = {
        {"ping", 0, ping},
        {"switch", 1, switch_scaler},
        {"read", 1, read_graph},
        {"route", 2, route},
        {"await", 1, await_devices},
        {"objects", 0, list_objects},
        {"lease", 1, first_lease},
        {"grant", 5, grant},
        {"frame", 5, first_frame},
        {"frame-anew", 5, first_frame_anew},
        {"stream", 5, stream_only},
        {"modes", 1, list_modes},
        {"connect", 0, connect_only},
        {"polkit", 0, ask_polkit},
        {"run", 1, run_program},
        {"notice", 1, notice_program},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(works); i++)
        if (g_strv_length(fields) >= 2 + works[i].arguments && g_str_equal(fields[1], works[i].name))
            return &works[i];
    return NULL;
}

static void obey(const char *order)
{
    g_auto(GStrv) fields = g_strsplit(order, "\t", -1);
    g_autoptr(GString) times = g_string_new(NULL);
    const Work *work = find_work(fields);

    require(work != NULL, "an unknown order");
    for (guint64 left = g_ascii_strtoull(fields[0], NULL, 10); left > 0; left--) {
        started = g_get_monotonic_time();
        finished = 0;
        work->run(fields + 2);
        g_string_append_printf(times, " %" G_GINT64_FORMAT,
                               (finished ? finished : g_get_monotonic_time()) - started);
    }
    g_print("%s\n", times->str);
}

int main(void)
{
    char order[1024];

    check(sd_bus_open_system(&open_bus));
    while (fgets(order, sizeof(order), stdin))
        obey(g_strchomp(order));
    sd_bus_flush_close_unref(open_bus);
    return EXIT_SUCCESS;
}
