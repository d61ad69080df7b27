/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "setting-syntax.h"

#include <glib/gi18n-lib.h>

#include "format-name.h"
#include "format-properties.h"
#include "graph-error.h"
#include "link-syntax.h"
#include "safe-text.h"
#include "scanner.h"
#include "timing-fields.h"

#define WORD_LETTERS G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-"

static char *take_word(Scanner *scanner, const char *letters)
{
    scanner_skip_space(scanner);

    char *word = g_strndup(scanner->at, strspn(scanner->at, letters));
    scanner->at += strlen(word);
    return word;
}

static gboolean parse_bounded(Scanner *scanner, guint32 most, guint32 *number, const char *expectation)
{
    scanner_skip_space(scanner);

    const char *place = scanner->at;
    if (!scanner_number(scanner, number, expectation))
        return FALSE;

    g_autofree char *cause = g_strdup_printf(_("This number may be at most %u"), most);
    return *number <= most || scanner_fail_at(scanner, place, cause);
}

static gboolean parse_stream(Scanner *scanner, guint32 *stream)
{
    return parse_bounded(scanner, WIRE_MAX_STREAM, stream, _("Expected a stream number"));
}

static gboolean parse_pad(Scanner *scanner, char **entity, guint32 *pad, guint32 *stream)
{
    *stream = 0;
    return scanner_pad(scanner, entity, pad) &&
           (!scanner_take(scanner, "/") || parse_stream(scanner, stream));
}

static gboolean parse_size(Scanner *scanner, guint32 *width, guint32 *height)
{
    const char *expectation = _("Expected a size, such as 640x480");

    return scanner_number(scanner, width, expectation) && scanner_expect(scanner, "x", expectation) &&
           scanner_number(scanner, height, expectation);
}

static gboolean fail_unknown_code(Scanner *scanner, const char *place, const char *word)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();

    for (guint32 code = bus_code_after(0); code; code = bus_code_after(code))
        g_ptr_array_add(names, (char *)bus_code_name(code));

    g_autofree char *start = g_strndup(word, 40);
    g_autofree char *nearest = match_nearest(start, names);
    g_autofree char *cause = g_strdup_printf(_("There is no such bus code; the nearest are %s"), nearest);
    return scanner_fail_at(scanner, place, cause);
}

static gboolean parse_code(Scanner *scanner, SettingKind kind, guint32 *code)
{
    scanner_skip_space(scanner);

    const char *place = scanner->at;
    g_autofree char *word = take_word(scanner, kind == SETTING_VIDEO ? WORD_LETTERS " " : WORD_LETTERS);
    *code =
        kind == SETTING_VIDEO ? pixel_format_from_string(g_strchomp(word)) : value_bus_code_from_name(word);
    if (*code)
        return TRUE;
    if (*word && kind != SETTING_VIDEO)
        return fail_unknown_code(scanner, place, word);
    scanner->at = place;
    return scanner_fail_expecting(scanner, kind == SETTING_VIDEO
                                               ? _("Expected a pixel format, such as YUYV")
                                               : _("Expected a bus code, such as SRGGB10_1X10"));
}

/* As in media-ctl, this forgets the field and the colours that came before it. */
static gboolean parse_format(Scanner *scanner, Setting *setting)
{
    BusFormat *format = &setting->value.format;

    *format = (BusFormat){0};
    if (!parse_code(scanner, setting->kind, &format->code))
        return FALSE;
    scanner_take(scanner, "/");
    return parse_size(scanner, &format->width, &format->height);
}

static gboolean parse_offset(Scanner *scanner, gint32 *offset, const char *expectation)
{
    gboolean negative = scanner_take(scanner, "-");
    guint32 number = 0;

    if (!parse_bounded(scanner, G_MAXINT32, &number, expectation))
        return FALSE;
    *offset = negative ? -(gint32)number : (gint32)number;
    return TRUE;
}

static gboolean parse_rectangle(Scanner *scanner, PadFormat *value, Rectangle which)
{
    const char *expectation = _("Expected a rectangle, such as (0,0)/640x480");
    struct v4l2_rect *rectangle = &value->rectangles[which];

    value->has_rectangle |= 1U << which;
    return scanner_expect(scanner, "(", expectation) &&
           parse_offset(scanner, &rectangle->left, expectation) &&
           scanner_expect(scanner, ",", expectation) && parse_offset(scanner, &rectangle->top, expectation) &&
           scanner_expect(scanner, ")", expectation) && scanner_expect(scanner, "/", expectation) &&
           parse_size(scanner, &rectangle->width, &rectangle->height);
}

static gboolean parse_interval(Scanner *scanner, struct v4l2_fract *interval)
{
    const char *expectation = _("Expected the seconds that a frame takes, such as @1/30");

    return scanner_number(scanner, &interval->numerator, expectation) &&
           scanner_expect(scanner, "/", expectation) &&
           scanner_number(scanner, &interval->denominator, expectation);
}

