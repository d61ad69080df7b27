/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "v4l2-server.h"

#include <errno.h>
#include <gio/gunixsocketaddress.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include "trap.h"
#include "v4l2-call.h"
#include "v4l2-message.h"

/* Nothing tells of a close, so a file is forgotten once this many have been opened since its last ioctl. */
#define FILE_LIFETIME 16384

typedef struct {
    Job job;
    int socket;
    guint32 interface;
    struct {
        V4l2Message message;
        guint8 array[V4L2_MESSAGE_MAX_ARRAY];
    } packet;
} V4l2Job;

static struct {
    Machine *machine;
    GThreadPool *pool;
    char *root;
    guint32 last_file;
} server;

static gboolean is_forgotten(void *number, void *file, void *unused)
{
    return server.last_file - ((OpenFile *)file)->last_used > FILE_LIFETIME;
}

static OpenFile *find_file(Slot *slot, guint32 number)
{
    OpenFile *file = g_hash_table_lookup(slot->files, GUINT_TO_POINTER(number));

    if (!file) {
        if (g_hash_table_size(slot->files) > 2 * FILE_LIFETIME)
            g_hash_table_foreach_remove(slot->files, is_forgotten, NULL);
        file = g_new0(OpenFile, 1);
        file->number = number;
        g_hash_table_insert(slot->files, GUINT_TO_POINTER(number), file);
    }
    file->last_used = server.last_file;
    return file;
}

/* Where several entities have one node, the first that has pads. */
static Entity *find_entity(const Graph *graph, guint32 interface)
{
    Entity *found = NULL;

    GRAPH_FOREACH_LINK(link, graph)
        if (link->interface && link->interface->id == interface &&
            (!found || (!found->n_pads && link->sink->n_pads)))
            found = link->sink;
    return found;
}

static int answer(const Job *base)
{
    V4l2Job *job = (V4l2Job *)base;
    V4l2Message *message = &job->packet.message;
    Device *device = base->slot->device;
    g_autofree char *node = g_strconcat(server.root, message->path, NULL);
    guint64 argument[G_N_ELEMENTS(message->argument)];
    V4l2Call call = {device,
                     find_entity(device->graph, job->interface),
                     find_file(base->slot, message->file),
                     node,
                     message->request,
                     argument,
                     job->packet.array,
                     message->array_size};

    if (!call.entity)
        return ENODEV;
    memcpy(argument, message->argument, sizeof(argument));

    int result = device_take_failure(device, base->kinds);
    if (result == 0)
        result =
            g_str_has_prefix(message->path, "/dev/video") ? video_answer(&call) : subdev_ioctls_answer(&call);
    /* Like the kernel, leave the argument as it was after a failure, unless it is to say how much room is
     * needed. */
    if (result == 0 || result == ENOSPC)
        memcpy(message->argument, argument, sizeof(argument));
    return result;
}

static gboolean caller_is_alive(const Job *job)
{
    return poll(&(struct pollfd){((const V4l2Job *)job)->socket, POLLIN}, 1, 0) == 0;
}

static gboolean find_node(V4l2Job *job)
{
    for (Slot *slot = server.machine->slots; slot < server.machine->slots + MACHINE_SLOTS; slot++) {
        GHashTableIter iter;
        void *interface, *node;

        if (!slot->plug)
            continue;
        g_hash_table_iter_init(&iter, slot->nodes);
        while (g_hash_table_iter_next(&iter, &interface, &node)) {
            if (g_str_equal(((TestbedNode *)node)->path, job->packet.message.path)) {
                job->job = (Job){server.machine, slot, slot->plug, 0, caller_is_alive, answer};
                job->interface = GPOINTER_TO_UINT(interface);
                return TRUE;
            }
        }
    }
    return FALSE;
}

static int run(V4l2Job *job)
{
    G_GNUC_UNUSED g_autoptr(MachineLocker) locker = machine_lock(server.machine);
    V4l2Message *message = &job->packet.message;

    if (!find_node(job))
        return ENODEV;

    Slot *slot = job->job.slot;
    if (message->request == V4L2_MESSAGE_OPEN) {
        ((TestbedNode *)g_hash_table_lookup(slot->nodes, GUINT_TO_POINTER(job->interface)))->n_opens++;
        slot->n_opens++;
        message->file = ++server.last_file;
        return 0;
    }
    if (message->file == 0 || message->file > server.last_file)
        return EBADF;
    job->job.kinds = ioctl_kinds_of_v4l2(message->request, message->argument);
    slot->n_v4l2++;
    slot->n_routings += (job->job.kinds & IOCTL_S_ROUTING) != 0;
    slot->n_formats += (job->job.kinds & IOCTL_S_FMT) != 0;
    return trap_answer(&job->job, ENODEV);
}

static void serve(void *data, void *unused)
{
    g_autoptr(GSocket) socket = data;
    g_autofree V4l2Job *job = g_new0(V4l2Job, 1);
    V4l2Message *message = &job->packet.message;
    gssize size = g_socket_receive(socket, (char *)&job->packet, sizeof(job->packet), NULL, NULL);

    if (size < (gssize)sizeof(*message) || message->array_size != (gsize)size - sizeof(*message))
        return;
    message->path[sizeof(message->path) - 1] = '\0';
    job->socket = g_socket_get_fd(socket);
    message->result = run(job);
    g_socket_send(socket, (char *)&job->packet, (gsize)size, NULL, NULL);
}

static void *accept_all(void *listener)
{
    for (;;) {
        GSocket *socket = g_socket_accept(listener, NULL, NULL);
        if (socket)
            g_thread_pool_push(server.pool, socket, NULL);
        else
            g_usleep(10 * G_TIME_SPAN_MILLISECOND); /* out of descriptors, until a call ends */
    }
    return NULL;
}

gboolean v4l2_server_start(Machine *machine, GError **error)
{
    g_autofree char *path = g_build_filename(testbed_root(machine->testbed), V4L2_SOCKET, NULL);
    g_autoptr(GSocketAddress) address = g_unix_socket_address_new(path);
    g_autoptr(GSocket) listener = g_socket_new(G_SOCKET_FAMILY_UNIX, G_SOCKET_TYPE_SEQPACKET, 0, error);

    if (!listener)
        return FALSE;
    g_socket_set_listen_backlog(listener, SOMAXCONN);
    if (!g_socket_bind(listener, address, FALSE, error) || !g_socket_listen(listener, error))
        return FALSE;
    chmod(path, 0666);
    server.machine = machine;
    server.root = g_strdup(testbed_root(machine->testbed));
    server.pool = g_thread_pool_new(serve, NULL, -1, FALSE, NULL);
    g_thread_unref(g_thread_new("v4l2", accept_all, g_steal_pointer(&listener)));
    return TRUE;
}
