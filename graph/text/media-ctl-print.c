/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "media-ctl-print.h"

#include "format-name.h"
#include "format-properties.h"
#include "safe-text.h"
#include "settings.h"

#define TIMINGS_TYPE "BT.656/1120"

static char *name_of(const Entity *entity)
{
    g_autofree char *cut = text_make_valid(entity->name, strnlen(entity->name, SETTINGS_NAME_LENGTH));

    return text_escape(cut);
}

/* The one stage of a memory-to-memory device, between its two nodes. */
static gboolean joins_only_nodes(const Entity *entity)
{
    gboolean reads = FALSE, writes = FALSE;

    ENTITY_FOREACH_LINK(link, entity) {
        if (!link_is_data(link))
            continue;
        if (!entity_is_io(link->source == entity ? link->sink : link->source))
            return FALSE;
        reads |= link->sink == entity;
        writes |= link->source == entity;
    }
    return reads && writes;
}

/* What MEDIA_IOC_ENUM_ENTITIES calls the type. It goes by what the entity is, which only its node shows. */
static guint32 legacy_type(const Entity *entity)
{
    const Interface *interface = entity_v4l2_interface(entity);
    gboolean processes_video =
        entity->function >= MEDIA_ENT_F_PROC_VIDEO_COMPOSER && entity->function < MEDIA_ENT_F_OLD_BASE;

    if (entity->function >= MEDIA_ENT_F_OLD_BASE && entity->function <= MEDIA_ENT_F_TUNER)
        return entity->function;
    if ((interface && interface->type == MEDIA_INTF_T_V4L_SUBDEV) ||
        (processes_video && !joins_only_nodes(entity)))
        return MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN;
    return MEDIA_ENT_F_OLD_SUBDEV_BASE - 1;
}

static gboolean is_subdev(const Entity *entity)
{
    return legacy_type(entity) >= MEDIA_ENT_F_OLD_SUBDEV_BASE;
}

/* Before Linux 4.6 the kernel gave no type to an entity whose driver had not. */
static gboolean has_type(const Graph *graph, const Entity *entity)
{
    return entity->function != MEDIA_ENT_F_UNKNOWN || graph->info.media_version >= (4 << 16 | 6 << 8);
}

static const char *type_name(const Graph *graph, const Entity *entity)
{
    if (!has_type(graph, entity))
        return "Unknown";
    return is_subdev(entity) ? "V4L2 subdev" : "Node";
}

static const char *subtype_name(const Entity *entity)
{
    static const char *const nodes[] = {"Unknown", "V4L", "FB", "ALSA", "DVB"};
    static const char *const subdevs[] = {"Unknown", "Sensor", "Flash", "Lens", "Decoder", "Tuner"};
    guint32 subtype = legacy_type(entity) & 0xffff;

    if (is_subdev(entity))
        return subdevs[subtype < G_N_ELEMENTS(subdevs) ? subtype : 0];
    return nodes[subtype < G_N_ELEMENTS(nodes) ? subtype : 0];
}

const char *media_ctl_node_of(const Entity *entity)
{
    const Interface *own = entity_v4l2_interface(entity);

    if (own && own->type == MEDIA_INTF_T_V4L_SUBDEV)
        return *own->path ? own->path : NULL;
    /* A sub-device is also linked to the nodes that control it. */
    ENTITY_FOREACH_LINK(link, entity)
        if (link->interface && *link->interface->path && !is_subdev(entity))
            return link->interface->path;
    return NULL;
}

static void print_version(GString *out, const char *label, guint32 version)
{
    g_string_append_printf(out, "%s%u.%u.%u\n\n", label, version >> 16 & 0xff, version >> 8 & 0xff,
                           version & 0xff);
}

static void print_fact(GString *out, const char *label, const char *value)
{
    g_autofree char *safe = text_escape(value);

    g_string_append_printf(out, "%-16s%s\n", label, safe);
}

