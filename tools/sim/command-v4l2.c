/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <errno.h>
#include <stdio.h>

#include "command.h"
#include "format-name.h"
#include "subdev.h"

/* Such as "0/0-2/0 1/0-3/0:0", where the number after a colon is the flags. */
static GArray *read_wires(const Entity *entity, const char *text)
{
    g_auto(GStrv) words = g_strsplit(text, " ", WIRE_MAX_PER_ENTITY);
    g_autoptr(GArray) wires = wires_new();

    for (char **word = words; *word; word++) {
        Wire wire = {entity->id, .flags = WIRE_ACTIVE};
        if (!g_regex_match_simple("^\\d+/\\d+-\\d+/\\d+(:\\d)?$", *word, 0, 0))
            return NULL;
        /* NOLINTNEXTLINE(cert-err34-c): five digits cannot overflow. */
        if (sscanf(*word, "%5u/%5u-%5u/%5u:%1u", &wire.sink_pad, &wire.sink_stream, &wire.source_pad,
                   &wire.source_stream, &wire.flags) < 4 ||
            !entity_can_have_wire(entity, &wire))
            return NULL;
        g_array_append_val(wires, wire);
    }
    return g_steal_pointer(&wires);
}

/* Makes the entity's present formats those that it starts with. */
static void keep_formats(Device *device, const Entity *entity)
{
    GArray *initial = device->initial->pads, *present = device->graph->formats->pads;

    for (guint i = initial->len; i-- > 0;)
        if (g_array_index(initial, PadFormat, i).entity == entity->id)
            g_array_remove_index(initial, i);
    for (guint i = 0; i < present->len; i++)
        if (g_array_index(present, PadFormat, i).entity == entity->id)
            g_array_append_val(initial, g_array_index(present, PadFormat, i));
}

int command_wire(Command *c)
{
    Entity *entity = c->entity[1];
    Wiring wiring = wiring_from_name(c->text[2]);
    g_autoptr(GArray) wires = read_wires(entity, c->text[3]);
    gboolean defines = !c->slot->plug || wiring != entity->wiring || wiring == WIRING_PROBE;

    if (!wires || (wiring != WIRING_TABLE && wiring != WIRING_PROBE))
        return EINVAL;
    entity_set_wires(entity, wiring, g_array_ref(wires));

    Subdev subdev = subdev_active(c->device, entity);
    subdev_reset_streams(&subdev);
    if (defines) {
        Model *model = device_model(c->device, entity);
        g_clear_pointer(&model->wires, g_array_unref);
        model->wires = g_steal_pointer(&wires);
        keep_formats(c->device, entity);
    }
    return 0;
}

int command_wires(Command *c)
{
    GRAPH_FOREACH_ENTITY(entity, c->device->graph)
        WIRES_FOREACH(wire, entity->wires)
            g_string_append_printf(c->reply, "\t%u %u %u %u %u %u", entity->id, wire->sink_pad,
                                   wire->sink_stream, wire->source_pad, wire->source_stream, wire->flags);
    return 0;
}

int command_lax(Command *c)
{
    device_model(c->device, c->entity[1])->lax = c->number[2] != 0;
    return 0;
}

/* From the fields CODE WIDTH HEIGHT, which start at @first. */
static gboolean read_format(const Command *c, guint first, BusFormat *format)
{
    *format = (BusFormat){c->number[first + 1], c->number[first + 2],
                          c->number[first] ?: bus_code_from_string(c->text[first]), V4L2_FIELD_NONE};
    return format->code != 0;
}

static void put_format(Formats *formats, const PadFormat *row, gboolean replaces)
{
    PadFormat *old = formats_pad(formats, row->entity, row->pad, row->stream);

    if (!old)
        g_array_append_vals(formats->pads, row, 1);
    else if (replaces)
        old->format = row->format;
}

int command_format(Command *c)
{
    const Entity *entity = c->entity[1];
    PadFormat row = {entity->id, c->number[2], c->number[3]};
    Subdev subdev = subdev_active(c->device, entity);

    if (!read_format(c, 4, &row.format) || row.pad >= entity->n_pads || entity_is_io(entity) ||
        row.stream > WIRE_MAX_STREAM || !((pad_streams(entity->pads[row.pad]) >> row.stream) & 1))
        return EINVAL;
    if (!c->slot->plug || !formats_pad(subdev.formats, row.entity, row.pad, row.stream))
        put_format(c->device->initial, &row, TRUE);
    put_format(subdev.formats, &row, TRUE);
    return 0;
}

int command_fill(Command *c)
{
    BusFormat format;

    if (!read_format(c, 1, &format))
        return EINVAL;
    GRAPH_FOREACH_PAD(pad, c->device->graph) {
        for (guint32 stream = 0; !entity_is_io(pad->entity) && stream <= WIRE_MAX_STREAM; stream++) {
            PadFormat row = {pad->entity_id, pad->index, stream, format};
            if ((pad_streams(pad) >> stream) & 1) {
                put_format(c->device->initial, &row, FALSE);
                put_format(c->device->graph->formats, &row, FALSE);
            }
        }
    }
    return 0;
}

int command_formats(Command *c)
{
    const GArray *rows = c->device->graph->formats->pads;

    for (guint i = 0; i < rows->len; i++) {
        const PadFormat *row = &g_array_index(rows, PadFormat, i);
        g_autofree char *code = bus_code_to_string(row->format.code);
        g_string_append_printf(c->reply, "\t%u %u %u %s %u %u", row->entity, row->pad, row->stream, code,
                               row->format.width, row->format.height);
    }
    return 0;
}

int command_mode(Command *c)
{
    BusFormat mode;

    if (!read_format(c, 2, &mode))
        return EINVAL;
    g_array_append_val(device_model(c->device, c->entity[1])->modes, mode);
    return 0;
}

int command_signal(Command *c)
{
    guint32 width = c->number[2], height = c->number[3];
    int result = ENOTTY;

    for (guint32 pad = 0; pad < c->entity[1]->n_pads; pad++) {
        PadTimings *timings = formats_timings(c->device->graph->formats, c->entity[1]->id, pad);
        if (!timings)
            continue;
        timings->has_detected = width > 0;
        timings->query_error = width > 0 ? 0 : ENOLINK;
        timings->detected =
            (struct v4l2_bt_timings){width, height, .pixelclock = (guint64)width * height * c->number[4]};
        result = 0;
    }
    return result;
}

int command_opens(Command *c)
{
    GRAPH_FOREACH_INTERFACE(interface, c->device->graph) {
        const TestbedNode *node =
            c->slot->plug ? g_hash_table_lookup(c->slot->nodes, GUINT_TO_POINTER(interface->id)) : NULL;
        if (node)
            g_string_append_printf(c->reply, "\t%s %u", node->path, node->n_opens);
    }
    return 0;
}
