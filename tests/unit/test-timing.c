/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Frame intervals, signals and the EDID. */
#include "fake-board.h"

#define assert_interval(delivery, ticks, rate)                                                               \
    do {                                                                                                     \
        struct v4l2_fract got = (delivery).interval;                                                         \
        g_assert_cmpuint(got.numerator, ==, ticks);                                                          \
        g_assert_cmpuint(got.denominator, ==, rate);                                                         \
    } while (0)

/* A line of 1000 pixels, so 700 lines make 30 frames a second. */
static void test_blanking_sets_the_interval_for_one_request(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV}, .pixel_rate = 21000000), CAPTURE(TAKES_YUYV), {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    assert_interval(board_set_up(board, (Wish){.interval = {1, 10}}), 1, 10);
    g_assert_cmpint(fakes[0].vblank, ==, 1500);
    assert_interval(board_set_up(board, (Wish){0}), 1, 10);
    assert_interval(board_set_up(board, (Wish){.interval = {1, 1000}}), 151, 5250);
    assert_interval(board_set_up(board, (Wish){{800, 600}}), 1, 30);
}

static void test_interval_that_nothing_sets_is_refused(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV}), CAPTURE(TAKES_YUYV), {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    board_assert_refuses(board, (Wish){{320, 240}, .interval = {1, 10}}, GRAPH_ERROR_NOT_SUPPORTED,
                         "\"sensor\" has neither a frame interval nor blanking to set");
}

#define HDMI(...) SENSOR(.source_codes = {YUYV}, .modes = {{640, 480}}, .is_bridge = TRUE, __VA_ARGS__)

static void test_bridge_gets_an_edid_and_follows_its_signal(void)
{
    Fake fakes[] = {HDMI(.signal = {1280, 720}, .signal_delay = 2000), CAPTURE(TAKES_YUYV), {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);
    Delivery delivery = board_set_up(board, (Wish){0});

    assert_picture(delivery, 1280, 720, YUYV);
    assert_interval(delivery, 1, 50);
    g_assert_cmpuint(fakes[0].edid_blocks, ==, 2);
    for (gsize block = 0; block < 2; block++) {
        guint8 sum = 0;
        for (gsize i = 0; i < 128; i++)
            sum += fakes[0].edid[block * 128 + i];
        g_assert_cmpuint(sum, ==, 0);
    }

    fakes[0].signal[0] = 1024;
    assert_picture(board_set_up(board, (Wish){{320, 240}}), 1024, 720, YUYV);
}

static void test_no_signal_leaves_an_owners_edid_alone(void)
{
    Fake fakes[] = {HDMI(.edid_blocks = 1), CAPTURE(TAKES_YUYV), {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    board_assert_refuses(board, (Wish){0}, GRAPH_ERROR_NO_SIGNAL, "\"sensor\" has no signal");
    g_assert_cmpuint(board->writes, ==, 0);
    g_assert_cmpuint(fakes[0].waited, ==, 0);
}

static void test_waiting_for_a_signal_ends(void)
{
    Fake fakes[] = {HDMI(), CAPTURE(TAKES_YUYV), {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);

    board_assert_refuses(board, (Wish){0}, GRAPH_ERROR_NO_SIGNAL, "\"sensor\" has no signal");
    g_assert_cmpuint(fakes[0].waited, ==, 3000);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/timing/blanking-sets-the-interval-for-one-request",
                    test_blanking_sets_the_interval_for_one_request);
    g_test_add_func("/timing/interval-that-nothing-sets-is-refused",
                    test_interval_that_nothing_sets_is_refused);
    g_test_add_func("/timing/bridge-gets-an-edid-and-follows-its-signal",
                    test_bridge_gets_an_edid_and_follows_its_signal);
    g_test_add_func("/timing/no-signal-leaves-an-owners-edid-alone",
                    test_no_signal_leaves_an_owners_edid_alone);
    g_test_add_func("/timing/waiting-for-a-signal-ends", test_waiting_for_a_signal_ends);
    return g_test_run();
}