void media_ctl_print_device(GString *out, const Graph *graph)
{
    const DeviceInfo *info = &graph->info;

    print_version(out, "Media controller API version ", info->media_version);
    g_string_append(out, "Media device information\n------------------------\n");
    print_fact(out, "driver", info->driver);
    print_fact(out, "model", info->model);
    print_fact(out, "serial", info->serial);
    print_fact(out, "bus info", info->bus_info);
    g_string_append_printf(out, "hw revision     0x%x\n", info->hw_revision);
    print_version(out, "driver version  ", info->driver_version);
}

static const char *code_name(guint32 code)
{
    const char *name = bus_code_name(code);

    /* media-ctl has no name for that one. */
    return name && code != MEDIA_BUS_FMT_METADATA_FIXED ? name : "unknown";
}

void media_ctl_print_format(GString *out, const PadFormat *format)
{
    static const char *const rectangles[N_RECTANGLES] = {"crop.bounds", "crop", "compose.bounds", "compose"};

    if (!format)
        return;
    g_string_append_printf(out, "\t\t[stream:%u fmt:%s/%ux%u", format->stream, code_name(format->format.code),
                           format->format.width, format->format.height);
    if (format->interval.numerator || format->interval.denominator)
        g_string_append_printf(out, "@%u/%u", format->interval.numerator, format->interval.denominator);
    for (gsize i = 0; i < G_N_ELEMENTS(format_properties); i++) {
        ValueSet set = format_properties[i].set;
        guint32 value = format_property_get(&format->format, i);

        if (value && (set == VALUES_FIELD || format->format.colorspace))
            g_string_append_printf(out, " %s%s", format_properties[i].name,
                                   value_name(set, value) ?: "unknown");
    }
    for (Rectangle which = 0; which < N_RECTANGLES; which++) {
        const struct v4l2_rect *rectangle = &format->rectangles[which];
        if (pad_format_has(format, which))
            g_string_append_printf(out, "\n\t\t %s:(%d,%d)/%ux%u", rectangles[which], rectangle->left,
                                   rectangle->top, rectangle->width, rectangle->height);
    }
    g_string_append(out, "]\n");
}

static void print_timings(GString *out, const char *label, const struct v4l2_bt_timings *timings)
{
    guint32 width = V4L2_DV_BT_FRAME_WIDTH(timings), height = V4L2_DV_BT_FRAME_HEIGHT(timings);
    guint64 rate = width && height ? timings->pixelclock / ((guint64)width * height) : 0;
    g_autofree char *standards = value_bits_to_names(VALUES_DV_STANDARDS, timings->standards);
    g_autofree char *flags = value_bits_to_names(VALUES_DV_FLAGS, timings->flags);

    g_string_append_printf(
        out, "\t\t[dv.%s:" TIMINGS_TYPE " %ux%u%c%" G_GUINT64_FORMAT " (%ux%u) stds:%s flags:%s]\n", label,
        timings->width, timings->height, timings->interlaced ? 'i' : 'p', rate, width, height, standards,
        flags);
}

void media_ctl_print_signal(GString *out, const PadTimings *timings)
{
    if (!timings || (!timings->has_detected && !timings->query_error))
        return;
    if (timings->has_detected)
        print_timings(out, "detect", &timings->detected);
    else
        g_string_append_printf(out, "\t\t[dv.query:%s]\n",
                               value_name(VALUES_DV_QUERY, (guint32)timings->query_error) ?: "unknown");
    if (timings->has_current)
        print_timings(out, "current", &timings->current);
}

static void print_capabilities(GString *out, const PadTimings *timings)
{
    if (!timings || !timings->has_caps)
        return;

    const struct v4l2_bt_timings_cap *caps = &timings->caps;
    g_autofree char *standards = value_bits_to_names(VALUES_DV_STANDARDS, caps->standards);
    g_autofree char *abilities = value_bits_to_names(VALUES_DV_CAPABILITIES, caps->capabilities);
    g_string_append_printf(out,
                           "\t\t[dv.caps:" TIMINGS_TYPE " min:%ux%u@%" G_GUINT64_FORMAT
                           " max:%ux%u@%" G_GUINT64_FORMAT " stds:%s caps:%s]\n",
                           caps->min_width, caps->min_height, (guint64)caps->min_pixelclock, caps->max_width,
                           caps->max_height, (guint64)caps->max_pixelclock, standards, abilities);
}

