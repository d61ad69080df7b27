/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Format set-up on the kinds of pipeline that real boards have. The guest tests it on vimc and vivid. */
#include <mediagraph.h>

#include "carry.h"
#include "fake-v4l2.h"

#define RGGB8 MEDIA_BUS_FMT_SRGGB8_1X8
#define RGGB10 MEDIA_BUS_FMT_SRGGB10_1X10
#define YUYV MEDIA_BUS_FMT_YUYV8_2X8
#define UYVY MEDIA_BUS_FMT_UYVY8_2X8
#define YUV420 MEDIA_BUS_FMT_YUYV8_1_5X8

/* clang-format off */
#define SENSOR(...) {"sensor", FAKE_SUBDEV, MEDIA_ENT_F_CAM_SENSOR, "o", __VA_ARGS__}
#define BRIDGE(...) {"bridge", FAKE_SUBDEV, MEDIA_ENT_F_VID_IF_BRIDGE, "io", __VA_ARGS__}
#define VIDEO(flags, ...) {"video", FAKE_VIDEO, 0, "i", .capabilities = (flags), __VA_ARGS__}
#define CAPTURE(...) VIDEO(V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_IO_MC, __VA_ARGS__)
#define TAKES_YUYV .pixel_formats = {{V4L2_PIX_FMT_YUYV, YUYV}}
/* clang-format on */

static const FakeLink chain_of_two[] = {{1, 0, 2, 0}, {0}};
static const FakeLink chain_of_three[] = {{1, 0, 2, 0}, {2, 1, 3, 0}, {0}};

static Picture carry(const Board *board, Picture picture)
{
    g_autoptr(GError) error = NULL;

    carry_format(board->pipeline, &picture, NULL, &error);
    g_assert_no_error(error);
    board_assert_streams(board);
    return picture;
}

static void assert_refused(const Board *board, Picture picture, MgError code, const char *message)
{
    g_autoptr(GError) error = NULL;

    g_assert_false(carry_format(board->pipeline, &picture, NULL, &error));
    g_assert_cmpstr(error->message, ==, message);
    g_assert_cmpint(error->code, ==, code);
}

static void assert_picture(Picture picture, guint32 width, guint32 height, guint32 pixel_format)
{
    g_assert_cmpuint(picture.width, ==, width);
    g_assert_cmpuint(picture.height, ==, height);
    g_assert_cmphex(picture.pixel_format, ==, pixel_format);
}

/* Shaped like rkisp1. */
static Board *isp_board_new(void)
{
    static const Fake shape[] = {
        SENSOR(.source_codes = {RGGB10}, .modes = {{640, 480}, {2592, 1944}, {4000, 3000}}),
        {"isp", FAKE_SUBDEV, MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER, "iioo", .source_codes = {YUYV, RGGB10},
         .metadata_pads = 0xa, .crops = TRUE, .crops_source = TRUE},
        {"resizer", FAKE_SUBDEV, MEDIA_ENT_F_PROC_VIDEO_SCALER, "io", .sink_codes = {YUYV},
         .source_codes = {YUYV, YUV420}, .crops = TRUE, .free_size = TRUE},
        VIDEO(V4L2_CAP_VIDEO_CAPTURE_MPLANE | V4L2_CAP_IO_MC,
              .pixel_formats = {{V4L2_PIX_FMT_NV16, YUYV},
                                {V4L2_PIX_FMT_YUYV, YUYV},
                                {V4L2_PIX_FMT_NV12M, YUV420}}),
        {"stats", FAKE_VIDEO, 0, "i", .capabilities = V4L2_CAP_META_CAPTURE},
        {"params", FAKE_VIDEO, 0, "o", .capabilities = V4L2_CAP_META_OUTPUT},
        {0},
    };
    static const FakeLink links[] = {{1, 0, 2, 0}, {6, 0, 2, 1}, {2, 2, 3, 0},
                                     {2, 3, 5, 0}, {3, 1, 4, 0}, {0}};
    static Fake fakes[G_N_ELEMENTS(shape)];

    memcpy(fakes, shape, sizeof(shape));
    return board_new(fakes, links);
}

static void test_scaler_crops_a_larger_mode_to_shape(void)
{
    g_autoptr(Board) board = isp_board_new();

    assert_picture(carry(board, (Picture){1280, 720}), 1280, 720, V4L2_PIX_FMT_YUYV);
    g_assert_cmpuint(board->fakes[0].formats[0].width, ==, 2592);
    g_assert_cmpuint(board->fakes[1].source_crop.width, ==, 2592);
    struct v4l2_rect centre = {0, 242, 2592, 1458};
    g_assert_cmpmem(&board->fakes[2].crop, sizeof(centre), &centre, sizeof(centre));
    g_assert_cmphex(board->fakes[1].formats[1].code, ==, MEDIA_BUS_FMT_METADATA_FIXED);
}

