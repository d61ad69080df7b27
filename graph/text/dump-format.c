/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dump-format.h"

#include <string.h>

#include "value-name.h"
#include "wire.h"

#define MAX_NUMBERS 5

/*
 * Matches all of @text against @pattern, in which # is a number of 32 bits, ~ is one with a sign, and $ is
 * one of 64 bits.
 */
static gboolean scan(const char *text, const char *pattern, gint64 *numbers)
{
    for (; *pattern; pattern++) {
        if (!strchr("#~$", *pattern)) {
            if (*text++ != *pattern)
                return FALSE;
            continue;
        }
        if (!g_ascii_isdigit(text[*pattern == '~' && *text == '-']))
            return FALSE;

        char *end;
        gint64 number = g_ascii_strtoll(text, &end, 10);
        if (*pattern != '$' && (number > G_MAXUINT32 || number < G_MININT32))
            return FALSE;
        *numbers++ = number;
        text = end;
    }
    return *text == '\0';
}

/* What follows "@key:" in @word, or NULL. */
static const char *value_of(const char *word, const char *key)
{
    return g_str_has_prefix(word, key) && word[strlen(key)] == ':' ? word + strlen(key) + 1 : NULL;
}

static gboolean read_size(const char *text, PadFormat *row)
{
    gint64 n[MAX_NUMBERS] = {0};

    if (scan(text, "#x#@#/#", n))
        row->interval = (struct v4l2_fract){(guint32)n[2], (guint32)n[3]};
    else if (!scan(text, "#x#", n))
        return FALSE;
    row->format.width = (guint32)n[0];
    row->format.height = (guint32)n[1];
    return TRUE;
}

static void read_rectangle(const char *text, PadFormat *row, Rectangle which)
{
    gint64 n[MAX_NUMBERS] = {0};

    /* The oldest dumps have no parentheses. */
    if (!text || (!scan(text, "(~,~)/#x#", n) && !scan(text, "~,~/#x#", n)))
        return;
    row->rectangles[which] = (struct v4l2_rect){(gint32)n[0], (gint32)n[1], (guint32)n[2], (guint32)n[3]};
    row->has_rectangle |= 1U << which;
}

static guint32 named(const char *word, const char *key, ValueSet set, guint32 otherwise)
{
    const char *name = value_of(word, key);

    if (name)
        value_from_name(set, name, &otherwise);
    return otherwise;
}

static void read_property(const char *word, PadFormat *row)
{
    BusFormat *format = &row->format;

    format->field = named(word, "field", VALUES_FIELD, format->field);
    format->colorspace = named(word, "colorspace", VALUES_COLORSPACE, format->colorspace);
    format->xfer_func = (guint16)named(word, "xfer", VALUES_XFER, format->xfer_func);
    format->ycbcr_enc = (guint16)named(word, "ycbcr", VALUES_YCBCR, format->ycbcr_enc);
    format->quantization = (guint16)named(word, "quantization", VALUES_QUANTIZATION, format->quantization);
    for (Rectangle which = 0; which < N_RECTANGLES; which++)
        read_rectangle(value_of(word, value_rectangle_name(which)), row, which);
    read_rectangle(word, row, RECTANGLE_CROP);
}

/* "fmt:CODE/WxH", or in old dumps "CODE WxH". A code that media-ctl could not name is 0. */
static gboolean read_code_and_size(char ***words, PadFormat *row)
{
    char *code = **words ? (char *)value_of(**words, "fmt") : NULL;
    char *size = code ? strchr(code, '/') : NULL;

    if (size) {
        *size++ = '\0';
    } else if (**words && !code) {
        code = **words;
        size = *++*words;
    }
    if (!size || !read_size(size, row))
        return FALSE;
    row->format.code = value_bus_code_from_name(code);
    ++*words;
    return TRUE;
}

static gboolean read_format(char **words, PadFormat *row)
{
    gint64 stream = 0;

    words += scan(*words, "stream:#", &stream);
    row->stream = (guint32)stream;
    if (stream > WIRE_MAX_STREAM || !read_code_and_size(&words, row))
        return FALSE;
    for (; *words; words++)
        read_property(*words, row);
    return TRUE;
}

