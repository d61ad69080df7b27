/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "format-numbers.h"

#include <string.h>

#define NUMBER_AS(key, Type, member, required)                                                               \
    {                                                                                                        \
        key, offsetof(Type, member), sizeof(((Type *)0)->member), required                                   \
    }
#define NUMBER(Type, member, required) NUMBER_AS(#member, Type, member, required)
#define TIMING(member) NUMBER(struct v4l2_bt_timings, member, FALSE)
#define CAP(member) NUMBER(struct v4l2_bt_timings_cap, member, FALSE)

const FormatNumber bus_format_numbers[] = {
    NUMBER(BusFormat, code, TRUE),
    NUMBER(BusFormat, width, TRUE),
    NUMBER(BusFormat, height, TRUE),
    NUMBER(BusFormat, field, FALSE),
    NUMBER(BusFormat, colorspace, FALSE),
    NUMBER(BusFormat, xfer_func, FALSE),
    NUMBER(BusFormat, ycbcr_enc, FALSE),
    NUMBER(BusFormat, quantization, FALSE),
    {NULL},
};

const FormatNumber video_format_numbers[] = {

    NUMBER(VideoFormat, buffer_type, TRUE),   NUMBER(VideoFormat, pixel_format, TRUE),
    NUMBER(VideoFormat, width, TRUE),         NUMBER(VideoFormat, height, TRUE),
    NUMBER(VideoFormat, field, FALSE),        NUMBER(VideoFormat, colorspace, FALSE),
    NUMBER(VideoFormat, xfer_func, FALSE),    NUMBER(VideoFormat, ycbcr_enc, FALSE),
    NUMBER(VideoFormat, quantization, FALSE), {NULL},
};

const FormatNumber timing_numbers[] = {
    TIMING(width),
    TIMING(height),
    TIMING(interlaced),
    TIMING(polarities),
    TIMING(pixelclock),
    TIMING(hfrontporch),
    TIMING(hsync),
    TIMING(hbackporch),
    TIMING(vfrontporch),
    TIMING(vsync),
    TIMING(vbackporch),
    TIMING(il_vfrontporch),
    TIMING(il_vsync),
    TIMING(il_vbackporch),
    TIMING(standards),
    TIMING(flags),
    TIMING(cea861_vic),
    TIMING(hdmi_vic),
    NUMBER_AS("aspect_width", struct v4l2_bt_timings, picture_aspect.numerator, FALSE),
    NUMBER_AS("aspect_height", struct v4l2_bt_timings, picture_aspect.denominator, FALSE),
    {NULL},
};

const FormatNumber timing_cap_numbers[] = {
    CAP(min_width),      CAP(max_width), CAP(min_height),   CAP(max_height), CAP(min_pixelclock),
    CAP(max_pixelclock), CAP(standards), CAP(capabilities), {NULL},
};

const char *const rectangle_names[N_RECTANGLES] = {[RECTANGLE_CROP_BOUNDS] = "crop_bounds",
                                                   [RECTANGLE_CROP] = "crop",
                                                   [RECTANGLE_COMPOSE_BOUNDS] = "compose_bounds",
                                                   [RECTANGLE_COMPOSE] = "compose"};

/* Where the low @size bytes of @value are. */
static char *low_bytes(guint64 *value, gsize size)
{
    return (char *)value + (G_BYTE_ORDER == G_BIG_ENDIAN ? sizeof(*value) - size : 0);
}

guint64 format_number_get(const FormatNumber *number, const void *from)
{
    guint64 value = 0;

    memcpy(low_bytes(&value, number->size), (const char *)from + number->offset, number->size);
    return value;
}

void format_number_set(const FormatNumber *number, void *to, guint64 value)
{
    memcpy((char *)to + number->offset, low_bytes(&value, number->size), number->size);
}

char *format_number_key(const char *name)
{
    return g_str_equal(name, "code") ? g_strdup("bus-code") : g_strdelimit(g_strdup(name), "_", '-');
}
