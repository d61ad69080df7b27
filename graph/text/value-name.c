/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "value-name.h"

#include <errno.h>

#include "format-name.h"

/* Where two names have one value, the second is an old one. */
static const struct {
    ValueSet set;
    guint32 value;
    const char *name;
} names[] = {
    {VALUES_FIELD, V4L2_FIELD_ANY, "any"},
    {VALUES_FIELD, V4L2_FIELD_NONE, "none"},
    {VALUES_FIELD, V4L2_FIELD_TOP, "top"},
    {VALUES_FIELD, V4L2_FIELD_BOTTOM, "bottom"},
    {VALUES_FIELD, V4L2_FIELD_INTERLACED, "interlaced"},
    {VALUES_FIELD, V4L2_FIELD_SEQ_TB, "seq-tb"},
    {VALUES_FIELD, V4L2_FIELD_SEQ_BT, "seq-bt"},
    {VALUES_FIELD, V4L2_FIELD_ALTERNATE, "alternate"},
    {VALUES_FIELD, V4L2_FIELD_INTERLACED_TB, "interlaced-tb"},
    {VALUES_FIELD, V4L2_FIELD_INTERLACED_BT, "interlaced-bt"},

    {VALUES_COLORSPACE, V4L2_COLORSPACE_DEFAULT, "default"},
    {VALUES_COLORSPACE, V4L2_COLORSPACE_SMPTE170M, "smpte170m"},
    {VALUES_COLORSPACE, V4L2_COLORSPACE_SMPTE240M, "smpte240m"},
    {VALUES_COLORSPACE, V4L2_COLORSPACE_REC709, "rec709"},
    {VALUES_COLORSPACE, V4L2_COLORSPACE_470_SYSTEM_M, "470m"},
    {VALUES_COLORSPACE, V4L2_COLORSPACE_470_SYSTEM_BG, "470bg"},
    {VALUES_COLORSPACE, V4L2_COLORSPACE_JPEG, "jpeg"},
    {VALUES_COLORSPACE, V4L2_COLORSPACE_SRGB, "srgb"},
    {VALUES_COLORSPACE, V4L2_COLORSPACE_OPRGB, "oprgb"},
    {VALUES_COLORSPACE, V4L2_COLORSPACE_OPRGB, "adobergb"},
    {VALUES_COLORSPACE, V4L2_COLORSPACE_BT2020, "bt2020"},
    {VALUES_COLORSPACE, V4L2_COLORSPACE_RAW, "raw"},
    {VALUES_COLORSPACE, V4L2_COLORSPACE_DCI_P3, "dcip3"},

    {VALUES_XFER, V4L2_XFER_FUNC_DEFAULT, "default"},
    {VALUES_XFER, V4L2_XFER_FUNC_709, "709"},
    {VALUES_XFER, V4L2_XFER_FUNC_SRGB, "srgb"},
    {VALUES_XFER, V4L2_XFER_FUNC_OPRGB, "oprgb"},
    {VALUES_XFER, V4L2_XFER_FUNC_OPRGB, "adobergb"},
    {VALUES_XFER, V4L2_XFER_FUNC_SMPTE240M, "smpte240m"},
    {VALUES_XFER, V4L2_XFER_FUNC_NONE, "none"},
    {VALUES_XFER, V4L2_XFER_FUNC_DCI_P3, "dcip3"},
    {VALUES_XFER, V4L2_XFER_FUNC_SMPTE2084, "smpte2084"},

    {VALUES_YCBCR, V4L2_YCBCR_ENC_DEFAULT, "default"},
    {VALUES_YCBCR, V4L2_YCBCR_ENC_601, "601"},
    {VALUES_YCBCR, V4L2_YCBCR_ENC_709, "709"},
    {VALUES_YCBCR, V4L2_YCBCR_ENC_XV601, "xv601"},
    {VALUES_YCBCR, V4L2_YCBCR_ENC_XV709, "xv709"},
    {VALUES_YCBCR, V4L2_YCBCR_ENC_BT2020, "bt2020"},
    {VALUES_YCBCR, V4L2_YCBCR_ENC_BT2020_CONST_LUM, "bt2020c"},
    {VALUES_YCBCR, V4L2_YCBCR_ENC_SMPTE240M, "smpte240m"},

    {VALUES_QUANTIZATION, V4L2_QUANTIZATION_DEFAULT, "default"},
    {VALUES_QUANTIZATION, V4L2_QUANTIZATION_FULL_RANGE, "full-range"},
    {VALUES_QUANTIZATION, V4L2_QUANTIZATION_LIM_RANGE, "lim-range"},

    {VALUES_DV_STANDARDS, V4L2_DV_BT_STD_CEA861, "CEA-861"},
    {VALUES_DV_STANDARDS, V4L2_DV_BT_STD_DMT, "DMT"},
    {VALUES_DV_STANDARDS, V4L2_DV_BT_STD_CVT, "CVT"},
    {VALUES_DV_STANDARDS, V4L2_DV_BT_STD_GTF, "GTF"},
    {VALUES_DV_STANDARDS, V4L2_DV_BT_STD_SDI, "SDI"},

    {VALUES_DV_CAPABILITIES, V4L2_DV_BT_CAP_INTERLACED, "interlaced"},
    {VALUES_DV_CAPABILITIES, V4L2_DV_BT_CAP_PROGRESSIVE, "progressive"},
    {VALUES_DV_CAPABILITIES, V4L2_DV_BT_CAP_REDUCED_BLANKING, "reduced-blanking"},
    {VALUES_DV_CAPABILITIES, V4L2_DV_BT_CAP_CUSTOM, "custom"},

    {VALUES_DV_FLAGS, V4L2_DV_FL_REDUCED_BLANKING, "reduced-blanking"},
    {VALUES_DV_FLAGS, V4L2_DV_FL_CAN_REDUCE_FPS, "can-reduce-fps"},
    {VALUES_DV_FLAGS, V4L2_DV_FL_REDUCED_FPS, "reduced-fps"},
    {VALUES_DV_FLAGS, V4L2_DV_FL_HALF_LINE, "half-line"},
    {VALUES_DV_FLAGS, V4L2_DV_FL_IS_CE_VIDEO, "CE-video"},
    {VALUES_DV_FLAGS, V4L2_DV_FL_FIRST_FIELD_EXTRA_LINE, "first-field-extra-line"},
    {VALUES_DV_FLAGS, V4L2_DV_FL_HAS_PICTURE_ASPECT, "has-picture-aspect"},
    {VALUES_DV_FLAGS, V4L2_DV_FL_HAS_CEA861_VIC, "has-cea861-vic"},
    {VALUES_DV_FLAGS, V4L2_DV_FL_HAS_HDMI_VIC, "has-hdmi-vic"},
    {VALUES_DV_FLAGS, V4L2_DV_FL_CAN_DETECT_REDUCED_FPS, "can-detect-reduced-fps"},

    {VALUES_DV_QUERY, ENOLINK, "no-link"},
    {VALUES_DV_QUERY, ENOLCK, "no-lock"},
    {VALUES_DV_QUERY, ERANGE, "out-of-range"},
};

