/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "commands.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>

#include "command.h"
#include "graph-file.h"
#include "match.h"
#include "safe-text.h"
#include "stream.h"

static int do_device(Command *c)
{
    guint major = 6, minor = 12, patch = 0;

    /* NOLINTNEXTLINE(cert-err34-c): three digits cannot overflow. */
    if (c->text[5][0] && sscanf(c->text[5], "%3u.%3u.%3u", &major, &minor, &patch) < 2)
        return EINVAL;
    if (c->device)
        return EEXIST;

    guint32 version = MEDIA_VERSION(major, minor) | patch;
    DeviceInfo info = {
        (char *)c->text[1], (char *)c->text[2], (char *)c->text[3], (char *)c->text[4], 0, version, version};
    c->slot->device = device_new(&info);
    return 0;
}

static int do_entity(Command *c)
{
    return device_add_entity(c->device, c->text[1], c->number[2], c->text[3]);
}

static int do_link(Command *c)
{
    return device_add_link(c->device, c->entity[1], c->number[2], c->entity[3], c->number[4], c->number[5]);
}

static int do_ancillary(Command *c)
{
    return device_add_ancillary_link(c->device, c->entity[1], c->entity[2]);
}

static int do_node(Command *c)
{
    int result = device_add_interface(c->device, c->entity[1], c->text[2]);

    machine_add_nodes(c->machine, c->slot);
    return result;
}

static int do_drop(Command *c)
{
    return device_drop_entity(c->device, c->entity[1]);
}

static int do_register(Command *c)
{
    return machine_plug(c->machine, c->slot);
}

static int do_unplug(Command *c)
{
    return machine_unplug(c->machine, c->slot);
}

static int do_replug(Command *c)
{
    machine_unplug(c->machine, c->slot);
    return machine_plug(c->machine, c->slot);
}

static int do_remove(Command *c)
{
    machine_remove(c->machine, c->slot);
    return 0;
}

static int do_load(Command *c)
{
    g_autoptr(GPtrArray) graphs = graph_file_read(c->text[0], &c->error);
    G_GNUC_UNUSED g_autoptr(MachineLocker) locker = machine_lock(c->machine);
    int result = graphs ? 0 : EINVAL;

    for (guint i = 0; !result && i < graphs->len; i++) {
        result = machine_load(c->machine, graphs->pdata[i], &c->slot);
        if (!result)
            g_string_append_printf(c->reply, "\t%u", c->slot->number);
    }
    return result;
}

static int do_uevent(Command *c)
{
    const char *action = c->text[1];

    if (!g_str_equal(action, "add") && !g_str_equal(action, "change"))
        return EINVAL;
    if (!c->slot->plug)
        return ENODEV;
    testbed_announce(c->machine->testbed, c->slot->media, action);
    return 0;
}

static int do_openable(Command *c)
{
    c->slot->unopenable = c->number[1] == 0;
    if (c->slot->plug)
        testbed_set_openable(c->machine->testbed, c->slot->media, !c->slot->unopenable);
    return 0;
}

static guint kinds_or_links(const char *name)
{
    return *name ? ioctl_kinds_named(name) : IOCTL_SETUP_LINK;
}

static int do_fail(Command *c)
{
    guint kinds = kinds_or_links(c->text[4]);

    /* No driver has a say in what reads the graph. */
    if ((kinds & ~IOCTL_SETUP_LINK & (IOCTL_V4L2 - 1)) || !kinds || c->number[2] == 0 || c->number[2] > 4095)
        return EINVAL;
    c->device->fail_kinds = kinds;
    c->device->fail_in = c->number[1];
    c->device->fail_errno = (int)c->number[2];
    c->device->fail_times = c->text[3][0] ? c->number[3] : 1;
    return 0;
}

static int do_delay(Command *c)
{
    c->slot->delay_ms = c->number[1];
    return 0;
}

static int do_stream(Command *c)
{
    return (c->number[2] ? stream_start : stream_stop)(c->device, c->entity[1]);
}

