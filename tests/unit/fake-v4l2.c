/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "fake-v4l2.h"

#include <errno.h>

#define HBLANK 200
#define DEFAULT_VBLANK 100

static const struct v4l2_rect pixel_array = {8, 8, 800, 600};

static gboolean is_sensor(const Fake *fake)
{
    return fake->pads[0] == 'o';
}

static guint32 pick(const guint32 *codes, guint32 code)
{
    for (const guint32 *known = codes; *known; known++)
        if (*known == code)
            return code;
    return codes[0] ?: code;
}

static void pick_mode(const Fake *fake, BusFormat *format)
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

static void set_source(Fake *fake, FakeState *state, guint pad, BusFormat format)
{
    const FakeState *input = fake->trial_kind == TRIAL_STALE ? &fake->active : state;

    format.code = fake->source_codes[0] ? pick(fake->source_codes, format.code) : input->formats[0].code;
    format.field = fake->field ?: input->formats[0].field ?: V4L2_FIELD_NONE;
    if (is_sensor(fake) && fake->crops) {
        format.width = state->crop.width;
        format.height = state->crop.height;
    } else if (is_sensor(fake)) {
        pick_mode(fake, &format);
    } else if (fake->crops_source) {
        format.width = state->source_crop.width = MIN(state->source_crop.width, input->compose.width);
        format.height = state->source_crop.height = MIN(state->source_crop.height, input->compose.height);
    } else if (!fake->free_size) {
        format.width = input->compose.width;
        format.height = input->compose.height;
    }
    format.width = MIN(format.width, fake->widest_sent ?: G_MAXUINT32);
    state->formats[pad] = format;
}

static void propagate(Fake *fake, FakeState *state)
{
    for (guint pad = 1; fake->pads[pad]; pad++) {
        BusFormat format = {state->compose.width, state->compose.height, state->formats[pad].code};
        if (fake->pads[pad] == 'o' && !(fake->metadata_pads & 1U << pad))
            set_source(fake, state, pad, format);
    }
}

static guint32 limit_width(const Fake *fake, guint32 width)
{
    return MIN(width - width % MAX(fake->alignment, 1), fake->widest ?: G_MAXUINT32);
}

static void set_pad(Fake *fake, FakeState *state, guint pad, BusFormat format)
{
    if (fake->metadata_pads & 1U << pad) {
        if (fake->pads[pad] == 'i')
            state->formats[pad] = format;
    } else if (fake->pads[pad] == 'o') {
        set_source(fake, state, pad, format);
    } else {
        format.code = pick(fake->sink_codes, format.code);
        format.width = limit_width(fake, format.width);
        format.field = fake->field ?: format.field ?: V4L2_FIELD_NONE;
        state->formats[pad] = format;
        state->crop = state->compose = (struct v4l2_rect){0, 0, format.width, format.height};
        propagate(fake, state);
    }
}

static struct v4l2_rect *find_rectangle(Fake *fake, FakeState *state, guint32 pad, guint32 target)
{
    if (pad == 0 && target == V4L2_SEL_TGT_CROP && fake->crops)
        return &state->crop;
    if (pad == 0 && target == V4L2_SEL_TGT_COMPOSE && fake->composes)
        return &state->compose;
    if (pad > 0 && fake->crops_source && target == V4L2_SEL_TGT_CROP)
        return &state->source_crop;
    return pad > 0 && fake->crops_source && target == V4L2_SEL_TGT_CROP_BOUNDS ? &state->compose : NULL;
}

static int selection(Fake *fake, FakeState *state, struct v4l2_subdev_selection *argument, gboolean set)
{
    struct v4l2_rect *rectangle = find_rectangle(fake, state, argument->pad, argument->target);

    if (is_sensor(fake) && fake->crops && argument->target == V4L2_SEL_TGT_CROP_DEFAULT) {
        argument->r = pixel_array;
        return 0;
    }
    if (!rectangle)
        return EINVAL;
    if (set) {
        *rectangle = argument->r;
        if (rectangle == &state->crop)
            state->compose = (struct v4l2_rect){0, 0, rectangle->width, rectangle->height};
        propagate(fake, state);
    }
    argument->r = *rectangle;
    return 0;
}

