/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "settings.h"

#include "format-properties.h"
#include "graph-error.h"
#include "safe-text.h"

const char *setting_kind_name(SettingKind kind)
{
    static const char *const names[N_SETTING_KINDS] = {"timings", "links", "routes", "formats", "video"};

    return names[kind];
}

static void setting_clear(Setting *setting)
{
    link_spec_clear(&setting->link);
    g_free(setting->entity);
    g_clear_pointer(&setting->wires, g_array_unref);
}

Settings *settings_new(void)
{
    Settings *settings = g_new0(Settings, 1);

    settings->items = g_array_new(FALSE, TRUE, sizeof(Setting));
    g_array_set_clear_func(settings->items, (GDestroyNotify)setting_clear);
    return settings;
}

void settings_free(Settings *settings)
{
    if (!settings)
        return;
    g_array_unref(settings->items);
    g_free(settings);
}

Setting *settings_add(Settings *settings, SettingKind kind, guint line)
{
    Setting setting = {.kind = kind, .line = line};

    g_array_append_val(settings->items, setting);
    return &g_array_index(settings->items, Setting, settings->items->len - 1);
}

Setting *settings_after(const Settings *settings, const Setting *item)
{
    guint next = item ? (guint)(item - &g_array_index(settings->items, Setting, 0)) + 1 : 0;

    return next < settings->items->len ? &g_array_index(settings->items, Setting, next) : NULL;
}

void settings_list_names(const Settings *settings, GPtrArray *names)
{
    SETTINGS_FOREACH(setting, settings) {
        g_ptr_array_add(names, g_strdup(setting->entity ?: setting->link.source));
        if (setting->kind == SETTING_LINK)
            g_ptr_array_add(names, g_strdup(setting->link.sink));
    }
}

gboolean setting_blame(const Setting *setting, GError **error)
{
    if (setting->line)
        g_prefix_error(error, "line %u: ", setting->line);
    return FALSE;
}

Entity *settings_find_entity(const Graph *graph, const char *name, GError **error)
{
    GRAPH_FOREACH_ENTITY(entity, graph)
        if (g_str_equal(entity->name, name) ||
            (strlen(name) == SETTINGS_NAME_LENGTH && g_str_has_prefix(entity->name, name)))
            return entity;
    return match_entity(graph, name, error);
}

gboolean settings_check_pad(const Entity *entity, guint32 index, GError **error)
{
    g_autofree char *name = text_quote(entity->name);

    if (entity->n_pads == 0)
        return graph_fail(error, GRAPH_ERROR_NOT_FOUND, "%s has no pads", name);
    return index < entity->n_pads ||
           graph_fail(error, GRAPH_ERROR_NOT_FOUND, "%s has no pad %u; its last is pad %u", name, index,
                      entity->n_pads - 1);
}

static Entity *find_entity(const Settings *settings, const Graph *graph, const char *name, GError **error)
{
    return settings->is_profile ? match_entity(graph, name, error) : settings_find_entity(graph, name, error);
}

static gboolean resolve_link(const Settings *settings, Setting *setting, const Graph *graph, GError **error)
{
    const Entity *source = find_entity(settings, graph, setting->link.source, error);
    const Entity *sink = source ? find_entity(settings, graph, setting->link.sink, error) : NULL;

    if (!sink)
        return FALSE;

    g_autofree char *source_name = match_name_for(graph, source), *sink_name = match_name_for(graph, sink);
    LinkSpec spec = {source_name, setting->link.source_pad, sink_name, setting->link.sink_pad};
    setting->found_link = match_link(graph, &spec, error);
    return setting->found_link != NULL;
}

static gboolean resolve_table(Setting *setting, GError **error)
{
    const Entity *entity = setting->found;
    g_autofree char *name = text_quote(entity->name);

    for (guint i = 0; i < setting->wires->len; i++) {
        Wire *wire = &g_array_index(setting->wires, Wire, i);

        wire->entity = entity->id;
        if (!settings_check_pad(entity, wire->sink_pad, error) ||
            !settings_check_pad(entity, wire->source_pad, error))
            return FALSE;
        if (!entity_can_have_wire(entity, wire))
            return graph_fail(error, GRAPH_ERROR_INVALID_ARGS,
                              "%s cannot route %u/%u -> %u/%u: a route runs from a sink pad to a source pad",
                              name, wire->sink_pad, wire->sink_stream, wire->source_pad, wire->source_stream);
    }
    return TRUE;
}

static gboolean resolve(const Settings *settings, Setting *setting, const Graph *graph, GError **error)
{
    if (setting->kind == SETTING_LINK)
        return resolve_link(settings, setting, graph, error);

    setting->found = find_entity(settings, graph, setting->entity, error);
    if (!setting->found)
        return FALSE;
    setting->value.entity = setting->found->id;
    if (setting->kind == SETTING_TABLE)
        return resolve_table(setting, error);
    return settings_check_pad(setting->found, setting->value.pad, error);
}

gboolean settings_resolve(Settings *settings, const Graph *graph, GError **error)
{
    SETTINGS_FOREACH(setting, settings)
        if (!resolve(settings, setting, graph, error))
            return setting_blame(setting, error);
    return TRUE;
}

PadFormat setting_value_from_video(const VideoFormat *video)
{
    return (PadFormat){video->entity, .format = {.width = video->width,
                                                 .height = video->height,
                                                 .code = video->pixel_format,
                                                 .field = video->field,
                                                 .colorspace = video->colorspace,
                                                 .ycbcr_enc = (guint16)video->ycbcr_enc,
                                                 .quantization = (guint16)video->quantization,
                                                 .xfer_func = (guint16)video->xfer_func}};
}

static gboolean format_is_met(const BusFormat *asked, const BusFormat *format)
{
    for (gsize i = 0; i < G_N_ELEMENTS(format_properties); i++)
        if (format_property_get(asked, i) && format_property_get(asked, i) != format_property_get(format, i))
            return FALSE;
    return asked->code == format->code && asked->width == format->width && asked->height == format->height;
}

gboolean setting_is_met(const Setting *setting, const PadFormat *value)
{
    const PadFormat *asked = &setting->value;

    for (Rectangle which = 0; which < N_RECTANGLES; which++)
        if (pad_format_has(asked, which) &&
            memcmp(&asked->rectangles[which], &value->rectangles[which], sizeof(struct v4l2_rect)) != 0)
            return FALSE;
    if ((guint64)asked->interval.numerator * value->interval.denominator !=
            (guint64)asked->interval.denominator * value->interval.numerator &&
        asked->interval.numerator)
        return FALSE;
    return !asked->format.width || !asked->format.height || format_is_met(&asked->format, &value->format);
}
