/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "fake-v4l2.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <sys/ioctl.h>

static Fake *plugged;

static guint32 pick(const guint32 *codes, guint32 code)
{
    for (const guint32 *known = codes; *known; known++)
        if (*known == code)
            return code;
    return codes[0] ?: code;
}

static void pick_mode(const Fake *fake, struct v4l2_mbus_framefmt *format)
{
    int width = (int)format->width, height = (int)format->height, best = G_MAXINT;

    for (guint i = 0; fake->modes[i][0]; i++) {
        int distance = ABS((int)fake->modes[i][0] - width) + ABS((int)fake->modes[i][1] - height);
        if (distance < best) {
            best = distance;
            format->width = fake->modes[i][0];
            format->height = fake->modes[i][1];
        }
    }
}

static void set_source(Fake *fake, guint pad, struct v4l2_mbus_framefmt format)
{
    gboolean is_sensor = fake->pads[0] == 'o';

    format.code = fake->source_codes[0] ? pick(fake->source_codes, format.code) : fake->formats[0].code;
    format.field = fake->field ?: fake->formats[0].field;
    if (is_sensor) {
        pick_mode(fake, &format);
    } else if (fake->crops_source) {
        format.width = fake->source_crop.width = MIN(fake->source_crop.width, fake->compose.width);
        format.height = fake->source_crop.height = MIN(fake->source_crop.height, fake->compose.height);
    } else if (!fake->free_size) {
        format.width = fake->compose.width;
        format.height = fake->compose.height;
    }
    fake->formats[pad] = format;
}

static void propagate(Fake *fake)
{
    for (guint pad = 1; fake->pads[pad]; pad++) {
        struct v4l2_mbus_framefmt format = {fake->compose.width, fake->compose.height,
                                            fake->formats[pad].code};
        if (fake->pads[pad] == 'o' && !(fake->metadata_pads & 1U << pad))
            set_source(fake, pad, format);
    }
}

static void set_pad(Fake *fake, guint pad, struct v4l2_mbus_framefmt format)
{
    if (fake->metadata_pads & 1U << pad) {
        if (fake->pads[pad] == 'i')
            fake->formats[pad] = format;
    } else if (fake->pads[pad] == 'o') {
        set_source(fake, pad, format);
    } else {
        format.code = pick(fake->sink_codes, format.code);
        format.width -= format.width % MAX(fake->alignment, 1);
        format.field = fake->field ?: format.field ?: V4L2_FIELD_NONE;
        fake->formats[pad] = format;
        fake->crop = fake->compose = (struct v4l2_rect){0, 0, format.width, format.height};
        propagate(fake);
    }
}

static int selection(Fake *fake, struct v4l2_subdev_selection *argument, gboolean set)
{
    struct v4l2_rect *rectangle = NULL;

    if (argument->pad == 0 && argument->target == V4L2_SEL_TGT_CROP && fake->crops)
        rectangle = &fake->crop;
    else if (argument->pad == 0 && argument->target == V4L2_SEL_TGT_COMPOSE && fake->composes)
        rectangle = &fake->compose;
    else if (argument->pad > 0 && fake->crops_source)
        rectangle = argument->target == V4L2_SEL_TGT_CROP ? &fake->source_crop : &fake->compose;
    if (!rectangle)
        return EINVAL;

    if (set) {
        *rectangle = argument->r;
        if (rectangle == &fake->crop)
            fake->compose = (struct v4l2_rect){0, 0, rectangle->width, rectangle->height};
        propagate(fake);
    }
    argument->r = *rectangle;
    return 0;
}

