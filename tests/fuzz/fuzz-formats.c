/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Sets up and lists a pipeline whose drivers answer anything. The input is read round and round: first the
 * graph, then for each call whether it fails, and which words of its answer are changed to what.
 */
#include <errno.h>
#include <stdint.h>

#include "graph-builder.h"
#include "graph-error.h"
#include "modes.h"
#include "origins.h"
#include "setup.h"

#define MOST_ENTITIES 6
#define PADS 4 /* two sinks, then two sources */

/* Each search has a budget, and there are only so many searches for each source. */
#define MOST_CALLS 1000000

typedef struct {
    Driver driver;
    const uint8_t *data;
    size_t size;
    size_t position;
    guint calls;
} Liar;

static guint8 next(Liar *liar)
{
    return liar->data[liar->position++ % liar->size];
}

static guint32 next_word(Liar *liar)
{
    /* clang-format off */
    static const guint32 telling[] = {
        0, 1, 2, 7, 480, 640, 641, 1080, 1920, 65535, 65536, G_MAXINT32, 1U << 31, G_MAXUINT32,
        MEDIA_BUS_FMT_YUYV8_2X8, MEDIA_BUS_FMT_SRGGB10_1X10, MEDIA_BUS_FMT_JPEG_1X8, MEDIA_BUS_FMT_METADATA_FIXED,
        V4L2_PIX_FMT_YUYV, V4L2_PIX_FMT_SRGGB10, V4L2_PIX_FMT_NV12M,
    };
    /* clang-format on */
    guint8 choice = next(liar);

    return choice < 240 ? telling[choice % G_N_ELEMENTS(telling)] : liar->calls;
}

static void scramble(Liar *liar, void *answer, gsize size)
{
    for (guint count = next(liar) % 4; count > 0; count--) {
        gsize place = next(liar) % (MIN(size, 128) / 4);
        guint32 word = next_word(liar);
        memcpy((char *)answer + place * 4, &word, sizeof(word));
    }
}

/* Sound answers to start from, so that a search gets somewhere. */
static void prime(const Entity *entity, unsigned long request, void *argument)
{
    struct v4l2_subdev_frame_size_enum *size = argument;

    if (request == VIDIOC_QUERYCAP) {
        ((struct v4l2_capability *)argument)->capabilities = V4L2_CAP_VIDEO_M2M;
    } else if (request == VIDIOC_SUBDEV_G_FMT) {
        ((struct v4l2_subdev_format *)argument)->format = (BusFormat){640, 480, MEDIA_BUS_FMT_YUYV8_2X8};
    } else if (request == VIDIOC_G_FMT) {
        ((struct v4l2_format *)argument)->fmt.pix = (struct v4l2_pix_format){640, 480, V4L2_PIX_FMT_YUYV};
    } else if (request == VIDIOC_SUBDEV_G_SELECTION) {
        ((struct v4l2_subdev_selection *)argument)->r = (struct v4l2_rect){0, 0, 640, 480};
    } else if (request == VIDIOC_ENUM_FMT) {
        ((struct v4l2_fmtdesc *)argument)->pixelformat = V4L2_PIX_FMT_YUYV;
    } else if (request == VIDIOC_SUBDEV_ENUM_FRAME_SIZE) {
        size->max_width = size->max_height = 2000;
    }
}

static int answer(Driver *driver, const Entity *entity, unsigned long request, void *argument)
{
    static const int errors[] = {EINVAL, EINVAL, EINVAL, ENOTTY, ENOTTY, ENOLINK, EBUSY, EIO};
    Liar *liar = (Liar *)driver;
    guint8 choice = next(liar);

    g_assert_cmpuint(++liar->calls, <, MOST_CALLS);
    if (choice < 4 * G_N_ELEMENTS(errors))
        return errors[choice % G_N_ELEMENTS(errors)];
    prime(entity, request, argument);
    if (request == VIDIOC_G_EXT_CTRLS)
        scramble(liar, ((struct v4l2_ext_controls *)argument)->controls, sizeof(struct v4l2_ext_control));
    else if (choice >= 128)
        scramble(liar, argument, _IOC_SIZE(request));
    return 0;
}

static void do_not_pause(Driver *driver, guint milliseconds)
{
}