/* @names are those of the three lowest bits. */
static void print_flags(GString *out, const char *const names[3], guint32 flags)
{
    const char *comma = "";

    for (guint bit = 0; bit < 3; bit++) {
        if (flags >> bit & 1) {
            g_string_append_printf(out, "%s%s", comma, names[bit]);
            comma = ",";
        }
    }
    if (flags >> 3)
        g_string_append_printf(out, "%s0x%x", comma, flags & ~7U);
}

/* media-ctl learns of links entity by entity, each from its source. */
static int compare_links(const void *a, const void *b)
{
    const Link *x = *(Link *const *)a, *y = *(Link *const *)b;

    if (x->source != y->source)
        return x->source->id < y->source->id ? -1 : 1;
    return (x->id > y->id) - (x->id < y->id);
}

static GPtrArray *list_links(const Entity *entity)
{
    GPtrArray *links = g_ptr_array_new();

    ENTITY_FOREACH_LINK(link, entity)
        if (link_is_data(link))
            g_ptr_array_add(links, link);
    g_ptr_array_sort(links, compare_links);
    return links;
}

static void print_pad(GString *out, const Graph *graph, const Pad *pad, const GPtrArray *links)
{
    static const char *const pad_flags[] = {"SINK", "SOURCE", "MUST_CONNECT"};
    static const char *const link_flags[] = {"ENABLED", "IMMUTABLE", "DYNAMIC"};
    const PadTimings *timings = formats_timings(graph->formats, pad->entity_id, pad->index);

    g_string_append_printf(out, "\tpad%u: ", pad->index);
    print_flags(out, pad_flags, pad->flags);
    g_string_append_c(out, '\n');
    for (guint32 stream = 0; stream <= WIRE_MAX_STREAM; stream++)
        media_ctl_print_format(out, formats_pad(graph->formats, pad->entity_id, pad->index, stream));
    print_capabilities(out, timings);
    if (pad->flags & MEDIA_PAD_FL_SOURCE)
        media_ctl_print_signal(out, timings);

    for (guint i = 0; i < links->len; i++) {
        const Link *link = links->pdata[i];
        const Pad *other = link->source_pad == pad ? link->sink_pad : link->source_pad;

        if (link->source_pad != pad && link->sink_pad != pad)
            continue;

        g_autofree char *name = name_of(other->entity);
        g_string_append_printf(out, "\t\t%s \"%s\":%u [", link->source_pad == pad ? "->" : "<-", name,
                               other->index);
        print_flags(out, link_flags, link->flags);
        g_string_append(out, "]\n");
    }
}

void media_ctl_print_entity(GString *out, const Graph *graph, const Entity *entity)
{
    g_autoptr(GPtrArray) links = list_links(entity);
    g_autofree char *name = name_of(entity), *node = text_escape(media_ctl_node_of(entity) ?: "");
    g_autofree char *heading = g_strdup_printf("- entity %u: ", entity->id);
    const GArray *routes = entity->wiring == WIRING_TABLE ? entity->wires : NULL;
    guint n_routes = routes ? routes->len : 0;
    int indent = (int)strlen(heading);

    g_string_append_printf(out, "%s%s (%u pad%s, %u link%s", heading, name, entity->n_pads,
                           entity->n_pads > 1 ? "s" : "", links->len, links->len > 1 ? "s" : "");
    if (is_subdev(entity))
        g_string_append_printf(out, ", %u route%s", n_routes, n_routes == 1 ? "" : "s");
    g_string_append_printf(out, ")\n%*stype %s subtype %s flags %x\n", indent, "", type_name(graph, entity),
                           subtype_name(entity), entity->flags);
    if (*node)
        g_string_append_printf(out, "%*sdevice node name %s\n", indent, "", node);
    if (n_routes > 0)
        g_string_append(out, "\troutes:\n");
    WIRES_FOREACH(wire, routes)
        g_string_append_printf(out, "\t\t%u/%u -> %u/%u [%s]\n", wire->sink_pad, wire->sink_stream,
                               wire->source_pad, wire->source_stream,
                               wire_is_active(wire) ? "ACTIVE" : "INACTIVE");
    for (guint i = 0; i < entity->n_pads; i++)
        print_pad(out, graph, entity->pads[i], links);
    g_string_append_c(out, '\n');
}

