/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "ioctl-server.h"

#include <errno.h>
#include <string.h>

#include "ioctls.h"
#include "trap.h"

#define PLUG_KEY "mediagraph-plug"

static struct {
    Machine *machine;
    GThreadPool *pool;
    UMockdevIoctlBase *handler;
} server;

typedef struct {
    Job job;
    UMockdevIoctlData *argument;
    Call *call;
} MediaJob;

static gboolean caller_is_alive(const Job *job)
{
    return umockdev_ioctl_data_reload(((const MediaJob *)job)->argument, NULL);
}

static void grow(Slot *slot, const Call *call)
{
    if (call->request != MEDIA_IOC_G_TOPOLOGY || !call->topology.ptr_entities || slot->grow_times == 0)
        return;
    slot->grow_times--;
    for (guint i = 0; i < slot->grow_by; i++) {
        g_autofree char *name = g_strdup_printf("grown %u", slot->device->order->len);
        device_add_entity(slot->device, name, MEDIA_ENT_F_LENS, "");
    }
}

static int answer(const Job *job)
{
    Call *call = ((const MediaJob *)job)->call;
    Slot *slot = job->slot;
    Link *link;

    grow(slot, call);
    int result = ioctls_answer(slot->device, call, &link);
    slot->n_no_space += result == ENOSPC;
    if (!link)
        return result;

    guint32 id = link->id;
    gint64 deadline = machine_deadline(slot->delay_ms);
    while (job_is_plugged(job) && slot->delay_ms && machine_wait(server.machine, deadline))
        continue;
    if (!job_is_plugged(job))
        return EIO;
    link = graph_link(slot->device->graph, id);
    return link ? device_change_link(slot->device, link, (call->link.flags & MEDIA_LNK_FL_ENABLED) != 0)
                : EINVAL;
}

static Slot *find_plug(guint plug)
{
    for (guint i = 0; plug && i < MACHINE_SLOTS; i++)
        if (server.machine->slots[i].plug == plug)
            return &server.machine->slots[i];
    return NULL;
}

static int run(MediaJob *media)
{
    Job *job = &media->job;
    g_autoptr(MachineLocker) locker = machine_lock(server.machine);

    job->slot = find_plug(job->plug);
    if (!job->slot)
        return EIO;
    if (!job->kinds)
        return ENOTTY;
    if (!media->argument)
        return EFAULT;
    while (job_is_plugged(job) && job->slot->busy)
        machine_wait(locker, machine_deadline(FOREVER));
    if (!job_is_plugged(job))
        return EIO;

    job->slot->busy = TRUE;
    job->slot->n_ioctls++;
    job->slot->n_setups += job->kinds == IOCTL_SETUP_LINK;
    int result = trap_answer(job, EIO);
    if (job_is_plugged(job))
        job->slot->busy = FALSE;
    machine_wake(locker);
    return result;
}

static void write_back(const Call *call, UMockdevIoctlData *argument, int result)
{
    /* Like the kernel, leave the argument as it was after a failure, but not the arrays. */
    if (result == 0)
        memcpy(argument->data, call->bytes, (size_t)argument->data_len);
    for (guint i = 0; i < call->n_arrays; i++) {
        if (call->arrays[i].size == 0)
            continue;

        g_autoptr(UMockdevIoctlData) array =
            umockdev_ioctl_data_resolve(argument, call->arrays[i].pointer, call->arrays[i].size, NULL);
        if (array)
            memcpy(array->data, call->arrays[i].data, call->arrays[i].size);
    }
}

static void serve(void *data, void *unused)
{
    UMockdevIoctlClient *client = data;
    g_auto(Call) call = {.request = umockdev_ioctl_client_get_request(client)};
    g_autoptr(UMockdevIoctlData) argument = NULL;

    if (ioctl_kind_of_media(call.request))
        argument = umockdev_ioctl_data_resolve(umockdev_ioctl_client_get_arg(client), 0,
                                               _IOC_SIZE(call.request), NULL);
    if (argument)
        memcpy(call.bytes, argument->data, _IOC_SIZE(call.request));

    guint plug = GPOINTER_TO_UINT(g_object_get_data(G_OBJECT(client), PLUG_KEY));
    MediaJob job = {{server.machine, NULL, plug, ioctl_kind_of_media(call.request), caller_is_alive, answer},
                    argument,
                    &call};
    int result = run(&job);
    if (argument)
        write_back(&call, argument, result);
    umockdev_ioctl_client_complete(client, result ? -1 : 0, result);
    g_object_unref(client);
}

/* umockdev has one thread for all devices, and it must not wait. */
static gboolean on_ioctl(UMockdevIoctlBase *handler, UMockdevIoctlClient *client, void *unused)
{
    g_thread_pool_push(server.pool, g_object_ref(client), NULL);
    return TRUE;
}

/* A descriptor stays with the plug that it was opened on, whatever gets that path later. */
static void on_open(UMockdevIoctlBase *handler, UMockdevIoctlClient *client, void *unused)
{
    g_autoptr(MachineLocker) locker = machine_lock(server.machine);

    for (const Slot *slot = locker->slots; slot < locker->slots + MACHINE_SLOTS; slot++)
        if (slot->plug && g_str_equal(slot->media->path, umockdev_ioctl_client_get_devnode(client)))
            g_object_set_data(G_OBJECT(client), PLUG_KEY, GUINT_TO_POINTER(slot->plug));
}

/* umockdev complains when a caller dies in the middle of an ioctl, which here is no fault. */
static gboolean is_noise(const char *message)
{
    return strstr(message, "Destroying IoctlClient with open stream") != NULL;
}

static void log_unless_noise(const char *domain, GLogLevelFlags level, const char *message, void *unused)
{
    if (!is_noise(message))
        g_log_default_handler(domain, level, message, NULL);
}

UMockdevIoctlBase *ioctl_server_start(Machine *machine)
{
    g_log_set_default_handler(log_unless_noise, NULL);
    g_log_set_always_fatal(G_LOG_LEVEL_ERROR);
    server.machine = machine;
    server.pool = g_thread_pool_new(serve, NULL, -1, FALSE, NULL);
    server.handler = umockdev_ioctl_base_new();
    g_signal_connect(server.handler, "client-connected", G_CALLBACK(on_open), NULL);
    g_signal_connect(server.handler, "handle-ioctl", G_CALLBACK(on_ioctl), NULL);
    return server.handler;
}