const char *value_name(ValueSet set, guint32 value)
{
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++)
        if (names[i].set == set && names[i].value == value)
            return names[i].name;
    return NULL;
}

gboolean value_from_name(ValueSet set, const char *name, guint32 *value)
{
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        if (names[i].set == set && g_ascii_strcasecmp(names[i].name, name) == 0) {
            *value = names[i].value;
            return TRUE;
        }
    }
    return FALSE;
}

char *value_list_names(ValueSet set)
{
    GString *text = g_string_new(NULL);

    for (gsize i = 0; i < G_N_ELEMENTS(names); i++)
        if (names[i].set == set && value_name(set, names[i].value) == names[i].name)
            g_string_append_printf(text, "%s%s", text->len ? ", " : "", names[i].name);
    return g_string_free(text, FALSE);
}

char *value_bits_to_names(ValueSet set, guint32 bits)
{
    GString *text = g_string_new(NULL);

    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        if (names[i].set == set && (bits & names[i].value)) {
            g_string_append_printf(text, "%s%s", text->len ? "," : "", names[i].name);
            bits &= ~names[i].value;
        }
    }
    if (bits)
        g_string_append_printf(text, "%s0x%x", text->len ? "," : "", bits);
    return g_string_free(text, FALSE);
}

guint32 value_bits_from_names(ValueSet set, const char *text)
{
    g_auto(GStrv) words = g_strsplit(text, ",", -1);
    guint32 bits = 0, bit;

    for (char **word = words; *word; word++) {
        if (value_from_name(set, *word, &bit))
            bits |= bit;
        else if (g_str_has_prefix(*word, "0x"))
            bits |= (guint32)g_ascii_strtoull(*word, NULL, 16);
    }
    return bits;
}

const char *value_rectangle_name(Rectangle rectangle)
{
    static const char *const rectangles[N_RECTANGLES] = {[RECTANGLE_CROP_BOUNDS] = "crop.bounds",
                                                         [RECTANGLE_CROP] = "crop",
                                                         [RECTANGLE_COMPOSE_BOUNDS] = "compose.bounds",
                                                         [RECTANGLE_COMPOSE] = "compose"};

    return rectangles[rectangle];
}

guint32 value_bus_code_from_name(const char *name)
{
    static const char *const short_names[][2] = {
        {"YUYV", "YUYV8_1X16"},   {"YUYV1_5X8", "YUYV8_1_5X8"},   {"YUYV2X8", "YUYV8_2X8"},
        {"UYVY", "UYVY8_1X16"},   {"UYVY1_5X8", "UYVY8_1_5X8"},   {"UYVY2X8", "UYVY8_2X8"},
        {"VUY24", "VUY8_1X24"},   {"AYUV32", "AYUV8_1X32"},       {"RBG24", "RBG888_1X24"},
        {"RGB24", "RGB888_1X24"}, {"RGB32", "RGB888_1X32_PADHI"}, {"ARGB32", "ARGB8888_1X32"},
    };
    guint32 code = bus_code_from_string(name);

    for (gsize i = 0; !code && i < G_N_ELEMENTS(short_names); i++)
        if (g_ascii_strcasecmp(short_names[i][0], name) == 0)
            code = bus_code_from_string(short_names[i][1]);
    /* Grey and Bayer codes went without their bus width, which is the number that the name ends in. */
    for (guint bits = 8; !code && bits <= 16; bits += 2) {
        g_autofree char *depth = g_strdup_printf("%u", bits);
        g_autofree char *full = g_strdup_printf("%s_1X%u", name, bits);
        if (g_str_has_suffix(name, depth))
            code = bus_code_from_string(full);
    }
    return code;
}
