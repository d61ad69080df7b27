/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "profile-write.h"

#include "safe-text.h"
#include "scanner.h"
#include "setting-write.h"

static gboolean names_only(const Graph *graph, const char *name, const Entity *entity)
{
    return name && scanner_reads_back(name) && match_entity(graph, name, NULL) == entity;
}

static char *rewrite(const char *name, const char *pattern, const char *replacement)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, 0, 0, NULL);

    return g_regex_replace(regex, name, -1, 0, replacement, 0, NULL);
}

/* Bus numbers follow the order of probing, so the name has as little of its address as it can. */
static char *lasting_name(const Graph *graph, const Entity *entity)
{
    static const char *const forms[][2] = {
        {"[ .]([0-9]+-[0-9a-fA-F]+|spi[0-9]+\\.[0-9]+)$", ""},
        {"([ .])[0-9]+(-[0-9a-fA-F]+)$", "\\1*\\2"},
        {"([ .]spi)[0-9]+(\\.[0-9]+)$", "\\1*\\2"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(forms); i++) {
        g_autofree char *name = rewrite(entity->name, forms[i][0], forms[i][1]);
        if (names_only(graph, name, entity) && !g_str_equal(name, entity->name))
            return g_steal_pointer(&name);
    }
    if (names_only(graph, entity->name, entity))
        return g_strdup(entity->name);

    /* A name that cannot be quoted may still be matched. */
    g_autofree char *glob = rewrite(entity->name, "[^A-Za-z0-9 _.:-]+", "*");
    if (names_only(graph, glob, entity))
        return g_steal_pointer(&glob);

    GString *id = g_string_new("");
    g_string_printf(id, "%u", entity->id);
    while (match_entity(graph, id->str, NULL) != entity)
        g_string_prepend_c(id, '0');
    return g_string_free(id, FALSE);
}

typedef struct {
    const Graph *graph;
    GPtrArray *names; /* by entity position */
    GString *text;
} Writer;

static char *name_of(const Writer *writer, const Entity *entity)
{
    return writer->names->pdata[entity_position(writer->graph, entity)];
}

static void write_setting(const Writer *writer, const Setting *setting)
{
    g_autofree char *value = setting_write(setting);

    g_string_append_printf(writer->text, "%s=%s\n", profile_setting_key(setting->kind), value);
}

/* A glob for @value that a line can hold. */
static char *write_glob(const char *value)
{
    g_autofree char *escaped = text_escape(value);

    if (!g_str_equal(escaped, value))
        return rewrite(value, "[^A-Za-z0-9_.:-]+", "*");
    return rewrite(value, "^[\\s\\p{Z}\\p{Cf}\"']+|[\\s\\p{Z}\\p{Cf}\\\\]+$|(?<= )[#;](?= |$)", "*");
}

/* Whether a neighbour has the same driver and model, and the same value for @key. */
static gboolean has_twin(const DeviceInfo *info, const GArray *neighbours, ProfileDeviceKey key)
{
    for (guint i = 0; neighbours && i < neighbours->len; i++) {
        const DeviceInfo *other = &g_array_index(neighbours, DeviceInfo, i);
        if (g_str_equal(other->driver, info->driver) && g_str_equal(other->model, info->model) &&
            g_str_equal(profile_device_value(other, key), profile_device_value(info, key)))
            return TRUE;
    }
    return FALSE;
}

static void write_device(const Writer *writer, const GArray *neighbours)
{
    const DeviceInfo *info = &writer->graph->info;
    gboolean has_twins = has_twin(info, neighbours, PROFILE_MODEL);
    gboolean by_serial = has_twins && *info->serial && !has_twin(info, neighbours, PROFILE_SERIAL);
    gboolean needed[N_PROFILE_DEVICE_KEYS] = {TRUE, TRUE, by_serial, has_twins && !by_serial};

    g_string_append(writer->text, "\n[Device]\n");
    for (ProfileDeviceKey key = 0; key < N_PROFILE_DEVICE_KEYS; key++) {
        g_autofree char *glob = write_glob(profile_device_value(info, key));
        if (*glob || needed[key])
            g_string_append_printf(writer->text, "%s%s=%s\n", needed[key] ? "" : "#", profile_device_key(key),
                                   glob);
    }
}

static void write_timings(const Writer *writer, const Entity *entity)
{
    /* A bridge has one set of timings, however many of its pads show them. */
    for (guint32 pad = 0; pad < entity->n_pads; pad++) {
        const PadTimings *row = formats_timings(writer->graph->formats, entity->id, pad);
        if (row && row->has_current && row->current.width && row->current.height) {
            write_setting(writer, &(Setting){SETTING_TIMINGS, .entity = name_of(writer, entity),
                                             .value.pad = pad, .timings = row->current});
            return;
        }
    }
}

/* Immutable links are written too, for they say what `run --profile` is to hold. */
static void write_links(const Writer *writer, const Entity *entity)
{
    ENTITY_FOREACH_LINK(link, entity)
        if (link_is_data(link) && link->source == entity && link_is_enabled(link))
            write_setting(
                writer,
                &(Setting){SETTING_LINK, .link = {name_of(writer, entity), link->source_pad->index,
                                                  name_of(writer, link->sink), link->sink_pad->index, TRUE}});
}

static void write_table(const Writer *writer, const Entity *entity)
{
    if (entity->wiring == WIRING_TABLE)
        write_setting(writer,
                      &(Setting){SETTING_TABLE, .entity = name_of(writer, entity), .wires = entity->wires});
}

static void write_formats(const Writer *writer, const Entity *entity)
{
    const Formats *formats = writer->graph->formats;

    for (int sinks = TRUE; formats && sinks >= FALSE; sinks--) {
        for (guint i = 0; i < formats->pads->len; i++) {
            const PadFormat *row = &g_array_index(formats->pads, PadFormat, i);
            if (row->entity == entity->id && row->pad < entity->n_pads && row->format.code &&
                row->format.width && row->format.height &&
                ((entity->pads[row->pad]->flags & MEDIA_PAD_FL_SINK) != 0) == sinks)
                write_setting(writer,
                              &(Setting){SETTING_FORMAT, .entity = name_of(writer, entity), .value = *row});
        }
    }
}

static void write_video(const Writer *writer, const Entity *entity)
{
    const VideoFormat *video = formats_video(writer->graph->formats, entity->id);

    if (video && video->pixel_format && video->width && video->height)
        write_setting(writer, &(Setting){SETTING_VIDEO, .entity = name_of(writer, entity),
                                         .value = setting_value_from_video(video)});
}

static gboolean is_fed_by_unlisted(const Graph *graph, const Entity *entity, const guint8 *listed)
{
    ENTITY_FOREACH_LINK(link, entity)
        if (link_is_data(link) && link_is_enabled(link) && link->source != entity &&
            !listed[entity_position(graph, link->source)])
            return TRUE;
    return FALSE;
}

/* Sources come first, since a source's format is copied to its sinks, whose own must have the last word. */
static GPtrArray *order_by_flow(const Graph *graph)
{
    g_autofree guint8 *listed = g_new0(guint8, graph->n_entities + 1);
    GPtrArray *order = g_ptr_array_new();

    for (gboolean in_cycle = FALSE; order->len < graph->n_entities;) {
        guint before = order->len;

        GRAPH_FOREACH_ENTITY(entity, graph) {
            if (listed[entity_position(graph, entity)] ||
                (!in_cycle && is_fed_by_unlisted(graph, entity, listed)))
                continue;
            listed[entity_position(graph, entity)] = TRUE;
            g_ptr_array_add(order, entity);
            in_cycle = FALSE;
        }
        in_cycle = order->len == before;
    }
    return order;
}

char *profile_write(const Graph *graph, const GArray *neighbours, gboolean at_plug)
{
    static void (*const parts[])(const Writer *, const Entity *) = {write_timings, write_links, write_table,
                                                                    write_formats, write_video};
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) order = order_by_flow(graph);
    Writer writer = {graph, names, g_string_new("")};

    GRAPH_FOREACH_ENTITY(entity, graph)
        g_ptr_array_add(names, lasting_name(graph, entity));
    g_string_printf(writer.text,
                    "# A mediagraph profile; see mediagraphctl(1).\n[Profile]\nVersion=%d\nAtPlug=%s\n",
                    PROFILE_VERSION, at_plug ? "true" : "false");
    write_device(&writer, neighbours);
    g_string_append(writer.text, "\n[Settings]\nReset=true\n");
    for (gsize part = 0; part < G_N_ELEMENTS(parts); part++)
        for (guint i = 0; i < order->len; i++)
            parts[part](&writer, order->pdata[i]);
    return g_string_free(writer.text, FALSE);
}