/* A number stands for a value that has no name yet. */
static gboolean parse_named_value(Scanner *scanner, BusFormat *format, gsize index)
{
    scanner_skip_space(scanner);

    const char *place = scanner->at;
    g_autofree char *word = take_word(scanner, WORD_LETTERS);
    guint64 number;
    guint32 value;

    if (g_str_has_prefix(word, "0x") &&
        g_ascii_string_to_unsigned(word + 2, 16, 0, G_MAXUINT16, &number, NULL)) {
        value = (guint32)number;
    } else if (!value_from_name(format_properties[index].set, word, &value)) {
        g_autofree char *names = value_list_names(format_properties[index].set);
        g_autofree char *expectation = g_strdup_printf(_("Expected one of: %s"), names);
        scanner->at = place;
        return scanner_fail_expecting(scanner, expectation);
    }
    format_property_set(format, index, (guint16)value);
    return TRUE;
}

static gboolean parse_property(Scanner *scanner, const Settings *settings, Setting *setting, gboolean first)
{
    PadFormat *value = &setting->value;
    const char *place = scanner->at;

    if (scanner_take(scanner, "fmt:") || (first && g_ascii_isupper(*scanner->at)))
        return parse_format(scanner, setting);
    for (gsize i = 0; i < G_N_ELEMENTS(format_properties); i++) {
        if (!scanner_take(scanner, format_properties[i].name))
            continue;
        /* media-ctl drops it in silence, and scripts may rely on that. Nobody means it in a profile. */
        if (settings->is_profile && !value->format.code)
            return scanner_fail_at(scanner, place, _("This has no effect unless \"fmt:\" comes before it"));
        return parse_named_value(scanner, &value->format, i);
    }
    if (setting->kind == SETTING_VIDEO)
        return scanner_fail_expecting(
            scanner, _("Expected \"]\" or one of: fmt:, field:, colorspace:, xfer:, ycbcr:, quantization:"));
    if (scanner_take(scanner, "crop:") || *scanner->at == '(')
        return parse_rectangle(scanner, value, RECTANGLE_CROP);
    if (scanner_take(scanner, "compose:"))
        return parse_rectangle(scanner, value, RECTANGLE_COMPOSE);
    if (scanner_take(scanner, "@"))
        return parse_interval(scanner, &value->interval);
    if (*scanner->at == ',')
        return scanner_fail_expecting(scanner, _("Properties have spaces between them, not commas"));
    return scanner_fail_expecting(scanner, _("Expected \"]\" or one of: fmt:, field:, colorspace:, xfer:, "
                                             "ycbcr:, quantization:, crop:, compose:, @"));
}

static gboolean parse_pad_format(Scanner *scanner, const Settings *settings, Setting *setting)
{
    if (!parse_pad(scanner, &setting->entity, &setting->value.pad, &setting->value.stream) ||
        !scanner_expect(scanner, "[", _("Expected a format in brackets, such as [fmt:UYVY8_1X16/640x480]")))
        return FALSE;
    for (gboolean first = TRUE; !scanner_take(scanner, "]"); first = FALSE)
        if (!parse_property(scanner, settings, setting, first))
            return FALSE;
    return TRUE;
}

static gboolean parse_wire_end(Scanner *scanner, guint32 *pad, guint32 *stream)
{
    const char *expectation = _("Expected a pad and a stream, such as 0/0");

    return scanner_number(scanner, pad, expectation) && scanner_expect(scanner, "/", expectation) &&
           parse_stream(scanner, stream);
}

static gboolean parse_table(Scanner *scanner, Setting *setting)
{
    const char *flags = _("Expected [1] for an active route or [0] for an inactive one");

    setting->wires = wires_new();
    if (!scanner_entity(scanner, &setting->entity) ||
        !scanner_expect(scanner, "[",
                        _("Expected the entity's routes in brackets, such as [0/0 -> 1/0 [1]]")))
        return FALSE;
    while (!scanner_take(scanner, "]")) {
        Wire wire = {0};

        if (setting->wires->len == WIRE_MAX_PER_ENTITY)
            return scanner_fail_expecting(scanner, _("The table has more routes than the kernel takes"));
        if (!parse_wire_end(scanner, &wire.sink_pad, &wire.sink_stream) || !scanner_arrow(scanner) ||
            !parse_wire_end(scanner, &wire.source_pad, &wire.source_stream) ||
            !scanner_expect(scanner, "[", flags) ||
            !parse_bounded(scanner, WIRE_ACTIVE, &wire.flags, flags) || !scanner_expect(scanner, "]", flags))
            return FALSE;
        g_array_append_val(setting->wires, wire);
        if (!scanner_take(scanner, ",") && *scanner->at != ']')
            return scanner_fail_expecting(scanner, _("Expected \",\" before the next route, or \"]\""));
    }
    return TRUE;
}

