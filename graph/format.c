/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "format.h"

Formats *formats_new(void)
{
    Formats *formats = g_new(Formats, 1);

    formats->pads = g_array_new(FALSE, TRUE, sizeof(PadFormat));
    formats->videos = g_array_new(FALSE, TRUE, sizeof(VideoFormat));
    formats->timings = g_array_new(FALSE, TRUE, sizeof(PadTimings));
    formats->offers = g_array_new(FALSE, TRUE, sizeof(NodeOffer));
    return formats;
}

Formats *formats_copy(const Formats *formats)
{
    Formats *copy = g_new(Formats, 1);

    *copy = (Formats){g_array_copy(formats->pads), g_array_copy(formats->videos),
                      g_array_copy(formats->timings), g_array_copy(formats->offers)};
    return copy;
}

void formats_free(Formats *formats)
{
    if (!formats)
        return;
    g_array_unref(formats->pads);
    g_array_unref(formats->videos);
    g_array_unref(formats->timings);
    g_array_unref(formats->offers);
    g_free(formats);
}

/* The first row that starts with the numbers of @key. */
static void *find_row(const GArray *rows, const guint32 *key, gsize n_numbers)
{
    gsize size = g_array_get_element_size((GArray *)rows);

    for (guint i = 0; i < rows->len; i++)
        if (memcmp(rows->data + i * size, key, n_numbers * sizeof(guint32)) == 0)
            return rows->data + i * size;
    return NULL;
}

static void add_missing_rows(GArray *rows, const GArray *more, gsize n_numbers)
{
    for (guint i = 0; i < more->len; i++) {
        const void *row = more->data + (gsize)i * g_array_get_element_size(rows);
        if (!find_row(rows, row, n_numbers))
            g_array_append_vals(rows, row, 1);
    }
}

void formats_add_missing(Formats *formats, const Formats *more)
{
    add_missing_rows(formats->pads, more->pads, 3);
    add_missing_rows(formats->videos, more->videos, 1);
    add_missing_rows(formats->timings, more->timings, 2);
}

PadFormat *formats_pad(const Formats *formats, guint32 entity, guint32 pad, guint32 stream)
{
    return formats ? find_row(formats->pads, (guint32[]){entity, pad, stream}, 3) : NULL;
}

VideoFormat *formats_video(const Formats *formats, guint32 entity)
{
    return formats ? find_row(formats->videos, &entity, 1) : NULL;
}

PadTimings *formats_timings(const Formats *formats, guint32 entity, guint32 pad)
{
    return formats ? find_row(formats->timings, (guint32[]){entity, pad}, 2) : NULL;
}

NodeOffer *formats_offer(const Formats *formats, guint32 entity)
{
    return formats ? find_row(formats->offers, &entity, 1) : NULL;
}

guint32 rectangle_target(Rectangle rectangle)
{
    static const guint32 targets[N_RECTANGLES] = {[RECTANGLE_CROP_BOUNDS] = V4L2_SEL_TGT_CROP_BOUNDS,
                                                  [RECTANGLE_CROP] = V4L2_SEL_TGT_CROP,
                                                  [RECTANGLE_COMPOSE_BOUNDS] = V4L2_SEL_TGT_COMPOSE_BOUNDS,
                                                  [RECTANGLE_COMPOSE] = V4L2_SEL_TGT_COMPOSE};

    return targets[rectangle];
}

gboolean bus_formats_agree(const BusFormat *source, const BusFormat *sink)
{
    return source->width == sink->width && source->height == sink->height && source->code == sink->code &&
           (source->field == sink->field || sink->field == V4L2_FIELD_NONE);
}

/* The three layouts have these members, at different places. */
#define COPY_SHARED(to, from)                                                                                \
    do {                                                                                                     \
        (to)->width = (from)->width;                                                                         \
        (to)->height = (from)->height;                                                                       \
        (to)->field = (from)->field;                                                                         \
        (to)->colorspace = (from)->colorspace;                                                               \
        (to)->xfer_func = (from)->xfer_func;                                                                 \
        (to)->ycbcr_enc = (from)->ycbcr_enc;                                                                 \
        (to)->quantization = (from)->quantization;                                                           \
    } while (0)

VideoFormat video_format_from_v4l2(guint32 entity, const struct v4l2_format *format)
{
    const struct v4l2_pix_format *plain = &format->fmt.pix;
    const struct v4l2_pix_format_mplane *planar = &format->fmt.pix_mp;
    VideoFormat video = {.entity = entity, .buffer_type = format->type, .n_planes = 1};

    if (!V4L2_TYPE_IS_MULTIPLANAR(format->type)) {
        COPY_SHARED(&video, plain);
        video.pixel_format = plain->pixelformat;
        video.bytes_per_line[0] = plain->bytesperline;
        video.plane_size[0] = plain->sizeimage;
        return video;
    }
    COPY_SHARED(&video, planar);
    video.pixel_format = planar->pixelformat;
    video.n_planes = MIN(planar->num_planes, VIDEO_MAX_PLANES);
    for (guint i = 0; i < video.n_planes; i++) {
        video.bytes_per_line[i] = planar->plane_fmt[i].bytesperline;
        video.plane_size[i] = planar->plane_fmt[i].sizeimage;
    }
    return video;
}

struct v4l2_format video_format_to_v4l2(const VideoFormat *format)
{
    struct v4l2_format argument = {.type = format->buffer_type};
    struct v4l2_pix_format *plain = &argument.fmt.pix;
    struct v4l2_pix_format_mplane *planar = &argument.fmt.pix_mp;

    if (!V4L2_TYPE_IS_MULTIPLANAR(format->buffer_type)) {
        COPY_SHARED(plain, format);
        plain->pixelformat = format->pixel_format;
        plain->bytesperline = format->bytes_per_line[0];
        plain->sizeimage = format->plane_size[0];
        plain->priv = V4L2_PIX_FMT_PRIV_MAGIC;
        return argument;
    }
    COPY_SHARED(planar, format);
    planar->pixelformat = format->pixel_format;
    planar->num_planes = MIN(format->n_planes, VIDEO_MAX_PLANES);
    for (guint i = 0; i < planar->num_planes; i++) {
        planar->plane_fmt[i].bytesperline = format->bytes_per_line[i];
        planar->plane_fmt[i].sizeimage = format->plane_size[i];
    }
    return argument;
}

VideoFormat video_format_for(const BusFormat *format, guint32 pixel_format)
{
    return (VideoFormat){.pixel_format = pixel_format,
                         .width = format->width,
                         .height = format->height,
                         .field = format->field,
                         .colorspace = format->colorspace,
                         .xfer_func = format->xfer_func,
                         .ycbcr_enc = format->ycbcr_enc,
                         .quantization = format->quantization};
}