void media_ctl_print_topology(GString *out, const Graph *graph)
{
    g_string_append(out, "Device topology\n");
    GRAPH_FOREACH_ENTITY(entity, graph)
        media_ctl_print_entity(out, graph, entity);
}

/* With a backslash before each of the characters that are @special there. */
static void print_label(GString *out, const Entity *entity, const char *special)
{
    g_autofree char *name = name_of(entity), *node = text_escape(media_ctl_node_of(entity) ?: "");
    const char *lines[] = {name, node};

    for (gsize i = 0; i < G_N_ELEMENTS(lines); i++) {
        g_string_append(out, i ? "\\n" : "");
        for (const char *at = lines[i]; *at; at++)
            g_string_append_printf(out, "%s%c", strchr(special, *at) ? "\\" : "", *at);
    }
}

static void print_ports(GString *out, const Entity *entity, guint32 direction)
{
    const char *bar = "";

    for (guint i = 0; i < entity->n_pads; i++) {
        if (entity->pads[i]->flags & direction) {
            g_string_append_printf(out, "%s<port%u> %u", bar, i, i);
            bar = " | ";
        }
    }
}

static void print_dot_entity(GString *out, const Entity *entity)
{
    g_string_append_printf(out, "\tn%08x [label=\"", entity->id);
    if (!is_subdev(entity)) {
        print_label(out, entity, "\"\\");
        g_string_append(out, "\", shape=box, style=filled, fillcolor=yellow]\n");
        return;
    }
    g_string_append(out, "{{");
    print_ports(out, entity, MEDIA_PAD_FL_SINK);
    g_string_append(out, "} | ");
    print_label(out, entity, "\"\\{}|<>");
    g_string_append(out, " | {");
    print_ports(out, entity, MEDIA_PAD_FL_SOURCE);
    g_string_append(out, "}}\", shape=Mrecord, style=filled, fillcolor=green]\n");
}

static void print_dot_end(GString *out, const char *before, const Pad *pad)
{
    g_string_append_printf(out, "%sn%08x", before, pad->entity_id);
    if (is_subdev(pad->entity))
        g_string_append_printf(out, ":port%u", pad->index);
}

void media_ctl_print_dot(GString *out, const Graph *graph)
{
    g_string_append(out, "digraph board {\n\trankdir=TB\n");
    GRAPH_FOREACH_ENTITY(entity, graph) {
        if (!has_type(graph, entity))
            continue;
        print_dot_entity(out, entity);
        ENTITY_FOREACH_LINK(link, entity) {
            if (!link_is_data(link) || link->source != entity)
                continue;
            print_dot_end(out, "\t", link->source_pad);
            print_dot_end(out, " -> ", link->sink_pad);
            if (!link_is_mutable(link) || !link_is_enabled(link))
                g_string_append_printf(out, " [style=%s]", link_is_mutable(link) ? "dashed" : "bold");
            g_string_append_c(out, '\n');
        }
    }
    g_string_append(out, "}\n");
}

void media_ctl_print_bus_codes(GString *out)
{
    for (guint32 code = bus_code_after(0); code; code = bus_code_after(code))
        g_string_append_printf(out, "%-31s 0x%04x\n", bus_code_name(code), code);
}
