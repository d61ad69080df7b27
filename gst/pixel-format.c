/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "pixel-format.h"

#include <linux/videodev2.h>

/* clang-format off */
#define RAW(fourcc, name) {V4L2_PIX_FMT_##fourcc, PIXELS_RAW, GST_VIDEO_FORMAT_##name}
#define JPEG(fourcc) {V4L2_PIX_FMT_##fourcc, PIXELS_JPEG}
#define BAYER(fourcc, name, bytes) {V4L2_PIX_FMT_##fourcc, PIXELS_BAYER, GST_VIDEO_FORMAT_UNKNOWN, bytes, name}
#define BAYERS(bits, suffix, bytes) \
    BAYER(SBGGR##bits, "bggr" suffix, bytes), BAYER(SGBRG##bits, "gbrg" suffix, bytes), \
    BAYER(SGRBG##bits, "grbg" suffix, bytes), BAYER(SRGGB##bits, "rggb" suffix, bytes)

const PixelFormat pixel_formats[] = {
    RAW(YUYV, YUY2), RAW(UYVY, UYVY), RAW(NV12, NV12), RAW(NV12M, NV12),
    RAW(YUV420, I420), RAW(YUV420M, I420), RAW(YVU420, YV12), RAW(YVU420M, YV12),
    RAW(NV21, NV21), RAW(NV21M, NV21), RAW(NV16, NV16), RAW(NV16M, NV16), RAW(NV61, NV61), RAW(NV61M, NV61),
    RAW(YVYU, YVYU), RAW(VYUY, VYUY), RAW(YUV422P, Y42B), RAW(YUV422M, Y42B),
    RAW(NV24, NV24), RAW(YUV444M, Y444), RAW(YUV411P, Y41B), RAW(YUV410, YUV9), RAW(YVU410, YVU9),
    RAW(AYUV32, AYUV), RAW(VUYA32, VUYA),
    RAW(RGB24, RGB), RAW(BGR24, BGR),
    /* V4L2 names half of these in the order of a word's bits, and GStreamer all in the order of the bytes. */
    RAW(XBGR32, BGRx), RAW(BGR32, BGRx), RAW(ABGR32, BGRA), RAW(XRGB32, xRGB), RAW(RGB32, xRGB), RAW(ARGB32, ARGB),
    RAW(RGBX32, RGBx), RAW(RGBA32, RGBA), RAW(BGRX32, xBGR), RAW(BGRA32, ABGR),
    RAW(RGB565, RGB16), RAW(XRGB555, RGB15), RAW(RGB555, RGB15),
    RAW(GREY, GRAY8), RAW(Y16, GRAY16_LE), RAW(Y16_BE, GRAY16_BE),
    JPEG(JPEG), JPEG(MJPEG),
    BAYERS(8, "", 1), BAYERS(10, "10le", 2), BAYERS(12, "12le", 2), BAYERS(14, "14le", 2), BAYERS(16, "16le", 2),
    {0},
};
/* clang-format on */

static const char *const media_types[] = {
    [PIXELS_RAW] = "video/x-raw", [PIXELS_JPEG] = "image/jpeg", [PIXELS_BAYER] = "video/x-bayer"};

const PixelFormat *pixel_format_find(guint32 fourcc)
{
    for (const PixelFormat *format = pixel_formats; format->fourcc; format++)
        if (format->fourcc == fourcc)
            return format;
    return NULL;
}

static const char *name_of(const PixelFormat *format)
{
    return format->kind == PIXELS_RAW ? gst_video_format_to_string(format->raw) : format->bayer;
}

GstStructure *pixel_format_to_structure(const PixelFormat *format)
{
    GstStructure *structure = gst_structure_new_empty(media_types[format->kind]);

    if (name_of(format))
        gst_structure_set(structure, "format", G_TYPE_STRING, name_of(format), NULL);
    return structure;
}

gboolean pixel_format_matches(const PixelFormat *format, const GstStructure *structure)
{
    return gst_structure_has_name(structure, media_types[format->kind]) &&
           (!name_of(format) ||
            g_strcmp0(name_of(format), gst_structure_get_string(structure, "format")) == 0);
}
