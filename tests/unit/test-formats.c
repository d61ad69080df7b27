/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Choosing codes and pixel formats, on the kinds of pipeline that the guest's boards do not have. */
#include "fake-board.h"

#define MISMATCH GRAPH_ERROR_FORMAT_MISMATCH

static void test_pixel_format_picks_the_converters_code(void)
{
    g_autoptr(Board) board = board_new_with_isp();
    Delivery delivery = board_set_up(board, (Wish){{640, 480}, V4L2_PIX_FMT_NV12M});

    assert_picture(delivery, 640, 480, NV12M);
    g_assert_cmphex(delivery.bus_code, ==, RGGB10);
    g_assert_cmpuint(delivery.video.buffer_type, ==, V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE);
    g_assert_cmpuint(delivery.video.n_planes, ==, 2);
    g_assert_cmpuint(delivery.video.plane_size[1], ==, 640 * 480 / 2);
}

static void test_converter_sends_its_plainest_code_whatever_it_lists_first(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {RGGB8}),
                    SCALER(.source_codes = {MEDIA_BUS_FMT_GBR888_1X24, MEDIA_BUS_FMT_BGR888_1X24,
                                            MEDIA_BUS_FMT_RGB888_1X24}),
                    CAPTURE(.pixel_formats = {{V4L2_PIX_FMT_XRGB32, MEDIA_BUS_FMT_GBR888_1X24},
                                              {V4L2_PIX_FMT_BGR24, MEDIA_BUS_FMT_BGR888_1X24},
                                              {V4L2_PIX_FMT_RGB24, MEDIA_BUS_FMT_RGB888_1X24}}),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    assert_picture(board_set_up(board, (Wish){{320, 240}, V4L2_PIX_FMT_BGR24}), 320, 240, BGR24);
    assert_picture(board_set_up(board, (Wish){{320, 240}}), 320, 240, RGB24);
}

static void test_refusal_writes_nothing(void)
{
    g_autoptr(Board) board = board_new_with_isp();

    board_set_up(board, (Wish){{1280, 720}});
    board_assert_refuses(board, (Wish){{320, 240}, V4L2_PIX_FMT_RGB24}, MISMATCH,
                         "The ends of the link \"resizer\":1 -> \"video\":0 cannot agree: the source sends "
                         "YUYV8_2X8/320x240, but the sink needs RGB3/320x240");
    g_assert_cmpuint(board->writes, ==, 0);
}

static void test_what_stands_is_not_written_again(void)
{
    g_autoptr(Board) board = board_new_with_isp();

    board_set_up(board, (Wish){{1280, 720}});
    assert_picture(board_set_up(board, (Wish){{1280, 720}}), 1280, 720, YUYV);
    g_assert_cmpuint(board->writes, ==, 0);
    assert_picture(board_set_up(board, (Wish){0}), 1280, 720, YUYV);
    g_assert_cmpuint(board->writes, ==, 0);
}

static void test_mending_starts_at_the_first_bad_link(void)
{
    g_autoptr(Board) board = board_new_with_isp();

    board_set_up(board, (Wish){{1280, 720}, V4L2_PIX_FMT_NV16});
    board->fakes[3].video.fmt.pix.width = 100;
    assert_picture(board_set_up(board, (Wish){0}), 1280, 720, NV16);
    g_assert_cmpuint(board->writes, ==, 1);

    board->fakes[0].active.formats[0] = (BusFormat){4000, 3000, RGGB10, V4L2_FIELD_NONE};
    assert_picture(board_set_up(board, (Wish){0}), 4000, 3000, NV16);
}

static void test_source_that_cannot_pass_is_changed_unasked(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV}, .modes = {{800, 600}, {640, 480}, {320, 240}}),
                    CAPTURE(TAKES_YUYV, .widest = 700),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    assert_picture(board_set_up(board, (Wish){0}), 640, 480, YUYV);
}