static gboolean parse_timing(Scanner *scanner, struct v4l2_bt_timings *timings)
{
    if (scanner_take(scanner, "clock:")) {
        g_autofree char *digits = take_word(scanner, G_CSET_DIGITS);
        guint64 hertz;

        if (!g_ascii_string_to_unsigned(digits, 10, 0, G_MAXUINT64, &hertz, NULL))
            return scanner_fail_expecting(scanner, _("Expected the pixel clock in hertz"));
        timings->pixelclock = hertz;
        return TRUE;
    }
    for (const TimingField *field = timing_fields; field < timing_fields + G_N_ELEMENTS(timing_fields);
         field++) {
        if (!scanner_take(scanner, field->name))
            continue;
        for (guint i = 0; i < field->count; i++) {
            guint32 number = 0;

            if ((i > 0 && !scanner_expect(scanner, "/", _("Expected \"/\" and another number"))) ||
                !parse_bounded(scanner, field->size > 1 ? G_MAXUINT32 : G_MAXUINT8, &number,
                               _("Expected a number")))
                return FALSE;
            timing_field_set(field, timings, i, number);
        }
        return TRUE;
    }
    return scanner_fail_expecting(scanner,
                                  _("Expected \"]\" or one of: clock:, horizontal:, vertical:, "
                                    "second-field:, polarities:, standards:, flags:, aspect:, vic:"));
}

static gboolean parse_timings(Scanner *scanner, Setting *setting)
{
    guint32 width = 0, height = 0;

    if (!scanner_pad(scanner, &setting->entity, &setting->value.pad))
        return FALSE;
    if (!scanner_take(scanner, "["))
        return TRUE;

    const char *place = scanner->at;
    if (!parse_size(scanner, &width, &height))
        return FALSE;
    if (!width || !height)
        return scanner_fail_at(scanner, place, _("Expected a size, such as 640x480"));
    setting->timings.width = width;
    setting->timings.height = height;
    setting->timings.interlaced = scanner_take(scanner, "i");
    if (!setting->timings.interlaced &&
        !scanner_expect(scanner, "p", _("Expected \"p\" for progressive or \"i\" for interlaced")))
        return FALSE;
    while (!scanner_take(scanner, "]"))
        if (!parse_timing(scanner, &setting->timings))
            return FALSE;
    return TRUE;
}

static gboolean check_count(guint count, GError **error)
{
    return count <= SETTINGS_MOST_ITEMS ||
           graph_fail(error, GRAPH_ERROR_LIMITS_EXCEEDED, _("There are more than %d settings"),
                      SETTINGS_MOST_ITEMS);
}

static gboolean parse_links(Settings *settings, const char *text, guint line, GError **error)
{
    g_autoptr(GArray) specs = link_syntax_parse(text, LINK_SYNTAX_STRICT, error);

    if (!specs || !check_count(settings->items->len + specs->len, error))
        return FALSE;
    for (guint i = 0; i < specs->len; i++) {
        settings_add(settings, SETTING_LINK, line)->link = g_array_index(specs, LinkSpec, i);
        g_array_index(specs, LinkSpec, i) = (LinkSpec){0};
    }
    return TRUE;
}

static gboolean parse_item(Scanner *scanner, const Settings *settings, Setting *setting)
{
    if (setting->kind == SETTING_TABLE)
        return parse_table(scanner, setting);
    if (setting->kind == SETTING_TIMINGS)
        return parse_timings(scanner, setting);
    return parse_pad_format(scanner, settings, setting);
}

gboolean setting_syntax_parse(Settings *settings, SettingKind kind, const char *text, guint line,
                              GError **error)
{
    if (kind == SETTING_LINK)
        return parse_links(settings, text, line, error);

    g_autofree char *valid = text_make_valid(text, strlen(text));
    Scanner scanner = {valid, valid, error};
    do {
        if (!check_count(settings->items->len + 1, error) ||
            !parse_item(&scanner, settings, settings_add(settings, kind, line)))
            return FALSE;
        if (!scanner_take(&scanner, ",") && *scanner.at)
            return scanner_fail_expecting(&scanner, _("Expected \",\" before the next entity"));
    } while (!scanner_is_done(&scanner));
    return TRUE;
}

gboolean setting_syntax_parse_pad(const char *text, char **entity, guint32 *pad, guint32 *stream,
                                  GError **error)
{
    g_autofree char *valid = text_make_valid(text, strlen(text));
    Scanner scanner = {valid, valid, error};

    return parse_pad(&scanner, entity, pad, stream) &&
           (scanner_is_done(&scanner) ||
            scanner_fail_expecting(&scanner, _("Expected nothing after the pad")));
}