static void add_entity(Liar *liar, GraphBuilder *builder, guint32 id, gboolean is_last)
{
    static const guint32 functions[] = {MEDIA_ENT_F_CAM_SENSOR, MEDIA_ENT_F_VID_IF_BRIDGE,
                                        MEDIA_ENT_F_PROC_VIDEO_SCALER, MEDIA_ENT_F_PROC_VIDEO_ISP,
                                        MEDIA_ENT_F_IO_V4L};
    guint32 function = is_last ? MEDIA_ENT_F_IO_V4L : functions[next(liar) % G_N_ELEMENTS(functions)];

    graph_builder_add_entity(builder, id, "entity", function, 0);
    for (guint32 pad = 0; pad < PADS; pad++)
        graph_builder_add_pad(builder, 100 + id * PADS + pad, id, pad,
                              pad < 2 ? MEDIA_PAD_FL_SINK : MEDIA_PAD_FL_SOURCE);
    if (next(liar) < 16)
        return;
    graph_builder_add_interface(
        builder, 200 + id, function == MEDIA_ENT_F_IO_V4L ? MEDIA_INTF_T_V4L_VIDEO : MEDIA_INTF_T_V4L_SUBDEV,
        0, 81, id, "/dev/null");
    graph_builder_add_link(builder, 300 + id, 200 + id, id, LINK_TYPE_INTERFACE << LINK_TYPE_SHIFT);
}

/* A chain, with a few more links that may branch, join or loop. */
static Graph *make_graph(Liar *liar)
{
    g_autoptr(GraphBuilder) builder = graph_builder_new();
    guint32 count = 1 + next(liar) % MOST_ENTITIES;

    for (guint32 id = 1; id <= count; id++) {
        add_entity(liar, builder, id, id == count);
        if (id > 1)
            graph_builder_add_link(builder, 400 + id, 100 + (id - 1) * PADS + 2, 100 + id * PADS,
                                   MEDIA_LNK_FL_ENABLED);
        if (next(liar) >= 200)
            graph_builder_add_link(builder, 500 + id, 100 + (1 + next(liar) % count) * PADS + 3,
                                   100 + id * PADS + 1, MEDIA_LNK_FL_ENABLED);
    }
    return graph_builder_end(builder, GRAPH_BUILD_STRICT, NULL);
}

static Tenure tenure_of(const Pad *pad, guint32 stream, const void *data)
{
    guint8 choice = ((const Liar *)data)->data[pad->id % ((const Liar *)data)->size];

    return choice < 8 ? TENURE_OTHER : choice < 24 ? TENURE_FREE : TENURE_OWN;
}

static char *describe_holder(const Pad *pad, guint32 stream, const void *data)
{
    return g_strdup("another");
}

static guint32 next_side(Liar *liar)
{
    guint32 side = next_word(liar);

    return CLAMP(side, 1, LONGEST_SIDE);
}

static Wish make_wish(Liar *liar)
{
    guint8 keys = next(liar);
    Wish wish = {.pixel_format = keys & 1 ? next_word(liar) : 0};

    wish.bus_code = keys & 2 ? next_word(liar) : 0;
    if (keys & 4)
        wish.size = (Size){next_side(liar), next_side(liar)};
    if (keys & 8)
        wish.interval = (struct v4l2_fract){next_word(liar) | 1, next_word(liar) | 1};
    if (keys & 16)
        wish.crop = (struct v4l2_rect){next(liar), next(liar), next_side(liar), next_side(liar)};
    return wish;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;

    Liar liar = {{answer, do_not_pause}, data, size};
    g_autoptr(Graph) graph = make_graph(&liar);
    g_autoptr(GArray) origins = origins_new();
    g_autoptr(GArray) modes = modes_new();
    g_autoptr(GError) error = NULL;
    Holding holding = {graph, tenure_of, describe_holder, &liar};
    SetupJob job = {&holding, &liar.driver, make_wish(&liar), origins};

    if (next(&liar) < 32) {
        modes_list(&holding, &liar.driver, modes);
        return 0;
    }

    g_autoptr(GArray) deliveries = formats_set_up(&job, &error);
    g_assert_true(deliveries ? !error && deliveries->len == 1
                             : error->domain == GRAPH_ERROR && *error->message);
    return 0;
}
