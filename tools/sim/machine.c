/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "machine.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "ids.h"
#include "kind.h"
#include "v4l2-call.h"

/* Real nodes have lower minors, so the host's udev database has nothing to say about ours. */
#define FIRST_MINOR 4096
#define MINORS_PER_SLOT 4096
#define MEDIA_MAJOR 240
#define A_YEAR (365 * G_TIME_SPAN_DAY)

void machine_init(Machine *machine, Testbed *testbed, UMockdevIoctlBase *handler)
{
    pthread_condattr_t monotonic;

    pthread_mutex_init(&machine->lock, NULL);
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&machine->changed, &monotonic);
    pthread_condattr_destroy(&monotonic);
    for (guint i = 0; i < MACHINE_SLOTS; i++)
        machine->slots[i] = (Slot){.number = i, .last_folder = -1};
    machine->testbed = testbed;
    machine->handler = handler;
}

Machine *machine_lock(Machine *machine)
{
    pthread_mutex_lock(&machine->lock);
    return machine;
}

void machine_unlock(Machine *machine)
{
    pthread_mutex_unlock(&machine->lock);
}

gint64 machine_deadline(guint ms)
{
    return g_get_monotonic_time() + (ms == FOREVER ? A_YEAR : ms * G_TIME_SPAN_MILLISECOND);
}

gboolean machine_wait(Machine *machine, gint64 deadline)
{
    struct timespec until = {deadline / G_USEC_PER_SEC, deadline % G_USEC_PER_SEC * 1000};

    return pthread_cond_timedwait(&machine->changed, &machine->lock, &until) != ETIMEDOUT;
}

void machine_wake(Machine *machine)
{
    pthread_cond_broadcast(&machine->changed);
}

/* A file chooses the path, so anything but a plain name of the right kind is replaced. */
static const char *safe_path(const Interface *interface)
{
    static const char plain[] = "^/dev/((video|v4l-subdev|v4l-touch|vbi|radio|swradio)[0-9]{1,6}"
                                "|dvb/adapter[0-9]{1,3}/[a-z]{1,8}[0-9]{1,3}|snd/[a-zA-Z0-9]{1,16})\\z";

    if (kind_interface_of_node(interface->path) == interface->type &&
        g_regex_match_simple(plain, interface->path, 0, 0))
        return interface->path;
    if (!interface->path[0] || (interface->type & ~0xffU) != MEDIA_INTF_T_V4L_BASE)
        return NULL;
    return interface->type == MEDIA_INTF_T_V4L_SUBDEV ? "/dev/v4l-subdev0" : "/dev/video0";
}

static void add_node(Machine *machine, Slot *slot, Interface *interface)
{
    const char *wanted = safe_path(interface);
    guint count = g_hash_table_size(slot->nodes);

    interface->major = interface->minor = 0;
    if (!wanted || count >= MINORS_PER_SLOT)
        return;

    gboolean is_dvb = g_str_has_prefix(wanted, "/dev/dvb/"), is_sound = g_str_has_prefix(wanted, "/dev/snd/");
    const char *subsystem = is_dvb ? "dvb" : is_sound ? "sound" : "video4linux";
    g_autofree char *path = testbed_free_path(machine->testbed, wanted);

    interface->major = is_dvb ? 212 : is_sound ? 116 : 81;
    interface->minor = FIRST_MINOR + slot->number * MINORS_PER_SLOT + count;

    TestbedNode *node = testbed_add_node(machine->testbed, slot->parent, subsystem, path,
                                         makedev(interface->major, interface->minor), TRUE);
    g_hash_table_insert(slot->nodes, GUINT_TO_POINTER(interface->id), node);
    testbed_announce(machine->testbed, node, "add");
}

void machine_add_nodes(Machine *machine, Slot *slot)
{
    GRAPH_FOREACH_INTERFACE(interface, slot->device->graph)
        if (slot->nodes && !g_hash_table_contains(slot->nodes, GUINT_TO_POINTER(interface->id)))
            add_node(machine, slot, interface);
}

