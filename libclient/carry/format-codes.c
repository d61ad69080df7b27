/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "bus/common.h"

#include "format-codes.h"

#include <linux/media-bus-format.h>
#include <linux/videodev2.h>

/* The kernel groups codes by their top digit. */
#define CODE_GROUP(code) ((code) >> 12)
enum {
    GROUP_BAYER = 3,
    GROUP_FIXED_METADATA = 7,
    GROUP_LINE_METADATA = 8,
};

typedef struct {
    const char *name;
    guint32 code;
    guint32 pixel_formats[4]; /* ends with 0 */
} BusCode;

/* clang-format off */
#define CODE(name, ...) {#name, MEDIA_BUS_FMT_##name, {__VA_ARGS__}}
#define PIX(name) V4L2_PIX_FMT_##name

static const BusCode bus_codes[] = {
    CODE(FIXED, 0),
    CODE(RGB444_1X12, 0),
    CODE(RGB444_2X8_PADHI_BE, 0),
    CODE(RGB444_2X8_PADHI_LE, PIX(XRGB444)),
    CODE(RGB555_2X8_PADHI_BE, PIX(XRGB555X)),
    CODE(RGB555_2X8_PADHI_LE, PIX(XRGB555)),
    CODE(RGB565_1X16, PIX(RGB565)),
    CODE(BGR565_2X8_BE, 0),
    CODE(BGR565_2X8_LE, 0),
    CODE(RGB565_2X8_BE, PIX(RGB565X)),
    CODE(RGB565_2X8_LE, PIX(RGB565)),
    CODE(RGB666_1X18, 0),
    CODE(RBG888_1X24, 0),
    CODE(RGB666_1X24_CPADHI, 0),
    CODE(RGB666_1X7X3_SPWG, 0),
    CODE(BGR888_1X24, PIX(BGR24), PIX(RGB24)),
    CODE(BGR888_3X8, PIX(BGR24)),
    CODE(GBR888_1X24, 0),
    CODE(RGB888_1X24, PIX(RGB24), PIX(BGR24)),
    CODE(RGB888_2X12_BE, PIX(RGB24)),
    CODE(RGB888_2X12_LE, PIX(RGB24)),
    CODE(RGB888_3X8, PIX(RGB24)),
    CODE(RGB888_3X8_DELTA, 0),
    CODE(RGB888_1X7X4_SPWG, 0),
    CODE(RGB888_1X7X4_JEIDA, 0),
    CODE(RGB666_1X30_CPADLO, 0),
    CODE(RGB888_1X30_CPADLO, 0),
    CODE(ARGB8888_1X32, PIX(ARGB32), PIX(ABGR32)),
    CODE(RGB888_1X32_PADHI, PIX(XBGR32)),
    CODE(RGB101010_1X30, 0),
    CODE(RGB666_1X36_CPADLO, 0),
    CODE(RGB888_1X36_CPADLO, 0),
    CODE(RGB121212_1X36, 0),
    CODE(RGB161616_1X48, 0),
    CODE(Y8_1X8, PIX(GREY)),
    CODE(UV8_1X8, PIX(UV8)),
    CODE(UYVY8_1_5X8, PIX(NV12)),
    CODE(VYUY8_1_5X8, PIX(NV21)),
    CODE(YUYV8_1_5X8, PIX(NV12)),
    CODE(YVYU8_1_5X8, PIX(NV21)),
    CODE(UYVY8_2X8, PIX(UYVY)),
    CODE(VYUY8_2X8, PIX(VYUY)),
    CODE(YUYV8_2X8, PIX(YUYV)),
    CODE(YVYU8_2X8, PIX(YVYU)),
    CODE(Y10_1X10, PIX(Y10), PIX(Y10P), PIX(IPU3_Y10)),
    CODE(Y10_2X8_PADHI_LE, PIX(Y10)),
    CODE(UYVY10_2X10, 0),
    CODE(VYUY10_2X10, 0),
    CODE(YUYV10_2X10, 0),
    CODE(YVYU10_2X10, 0),
    CODE(Y12_1X12, PIX(Y12)),
    CODE(UYVY12_2X12, 0),
    CODE(VYUY12_2X12, 0),
    CODE(YUYV12_2X12, 0),
    CODE(YVYU12_2X12, 0),
    CODE(Y14_1X14, PIX(Y14)),
    CODE(UYVY8_1X16, PIX(UYVY)),
    CODE(VYUY8_1X16, PIX(VYUY)),
    CODE(YUYV8_1X16, PIX(YUYV)),
    CODE(YVYU8_1X16, PIX(YVYU)),
    CODE(YDYUYDYV8_1X16, 0),
    CODE(UYVY10_1X20, 0),
    CODE(VYUY10_1X20, 0),
    CODE(YUYV10_1X20, 0),
    CODE(YVYU10_1X20, 0),
    CODE(VUY8_1X24, 0),
    CODE(YUV8_1X24, PIX(YUV24)),
    CODE(UYYVYY8_0_5X24, PIX(NV12)),
    CODE(UYVY12_1X24, 0),
    CODE(VYUY12_1X24, 0),
    CODE(YUYV12_1X24, 0),
    CODE(YVYU12_1X24, 0),
    CODE(YUV10_1X30, 0),
    CODE(UYYVYY10_0_5X30, 0),
    CODE(AYUV8_1X32, PIX(AYUV32)),
    CODE(UYYVYY12_0_5X36, 0),
    CODE(YUV12_1X36, 0),
    CODE(YUV16_1X48, 0),
    CODE(UYYVYY16_0_5X48, 0),
    CODE(SBGGR8_1X8, PIX(SBGGR8)),
    CODE(SGBRG8_1X8, PIX(SGBRG8)),
    CODE(SGRBG8_1X8, PIX(SGRBG8)),
    CODE(SRGGB8_1X8, PIX(SRGGB8)),
    CODE(SBGGR10_ALAW8_1X8, PIX(SBGGR10ALAW8)),
    CODE(SGBRG10_ALAW8_1X8, PIX(SGBRG10ALAW8)),
    CODE(SGRBG10_ALAW8_1X8, PIX(SGRBG10ALAW8)),
    CODE(SRGGB10_ALAW8_1X8, PIX(SRGGB10ALAW8)),
    CODE(SBGGR10_DPCM8_1X8, PIX(SBGGR10DPCM8)),
    CODE(SGBRG10_DPCM8_1X8, PIX(SGBRG10DPCM8)),
    CODE(SGRBG10_DPCM8_1X8, PIX(SGRBG10DPCM8)),
    CODE(SRGGB10_DPCM8_1X8, PIX(SRGGB10DPCM8)),
    CODE(SBGGR10_2X8_PADHI_BE, 0),
    CODE(SBGGR10_2X8_PADHI_LE, PIX(SBGGR10), PIX(SBGGR10P), PIX(IPU3_SBGGR10)),
    CODE(SBGGR10_2X8_PADLO_BE, 0),
    CODE(SBGGR10_2X8_PADLO_LE, 0),
    CODE(SBGGR10_1X10, PIX(SBGGR10), PIX(SBGGR10P), PIX(IPU3_SBGGR10)),
    CODE(SGBRG10_1X10, PIX(SGBRG10), PIX(SGBRG10P), PIX(IPU3_SGBRG10)),
    CODE(SGRBG10_1X10, PIX(SGRBG10), PIX(SGRBG10P), PIX(IPU3_SGRBG10)),
    CODE(SRGGB10_1X10, PIX(SRGGB10), PIX(SRGGB10P), PIX(IPU3_SRGGB10)),
    CODE(SBGGR12_1X12, PIX(SBGGR12), PIX(SBGGR12P)),
    CODE(SGBRG12_1X12, PIX(SGBRG12), PIX(SGBRG12P)),
    CODE(SGRBG12_1X12, PIX(SGRBG12), PIX(SGRBG12P)),
    CODE(SRGGB12_1X12, PIX(SRGGB12), PIX(SRGGB12P)),
    CODE(SBGGR14_1X14, PIX(SBGGR14), PIX(SBGGR14P)),
    CODE(SGBRG14_1X14, PIX(SGBRG14), PIX(SGBRG14P)),
    CODE(SGRBG14_1X14, PIX(SGRBG14), PIX(SGRBG14P)),
    CODE(SRGGB14_1X14, PIX(SRGGB14), PIX(SRGGB14P)),
    CODE(SBGGR16_1X16, PIX(SBGGR16)),
    CODE(SGBRG16_1X16, PIX(SGBRG16)),
    CODE(SGRBG16_1X16, PIX(SGRBG16)),
    CODE(SRGGB16_1X16, PIX(SRGGB16)),
    CODE(JPEG_1X8, PIX(JPEG)),
    CODE(S5C_UYVY_JPEG_1X8, PIX(S5C_UYVY_JPG)),
    CODE(AHSV8888_1X32, PIX(HSV32)),
    CODE(METADATA_FIXED, 0),
};
/* clang-format on */

static const BusCode *bus_code_find(guint32 code)
{
    for (gsize i = 0; i < G_N_ELEMENTS(bus_codes); i++)
        if (bus_codes[i].code == code)
            return &bus_codes[i];
    return NULL;
}

gboolean bus_code_is_metadata(guint32 code)
{
    return CODE_GROUP(code) == GROUP_FIXED_METADATA || CODE_GROUP(code) == GROUP_LINE_METADATA;
}

guint32 bus_code_pixel_format(guint32 code, guint index)
{
    const BusCode *known = bus_code_find(code);

    return known && index < G_N_ELEMENTS(known->pixel_formats) ? known->pixel_formats[index] : 0;
}

gboolean bus_code_excludes(guint32 code, guint32 pixel_format)
{
    gboolean is_bayer = FALSE;

    for (gsize i = 0; i < G_N_ELEMENTS(bus_codes); i++) {
        for (const guint32 *held = bus_codes[i].pixel_formats; *held; held++) {
            if (*held == pixel_format && bus_codes[i].code == code)
                return FALSE;
            is_bayer |= *held == pixel_format && CODE_GROUP(bus_codes[i].code) == GROUP_BAYER;
        }
    }
    return is_bayer;
}
