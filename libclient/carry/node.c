/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "bus/common.h"

#include "node.h"

#include <errno.h>
#include <sys/ioctl.h>

#include "safe-text.h"

/* No driver has this many codes, sizes or pixel formats. One that never says "no more" is cut off here. */
#define MOST_LISTED 512

typedef struct {
    unsigned long request;
    union {
        struct v4l2_subdev_format pad;
        struct v4l2_subdev_selection selection;
        struct v4l2_format video;
    };
} Saved;

static gboolean means_unsupported(int number)
{
    return number == EINVAL || number == ENOTTY || number == ENODATA || number == ERANGE ||
           number == EOPNOTSUPP;
}

static MgError code_for_errno(int number)
{
    if (number == EBUSY)
        return MG_ERROR_BUSY;
    return number == ENODEV ? MG_ERROR_DEVICE_GONE : MG_ERROR_FAILED;
}

static gboolean node_ioctl(const Node *node, unsigned long request, void *argument)
{
    if (TEMP_FAILURE_RETRY(ioctl(node->fd, request, argument)) == 0)
        return TRUE;

    int number = errno;
    if (!means_unsupported(number) && !*node->failure) {
        g_autofree char *name = text_quote(node->entity->name);
        g_set_error(node->failure, MG_ERROR, code_for_errno(number), _("Cannot set the format of %s: %s"),
                    name, g_strerror(number));
    }
    return FALSE;
}

static void save_rectangle(Node *node, guint32 pad, guint32 target)
{
    Saved saved = {VIDIOC_SUBDEV_S_SELECTION, .selection = {V4L2_SUBDEV_FORMAT_ACTIVE, pad, target}};

    if (node_get_rectangle(node, pad, target, &saved.selection.r))
        g_array_append_val(node->saved, saved);
}

static void save_pad(Node *node, guint32 pad)
{
    Saved saved = {VIDIOC_SUBDEV_S_FMT, .pad = {V4L2_SUBDEV_FORMAT_ACTIVE, pad}};

    if (node_get_pad(node, pad, &saved.pad.format))
        g_array_append_val(node->saved, saved);
}

/* In the order in which V4L2 wants them set, since each resets those after it. */
static void save_subdev(Node *node)
{
    for (guint32 pad = 0; pad < node->entity->n_pads; pad++) {
        if (node->entity->pads[pad]->flags & MEDIA_PAD_FL_SINK) {
            save_pad(node, pad);
            save_rectangle(node, pad, V4L2_SEL_TGT_CROP);
            save_rectangle(node, pad, V4L2_SEL_TGT_COMPOSE);
        }
    }
    for (guint32 pad = 0; pad < node->entity->n_pads; pad++) {
        if (!(node->entity->pads[pad]->flags & MEDIA_PAD_FL_SINK)) {
            save_rectangle(node, pad, V4L2_SEL_TGT_CROP);
            save_pad(node, pad);
        }
    }
}

static void init_subdev(Node *node)
{
    struct v4l2_subdev_capability capability = {0};

    /* Behind a read-only sub-device, the video node's driver sets the formats. */
    if (node_ioctl(node, VIDIOC_SUBDEV_QUERYCAP, &capability) &&
        (capability.capabilities & V4L2_SUBDEV_CAP_RO_SUBDEV))
        return;
    node->role = NODE_SUBDEV;
    save_subdev(node);
}

static guint32 buffer_type_for(guint32 capabilities, gboolean captures)
{
    if (capabilities & (V4L2_CAP_VIDEO_M2M_MPLANE |
                        (captures ? V4L2_CAP_VIDEO_CAPTURE_MPLANE : V4L2_CAP_VIDEO_OUTPUT_MPLANE)))
        return captures ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE : V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE;
    if (capabilities & (V4L2_CAP_VIDEO_M2M | (captures ? V4L2_CAP_VIDEO_CAPTURE : V4L2_CAP_VIDEO_OUTPUT)))
        return captures ? V4L2_BUF_TYPE_VIDEO_CAPTURE : V4L2_BUF_TYPE_VIDEO_OUTPUT;
    return 0;
}

