/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "codes.h"

#include "format-name.h"
#include "v4l2-abi.h"

/* The kernel groups codes by their top digit. */
#define CODE_GROUP(code) ((code) >> 12)
enum {
    GROUP_YUV = 2,
    GROUP_BAYER = 3,
    GROUP_JPEG = 4,
    GROUP_VENDOR = 5,
    GROUP_FIXED_METADATA = 7,
    GROUP_LINE_METADATA = 8,
};

/* The headers of Linux 6.1 lack it. */
#define CODE_Y16_1X16 0x202e

/* clang-format off */
#define CODE(name, ...) {MEDIA_BUS_FMT_##name, {__VA_ARGS__}}
#define PIX(name) V4L2_PIX_FMT_##name
#define BAYER(order) \
    CODE(S##order##8_1X8, PIX(S##order##8)), \
    CODE(S##order##10_ALAW8_1X8, PIX(S##order##10ALAW8)), \
    CODE(S##order##10_DPCM8_1X8, PIX(S##order##10DPCM8)), \
    CODE(S##order##10_1X10, PIX(S##order##10), PIX(S##order##10P), PIX(IPU3_S##order##10)), \
    CODE(S##order##12_1X12, PIX(S##order##12), PIX(S##order##12P)), \
    CODE(S##order##14_1X14, PIX(S##order##14), PIX(S##order##14P)), \
    CODE(S##order##16_1X16, PIX(S##order##16))

static const struct {
    guint32 code;
    guint32 pixel_formats[4]; /* ends with 0 */
} holders[] = {
    CODE(RGB444_2X8_PADHI_LE, PIX(XRGB444), PIX(RGB444)),
    CODE(RGB555_2X8_PADHI_BE, PIX(XRGB555X), PIX(RGB555X)),
    CODE(RGB555_2X8_PADHI_LE, PIX(XRGB555), PIX(RGB555)),
    CODE(RGB565_1X16, PIX(RGB565)),
    CODE(RGB565_2X8_BE, PIX(RGB565X)),
    CODE(RGB565_2X8_LE, PIX(RGB565)),
    CODE(BGR888_1X24, PIX(BGR24), PIX(RGB24)),
    CODE(BGR888_3X8, PIX(BGR24)),
    CODE(RGB888_1X24, PIX(RGB24), PIX(BGR24)),
    CODE(RGB888_2X12_BE, PIX(RGB24)),
    CODE(RGB888_2X12_LE, PIX(RGB24)),
    CODE(RGB888_3X8, PIX(RGB24)),
    CODE(ARGB8888_1X32, PIX(ARGB32), PIX(ABGR32)),
    CODE(RGB888_1X32_PADHI, PIX(XBGR32)),
    CODE(Y8_1X8, PIX(GREY)),
    CODE(Y10_1X10, PIX(Y10), PIX(Y10P), PIX(IPU3_Y10)),
    CODE(Y10_2X8_PADHI_LE, PIX(Y10)),
    CODE(Y12_1X12, PIX(Y12), v4l2_fourcc('Y', '1', '2', 'P')),
    CODE(Y14_1X14, PIX(Y14), v4l2_fourcc('Y', '1', '4', 'P')),
    {CODE_Y16_1X16, {PIX(Y16)}},
    CODE(UV8_1X8, PIX(UV8)),
    CODE(UYVY8_1_5X8, PIX(NV12)),
    CODE(VYUY8_1_5X8, PIX(NV21)),
    CODE(YUYV8_1_5X8, PIX(NV12)),
    CODE(YVYU8_1_5X8, PIX(NV21)),
    CODE(UYYVYY8_0_5X24, PIX(NV12)),
    CODE(UYVY8_2X8, PIX(UYVY)),
    CODE(VYUY8_2X8, PIX(VYUY)),
    CODE(YUYV8_2X8, PIX(YUYV)),
    CODE(YVYU8_2X8, PIX(YVYU)),
    CODE(UYVY8_1X16, PIX(UYVY)),
    CODE(VYUY8_1X16, PIX(VYUY)),
    CODE(YUYV8_1X16, PIX(YUYV)),
    CODE(YVYU8_1X16, PIX(YVYU)),
    CODE(YUV8_1X24, PIX(YUV24)),
    CODE(AYUV8_1X32, PIX(AYUV32)),
    BAYER(BGGR),
    BAYER(GBRG),
    BAYER(GRBG),
    BAYER(RGGB),
    CODE(SBGGR10_2X8_PADHI_LE, PIX(SBGGR10), PIX(SBGGR10P), PIX(IPU3_SBGGR10)),
    CODE(JPEG_1X8, PIX(JPEG), PIX(MJPEG)),
    CODE(S5C_UYVY_JPEG_1X8, PIX(S5C_UYVY_JPG)),
    CODE(AHSV8888_1X32, PIX(HSV32)),
};

static const guint32 planar_420[] = {
    PIX(NV12), PIX(NV21), PIX(NV12M), PIX(NV21M), PIX(NV12_16L16),
    PIX(YUV420), PIX(YVU420), PIX(YUV420M), PIX(YVU420M), 0,
};
static const guint32 planar_422[] = {
    PIX(NV16), PIX(NV61), PIX(NV16M), PIX(NV61M), PIX(YUV422P), PIX(YUV422M), PIX(YVU422M), 0,
};
static const guint32 grey_codes[] = {
    MEDIA_BUS_FMT_Y8_1X8, MEDIA_BUS_FMT_Y10_1X10, MEDIA_BUS_FMT_Y10_2X8_PADHI_LE, MEDIA_BUS_FMT_Y12_1X12,
    MEDIA_BUS_FMT_Y14_1X14, CODE_Y16_1X16, 0,
};
static const guint32 video_codecs[] = {PIX(H264), PIX(HEVC), PIX(VP8), PIX(VP9), PIX(MPEG), PIX(MPEG4), 0};
/* clang-format on */

static gboolean is_among(const guint32 *list, guint32 value)
{
    while (*list && *list != value)
        list++;
    return *list != 0;
}

static const guint32 *holders_of(guint32 code)
{
    static const guint32 none[] = {0};

    for (gsize i = 0; i < G_N_ELEMENTS(holders); i++)
        if (holders[i].code == code)
            return holders[i].pixel_formats;
    return none;
}

Encoding bus_code_encoding(guint32 code)
{
    if (CODE_GROUP(code) == GROUP_BAYER)
        return ENCODING_BAYER;
    if (CODE_GROUP(code) == GROUP_JPEG || CODE_GROUP(code) == GROUP_VENDOR)
        return ENCODING_COMPRESSED;
    return is_among(grey_codes, code) ? ENCODING_GREY : ENCODING_COLOUR;
}

Encoding pixel_format_encoding(guint32 pixel_format)
{
    for (gsize i = 0; i < G_N_ELEMENTS(holders); i++)
        if (is_among(holders[i].pixel_formats, pixel_format))
            return bus_code_encoding(holders[i].code);
    return is_among(video_codecs, pixel_format) ? ENCODING_COMPRESSED : ENCODING_COLOUR;
}

gboolean bus_code_is_metadata(guint32 code)
{
    return CODE_GROUP(code) == GROUP_FIXED_METADATA || CODE_GROUP(code) == GROUP_LINE_METADATA;
}

Rarity bus_code_rarity(guint32 code)
{
    if (code == MEDIA_BUS_FMT_RGB888_1X24 || code == MEDIA_BUS_FMT_YUYV8_2X8 ||
        code == MEDIA_BUS_FMT_YUYV8_1X16)
        return RARITY_USUAL;
    return *holders_of(code) ? RARITY_HELD : RARITY_UNHELD;
}

gboolean bus_codes_are_akin(guint32 code, guint32 other)
{
    return CODE_GROUP(code) == CODE_GROUP(other);
}

/* The name of a Bayer code starts with its pattern, as in SRGGB10_1X10. */
#define PATTERN_LENGTH 5

gboolean bus_code_can_become(guint32 code, guint32 output)
{
    if (CODE_GROUP(output) != GROUP_BAYER || code == output || code == MEDIA_BUS_FMT_FIXED)
        return TRUE;

    const char *from = bus_code_name(code), *to = bus_code_name(output);
    return !from || !to || strncmp(from, to, PATTERN_LENGTH) == 0;
}

guint32 bus_code_widened(guint32 code)
{
    static const guint32 wide[] = {MEDIA_BUS_FMT_SBGGR16_1X16, MEDIA_BUS_FMT_SGBRG16_1X16,
                                   MEDIA_BUS_FMT_SGRBG16_1X16, MEDIA_BUS_FMT_SRGGB16_1X16};

    for (gsize i = 0; CODE_GROUP(code) == GROUP_BAYER && i < G_N_ELEMENTS(wide); i++)
        if (bus_code_name(code) && bus_code_can_become(code, wide[i]))
            return wide[i];
    return bus_code_encoding(code) == ENCODING_GREY ? CODE_Y16_1X16 : 0;
}

guint32 bus_code_pixel_format(guint32 code, guint index)
{
    const guint32 *held = holders_of(code);

    while (*held && index-- > 0)
        held++;
    return *held;
}

gboolean bus_code_is_held_by(guint32 code, guint32 pixel_format)
{
    return is_among(holders_of(code), pixel_format);
}

gboolean bus_code_pairs_with(guint32 code, guint32 pixel_format)
{
    guint32 plainest = bus_code_pixel_format(code, 0);

    if (bus_code_is_held_by(code, pixel_format))
        return TRUE;
    if (CODE_GROUP(code) != GROUP_YUV || bus_code_encoding(code) != ENCODING_COLOUR || !plainest)
        return FALSE;

    /* Chroma can be dropped on the way to memory, but not made up. */
    return is_among(planar_420, pixel_format) ||
           (is_among(planar_422, pixel_format) && !is_among(planar_420, plainest));
}

gboolean bus_code_excludes(guint32 code, guint32 pixel_format)
{
    return pixel_format_encoding(pixel_format) == ENCODING_BAYER && !bus_code_is_held_by(code, pixel_format);
}

GArray *codes_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(guint32));
}

gboolean codes_contain(const GArray *codes, guint32 code)
{
    for (guint i = 0; i < codes->len; i++)
        if (codes_at(codes, i) == code)
            return TRUE;
    return FALSE;
}

void codes_add(GArray *codes, guint32 code)
{
    if (code && !codes_contain(codes, code))
        g_array_append_val(codes, code);
}