static void add_media_node(Machine *machine, Slot *slot)
{
    g_autofree char *path = testbed_free_path(machine->testbed, "/dev/media0");
    guint minor = FIRST_MINOR + (guint)g_ascii_strtoull(path + strlen("/dev/media"), NULL, 10);

    testbed_attach(machine->testbed, path, machine->handler);
    slot->media = testbed_add_node(machine->testbed, slot->parent, "media", path, makedev(MEDIA_MAJOR, minor),
                                   !slot->unopenable);

    g_autofree char *folder = g_build_filename(testbed_root(machine->testbed), slot->media->syspath, NULL);
    if (slot->last_folder >= 0)
        close(slot->last_folder);
    slot->last_folder = open(folder, O_PATH | O_CLOEXEC);
    testbed_announce(machine->testbed, slot->media, "add");
}

static void free_file(void *data)
{
    OpenFile *file = data;

    formats_free(file->trial_formats);
    g_clear_pointer(&file->trial_wires, g_array_unref);
    g_free(file);
}

int machine_plug(Machine *machine, Slot *slot)
{
    guint plugged = 0;

    for (guint i = 0; i < MACHINE_SLOTS; i++)
        plugged += machine->slots[i].plug != 0;
    if (slot->plug)
        return EEXIST;
    if (plugged == MACHINE_MAX_PLUGGED)
        return ENOSPC;

    /* A device that commands built gets the parent that mcgraph would give it, and so the same id. */
    g_autofree char *name =
        g_strdup_printf("%s.%u", slot->device->from_file ? "sim" : "mcgraph", slot->number);
    slot->plug = ++machine->last_plug;
    slot->parent = testbed_add_parent(machine->testbed, name);
    slot->nodes = g_hash_table_new(NULL, NULL);
    slot->files = g_hash_table_new_full(NULL, NULL, NULL, free_file);
    slot->enabled = ids_new();
    GRAPH_FOREACH_LINK(link, slot->device->graph)
        if (link_is_enabled(link))
            ids_add(slot->enabled, link->id);
    if (!slot->device->from_file)
        slot->device->graph->topology_version = 0;
    machine_add_nodes(machine, slot);
    add_media_node(machine, slot);
    return 0;
}

int machine_unplug(Machine *machine, Slot *slot)
{
    GHashTableIter iter;
    void *node;

    if (!slot->plug)
        return ENODEV;
    slot->plug = 0;
    slot->busy = slot->held = FALSE;
    machine_wake(machine);

    testbed_remove(machine->testbed, g_steal_pointer(&slot->media));
    g_hash_table_iter_init(&iter, slot->nodes);
    while (g_hash_table_iter_next(&iter, NULL, &node))
        testbed_remove(machine->testbed, node);
    g_clear_pointer(&slot->nodes, g_hash_table_unref);
    testbed_remove(machine->testbed, g_steal_pointer(&slot->parent));

    GRAPH_FOREACH_LINK(link, slot->device->graph)
        if (link_is_mutable(link))
            link_set_enabled(link, ids_contain(slot->enabled, link->id));
    g_clear_pointer(&slot->enabled, g_array_unref);
    g_clear_pointer(&slot->files, g_hash_table_unref);
    device_reset(slot->device);
    return 0;
}

void machine_remove(Machine *machine, Slot *slot)
{
    machine_unplug(machine, slot);
    g_clear_pointer(&slot->device, device_free);
    *slot = (Slot){.number = slot->number, .last_folder = slot->last_folder};
}

int machine_load(Machine *machine, const Graph *graph, Slot **loaded)
{
    for (Slot *slot = machine->slots; slot < machine->slots + MACHINE_SLOTS; slot++) {
        if (slot->device)
            continue;
        slot->device = device_new_from_graph(graph);

        int result = machine_plug(machine, slot);
        if (result)
            machine_remove(machine, slot);
        *loaded = slot;
        return result;
    }
    return ENOSPC;
}

void machine_release(Machine *machine)
{
    for (Slot *slot = machine->slots; slot < machine->slots + MACHINE_SLOTS; slot++) {
        slot->trap.count = 0;
        slot->delay_ms = 0;
        slot->held = FALSE;
    }
    machine_wake(machine);
}

void machine_clear(Machine *machine)
{
    for (Slot *slot = machine->slots; slot < machine->slots + MACHINE_SLOTS; slot++)
        machine_remove(machine, slot);
}