static void init_video(Node *node)
{
    struct v4l2_capability capability = {0};

    if (node->entity->n_pads == 0 || !node_ioctl(node, VIDIOC_QUERYCAP, &capability))
        return;

    guint32 own =
        capability.capabilities & V4L2_CAP_DEVICE_CAPS ? capability.device_caps : capability.capabilities;
    node->buffer_type = buffer_type_for(own, (node->entity->pads[0]->flags & MEDIA_PAD_FL_SINK) != 0);
    node->knows_codes = (own & V4L2_CAP_IO_MC) != 0;
    if (!node->buffer_type)
        return;
    node->role = NODE_VIDEO;

    Saved saved = {VIDIOC_S_FMT, .video = {.type = node->buffer_type}};
    if (node_ioctl(node, VIDIOC_G_FMT, &saved.video))
        g_array_append_val(node->saved, saved);
}

void node_init(Node *node, const Stage *stage, GError **failure)
{
    gboolean is_io = entity_is_io(stage->entity);

    *node = (Node){
        .entity = stage->entity,
        .fd = stage->fd,
        .role = is_io ? NODE_METADATA : NODE_NONE,
        .saved = g_array_new(FALSE, FALSE, sizeof(Saved)),
        .failure = failure,
    };
    if (node->fd >= 0 && is_io)
        init_video(node);
    else if (node->fd >= 0)
        init_subdev(node);
}

void node_clear(Node *node)
{
    g_array_unref(node->saved);
}

void node_restore(const Node *node)
{
    for (guint i = 0; i < node->saved->len; i++) {
        Saved saved = g_array_index(node->saved, Saved, i);
        node_ioctl(node, saved.request, &saved.video);
    }
}

gboolean node_get_pad(const Node *node, guint32 pad, BusFormat *format)
{
    struct v4l2_subdev_format argument = {V4L2_SUBDEV_FORMAT_ACTIVE, pad};

    if (node->role != NODE_SUBDEV || !node_ioctl(node, VIDIOC_SUBDEV_G_FMT, &argument))
        return FALSE;
    *format = argument.format;
    return TRUE;
}

gboolean node_set_pad(const Node *node, guint32 pad, BusFormat *format)
{
    struct v4l2_subdev_format argument = {V4L2_SUBDEV_FORMAT_ACTIVE, pad, *format};

    /* On the way in, the flag would ask the driver to convert colours. */
    argument.format.flags = 0;
    if (node->role != NODE_SUBDEV || !node_ioctl(node, VIDIOC_SUBDEV_S_FMT, &argument))
        return node_get_pad(node, pad, format);
    *format = argument.format;
    return TRUE;
}

gboolean codes_contain(const GArray *codes, guint32 code)
{
    for (guint i = 0; i < codes->len; i++)
        if (g_array_index(codes, guint32, i) == code)
            return TRUE;
    return FALSE;
}

GArray *node_list_codes(const Node *node, guint32 pad, guint32 first)
{
    GArray *codes = g_array_new(FALSE, FALSE, sizeof(guint32));

    g_array_append_val(codes, first);
    for (guint32 index = 0; index < MOST_LISTED; index++) {
        struct v4l2_subdev_mbus_code_enum entry = {
            .pad = pad, .index = index, .which = V4L2_SUBDEV_FORMAT_ACTIVE};
        if (!node_ioctl(node, VIDIOC_SUBDEV_ENUM_MBUS_CODE, &entry))
            break;
        if (!codes_contain(codes, entry.code))
            g_array_append_val(codes, entry.code);
    }
    return codes;
}

gboolean node_find_covering_size(const Node *node, guint32 pad, BusFormat *format)
{
    const BusFormat least = *format;
    guint64 best = G_MAXUINT64;

    for (guint32 index = 0; index < MOST_LISTED; index++) {
        struct v4l2_subdev_frame_size_enum entry = {index, pad, least.code,
                                                    .which = V4L2_SUBDEV_FORMAT_ACTIVE};
        if (!node_ioctl(node, VIDIOC_SUBDEV_ENUM_FRAME_SIZE, &entry))
            break;

        guint32 width = MAX(entry.min_width, least.width), height = MAX(entry.min_height, least.height);
        if (width <= entry.max_width && height <= entry.max_height && (guint64)width * height < best) {
            best = (guint64)width * height;
            format->width = width;
            format->height = height;
        }
    }
    return best != G_MAXUINT64;
}