static void test_earlier_requests_leave_no_trace_but_outsiders_do(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV, UYVY, RGGB8}),
                    CAPTURE(.pixel_formats = {{V4L2_PIX_FMT_SRGGB8, RGGB8},
                                              {V4L2_PIX_FMT_UYVY, UYVY},
                                              {V4L2_PIX_FMT_YUYV, YUYV}}),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    board_set_up(board, (Wish){{320, 240}, V4L2_PIX_FMT_UYVY});
    assert_picture(board_set_up(board, (Wish){{640, 480}}), 640, 480, YUYV);
    assert_picture(board_set_up(board, (Wish){.pixel_format = V4L2_PIX_FMT_SRGGB8}), 800, 600, SRGGB8);

    fakes[0].active.formats[0].code = UYVY;
    assert_picture(board_set_up(board, (Wish){{640, 480}}), 640, 480, UYVY);
    fakes[0].active.formats[0].code = RGGB8;
    assert_picture(board_set_up(board, (Wish){{640, 480}}), 640, 480, YUYV);
}

static void test_source_code_suits_every_branch(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV, RGGB8, RGGB10}),
                    CAPTURE(.pixel_formats = {{V4L2_PIX_FMT_YUYV, YUYV}, {V4L2_PIX_FMT_SRGGB10P, RGGB10}}),
                    BRIDGE(.sink_codes = {RGGB8, RGGB10}),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, (FakeLink[]){{1, 0, 2, 0}, {1, 0, 3, 0}, {0}});

    assert_picture(board_set_up(board, (Wish){{320, 240}}), 320, 240, SRGGB10P);
    board_assert_refuses(board, (Wish){{320, 240}, .bus_code = YUYV}, MISMATCH,
                         "The ends of the link \"sensor\":0 -> \"bridge\":0 cannot agree: the source sends "
                         "YUYV8_2X8/320x240, but the sink needs SRGGB8_1X8/320x240");
    board_assert_refuses(board, (Wish){{320, 240}, .bus_code = UYVY}, MISMATCH,
                         "\"sensor\":0 cannot send UYVY8_2X8; it offers YUYV8_2X8, SRGGB8_1X8, SRGGB10_1X10");
}

static void test_node_that_does_not_know_codes(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {RGGB8, RGGB10}),
                    VIDEO(V4L2_CAP_VIDEO_CAPTURE, .pixel_formats = {{V4L2_PIX_FMT_YUYV, YUYV},
                                                                    {V4L2_PIX_FMT_SRGGB8, RGGB8},
                                                                    {V4L2_PIX_FMT_SRGGB10, RGGB10}}),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    assert_picture(board_set_up(board, (Wish){{320, 240}}), 320, 240, SRGGB8);
    g_assert_cmphex(board_set_up(board, (Wish){{320, 240}, V4L2_PIX_FMT_SRGGB10}).bus_code, ==, RGGB10);
    board_assert_refuses(board, (Wish){{320, 240}, V4L2_PIX_FMT_YUYV}, MISMATCH,
                         "The ends of the link \"sensor\":0 -> \"video\":0 cannot agree: the source sends "
                         "SRGGB8_1X8/320x240, but the sink needs YUYV/320x240");
}

static void test_bayer_pattern_is_never_relabelled(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {RGGB8}),
                    SCALER(.source_codes = {MEDIA_BUS_FMT_SBGGR8_1X8, RGGB8}),
                    CAPTURE(.pixel_formats = {{V4L2_PIX_FMT_SBGGR8, MEDIA_BUS_FMT_SBGGR8_1X8},
                                              {V4L2_PIX_FMT_SRGGB8, RGGB8}}),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    assert_picture(board_set_up(board, (Wish){{320, 240}}), 320, 240, SRGGB8);
    board_assert_refuses(board, (Wish){{320, 240}, V4L2_PIX_FMT_SBGGR8}, MISMATCH,
                         "The ends of the link \"scaler\":1 -> \"video\":0 cannot agree: the source sends "
                         "SRGGB8_1X8/320x240, but the sink needs BA81/320x240");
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

    fakes[0].active.formats[1].height = 2;
    assert_picture(board_set_up(board, (Wish){{320, 240}}), 320, 240, YUYV);
    g_assert_cmpuint(fakes[1].active.formats[1].height, ==, 2);
}