static void test_pixel_format_picks_the_converters_code(void)
{
    g_autoptr(Board) board = isp_board_new();
    Picture picture = carry(board, (Picture){640, 480, 0, V4L2_PIX_FMT_NV12M});

    assert_picture(picture, 640, 480, V4L2_PIX_FMT_NV12M);
    g_assert_cmphex(picture.bus_code, ==, RGGB10);
    g_assert_cmpuint(picture.buffer_type, ==, V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE);
    g_assert_cmpuint(picture.n_planes, ==, 2);
    g_assert_cmpuint(picture.plane_size[1], ==, 640 * 480 / 2);
}

static void test_no_size_undoes_earlier_scaling(void)
{
    g_autoptr(Board) board = isp_board_new();

    carry(board, (Picture){1280, 720});
    assert_picture(carry(board, (Picture){0}), 2592, 1944, V4L2_PIX_FMT_YUYV);
    g_assert_cmpuint(board->fakes[2].crop.height, ==, 1944);
}

static void test_failure_puts_everything_back(void)
{
    g_autoptr(Board) board = isp_board_new();
    Fake before[4];

    carry(board, (Picture){1280, 720});
    memcpy(before, board->fakes, sizeof(before));
    assert_refused(board, (Picture){320, 240, 0, V4L2_PIX_FMT_RGB24}, MG_ERROR_FORMAT_MISMATCH,
                   "The ends of the link \"resizer\":1 -> \"video\":0 cannot agree: the source sends "
                   "YUYV8_2X8/320x240, but the sink needs RGB3/320x240");
    for (guint i = 0; i < G_N_ELEMENTS(before); i++) {
        const Fake *now = &board->fakes[i];
        g_assert_cmpmem(now->formats, sizeof(now->formats), before[i].formats, sizeof(now->formats));
        g_assert_cmpmem(&now->crop, sizeof(now->crop), &before[i].crop, sizeof(now->crop));
        g_assert_cmpuint(now->video.fmt.pix.width, ==, before[i].video.fmt.pix.width);
    }
}

static void test_compose_rectangle_scales(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV}, .modes = {{1920, 1080}}),
                    BRIDGE(.composes = TRUE),
                    CAPTURE(TAKES_YUYV),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, chain_of_three);

    assert_picture(carry(board, (Picture){640, 360}), 640, 360, V4L2_PIX_FMT_YUYV);
}

static void test_bridge_is_not_asked_to_scale(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV}, .modes = {{1920, 1080}}),
                    BRIDGE(.free_size = TRUE),
                    CAPTURE(TAKES_YUYV),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, chain_of_three);

    assert_picture(carry(board, (Picture){640, 360}), 1920, 1080, V4L2_PIX_FMT_YUYV);
}

static void test_source_code_suits_every_branch(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV, RGGB8, RGGB10}),
                    CAPTURE(.pixel_formats = {{V4L2_PIX_FMT_YUYV, YUYV}, {V4L2_PIX_FMT_SRGGB10P, RGGB10}}),
                    BRIDGE(.sink_codes = {RGGB8, RGGB10}),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, (FakeLink[]){{1, 0, 2, 0}, {1, 0, 3, 0}, {0}});

    assert_picture(carry(board, (Picture){320, 240}), 320, 240, V4L2_PIX_FMT_SRGGB10P);
    assert_refused(board, (Picture){320, 240, YUYV}, MG_ERROR_FORMAT_MISMATCH,
                   "The ends of the link \"sensor\":0 -> \"bridge\":0 cannot agree: the source sends "
                   "YUYV8_2X8/320x240, but the sink needs SRGGB8_1X8/320x240");
    assert_refused(board, (Picture){320, 240, UYVY}, MG_ERROR_FORMAT_MISMATCH,
                   "\"sensor\":0 cannot send UYVY8_2X8; it offers YUYV8_2X8, SRGGB8_1X8, SRGGB10_1X10");
}