static int do_set(Command *c)
{
    const Entity *source = c->entity[1], *sink = c->entity[3];
    Link *link = c->number[2] < source->n_pads && c->number[4] < sink->n_pads
                     ? pad_link_to(source->pads[c->number[2]], sink->pads[c->number[4]])
                     : NULL;

    if (!link || !link_is_mutable(link))
        return EINVAL;
    link_set_enabled(link, c->number[5] != 0);
    return 0;
}

static int do_grow(Command *c)
{
    c->slot->grow_times = c->number[1];
    c->slot->grow_by = c->number[2];
    return 0;
}

static int do_hang(Command *c)
{
    guint kinds = ioctl_kinds_named(c->text[1]);

    if (!kinds)
        return EINVAL;
    c->slot->trap = (Trap){.count = 1, .kinds = kinds, .ms = c->text[2][0] ? c->number[2] : FOREVER};
    return 0;
}

static int do_hold(Command *c)
{
    gboolean after = g_str_equal(c->text[2], "after");
    guint kinds = kinds_or_links(c->text[3]);

    if (!kinds || (!after && !g_str_equal(c->text[2], "before")))
        return EINVAL;
    c->slot->trap = (Trap){.count = c->number[1], .kinds = kinds, .after = after, .ms = FOREVER};
    return 0;
}

static int do_crash(Command *c)
{
    int result = do_hold(c);

    c->slot->trap.kill |= result == 0;
    return result;
}

static int do_resume(Command *c)
{
    c->slot->trap.count = 0;
    c->slot->held = FALSE;
    machine_wake(c->machine);
    return 0;
}

static int do_info(Command *c)
{
    const Slot *slot = c->slot;

    g_string_append_printf(c->reply,
                           "\tnode=%s\theld=%d\tioctls=%" G_GUINT64_FORMAT "\tsetups=%" G_GUINT64_FORMAT
                           "\tenospc=%" G_GUINT64_FORMAT,
                           slot->plug ? slot->media->path : "", slot->held, slot->n_ioctls, slot->n_setups,
                           slot->n_no_space);
    g_string_append_printf(c->reply,
                           "\topens=%" G_GUINT64_FORMAT "\tv4l2=%" G_GUINT64_FORMAT
                           "\troutings=%" G_GUINT64_FORMAT "\tformats=%" G_GUINT64_FORMAT,
                           slot->n_opens, slot->n_v4l2, slot->n_routings, slot->n_formats);
    return 0;
}

static int do_links(Command *c)
{
    GRAPH_FOREACH_LINK(link, c->device->graph)
        if (link_is_data(link))
            g_string_append_printf(c->reply, "\t%u %u %u %u %u", link->source->id, link->source_pad->index,
                                   link->sink->id, link->sink_pad->index, link->flags);
    return 0;
}

static int do_entities(Command *c)
{
    GRAPH_FOREACH_ENTITY(entity, c->device->graph) {
        g_autofree char *name = text_escape(entity->name);
        g_string_append_printf(c->reply, "\t%u %s", entity->id, name);
    }
    return 0;
}

static int do_status(Command *c)
{
    const Process *process = &c->services->processes[c->service];

    if (services_is_running(c->services, c->service))
        g_string_append_printf(c->reply, "\trunning\t%d", (int)process->pid);
    else if (WIFSIGNALED(process->status))
        g_string_append_printf(c->reply, "\tkilled\t%d", WTERMSIG(process->status));
    else
        g_string_append_printf(c->reply, "\texited\t%d", WEXITSTATUS(process->status));
    return 0;
}

static int do_start(Command *c)
{
    services_reap(c->services);
    return services_start(c->services, c->service, &c->error) ? do_status(c) : EIO;
}

static int do_stop(Command *c)
{
    services_stop(c->services, c->service, SIGTERM);
    return do_status(c);
}

static int do_kill(Command *c)
{
    services_stop(c->services, c->service, SIGKILL);
    return do_status(c);
}

/*
 * A signature has a letter a field: S a slot with a device, s any slot, V a service, E an entity, N a number,
 * n a number that may be left out, t text. A command on a slot runs with the machine locked.
 */