static int subdev_ioctl(Fake *fake, unsigned long request, void *argument)
{
    struct v4l2_subdev_format *format = argument;
    struct v4l2_subdev_mbus_code_enum *code = argument;
    struct v4l2_subdev_frame_size_enum *size = argument;

    switch (request) {
    case VIDIOC_SUBDEV_QUERYCAP:
        ((struct v4l2_subdev_capability *)argument)->capabilities =
            fake->read_only ? V4L2_SUBDEV_CAP_RO_SUBDEV : 0;
        return 0;
    case VIDIOC_SUBDEV_S_FMT:
        if (fake->read_only || fake->busy)
            return fake->busy ? EBUSY : EPERM;
        set_pad(fake, format->pad, format->format);
        G_GNUC_FALLTHROUGH;
    case VIDIOC_SUBDEV_G_FMT:
        format->format = fake->formats[format->pad];
        return 0;
    case VIDIOC_SUBDEV_ENUM_MBUS_CODE:
        code->code = fake->source_codes[code->index];
        return code->code ? 0 : EINVAL;
    case VIDIOC_SUBDEV_ENUM_FRAME_SIZE:
        size->min_width = size->max_width = fake->modes[size->index][0];
        size->min_height = size->max_height = fake->modes[size->index][1];
        return size->min_width ? 0 : EINVAL;
    case VIDIOC_SUBDEV_G_SELECTION:
    case VIDIOC_SUBDEV_S_SELECTION:
        return selection(fake, argument, request == VIDIOC_SUBDEV_S_SELECTION);
    default:
        return ENOTTY;
    }
}

static int enumerate_pixel_formats(const Fake *fake, struct v4l2_fmtdesc *entry)
{
    guint32 code = fake->capabilities & V4L2_CAP_IO_MC ? entry->mbus_code : 0, index = 0;

    for (guint i = 0; fake->pixel_formats[i][0]; i++) {
        if ((!code || code == fake->pixel_formats[i][1]) && index++ == entry->index) {
            entry->pixelformat = fake->pixel_formats[i][0];
            return 0;
        }
    }
    return EINVAL;
}

/* Size and pixel format are at the same place in both layouts. */
static void set_video(Fake *fake, struct v4l2_format format)
{
    struct v4l2_pix_format_mplane *planar = &format.fmt.pix_mp;
    struct v4l2_mbus_framefmt size = {planar->width - planar->width % MAX(fake->alignment, 1),
                                      planar->height};
    guint32 pixel_format = fake->pixel_formats[0][0];

    for (guint i = 0; fake->pixel_formats[i][0]; i++)
        if (fake->pixel_formats[i][0] == planar->pixelformat)
            pixel_format = planar->pixelformat;
    pick_mode(fake, &size);
    planar->width = size.width;
    planar->height = size.height;
    planar->pixelformat = pixel_format;
    if (V4L2_TYPE_IS_MULTIPLANAR(format.type)) {
        planar->num_planes = pixel_format == V4L2_PIX_FMT_NV12M ? 2 : 1;
        for (guint i = 0; i < planar->num_planes; i++)
            planar->plane_fmt[i] = (struct v4l2_plane_pix_format){size.width * size.height >> i, size.width};
    }
    fake->video = format;
}

static int video_ioctl(Fake *fake, unsigned long request, void *argument)
{
    struct v4l2_format *format = argument;

    if (request == VIDIOC_QUERYCAP) {
        *(struct v4l2_capability *)argument =
            (struct v4l2_capability){.capabilities = ~0U, .device_caps = fake->capabilities};
        return 0;
    }

    /* The code under test has no business with the formats of other nodes. */
    g_assert_cmpuint(fake->video.type, !=, 0);
    if (request == VIDIOC_ENUM_FMT)
        return enumerate_pixel_formats(fake, argument);
    g_assert_cmpuint(format->type, ==, fake->video.type);
    if (request == VIDIOC_S_FMT)
        set_video(fake, *format);
    *format = fake->video;
    return 0;
}

int __wrap_ioctl(int fd, unsigned long request, void *argument);

int __wrap_ioctl(int fd, unsigned long request, void *argument)
{
    Fake *fake = plugged;

    while (fake->name && fake->fd != fd)
        fake++;
    g_assert_nonnull(fake->name);
    errno = fake->kind == FAKE_VIDEO ? video_ioctl(fake, request, argument)
                                     : subdev_ioctl(fake, request, argument);
    return errno ? -1 : 0;
}

static void fake_reset(Fake *fake)
{
    struct v4l2_format video = {.fmt.pix = {800, 600}};

    if (fake->capabilities & V4L2_CAP_VIDEO_CAPTURE)
        video.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
    if (fake->capabilities & V4L2_CAP_VIDEO_CAPTURE_MPLANE)
        video.type = V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
    if (fake->capabilities & V4L2_CAP_VIDEO_OUTPUT)
        video.type = V4L2_BUF_TYPE_VIDEO_OUTPUT;
    set_video(fake, video);

    fake->source_crop = (struct v4l2_rect){0, 0, 800, 600};
    for (guint pad = 0; fake->pads[pad]; pad++) {
        fake->formats[pad] =
            (struct v4l2_mbus_framefmt){16384, 1, MEDIA_BUS_FMT_METADATA_FIXED, V4L2_FIELD_NONE};
        if (!(fake->metadata_pads & 1U << pad))
            set_pad(fake, pad, (struct v4l2_mbus_framefmt){800, 600, MEDIA_BUS_FMT_YUYV8_2X8});
    }
}