static void test_format_passes_an_entity_with_no_node(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {UYVY, MEDIA_BUS_FMT_YUYV8_1X16}, .modes = {{1920, 1080}}),
                    {"phy", FAKE_NO_NODE, MEDIA_ENT_F_VID_IF_BRIDGE, "io"},
                    CAPTURE(.pixel_formats = {{V4L2_PIX_FMT_YUYV, YUYV}, {V4L2_PIX_FMT_UYVY, UYVY}}),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    assert_picture(board_set_up(board, (Wish){{320, 240}}), 1920, 1080, UYVY);
    g_assert_cmphex(board_set_up(board, (Wish){.pixel_format = V4L2_PIX_FMT_YUYV}).bus_code, ==,
                    MEDIA_BUS_FMT_YUYV8_1X16);
}

static void test_webcam_is_set_through_its_video_node(void)
{
    Fake fakes[] = {{"camera", FAKE_NO_NODE, MEDIA_ENT_F_CAM_SENSOR, "o"},
                    BRIDGE(.read_only = TRUE),
                    VIDEO(V4L2_CAP_VIDEO_CAPTURE,
                          .pixel_formats = {{V4L2_PIX_FMT_MJPEG}, {V4L2_PIX_FMT_YUYV}},
                          .modes = {{640, 480}, {1280, 720}}),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    assert_picture(board_set_up(board, (Wish){{1200, 700}}), 1280, 720, YUYV);
    assert_picture(board_set_up(board, (Wish){0}), 1280, 720, YUYV);
    assert_picture(board_set_up(board, (Wish){.pixel_format = V4L2_PIX_FMT_MJPEG}), 640, 480, MJPEG);
    board_assert_refuses(board, (Wish){{640, 480}, V4L2_PIX_FMT_NV12}, MISMATCH,
                         "\"video\" does not support the format NV12/640x480");
}

static void test_memory_is_a_source(void)
{
    Fake fakes[] = {{"input", FAKE_VIDEO, 0, "o", .capabilities = V4L2_CAP_VIDEO_OUTPUT,
                     .pixel_formats = {{V4L2_PIX_FMT_YUYV, YUYV}, {V4L2_PIX_FMT_SRGGB8, RGGB8}}},
                    BRIDGE(.sink_codes = {RGGB8}, .source_codes = {YUYV}),
                    CAPTURE(TAKES_YUYV),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    assert_picture(board_set_up(board, (Wish){{320, 240}}), 320, 240, YUYV);
    g_assert_cmphex(fakes[0].video.fmt.pix.pixelformat, ==, V4L2_PIX_FMT_SRGGB8);
}

static void test_field_orders_are_named(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV}, .field = V4L2_FIELD_NONE),
                    BRIDGE(.field = V4L2_FIELD_INTERLACED),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    board_assert_refuses(
        board, (Wish){{720, 576}}, MISMATCH,
        "The ends of the link \"sensor\":0 -> \"bridge\":0 cannot agree: the source sends "
        "YUYV8_2X8/720x576 field:none, but the sink needs YUYV8_2X8/720x576 field:interlaced");
}

static void test_busy_driver_is_named_and_all_is_put_back(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV}), BRIDGE(.busy = TRUE), CAPTURE(TAKES_YUYV), {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    board_assert_refuses(board, (Wish){{320, 240}}, GRAPH_ERROR_BUSY,
                         "Cannot set the format of \"bridge\": Device or resource busy");
}