static int state_ioctl(Fake *fake, unsigned long request, void *argument)
{
    struct v4l2_subdev_format *format = argument;
    gboolean is_trial = format->which == V4L2_SUBDEV_FORMAT_TRY;
    gboolean sets = request == VIDIOC_SUBDEV_S_FMT || request == VIDIOC_SUBDEV_S_SELECTION;
    FakeState *state = is_trial ? &fake->trial : &fake->active;

    if (is_trial && fake->trial_kind == TRIAL_MISSING)
        return EINVAL;
    if (sets && (is_trial ? fake->trial_kind == TRIAL_BUSY : fake->busy))
        return EBUSY;
    if (sets && fake->read_only)
        return EPERM;
    if (request == VIDIOC_SUBDEV_G_SELECTION || request == VIDIOC_SUBDEV_S_SELECTION)
        return selection(fake, state, argument, sets);
    if (sets)
        set_pad(fake, state, format->pad, format->format);
    format->format = state->formats[format->pad];
    return 0;
}

static int control_ioctl(Fake *fake, unsigned long request, void *argument)
{
    struct v4l2_query_ext_ctrl *range = argument;

    if (request == VIDIOC_QUERY_EXT_CTRL) {
        *range = (struct v4l2_query_ext_ctrl){
            range->id, .minimum = 4, .maximum = 10000, .default_value = DEFAULT_VBLANK,
            .flags = range->id == V4L2_CID_VBLANK ? 0 : V4L2_CTRL_FLAG_READ_ONLY};
        return 0;
    }

    struct v4l2_ext_control *control = ((struct v4l2_ext_controls *)argument)->controls;
    if (request == VIDIOC_S_EXT_CTRLS)
        fake->vblank = control->value;
    else if (control->id == V4L2_CID_PIXEL_RATE)
        control->value64 = fake->pixel_rate;
    else
        control->value = control->id == V4L2_CID_VBLANK ? fake->vblank : HBLANK;
    return 0;
}

/* At 50 Hz. */
static struct v4l2_dv_timings timings_for(const guint32 size[2])
{
    return (struct v4l2_dv_timings){.bt = {size[0], size[1], .pixelclock = (guint64)size[0] * size[1] * 50}};
}

static int bridge_ioctl(Fake *fake, unsigned long request, void *argument)
{
    struct v4l2_dv_timings *timings = argument;
    struct v4l2_edid *edid = argument;

    switch (request) {
    case VIDIOC_SUBDEV_G_EDID:
        edid->blocks = fake->edid_blocks;
        return 0;
    case VIDIOC_SUBDEV_S_EDID:
        fake->edid_blocks = MIN(edid->blocks, 2);
        memcpy(fake->edid, edid->edid, (gsize)fake->edid_blocks * 128);
        fake->waited = 0;
        return 0;
    case VIDIOC_SUBDEV_QUERY_DV_TIMINGS:
        *timings = timings_for(fake->signal);
        return fake->edid_blocks > 0 && fake->signal[0] && fake->waited >= fake->signal_delay ? 0 : ENOLINK;
    case VIDIOC_SUBDEV_S_DV_TIMINGS:
        fake->active.formats[0].width = fake->modes[0][0] = timings->bt.width;
        fake->active.formats[0].height = fake->modes[0][1] = timings->bt.height;
        return 0;
    case VIDIOC_SUBDEV_G_DV_TIMINGS:
        *timings = timings_for(fake->modes[0]);
        return 0;
    default:
        return request == VIDIOC_SUBDEV_DV_TIMINGS_CAP ? 0 : ENOTTY;
    }
}