static guint32 pad_id(guint entity, guint pad)
{
    return 100 + entity * FAKE_PADS + pad;
}

static void add_fake(GraphBuilder *builder, const Fake *fake, guint32 id)
{
    gboolean video = fake->kind == FAKE_VIDEO;

    graph_builder_add_entity(builder, id, fake->name, video ? MEDIA_ENT_F_IO_V4L : fake->function, 0);
    for (guint pad = 0; fake->pads[pad]; pad++)
        graph_builder_add_pad(builder, pad_id(id, pad), id, pad,
                              fake->pads[pad] == 'i' ? MEDIA_PAD_FL_SINK : MEDIA_PAD_FL_SOURCE);
    if (fake->kind == FAKE_NO_NODE)
        return;
    graph_builder_add_interface(builder, 200 + id, video ? MEDIA_INTF_T_V4L_VIDEO : MEDIA_INTF_T_V4L_SUBDEV,
                                0, 81, id, "/dev/null");
    graph_builder_add_link(builder, 300 + id, 200 + id, id, LINK_TYPE_INTERFACE << LINK_TYPE_SHIFT);
}

Board *board_new(Fake *fakes, const FakeLink *links)
{
    g_autoptr(GraphBuilder) builder = graph_builder_new();
    Board *board = g_new(Board, 1);
    guint32 ids[16], count = 0;

    for (; fakes[count].name; count++) {
        ids[count] = count + 1;
        add_fake(builder, &fakes[count], ids[count]);
        fake_reset(&fakes[count]);
    }
    for (guint i = 0; links[i].source; i++)
        graph_builder_add_link(builder, 400 + i, pad_id(links[i].source, links[i].source_pad),
                               pad_id(links[i].sink, links[i].sink_pad), MEDIA_LNK_FL_ENABLED);

    board->fakes = plugged = fakes;
    board->graph = graph_builder_end(builder, GRAPH_BUILD_STRICT, NULL);
    board->pipeline = pipeline_new(board->graph, ids, count);
    pipeline_choose_capture(board->pipeline, NULL, 0, "", "");
    for (guint i = 0; i < board->pipeline->n_stages; i++) {
        Stage *stage = &board->pipeline->stages[i];
        if (entity_has_format_node(stage->entity))
            stage->fd = fakes[stage->entity->id - 1].fd = open("/dev/null", O_RDONLY | O_CLOEXEC);
    }
    return board;
}

void board_free(Board *board)
{
    pipeline_free(board->pipeline);
    graph_free(board->graph);
    g_free(board);
}

static gboolean format_at(const Board *board, const Pad *pad, struct v4l2_mbus_framefmt *format)
{
    const Fake *fake = &board->fakes[pad->entity_id - 1];

    *format = fake->formats[pad->index];
    if (fake->kind != FAKE_VIDEO)
        return fake->kind == FAKE_SUBDEV && !fake->read_only;

    *format = (struct v4l2_mbus_framefmt){fake->video.fmt.pix.width, fake->video.fmt.pix.height};
    for (guint i = 0; fake->pixel_formats[i][0]; i++)
        if (fake->pixel_formats[i][0] == fake->video.fmt.pix.pixelformat)
            format->code = fake->pixel_formats[i][1];
    return fake->video.type != 0;
}

void board_assert_streams(const Board *board)
{
    GRAPH_FOREACH_LINK(link, board->graph) {
        struct v4l2_mbus_framefmt source, sink;

        if (!link_is_data(link) || !format_at(board, link->source_pad, &source) ||
            !format_at(board, link->sink_pad, &sink))
            continue;
        g_assert_cmpuint(source.width, ==, sink.width);
        g_assert_cmpuint(source.height, ==, sink.height);
        g_assert_cmphex(source.code, ==, sink.code);
    }
}