static void test_buffers_on_any_node_freeze_the_pipeline(void)
{
    g_autoptr(Board) board = board_new_with_isp();

    board_set_up(board, (Wish){{640, 480}});
    board->fakes[4].has_buffers = TRUE;
    assert_picture(board_set_up(board, (Wish){{640, 480}}), 640, 480, YUYV);
    board_assert_refuses(board, (Wish){{1280, 720}}, GRAPH_ERROR_BUSY,
                         "Cannot set the format of \"sensor\": a program has buffers on \"stats\"; until it "
                         "stops, only YUYV/640x480 can be had");
    g_assert_cmpuint(board->writes, ==, 0);
}

static void test_unreliable_trial_state_is_done_without(void)
{
    for (Trial kind = TRIAL_MISSING; kind <= TRIAL_STALE; kind++) {
        Fake fakes[] = {SENSOR(.source_codes = {YUYV}), BRIDGE(.trial_kind = kind), CAPTURE(TAKES_YUYV), {0}};
        g_autoptr(Board) board = board_new(fakes, NULL);

        assert_picture(board_set_up(board, (Wish){{320, 240}}), 320, 240, YUYV);
        board_assert_refuses(
            board, (Wish){{640, 480}, V4L2_PIX_FMT_RGB24}, MISMATCH,
            "The ends of the link \"bridge\":1 -> \"video\":0 cannot agree: the source sends "
            "YUYV8_2X8/640x480, but the sink needs RGB3/640x480");
    }
}

static void test_loop_is_refused(void)
{
    Fake fakes[] = {BRIDGE(), BRIDGE(), {0}};
    g_autoptr(Board) board = board_new(fakes, (FakeLink[]){{1, 1, 2, 0}, {2, 1, 1, 0}, {0}});

    board_assert_refuses(board, (Wish){{320, 240}}, GRAPH_ERROR_NOT_SUPPORTED,
                         "The lease's links form a loop");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/formats/pixel-format-picks-the-converters-code",
                    test_pixel_format_picks_the_converters_code);
    g_test_add_func("/formats/converter-sends-its-plainest-code-whatever-it-lists-first",
                    test_converter_sends_its_plainest_code_whatever_it_lists_first);
    g_test_add_func("/formats/refusal-writes-nothing", test_refusal_writes_nothing);
    g_test_add_func("/formats/what-stands-is-not-written-again", test_what_stands_is_not_written_again);
    g_test_add_func("/formats/mending-starts-at-the-first-bad-link",
                    test_mending_starts_at_the_first_bad_link);
    g_test_add_func("/formats/source-that-cannot-pass-is-changed-unasked",
                    test_source_that_cannot_pass_is_changed_unasked);
    g_test_add_func("/formats/earlier-requests-leave-no-trace-but-outsiders-do",
                    test_earlier_requests_leave_no_trace_but_outsiders_do);
    g_test_add_func("/formats/source-code-suits-every-branch", test_source_code_suits_every_branch);
    g_test_add_func("/formats/node-that-does-not-know-codes", test_node_that_does_not_know_codes);
    g_test_add_func("/formats/bayer-pattern-is-never-relabelled", test_bayer_pattern_is_never_relabelled);
    g_test_add_func("/formats/embedded-data-keeps-its-own-format", test_embedded_data_keeps_its_own_format);
    g_test_add_func("/formats/format-passes-an-entity-with-no-node",
                    test_format_passes_an_entity_with_no_node);
    g_test_add_func("/formats/webcam-is-set-through-its-video-node",
                    test_webcam_is_set_through_its_video_node);
    g_test_add_func("/formats/memory-is-a-source", test_memory_is_a_source);
    g_test_add_func("/formats/field-orders-are-named", test_field_orders_are_named);
    g_test_add_func("/formats/busy-driver-is-named-and-all-is-put-back",
                    test_busy_driver_is_named_and_all_is_put_back);
    g_test_add_func("/formats/buffers-on-any-node-freeze-the-pipeline",
                    test_buffers_on_any_node_freeze_the_pipeline);
    g_test_add_func("/formats/unreliable-trial-state-is-done-without",
                    test_unreliable_trial_state_is_done_without);
    g_test_add_func("/formats/loop-is-refused", test_loop_is_refused);
    return g_test_run();
}
