/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sizes, crops and scaling, on the kinds of pipeline that the guest's boards do not have. */
#include "fake-board.h"

static void test_scaler_crops_a_larger_mode_to_shape(void)
{
    g_autoptr(Board) board = board_new_with_isp();
    Delivery delivery = board_set_up(board, (Wish){{1280, 720}});

    assert_picture(delivery, 1280, 720, YUYV);
    assert_area(delivery.crop, 0, 242, 2592, 1458);
    g_assert_cmpuint(board->fakes[0].active.formats[0].width, ==, 2592);
    g_assert_cmpuint(board->fakes[1].active.source_crop.width, ==, 2592);
    assert_area(board->fakes[2].active.crop, 0, 242, 2592, 1458);
    g_assert_cmphex(board->fakes[1].active.formats[1].code, ==, MEDIA_BUS_FMT_METADATA_FIXED);
}

static void test_no_size_undoes_earlier_scaling(void)
{
    g_autoptr(Board) board = board_new_with_isp();

    board_set_up(board, (Wish){{1280, 720}});
    assert_picture(board_set_up(board, (Wish){.pixel_format = V4L2_PIX_FMT_YUYV}), 640, 480, YUYV);
    assert_area(board->fakes[2].active.crop, 0, 0, 640, 480);
}

static void test_compose_rectangle_scales(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV}, .modes = {{1920, 1080}}),
                    BRIDGE(.composes = TRUE),
                    CAPTURE(TAKES_YUYV),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    assert_picture(board_set_up(board, (Wish){{640, 360}}), 640, 360, YUYV);
}

static void test_scaler_that_cannot_crop_keeps_the_shape(void)
{
    Fake fakes[] = {
        SENSOR(.source_codes = {YUYV}, .modes = {{1600, 1200}}), SCALER(), CAPTURE(TAKES_YUYV), {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    assert_picture(board_set_up(board, (Wish){{1280, 720}}), 1280, 960, YUYV);
}

static void test_earlier_entity_crops_for_such_a_scaler(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV}, .modes = {{1600, 1200}}),
                    BRIDGE(.crops = TRUE),
                    SCALER(),
                    CAPTURE(TAKES_YUYV),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    assert_picture(board_set_up(board, (Wish){{1280, 720}}), 1280, 720, YUYV);
    assert_area(fakes[1].active.crop, 0, 150, 1600, 900);
}

static void test_bridge_is_not_asked_to_scale(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV}, .modes = {{1920, 1080}}),
                    BRIDGE(.free_size = TRUE),
                    CAPTURE(TAKES_YUYV),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    assert_picture(board_set_up(board, (Wish){{640, 360}}), 1920, 1080, YUYV);
}

static void test_raw_data_is_not_scaled(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {RGGB8}, .modes = {{1920, 1080}, {1280, 720}}),
                    SCALER(.crops = TRUE),
                    CAPTURE(.pixel_formats = {{V4L2_PIX_FMT_SRGGB8, RGGB8}}),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    assert_picture(board_set_up(board, (Wish){{640, 480}}), 1280, 720, SRGGB8);
}

static void test_scalers_own_limit_keeps_the_shape_and_spares_raw_data(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV, RGGB8}, .modes = {{1600, 1200}, {3200, 2400}, {400, 300}}),
                    SCALER(.widest_sent = 800),
                    CAPTURE(.pixel_formats = {{V4L2_PIX_FMT_YUYV, YUYV}, {V4L2_PIX_FMT_SRGGB8, RGGB8}}),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    fakes[0].active.formats[0] = (BusFormat){1600, 1200, YUYV, V4L2_FIELD_NONE};
    assert_picture(board_set_up(board, (Wish){0}), 800, 600, YUYV);
    assert_picture(board_set_up(board, (Wish){{1600, 1200}}), 800, 600, YUYV);
    assert_picture(board_set_up(board, (Wish){{1600, 1200}, V4L2_PIX_FMT_SRGGB8}), 400, 300, SRGGB8);
    g_assert_cmpuint(fakes[0].active.formats[0].width, ==, 400);
}

static void test_size_is_rounded_for_a_sink(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV}), CAPTURE(TAKES_YUYV, .alignment = 16), {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    assert_picture(board_set_up(board, (Wish){{330, 240}}), 320, 240, YUYV);
    fakes[0].modes[0][0] = 330;
    fakes[0].modes[0][1] = 240;
    board_assert_refuses(board, (Wish){{330, 240}}, GRAPH_ERROR_FORMAT_MISMATCH,
                         "The ends of the link \"sensor\":0 -> \"video\":0 cannot agree: the source sends "
                         "YUYV8_2X8/330x240, but the sink needs YUYV/320x240");
}