static void test_node_that_does_not_know_codes(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {RGGB8, RGGB10}),
                    VIDEO(V4L2_CAP_VIDEO_CAPTURE, .pixel_formats = {{V4L2_PIX_FMT_YUYV, YUYV},
                                                                    {V4L2_PIX_FMT_SRGGB8, RGGB8},
                                                                    {V4L2_PIX_FMT_SRGGB10, RGGB10}}),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, chain_of_two);

    assert_picture(carry(board, (Picture){320, 240}), 320, 240, V4L2_PIX_FMT_SRGGB8);
    g_assert_cmphex(carry(board, (Picture){320, 240, 0, V4L2_PIX_FMT_SRGGB10}).bus_code, ==, RGGB10);
}

static void test_embedded_data_keeps_its_own_format(void)
{
    Fake fakes[] = {
        {"sensor", FAKE_SUBDEV, MEDIA_ENT_F_CAM_SENSOR, "oo", .source_codes = {YUYV}, .metadata_pads = 0x2},
        {"csi2", FAKE_SUBDEV, MEDIA_ENT_F_VID_IF_BRIDGE, "iioo", .metadata_pads = 0xa},
        CAPTURE(TAKES_YUYV),
        {"embedded", FAKE_VIDEO, 0, "i", .capabilities = V4L2_CAP_META_CAPTURE},
        {0}};
    g_autoptr(Board) board =
        board_new(fakes, (FakeLink[]){{1, 0, 2, 0}, {1, 1, 2, 1}, {2, 2, 3, 0}, {2, 3, 4, 0}, {0}});

    fakes[0].formats[1].height = 2;
    assert_picture(carry(board, (Picture){320, 240}), 320, 240, V4L2_PIX_FMT_YUYV);
    g_assert_cmpuint(fakes[1].formats[1].height, ==, 2);
}

static void test_format_passes_an_entity_with_no_node(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {UYVY}, .modes = {{1920, 1080}}),
                    {"phy", FAKE_NO_NODE, MEDIA_ENT_F_VID_IF_BRIDGE, "io"},
                    CAPTURE(.pixel_formats = {{V4L2_PIX_FMT_YUYV, YUYV}, {V4L2_PIX_FMT_UYVY, UYVY}}),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, chain_of_three);

    assert_picture(carry(board, (Picture){320, 240}), 1920, 1080, V4L2_PIX_FMT_UYVY);
}

static void test_webcam_is_set_through_its_video_node(void)
{
    Fake fakes[] = {{"camera", FAKE_NO_NODE, MEDIA_ENT_F_CAM_SENSOR, "o"},
                    BRIDGE(.read_only = TRUE),
                    VIDEO(V4L2_CAP_VIDEO_CAPTURE, TAKES_YUYV, .modes = {{640, 480}, {1280, 720}}),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, chain_of_three);

    assert_picture(carry(board, (Picture){1200, 700}), 1280, 720, V4L2_PIX_FMT_YUYV);
    assert_picture(carry(board, (Picture){0}), 1280, 720, V4L2_PIX_FMT_YUYV);
    assert_refused(board, (Picture){640, 480, 0, V4L2_PIX_FMT_MJPEG}, MG_ERROR_FORMAT_MISMATCH,
                   "\"video\" does not support the format MJPG/640x480");
}

static void test_memory_is_a_source(void)
{
    Fake fakes[] = {{"input", FAKE_VIDEO, 0, "o", .capabilities = V4L2_CAP_VIDEO_OUTPUT,
                     .pixel_formats = {{V4L2_PIX_FMT_YUYV, YUYV}, {V4L2_PIX_FMT_SRGGB8, RGGB8}}},
                    BRIDGE(.sink_codes = {RGGB8}, .source_codes = {YUYV}),
                    CAPTURE(TAKES_YUYV),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, chain_of_three);

    assert_picture(carry(board, (Picture){320, 240}), 320, 240, V4L2_PIX_FMT_YUYV);
    g_assert_cmphex(fakes[0].video.fmt.pix.pixelformat, ==, V4L2_PIX_FMT_SRGGB8);
}

static void test_size_is_rounded_for_a_sink(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV}), CAPTURE(TAKES_YUYV, .alignment = 16), {0}};
    g_autoptr(Board) board = board_new(fakes, chain_of_two);

    assert_picture(carry(board, (Picture){330, 240}), 320, 240, V4L2_PIX_FMT_YUYV);
    fakes[0].modes[0][0] = 330;
    fakes[0].modes[0][1] = 240;
    assert_refused(board, (Picture){330, 240}, MG_ERROR_FORMAT_MISMATCH,
                   "The ends of the link \"sensor\":0 -> \"video\":0 cannot agree: the source sends "
                   "YUYV8_2X8/330x240, but the sink needs YUYV/320x240");
}