static guint32 bits(char **words, const char *key, ValueSet set)
{
    for (; *words; words++)
        if (value_of(*words, key))
            return value_bits_from_names(set, value_of(*words, key));
    return 0;
}

/* A dump shows whole frames a second and total sizes, so all blanking is put in the front porches. */
static gboolean read_timings(char **words, struct v4l2_bt_timings *timings)
{
    gint64 n[MAX_NUMBERS], total[MAX_NUMBERS];
    guint64 clock;

    if (!words[1] || !words[2] || !scan(words[2], "(#x#)", total))
        return FALSE;

    gboolean interlaced = scan(words[1], "#x#i#", n);
    if ((!interlaced && !scan(words[1], "#x#p#", n)) || total[0] < n[0] || total[1] < n[1] ||
        !g_uint64_checked_mul(&clock, (guint64)total[0] * (guint64)total[1], (guint64)n[2]))
        return FALSE;
    *timings = (struct v4l2_bt_timings){
        .width = (guint32)n[0],
        .height = (guint32)n[1],
        .interlaced = interlaced ? V4L2_DV_INTERLACED : V4L2_DV_PROGRESSIVE,
        .pixelclock = clock,
        .hfrontporch = (guint32)(total[0] - n[0]),
        .vfrontporch = (guint32)(total[1] - n[1]),
        .standards = bits(words, "stds", VALUES_DV_STANDARDS),
        .flags = bits(words, "flags", VALUES_DV_FLAGS),
    };
    return TRUE;
}

static gboolean read_caps(char **words, struct v4l2_bt_timings_cap *caps)
{
    gint64 least[MAX_NUMBERS], most[MAX_NUMBERS];

    if (!words[1] || !words[2] || !scan(words[1], "min:#x#@$", least) || !scan(words[2], "max:#x#@$", most))
        return FALSE;
    *caps = (struct v4l2_bt_timings_cap){
        .min_width = (guint32)least[0],
        .min_height = (guint32)least[1],
        .min_pixelclock = (guint64)least[2],
        .max_width = (guint32)most[0],
        .max_height = (guint32)most[1],
        .max_pixelclock = (guint64)most[2],
        .standards = bits(words, "stds", VALUES_DV_STANDARDS),
        .capabilities = bits(words, "caps", VALUES_DV_CAPABILITIES),
    };
    return TRUE;
}

static void read_dv(char **words, PadTimings *row)
{
    if (value_of(*words, "dv.caps"))
        row->has_caps |= read_caps(words, &row->caps);
    if (value_of(*words, "dv.detect"))
        row->has_detected |= read_timings(words, &row->detected);
    if (value_of(*words, "dv.current"))
        row->has_current |= read_timings(words, &row->current);
    row->query_error = (int)named(*words, "dv.query", VALUES_DV_QUERY, (guint32)row->query_error);
}

static char **split_words(const char *start, const char *end)
{
    g_autofree char *text = g_strndup(start, (gsize)(end - start));
    char **words = g_strsplit_set(text, " \t", -1), **kept = words;

    for (char **word = words; *word; word++) {
        if (**word)
            *kept++ = *word;
        else
            g_free(*word);
    }
    *kept = NULL;
    return words;
}

void dump_format_read(const char *text, guint32 entity, guint32 pad, Formats *formats)
{
    PadTimings timings = {entity, pad};
    guint64 streams = 0;

    for (const char *end; (text = strchr(text, '[')); text = end) {
        end = text + 1 + strcspn(text + 1, "[]");

        g_auto(GStrv) words = split_words(text + 1, end);
        PadFormat row = {entity, pad};
        if (*end != ']' || !*words)
            continue;
        if (g_str_has_prefix(*words, "dv.")) {
            read_dv(words, &timings);
        } else if (read_format(words, &row) && !((streams >> row.stream) & 1)) {
            streams |= (guint64)1 << row.stream;
            g_array_append_val(formats->pads, row);
        }
    }
    if (timings.has_caps || timings.has_detected || timings.has_current || timings.query_error)
        g_array_append_val(formats->timings, timings);
}