static gboolean exchange_rectangle(const Node *node, unsigned long request, guint32 pad, guint32 target,
                                   struct v4l2_rect *rectangle)
{
    struct v4l2_subdev_selection argument = {V4L2_SUBDEV_FORMAT_ACTIVE, pad, target, .r = *rectangle};

    if (node->role != NODE_SUBDEV || !node_ioctl(node, request, &argument))
        return FALSE;
    *rectangle = argument.r;
    return TRUE;
}

gboolean node_get_rectangle(const Node *node, guint32 pad, guint32 target, struct v4l2_rect *rectangle)
{
    *rectangle = (struct v4l2_rect){0};
    return exchange_rectangle(node, VIDIOC_SUBDEV_G_SELECTION, pad, target, rectangle);
}

gboolean node_set_rectangle(const Node *node, guint32 pad, guint32 target, struct v4l2_rect *rectangle)
{
    return exchange_rectangle(node, VIDIOC_SUBDEV_S_SELECTION, pad, target, rectangle);
}

GArray *node_list_pixel_formats(const Node *node, guint32 code)
{
    GArray *formats = g_array_new(FALSE, FALSE, sizeof(guint32));

    for (guint32 index = 0; index < MOST_LISTED; index++) {
        struct v4l2_fmtdesc entry = {.index = index, .type = node->buffer_type, .mbus_code = code};
        if (!node_ioctl(node, VIDIOC_ENUM_FMT, &entry))
            break;
        g_array_append_val(formats, entry.pixelformat);
    }
    return formats;
}

static Picture picture_of(const struct v4l2_format *format)
{
    const struct v4l2_pix_format *plain = &format->fmt.pix;
    const struct v4l2_pix_format_mplane *planar = &format->fmt.pix_mp;

    if (!V4L2_TYPE_IS_MULTIPLANAR(format->type))
        return (Picture){plain->width,          plain->height,     0, plain->pixelformat, format->type, 1,
                         {plain->bytesperline}, {plain->sizeimage}};

    Picture picture = {planar->width,       planar->height, 0,
                       planar->pixelformat, format->type,   MIN(planar->num_planes, VIDEO_MAX_PLANES)};
    for (guint i = 0; i < picture.n_planes; i++) {
        picture.bytes_per_line[i] = planar->plane_fmt[i].bytesperline;
        picture.plane_size[i] = planar->plane_fmt[i].sizeimage;
    }
    return picture;
}

gboolean node_get_picture(const Node *node, Picture *picture)
{
    struct v4l2_format argument = {.type = node->buffer_type};

    if (!node_ioctl(node, VIDIOC_G_FMT, &argument))
        return FALSE;
    *picture = picture_of(&argument);
    return TRUE;
}

/* The two layouts have the same members at different places. */
#define COPY_FORMAT(to, from, pixel_format)                                                                  \
    do {                                                                                                     \
        (to).width = (from)->width;                                                                          \
        (to).height = (from)->height;                                                                        \
        (to).pixelformat = (pixel_format);                                                                   \
        (to).field = (from)->field;                                                                          \
        (to).colorspace = (from)->colorspace;                                                                \
        (to).ycbcr_enc = (from)->ycbcr_enc;                                                                  \
        (to).quantization = (from)->quantization;                                                            \
        (to).xfer_func = (from)->xfer_func;                                                                  \
    } while (0)

gboolean node_set_picture(const Node *node, const BusFormat *format, guint32 pixel_format, Picture *picture)
{
    struct v4l2_format argument = {.type = node->buffer_type};

    if (V4L2_TYPE_IS_MULTIPLANAR(node->buffer_type)) {
        COPY_FORMAT(argument.fmt.pix_mp, format, pixel_format);
    } else {
        COPY_FORMAT(argument.fmt.pix, format, pixel_format);
        argument.fmt.pix.priv = V4L2_PIX_FMT_PRIV_MAGIC;
    }
    if (!node_ioctl(node, VIDIOC_S_FMT, &argument))
        return node_get_picture(node, picture);
    *picture = picture_of(&argument);
    return TRUE;
}
