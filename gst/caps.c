/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "caps.h"

#include <gst/allocators/allocators.h>
#include <linux/videodev2.h>

#include "colorimetry.h"
#include "pixel-format.h"

/* What an app gets that asks for nothing: a sensor's full size is slow, and its least is of no use. */
#define DEFAULT_AREA (1280 * 720)
#define DEFAULT_RATE 30

static void allow_any_rate(GstStructure *structure)
{
    gst_structure_set(structure, "framerate", GST_TYPE_FRACTION_RANGE, 0, 1, G_MAXINT, 1, NULL);
}

GstCaps *caps_of_any_camera(void)
{
    GstCaps *caps = gst_caps_new_empty();

    for (const PixelFormat *format = pixel_formats; format->fourcc; format++) {
        GstStructure *structure = pixel_format_to_structure(format);

        gst_structure_set(structure, "width", GST_TYPE_INT_RANGE, 1, G_MAXINT, "height", GST_TYPE_INT_RANGE,
                          1, G_MAXINT, NULL);
        allow_any_rate(structure);
        gst_caps_append_structure(caps, structure);
    }
    return caps_add_dmabuf(gst_caps_simplify(caps));
}

static gboolean fits_int(guint32 number)
{
    return number > 0 && number <= G_MAXINT;
}

static GstStructure *picture_structure(guint32 fourcc, guint32 width, guint32 height)
{
    const PixelFormat *format = pixel_format_find(fourcc);

    if (!format || !fits_int(width) || !fits_int(height))
        return NULL;

    GstStructure *structure = pixel_format_to_structure(format);
    gst_structure_set(structure, "width", G_TYPE_INT, (int)width, "height", G_TYPE_INT, (int)height, NULL);
    allow_any_rate(structure);
    return structure;
}

static GstStructure *mode_structure(MgMode *mode)
{
    GstStructure *structure =
        picture_structure(mg_mode_get_pixel_format(mode), mg_mode_get_width(mode), mg_mode_get_height(mode));
    g_auto(GValue) rates = G_VALUE_INIT;
    guint32 seconds, frames;

    gst_value_list_init(&rates, 0);
    for (guint i = 0; structure && mg_mode_get_interval(mode, i, &seconds, &frames); i++) {
        GValue rate = G_VALUE_INIT;

        if (!fits_int(seconds) || !fits_int(frames))
            continue;
        gst_value_set_fraction(g_value_init(&rate, GST_TYPE_FRACTION), (int)frames, (int)seconds);
        gst_value_list_append_and_take_value(&rates, &rate);
    }

    guint count = gst_value_list_get_size(&rates);
    if (count > 0)
        gst_structure_set_value(structure, "framerate",
                                count > 1 ? &rates : gst_value_list_get_value(&rates, 0));
    return structure;
}

typedef struct {
    MgMode *mode;
    const PixelFormat *format;
    gboolean grey;
    guint64 distance; /* of its area from the default */
} Ranked;

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int by_rank(gconstpointer first, gconstpointer second)
{
    const Ranked *a = first, *b = second;

    return COMPARE(a->format->kind, b->format->kind) ?: COMPARE(a->grey, b->grey) ?:
           COMPARE(a->distance, b->distance) ?: COMPARE(a->format, b->format);
}

static GArray *rank_modes(GPtrArray *modes)
{
    GArray *ranked = g_array_new(FALSE, FALSE, sizeof(Ranked));

    for (guint i = 0; i < modes->len; i++) {
        MgMode *mode = modes->pdata[i];
        const PixelFormat *format = pixel_format_find(mg_mode_get_pixel_format(mode));
        guint64 area = (guint64)mg_mode_get_width(mode) * mg_mode_get_height(mode);

        if (!format)
            continue;

        Ranked row = {mode, format, GST_VIDEO_FORMAT_INFO_IS_GRAY(gst_video_format_get_info(format->raw)),
                      area > DEFAULT_AREA ? area - DEFAULT_AREA : DEFAULT_AREA - area};
        g_array_append_val(ranked, row);
    }
    g_array_sort(ranked, by_rank);
    return ranked;
}

GstCaps *caps_from_modes(GPtrArray *modes)
{
    g_autoptr(GArray) ranked = rank_modes(modes);
    GstCaps *caps = gst_caps_new_empty();
    const GstStructure *last = NULL;

    /* The order brings together the modes that differ only in their sink, or in the number of buffers. */
    for (guint i = 0; i < ranked->len; i++) {
        g_autoptr(GstStructure) structure = mode_structure(g_array_index(ranked, Ranked, i).mode);

        if (!structure || (last && gst_structure_is_equal(last, structure)))
            continue;
        last = structure;
        gst_caps_append_structure(caps, g_steal_pointer(&structure));
    }
    return caps;
}

GstCaps *caps_from_format(MgFormat *format)
{
    GstStructure *structure = picture_structure(mg_format_get_pixel_format(format),
                                                mg_format_get_width(format), mg_format_get_height(format));

    return structure ? gst_caps_new_full(structure, NULL) : gst_caps_new_empty();
}

