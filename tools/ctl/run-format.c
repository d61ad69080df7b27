/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "run-format.h"

#define MOST_DECIMALS 3
#define RATE_TOLERANCE 0.01

void run_format_words_clear(RunFormatWords *words)
{
    g_free(words->size);
    g_free(words->bus_code);
    g_free(words->pixel_format);
    g_free(words->fps);
    g_free(words->crop);
}

/* Reads @text by @pattern, in which each # is a whole number and x may be a capital. */
static gboolean scan(const char *text, const char *pattern, guint32 *numbers)
{
    for (; *pattern; pattern++) {
        if (*pattern != '#') {
            if (g_ascii_tolower(*text++) != *pattern)
                return FALSE;
            continue;
        }

        g_autofree char *digits = g_strndup(text, strspn(text, G_CSET_DIGITS));
        guint64 number;
        if (!g_ascii_string_to_unsigned(digits, 10, 0, G_MAXINT32, &number, NULL))
            return FALSE;
        *numbers++ = (guint32)number;
        text += strlen(digits);
    }
    return *text == '\0';
}

static gboolean parse_size(const char *text, RunFormat *format)
{
    guint32 sides[2];

    if (!scan(text, "#x#", sides))
        return FALSE;
    format->width = sides[0];
    format->height = sides[1];
    return format->width > 0 && format->height > 0;
}

static gboolean parse_fps(const char *text, struct v4l2_fract *interval)
{
    guint32 parts[2] = {0, 1};

    if (!scan(text, "#", parts) && !scan(text, "#/#", parts)) {
        if (!scan(text, "#.#", parts) || strlen(strchr(text, '.') + 1) > MOST_DECIMALS ||
            parts[0] > G_MAXINT32 / 1000)
            return FALSE;

        guint32 scale = 1;
        for (const char *digit = strchr(text, '.') + 1; *digit; digit++)
            scale *= 10;
        parts[0] = parts[0] * scale + parts[1];
        parts[1] = scale;
    }
    *interval = (struct v4l2_fract){parts[1], parts[0]};
    return parts[0] > 0 && parts[1] > 0;
}

/* The first form is media-ctl's, and the last that of X and of ImageMagick. */
static gboolean parse_crop(const char *text, struct v4l2_rect *crop)
{
    guint32 n[4];

    if (scan(text, "(#,#)/#x#", n) || scan(text, "#,#/#x#", n) || scan(text, "#,#,#x#", n) ||
        scan(text, "#,#,#,#", n))
        *crop = (struct v4l2_rect){(gint32)n[0], (gint32)n[1], n[2], n[3]};
    else if (scan(text, "#x#+#+#", n))
        *crop = (struct v4l2_rect){(gint32)n[2], (gint32)n[3], n[0], n[1]};
    return crop->width > 0 && crop->height > 0;
}

gboolean run_format_parse(const Ctl *ctl, const RunFormatWords *words, RunFormat *format, GError **error)
{
    if (words->size && !parse_size(words->size, format))
        return ctl_fail_usage(ctl, error, _("--size takes WIDTHxHEIGHT, such as 640x480, not \"%s\""),
                              words->size);
    if (words->bus_code && !(format->bus_code = mg_bus_code_from_string(words->bus_code)))
        return ctl_fail_usage(ctl, error, _("--bus-code takes a name such as SRGGB10_1X10, not \"%s\""),
                              words->bus_code);
    if (words->pixel_format && !(format->pixel_format = mg_pixel_format_from_string(words->pixel_format)))
        return ctl_fail_usage(ctl, error,
                              _("--pixel-format takes a four-character code such as YUYV, not \"%s\""),
                              words->pixel_format);
    if (words->fps && !parse_fps(words->fps, &format->interval))
        return ctl_fail_usage(ctl, error,
                              _("--fps takes frames a second, such as 30, 29.97 or 30000/1001, not \"%s\""),
                              words->fps);
    if (words->crop && !parse_crop(words->crop, &format->crop))
        return ctl_fail_usage(ctl, error,
                              _("--crop takes LEFT,TOP/WIDTHxHEIGHT, such as 8,8/640x480, not \"%s\""),
                              words->crop);
    return TRUE;
}

gboolean run_format_is_asked(const RunFormat *format)
{
    return format->width || format->bus_code || format->pixel_format || format->interval.numerator ||
           format->crop.width;
}

void run_format_ask(const RunFormat *format, MgRequest *request)
{
    mg_request_set_format(request, format->width, format->height, format->bus_code, format->pixel_format);
    mg_request_set_interval(request, format->interval.numerator, format->interval.denominator);
    mg_request_set_crop(request, format->crop.left, format->crop.top, format->crop.width,
                        format->crop.height);
}

static void compare_rate(const struct v4l2_fract *wanted, MgFormat *set)
{
    guint32 numerator, denominator;

    if (!wanted->numerator || !mg_format_get_interval(set, &numerator, &denominator) || !numerator)
        return;

    double asked = (double)wanted->denominator / wanted->numerator, given = (double)denominator / numerator;
    if (ABS(given - asked) > asked * RATE_TOLERANCE)
        output_warn(_("The pipeline gives %.4g frames a second in place of %.4g"), given, asked);
}

static void compare_crop(const struct v4l2_rect *wanted, MgFormat *set)
{
    struct v4l2_rect crop;

    if (wanted->width && mg_format_get_crop(set, &crop.left, &crop.top, &crop.width, &crop.height) &&
        memcmp(&crop, wanted, sizeof(crop)) != 0)
        output_warn(_("The pipeline crops to %d,%d/%ux%u in place of %d,%d/%ux%u"), crop.left, crop.top,
                    crop.width, crop.height, wanted->left, wanted->top, wanted->width, wanted->height);
}

void run_format_compare(const RunFormat *wanted, MgFormat *set)
{
    guint32 width = mg_format_get_width(set), height = mg_format_get_height(set);

    if (wanted->width && (width != wanted->width || height != wanted->height))
        output_warn(_("The pipeline gives %ux%u in place of %ux%u"), width, height, wanted->width,
                    wanted->height);
    compare_rate(&wanted->interval, set);
    compare_crop(&wanted->crop, set);
}

gboolean run_format_is_cause(const GError *error)
{
    return g_error_matches(error, MG_ERROR, MG_ERROR_FORMAT_MISMATCH) ||
           g_error_matches(error, MG_ERROR, MG_ERROR_NO_SIGNAL) ||
           g_error_matches(error, MG_ERROR, MG_ERROR_NOT_SUPPORTED);
}

void run_format_warn_unmended(const GError *error)
{
    if (!g_error_matches(error, MG_ERROR, MG_ERROR_NOT_SUPPORTED))
        output_warn(_("The formats were left as they are, and may not stream: %s"), error->message);
}