static void test_narrow_side_branch_is_scaled_by_itself(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV}, .modes = {{1600, 1200}}),
                    SCALER(),
                    CAPTURE(TAKES_YUYV, .widest = 800),
                    BRIDGE(),
                    BRIDGE(),
                    CAPTURE(TAKES_YUYV),
                    {0}};
    g_autoptr(Board) board = board_new(
        fakes, (FakeLink[]){{1, 0, 2, 0}, {2, 1, 3, 0}, {1, 0, 4, 0}, {4, 1, 5, 0}, {5, 1, 6, 0}, {0}});

    assert_picture(board_set_up(board, (Wish){{1600, 1200}}), 1600, 1200, YUYV);
    g_assert_cmpuint(fakes[2].video.fmt.pix.height, ==, 600);
}

static void test_crop_is_a_part_of_the_largest_mode(void)
{
    g_autoptr(Board) board = board_new_with_isp();
    Delivery delivery = board_set_up(board, (Wish){.crop = {101, 200, 400, 300}});

    assert_picture(delivery, 400, 300, YUYV);
    assert_area(delivery.crop, 100, 200, 400, 300);
    assert_area(board->fakes[1].active.crop, 100, 200, 400, 300);
    g_assert_cmpuint(board->fakes[0].active.formats[0].width, ==, 4000);

    delivery = board_set_up(board, (Wish){{320, 240}, .crop = {1000, 1000, 1600, 1200}});
    assert_picture(delivery, 320, 240, YUYV);
    assert_area(delivery.crop, 1000, 1000, 1600, 1200);
    board_assert_refuses(board, (Wish){.crop = {3900, 0, 400, 300}}, GRAPH_ERROR_FORMAT_MISMATCH,
                         "\"sensor\" sends 4000x3000, and the crop (3900,0)/400x300 is not inside that");
}

static void test_sensor_crops_if_nothing_else_can(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV}, .crops = TRUE), CAPTURE(TAKES_YUYV), {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    assert_area(board_set_up(board, (Wish){.crop = {100, 200, 400, 300}}).crop, 100, 200, 400, 300);
    assert_area(fakes[0].active.crop, 108, 208, 400, 300);
    assert_picture(board_set_up(board, (Wish){.pixel_format = V4L2_PIX_FMT_YUYV}), 800, 600, YUYV);
}

static void test_crop_that_nothing_can_make_is_refused(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV}), CAPTURE(TAKES_YUYV), {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    board_assert_refuses(board, (Wish){.crop = {0, 0, 400, 300}}, GRAPH_ERROR_FORMAT_MISMATCH,
                         "\"video\" is reached through nothing that can crop");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/sizes/scaler-crops-a-larger-mode-to-shape", test_scaler_crops_a_larger_mode_to_shape);
    g_test_add_func("/sizes/no-size-undoes-earlier-scaling", test_no_size_undoes_earlier_scaling);
    g_test_add_func("/sizes/compose-rectangle-scales", test_compose_rectangle_scales);
    g_test_add_func("/sizes/scaler-that-cannot-crop-keeps-the-shape",
                    test_scaler_that_cannot_crop_keeps_the_shape);
    g_test_add_func("/sizes/earlier-entity-crops-for-such-a-scaler",
                    test_earlier_entity_crops_for_such_a_scaler);
    g_test_add_func("/sizes/bridge-is-not-asked-to-scale", test_bridge_is_not_asked_to_scale);
    g_test_add_func("/sizes/raw-data-is-not-scaled", test_raw_data_is_not_scaled);
    g_test_add_func("/sizes/scalers-own-limit-keeps-the-shape-and-spares-raw-data",
                    test_scalers_own_limit_keeps_the_shape_and_spares_raw_data);
    g_test_add_func("/sizes/size-is-rounded-for-a-sink", test_size_is_rounded_for_a_sink);
    g_test_add_func("/sizes/narrow-side-branch-is-scaled-by-itself",
                    test_narrow_side_branch_is_scaled_by_itself);
    g_test_add_func("/sizes/crop-is-a-part-of-the-largest-mode", test_crop_is_a_part_of_the_largest_mode);
    g_test_add_func("/sizes/sensor-crops-if-nothing-else-can", test_sensor_crops_if_nothing_else_can);
    g_test_add_func("/sizes/crop-that-nothing-can-make-is-refused",
                    test_crop_that_nothing_can_make_is_refused);
    return g_test_run();
}
