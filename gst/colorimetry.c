/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "colorimetry.h"

#include <linux/videodev2.h>

/* What a table leaves out is 0, which GStreamer calls unknown. */
#define LOOK_UP(table, index) ((index) < G_N_ELEMENTS(table) ? (table)[index] : 0)

static const GstVideoColorPrimaries primaries[] = {
    [V4L2_COLORSPACE_SMPTE170M] = GST_VIDEO_COLOR_PRIMARIES_SMPTE170M,
    [V4L2_COLORSPACE_SMPTE240M] = GST_VIDEO_COLOR_PRIMARIES_SMPTE240M,
    [V4L2_COLORSPACE_REC709] = GST_VIDEO_COLOR_PRIMARIES_BT709,
    [V4L2_COLORSPACE_470_SYSTEM_M] = GST_VIDEO_COLOR_PRIMARIES_BT470M,
    [V4L2_COLORSPACE_470_SYSTEM_BG] = GST_VIDEO_COLOR_PRIMARIES_BT470BG,
    [V4L2_COLORSPACE_JPEG] = GST_VIDEO_COLOR_PRIMARIES_BT709,
    [V4L2_COLORSPACE_SRGB] = GST_VIDEO_COLOR_PRIMARIES_BT709,
    [V4L2_COLORSPACE_OPRGB] = GST_VIDEO_COLOR_PRIMARIES_ADOBERGB,
    [V4L2_COLORSPACE_BT2020] = GST_VIDEO_COLOR_PRIMARIES_BT2020,
    [V4L2_COLORSPACE_DCI_P3] = GST_VIDEO_COLOR_PRIMARIES_SMPTERP431,
};

static const GstVideoTransferFunction transfers[] = {
    [V4L2_XFER_FUNC_709] = GST_VIDEO_TRANSFER_BT709,
    [V4L2_XFER_FUNC_SRGB] = GST_VIDEO_TRANSFER_SRGB,
    [V4L2_XFER_FUNC_OPRGB] = GST_VIDEO_TRANSFER_ADOBERGB,
    [V4L2_XFER_FUNC_SMPTE240M] = GST_VIDEO_TRANSFER_SMPTE240M,
    [V4L2_XFER_FUNC_NONE] = GST_VIDEO_TRANSFER_GAMMA10,
    [V4L2_XFER_FUNC_SMPTE2084] = GST_VIDEO_TRANSFER_SMPTE2084,
};

static const GstVideoColorMatrix matrices[] = {
    [V4L2_YCBCR_ENC_601] = GST_VIDEO_COLOR_MATRIX_BT601,
    [V4L2_YCBCR_ENC_709] = GST_VIDEO_COLOR_MATRIX_BT709,
    [V4L2_YCBCR_ENC_XV601] = GST_VIDEO_COLOR_MATRIX_BT601,
    [V4L2_YCBCR_ENC_XV709] = GST_VIDEO_COLOR_MATRIX_BT709,
    [V4L2_YCBCR_ENC_SYCC] = GST_VIDEO_COLOR_MATRIX_BT601,
    [V4L2_YCBCR_ENC_BT2020] = GST_VIDEO_COLOR_MATRIX_BT2020,
    [V4L2_YCBCR_ENC_BT2020_CONST_LUM] = GST_VIDEO_COLOR_MATRIX_BT2020,
    [V4L2_YCBCR_ENC_SMPTE240M] = GST_VIDEO_COLOR_MATRIX_SMPTE240M,
};

char *colorimetry_of(MgFormat *format, const GstVideoFormatInfo *pixels)
{
    gboolean rgb = GST_VIDEO_FORMAT_INFO_IS_RGB(pixels);
    guint32 space = mg_format_get_colorspace(format);
    guint32 transfer = mg_format_get_xfer_func(format) ?: (guint32)V4L2_MAP_XFER_FUNC_DEFAULT(space);
    guint32 encoding = mg_format_get_ycbcr_enc(format) ?: (guint32)V4L2_MAP_YCBCR_ENC_DEFAULT(space);
    guint32 range =
        mg_format_get_quantization(format) ?: (guint32)V4L2_MAP_QUANTIZATION_DEFAULT(rgb, space, encoding);
    GstVideoColorimetry colorimetry = {
        .range = range == V4L2_QUANTIZATION_FULL_RANGE ? GST_VIDEO_COLOR_RANGE_0_255
                                                       : GST_VIDEO_COLOR_RANGE_16_235,
        .matrix = rgb ? GST_VIDEO_COLOR_MATRIX_RGB : LOOK_UP(matrices, encoding),
        .transfer = LOOK_UP(transfers, transfer),
        .primaries = LOOK_UP(primaries, space),
    };

    if (colorimetry.primaries == GST_VIDEO_COLOR_PRIMARIES_UNKNOWN || GST_VIDEO_FORMAT_INFO_IS_GRAY(pixels))
        return NULL;

    /* The same curve has two names, and only this one makes the whole "bt601". */
    if (space == V4L2_COLORSPACE_SMPTE170M && transfer == V4L2_XFER_FUNC_709)
        colorimetry.transfer = GST_VIDEO_TRANSFER_BT601;
    return gst_video_colorimetry_to_string(&colorimetry);
}
