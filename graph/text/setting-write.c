/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "setting-write.h"

#include "format-name.h"
#include "format-properties.h"
#include "safe-text.h"
#include "timing-fields.h"

static void append_name(GString *text, const char *name)
{
    gboolean is_id = *name && name[strspn(name, G_CSET_DIGITS)] == '\0';
    g_autofree char *quoted = is_id ? g_strdup(name) : text_quote(name);

    g_string_append(text, quoted);
}

static char *write_code(SettingKind kind, guint32 code)
{
    if (kind != SETTING_VIDEO)
        return bus_code_to_string(code);

    g_autofree char *letters = pixel_format_to_string(code);
    gboolean plain =
        g_ascii_isalnum(*letters) && !letters[strspn(letters, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_- ")];
    return plain ? g_steal_pointer(&letters) : g_strdup_printf("0x%08x", code);
}

static void append_format(GString *text, SettingKind kind, const BusFormat *format)
{
    g_autofree char *code = write_code(kind, format->code);

    g_string_append_printf(text, " fmt:%s/%ux%u", code, format->width, format->height);
    for (gsize i = 0; i < G_N_ELEMENTS(format_properties); i++) {
        guint32 value = format_property_get(format, i);
        const char *name = value_name(format_properties[i].set, value);

        if (value && name)
            g_string_append_printf(text, " %s%s", format_properties[i].name, name);
        else if (value && value <= G_MAXUINT16)
            g_string_append_printf(text, " %s0x%x", format_properties[i].name, value);
    }
}

static void append_rectangle(GString *text, const char *name, const PadFormat *value, Rectangle which)
{
    const struct v4l2_rect *rectangle = &value->rectangles[which];

    if (pad_format_has(value, which))
        g_string_append_printf(text, " %s:(%d,%d)/%ux%u", name, rectangle->left, rectangle->top,
                               rectangle->width, rectangle->height);
}

char *setting_write_value(SettingKind kind, const PadFormat *value)
{
    GString *text = g_string_new("");

    if (value->format.code)
        append_format(text, kind, &value->format);
    append_rectangle(text, "crop", value, RECTANGLE_CROP);
    append_rectangle(text, "compose", value, RECTANGLE_COMPOSE);
    if (value->interval.numerator)
        g_string_append_printf(text, " @%u/%u", value->interval.numerator, value->interval.denominator);
    return g_strchug(g_string_free(text, FALSE));
}

static void append_timings(GString *text, const struct v4l2_bt_timings *timings)
{
    g_string_append_printf(text, " [%ux%u%c clock:%" G_GUINT64_FORMAT, timings->width, timings->height,
                           timings->interlaced ? 'i' : 'p', (guint64)timings->pixelclock);
    for (const TimingField *field = timing_fields; field < timing_fields + G_N_ELEMENTS(timing_fields);
         field++) {
        guint32 any = 0;

        for (guint i = 0; i < field->count; i++)
            any |= timing_field_get(field, timings, i);
        for (guint i = 0; any && i < field->count; i++)
            g_string_append_printf(text, "%s%s%u", i ? "/" : " ", i ? "" : field->name,
                                   timing_field_get(field, timings, i));
    }
    g_string_append_c(text, ']');
}

static void append_table(GString *text, const GArray *wires)
{
    g_string_append(text, " [");
    WIRES_FOREACH(wire, wires)
        g_string_append_printf(text, "%s%u/%u -> %u/%u [%d]", wire == wires_at(wires, 0) ? "" : ", ",
                               wire->sink_pad, wire->sink_stream, wire->source_pad, wire->source_stream,
                               wire_is_active(wire));
    g_string_append_c(text, ']');
}

char *setting_write(const Setting *setting)
{
    GString *text = g_string_new("");

    append_name(text, setting->entity ?: setting->link.source);
    if (setting->kind == SETTING_LINK) {
        g_string_append_printf(text, ":%u -> ", setting->link.source_pad);
        append_name(text, setting->link.sink);
        g_string_append_printf(text, ":%u [%d]", setting->link.sink_pad, setting->link.enable != FALSE);
    } else if (setting->kind == SETTING_TABLE) {
        append_table(text, setting->wires);
    } else if (setting->kind == SETTING_TIMINGS) {
        g_string_append_printf(text, ":%u", setting->value.pad);
        if (setting->timings.width)
            append_timings(text, &setting->timings);
    } else {
        g_autofree char *value = setting_write_value(setting->kind, &setting->value);

        g_string_append_printf(text, ":%u", setting->value.pad);
        if (setting->value.stream)
            g_string_append_printf(text, "/%u", setting->value.stream);
        g_string_append_printf(text, " [%s]", value);
    }
    return g_string_free(text, FALSE);
}