GstCaps *caps_add_dmabuf(GstCaps *caps)
{
    guint count = gst_caps_get_size(caps);

    caps = gst_caps_make_writable(caps);
    for (guint i = 0; i < count; i++) {
        const GstStructure *structure = gst_caps_get_structure(caps, i);

        if (gst_structure_has_name(structure, "video/x-raw"))
            gst_caps_append_structure_full(caps, gst_structure_copy(structure),
                                           gst_caps_features_new(GST_CAPS_FEATURE_MEMORY_DMABUF, NULL));
    }
    return caps;
}

gboolean caps_need_dmabuf(const GstCaps *caps)
{
    return gst_caps_features_contains(gst_caps_get_features(caps, 0), GST_CAPS_FEATURE_MEMORY_DMABUF);
}

static gboolean allows_variable_rate(const GstStructure *structure)
{
    g_auto(GValue) variable = G_VALUE_INIT;

    gst_value_set_fraction(g_value_init(&variable, GST_TYPE_FRACTION), 0, 1);
    return gst_value_can_intersect(gst_structure_get_value(structure, "framerate"), &variable);
}

GstCaps *caps_choose(const GstCaps *allowed)
{
    GstCaps *chosen = gst_caps_copy_nth(allowed, 0);
    GstStructure *structure = gst_caps_get_structure(chosen, 0);

    if (!allows_variable_rate(structure))
        gst_structure_fixate_field_nearest_fraction(structure, "framerate", DEFAULT_RATE, 1);
    return chosen;
}

GPtrArray *caps_find_modes(const GstCaps *chosen, GPtrArray *modes, guint32 *frames, guint32 *seconds)
{
    const GstStructure *wanted = gst_caps_get_structure(chosen, 0);
    GPtrArray *found = g_ptr_array_new_with_free_func((GDestroyNotify)mg_mode_unref);
    int numerator = 0, denominator = 0;

    for (guint i = 0; i < modes->len; i++) {
        const PixelFormat *format = pixel_format_find(mg_mode_get_pixel_format(modes->pdata[i]));
        g_autoptr(GstStructure) structure =
            format && pixel_format_matches(format, wanted) ? mode_structure(modes->pdata[i]) : NULL;

        if (structure && gst_structure_can_intersect(structure, wanted))
            g_ptr_array_add(found, mg_mode_ref(modes->pdata[i]));
    }
    if (found->len > 0 && mg_mode_get_interval(found->pdata[0], 0, NULL, NULL))
        gst_structure_get_fraction(wanted, "framerate", &numerator, &denominator);
    *frames = (guint32)numerator;
    *seconds = (guint32)denominator;
    return found;
}

/* Downstream may have narrowed the field to other values, and then has its way. */
static void prefer(GstStructure *structure, const char *field, const char *value)
{
    if (!value)
        return;
    if (gst_structure_has_field(structure, field))
        gst_structure_fixate_field_string(structure, field, value);
    else
        gst_structure_set(structure, field, G_TYPE_STRING, value, NULL);
}

GstCaps *caps_complete(const GstCaps *chosen, MgFormat *format)
{
    GstCaps *caps = gst_caps_copy(chosen);
    GstStructure *structure = gst_caps_get_structure(caps, 0);
    const PixelFormat *pixels = pixel_format_find(mg_format_get_pixel_format(format));
    guint32 seconds, frames, field = mg_format_get_field(format);

    if (mg_format_get_interval(format, &seconds, &frames) && fits_int(seconds) && fits_int(frames))
        gst_structure_fixate_field_nearest_fraction(structure, "framerate", (int)frames, (int)seconds);
    else
        gst_structure_fixate_field_nearest_fraction(structure, "framerate", 0, 1);
    if (gst_structure_has_field(structure, "pixel-aspect-ratio"))
        gst_structure_fixate_field_nearest_fraction(structure, "pixel-aspect-ratio", 1, 1);
    else
        gst_structure_set(structure, "pixel-aspect-ratio", GST_TYPE_FRACTION, 1, 1, NULL);

    if (pixels->kind == PIXELS_RAW) {
        g_autofree char *colorimetry = colorimetry_of(format, gst_video_format_get_info(pixels->raw));
        gboolean interleaved = field == V4L2_FIELD_INTERLACED || field == V4L2_FIELD_INTERLACED_TB ||
                               field == V4L2_FIELD_INTERLACED_BT;

        prefer(structure, "colorimetry", colorimetry);
        prefer(structure, "interlace-mode", interleaved ? "interleaved" : "progressive");
        if (interleaved && field != V4L2_FIELD_INTERLACED)
            prefer(structure, "field-order",
                   field == V4L2_FIELD_INTERLACED_TB ? "top-field-first" : "bottom-field-first");
    }
    return gst_caps_fixate(caps);
}