static const struct {
    const char *name;
    const char *signature;
    int (*run)(Command *command);
} commands[] = {
    {"device", "sttttt", do_device},
    {"entity", "StNt", do_entity},
    {"link", "SENENN", do_link},
    {"register", "S", do_register},
    {"drop", "SE", do_drop},
    {"fail", "SNNnt", do_fail},
    {"delay", "SN", do_delay},
    {"remove", "S", do_remove},
    {"ancillary", "SEE", do_ancillary},
    {"node", "SEt", do_node},
    {"load", "t", do_load},
    {"unplug", "S", do_unplug},
    {"replug", "S", do_replug},
    {"uevent", "St", do_uevent},
    {"openable", "SN", do_openable},
    {"stream", "SEN", do_stream},
    {"set", "SENENN", do_set},
    {"grow", "SNN", do_grow},
    {"hang", "Stn", do_hang},
    {"hold", "SNtt", do_hold},
    {"crash", "SNtt", do_crash},
    {"resume", "S", do_resume},
    {"info", "S", do_info},
    {"links", "S", do_links},
    {"entities", "S", do_entities},
    {"status", "V", do_status},
    {"start", "V", do_start},
    {"stop", "V", do_stop},
    {"kill", "V", do_kill},
    {"wire", "SEtt", command_wire},
    {"wires", "S", command_wires},
    {"lax", "SEN", command_lax},
    {"format", "SENNtNN", command_format},
    {"fill", "StNN", command_fill},
    {"formats", "S", command_formats},
    {"mode", "SEtNN", command_mode},
    {"signal", "SENnn", command_signal},
    {"opens", "S", command_opens},
};

static gboolean read_number(const char *text, guint32 *number)
{
    char *end;
    guint64 value = g_ascii_strtoull(text, &end, 0);

    *number = (guint32)value;
    return g_ascii_isdigit(*text) && *end == '\0' && value <= G_MAXUINT32;
}

static int read_field(Command *c, char kind, guint i)
{
    gboolean is_number = read_number(c->text[i], &c->number[i]);

    switch (kind) {
    case 'S':
    case 's':
        if (!is_number || c->number[i] >= MACHINE_SLOTS)
            return EINVAL;
        c->slot = &c->machine->slots[c->number[i]];
        c->device = c->slot->device;
        return c->device || kind == 's' ? 0 : ENODEV;
    case 'E':
        if (!c->device)
            return ENODEV;
        c->entity[i] = is_number ? device_entity_at(c->device, c->number[i])
                                 : match_entity(c->device->graph, c->text[i], &c->error);
        return c->entity[i] ? 0 : EINVAL;
    case 'V':
        c->service = services_named(c->text[i]);
        return c->service < N_SERVICES ? 0 : EINVAL;
    case 't':
        return 0;
    default:
        return is_number || (kind == 'n' && !c->text[i][0]) ? 0 : EINVAL;
    }
}

static int dispatch(Command *c, char **fields)
{
    gsize which = 0;

    while (which < G_N_ELEMENTS(commands) && g_strcmp0(commands[which].name, fields[0]) != 0)
        which++;
    if (which == G_N_ELEMENTS(commands)) {
        g_set_error_literal(&c->error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT, "No such command");
        return EINVAL;
    }

    const char *signature = commands[which].signature;
    guint given = g_strv_length(fields + 1);
    G_GNUC_UNUSED g_autoptr(MachineLocker) locker =
        g_ascii_tolower(*signature) == 's' ? machine_lock(c->machine) : NULL;

    if (given > strlen(signature))
        return E2BIG;
    for (guint i = 0; signature[i]; i++) {
        c->text[i] = i < given ? fields[i + 1] : "";
        int result = read_field(c, signature[i], i);
        if (result)
            return result;
    }
    return commands[which].run(c);
}

char *commands_run(const Simulator *simulator, const char *line)
{
    g_auto(GStrv) fields = g_strsplit(line, "\t", -1);
    Command command = {simulator->machine, simulator->services, .reply = g_string_new("ok")};
    int result = dispatch(&command, fields);

    if (result) {
        g_autofree char *message = text_escape(command.error ? command.error->message : g_strerror(result));
        g_string_printf(command.reply, "error\t%d\t%s", result, message);
    }
    g_clear_error(&command.error);
    return g_string_free(command.reply, FALSE);
}