static int subdev_ioctl(Fake *fake, unsigned long request, void *argument)
{
    struct v4l2_subdev_mbus_code_enum *code = argument;
    struct v4l2_subdev_frame_size_enum *size = argument;

    switch (request) {
    case VIDIOC_SUBDEV_QUERYCAP:
        ((struct v4l2_subdev_capability *)argument)->capabilities =
            fake->read_only ? V4L2_SUBDEV_CAP_RO_SUBDEV : 0;
        return 0;
    case VIDIOC_SUBDEV_S_FMT:
    case VIDIOC_SUBDEV_G_FMT:
    case VIDIOC_SUBDEV_G_SELECTION:
    case VIDIOC_SUBDEV_S_SELECTION:
        return state_ioctl(fake, request, argument);
    case VIDIOC_SUBDEV_ENUM_MBUS_CODE:
        code->code = (fake->pads[code->pad] == 'i' ? fake->sink_codes : fake->source_codes)[code->index];
        return code->code ? 0 : EINVAL;
    case VIDIOC_SUBDEV_ENUM_FRAME_SIZE:
        size->min_width = size->max_width = fake->modes[size->index][0];
        size->min_height = size->max_height = fake->modes[size->index][1];
        return size->min_width ? 0 : EINVAL;
    case VIDIOC_QUERY_EXT_CTRL:
    case VIDIOC_G_EXT_CTRLS:
    case VIDIOC_S_EXT_CTRLS:
        return fake->pixel_rate ? control_ioctl(fake, request, argument) : ENOTTY;
    default:
        return fake->is_bridge ? bridge_ioctl(fake, request, argument) : ENOTTY;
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
static void adjust_video(const Fake *fake, struct v4l2_format *format)
{
    struct v4l2_pix_format_mplane *planar = &format->fmt.pix_mp;
    BusFormat size = {limit_width(fake, planar->width), planar->height};
    guint32 pixel_format = fake->pixel_formats[0][0];

    for (guint i = 0; fake->pixel_formats[i][0]; i++)
        if (fake->pixel_formats[i][0] == planar->pixelformat)
            pixel_format = planar->pixelformat;
    pick_mode(fake, &size);
    planar->width = size.width;
    planar->height = size.height;
    planar->pixelformat = pixel_format;
    if (V4L2_TYPE_IS_MULTIPLANAR(format->type)) {
        planar->num_planes = pixel_format == V4L2_PIX_FMT_NV12M ? 2 : 1;
        for (guint i = 0; i < planar->num_planes; i++)
            planar->plane_fmt[i] = (struct v4l2_plane_pix_format){size.width * size.height >> i, size.width};
    }
}

static int video_ioctl(Fake *fake, unsigned long request, void *argument)
{
    struct v4l2_frmsizeenum *size = argument;
    struct v4l2_format *format = argument;

    switch (request) {
    case VIDIOC_QUERYCAP:
        *(struct v4l2_capability *)argument =
            (struct v4l2_capability){.capabilities = ~0U, .device_caps = fake->capabilities};
        return 0;
    case VIDIOC_REQBUFS:
        return fake->has_buffers ? EBUSY : 0;
    case VIDIOC_ENUM_FMT:
        return enumerate_pixel_formats(fake, argument);
    case VIDIOC_ENUM_FRAMESIZES:
        size->type = V4L2_FRMSIZE_TYPE_DISCRETE;
        size->discrete =
            (struct v4l2_frmsize_discrete){fake->modes[size->index][0], fake->modes[size->index][1]};
        return size->discrete.width ? 0 : EINVAL;
    case VIDIOC_G_FMT:
    case VIDIOC_S_FMT:
    case VIDIOC_TRY_FMT:
        /* The code under test has no business with the formats of other nodes. */
        g_assert_cmpuint(fake->video.type, !=, 0);
        g_assert_cmpuint(format->type, ==, fake->video.type);
        if (request == VIDIOC_G_FMT)
            *format = fake->video;
        adjust_video(fake, format);
        if (request == VIDIOC_S_FMT)
            fake->video = *format;
        return 0;
    default:
        return ENOTTY;
    }
}

int fake_ioctl(Fake *fake, unsigned long request, void *argument, guint *writes)
{
    if (fake->kind == FAKE_NO_NODE)
        return ENOTTY;
    if (request == VIDIOC_SUBDEV_S_FMT || request == VIDIOC_SUBDEV_S_SELECTION)
        *writes += *(guint32 *)argument == V4L2_SUBDEV_FORMAT_ACTIVE;
    *writes += request == VIDIOC_S_FMT || request == VIDIOC_S_EXT_CTRLS || request == VIDIOC_SUBDEV_S_EDID ||
               request == VIDIOC_SUBDEV_S_DV_TIMINGS;
    return fake->kind == FAKE_VIDEO ? video_ioctl(fake, request, argument)
                                    : subdev_ioctl(fake, request, argument);
}

void fake_reset(Fake *fake)
{
    FakeState *state = &fake->active;

    fake->video = (struct v4l2_format){.fmt.pix = {800, 600}};
    if (fake->capabilities & V4L2_CAP_VIDEO_CAPTURE)
        fake->video.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
    if (fake->capabilities & V4L2_CAP_VIDEO_CAPTURE_MPLANE)
        fake->video.type = V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
    if (fake->capabilities & V4L2_CAP_VIDEO_OUTPUT)
        fake->video.type = V4L2_BUF_TYPE_VIDEO_OUTPUT;
    adjust_video(fake, &fake->video);

    fake->vblank = DEFAULT_VBLANK;
    state->crop = pixel_array;
    state->source_crop = (struct v4l2_rect){0, 0, 800, 600};
    for (guint pad = 0; fake->pads[pad]; pad++) {
        state->formats[pad] = (BusFormat){16384, 1, MEDIA_BUS_FMT_METADATA_FIXED, V4L2_FIELD_NONE};
        if (!(fake->metadata_pads & 1U << pad))
            set_pad(fake, state, pad, (BusFormat){800, 600, MEDIA_BUS_FMT_YUYV8_2X8});
    }
    fake->trial = *state;
}