static void test_field_orders_are_named(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV}, .field = V4L2_FIELD_NONE),
                    BRIDGE(.field = V4L2_FIELD_INTERLACED),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, chain_of_two);

    assert_refused(board, (Picture){720, 576}, MG_ERROR_FORMAT_MISMATCH,
                   "The ends of the link \"sensor\":0 -> \"bridge\":0 cannot agree: the source sends "
                   "YUYV8_2X8/720x576 field:none, but the sink needs YUYV8_2X8/720x576 field:interlaced");
}

static void test_busy_driver_is_named(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV}), BRIDGE(.busy = TRUE), CAPTURE(TAKES_YUYV), {0}};
    g_autoptr(Board) board = board_new(fakes, chain_of_three);

    assert_refused(board, (Picture){320, 240}, MG_ERROR_BUSY,
                   "Cannot set the format of \"bridge\": Device or resource busy");
    g_assert_cmpuint(fakes[0].formats[0].width, ==, 800);
}

static void test_loop_is_refused(void)
{
    Fake fakes[] = {BRIDGE(), BRIDGE(), {0}};
    g_autoptr(Board) board = board_new(fakes, (FakeLink[]){{1, 1, 2, 0}, {2, 1, 1, 0}, {0}});

    assert_refused(board, (Picture){320, 240}, MG_ERROR_NOT_SUPPORTED, "The lease's links form a loop");
}

static void test_names_of_codes(void)
{
    g_autofree char *unknown = mg_bus_code_to_string(0x7002);
    g_autofree char *padded = mg_pixel_format_to_string(V4L2_PIX_FMT_Y10);
    g_autofree char *big = mg_pixel_format_to_string(V4L2_PIX_FMT_Y16_BE);
    g_autofree char *unprintable = mg_pixel_format_to_string(0x1b5b324a);

    g_assert_cmphex(mg_bus_code_from_string("srggb8_1x8"), ==, RGGB8);
    g_assert_cmphex(mg_bus_code_from_string("MEDIA_BUS_FMT_YUYV8_2X8"), ==, YUYV);
    g_assert_cmphex(mg_bus_code_from_string(unknown), ==, 0x7002);
    g_assert_cmphex(mg_bus_code_from_string("SRGGB8"), ==, 0);
    g_assert_cmpstr(padded, ==, "Y10");
    g_assert_cmphex(mg_pixel_format_from_string(padded), ==, V4L2_PIX_FMT_Y10);
    g_assert_cmphex(mg_pixel_format_from_string(big), ==, V4L2_PIX_FMT_Y16_BE);
    g_assert_cmpstr(unprintable, ==, "0x1b5b324a");
    g_assert_cmphex(mg_pixel_format_from_string("RGB24"), ==, 0);
    g_assert_cmphex(mg_pixel_format_from_string(""), ==, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/carry/scaler-crops-a-larger-mode-to-shape", test_scaler_crops_a_larger_mode_to_shape);
    g_test_add_func("/carry/pixel-format-picks-the-converters-code",
                    test_pixel_format_picks_the_converters_code);
    g_test_add_func("/carry/no-size-undoes-earlier-scaling", test_no_size_undoes_earlier_scaling);
    g_test_add_func("/carry/failure-puts-everything-back", test_failure_puts_everything_back);
    g_test_add_func("/carry/compose-rectangle-scales", test_compose_rectangle_scales);
    g_test_add_func("/carry/bridge-is-not-asked-to-scale", test_bridge_is_not_asked_to_scale);
    g_test_add_func("/carry/source-code-suits-every-branch", test_source_code_suits_every_branch);
    g_test_add_func("/carry/node-that-does-not-know-codes", test_node_that_does_not_know_codes);
    g_test_add_func("/carry/embedded-data-keeps-its-own-format", test_embedded_data_keeps_its_own_format);
    g_test_add_func("/carry/format-passes-an-entity-with-no-node", test_format_passes_an_entity_with_no_node);
    g_test_add_func("/carry/webcam-is-set-through-its-video-node", test_webcam_is_set_through_its_video_node);
    g_test_add_func("/carry/memory-is-a-source", test_memory_is_a_source);
    g_test_add_func("/carry/size-is-rounded-for-a-sink", test_size_is_rounded_for_a_sink);
    g_test_add_func("/carry/field-orders-are-named", test_field_orders_are_named);
    g_test_add_func("/carry/busy-driver-is-named", test_busy_driver_is_named);
    g_test_add_func("/carry/loop-is-refused", test_loop_is_refused);
    g_test_add_func("/carry/names-of-codes", test_names_of_codes);
    return g_test_run();
}
