/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Listing a camera's modes. */
#include "fake-board.h"
#include "mismatch.h"
#include "modes.h"

/* Checks that listing writes nothing, and with @set_up that each mode is then given as listed. */
static char *list(Board *board, gboolean lasts, gboolean set_up)
{
    g_autoptr(GArray) modes = modes_new();
    GString *text = g_string_new("");

    board->writes = 0;
    g_assert_cmpint(modes_list(&board->holding, &board->driver, modes), ==, lasts);
    g_assert_cmpuint(board->writes, ==, 0);
    for (guint i = 0; i < modes->len; i++) {
        const Mode *mode = &g_array_index(modes, Mode, i);
        VideoFormat video = {0, 0, mode->pixel_format, mode->size.width, mode->size.height};
        g_autofree char *name = video_format_describe(&video);

        if (set_up)
            video = board_set_up(board, (Wish){mode->size, mode->pixel_format}).video;

        g_autofree char *given = video_format_describe(&video);
        g_assert_cmpstr(given, ==, name);
        g_string_append_printf(text, "%s%s", i ? " " : "", name);
    }
    return g_string_free(text, FALSE);
}

static void test_scaler_adds_common_sizes_to_colour_alone(void)
{
    Fake fakes[] = {SENSOR(.source_codes = {YUYV, RGGB8}, .modes = {{700, 500}}),
                    SCALER(.crops = TRUE),
                    CAPTURE(.pixel_formats = {{V4L2_PIX_FMT_SRGGB8, RGGB8},
                                              {V4L2_PIX_FMT_YUYV, YUYV},
                                              {V4L2_PIX_FMT_SRGGB10, RGGB10}}),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);
    g_autofree char *idle = list(board, TRUE, TRUE);

    g_assert_cmpstr(idle, ==, "YUYV/700x500 YUYV/640x480 YUYV/640x360 YUYV/320x240 RGGB/700x500");
    fakes[1].trial_kind = TRIAL_BUSY;

    g_autofree char *busy = list(board, FALSE, FALSE);
    g_assert_cmpstr(busy, ==, idle);
}

static void test_webcam_lists_what_its_node_does(void)
{
    Fake fakes[] = {{"camera", FAKE_NO_NODE, MEDIA_ENT_F_CAM_SENSOR, "o"},
                    VIDEO(V4L2_CAP_VIDEO_CAPTURE,
                          .pixel_formats = {{V4L2_PIX_FMT_MJPEG}, {V4L2_PIX_FMT_YUYV}},
                          .modes = {{352, 288}, {1280, 720}}),
                    {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);
    g_autofree char *modes = list(board, TRUE, TRUE);

    g_assert_cmpstr(modes, ==, "YUYV/1280x720 YUYV/352x288 MJPG/1280x720 MJPG/352x288");
}

static void test_bridge_lists_its_signal_and_is_not_kept(void)
{
    Fake fakes[] = {
        SENSOR(.source_codes = {YUYV}, .modes = {{640, 480}}, .is_bridge = TRUE, .signal = {1280, 720}),
        CAPTURE(TAKES_YUYV),
        {0}};
    g_autoptr(Board) board = board_new(fakes, NULL);
    g_autofree char *silent = list(board, FALSE, TRUE);

    g_assert_cmpstr(silent, ==, "");
    fakes[0].edid_blocks = 1;

    g_autofree char *modes = list(board, FALSE, TRUE);
    g_assert_cmpstr(modes, ==, "YUYV/1280x720");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/modes/scaler-adds-common-sizes-to-colour-alone",
                    test_scaler_adds_common_sizes_to_colour_alone);
    g_test_add_func("/modes/webcam-lists-what-its-node-does", test_webcam_lists_what_its_node_does);
    g_test_add_func("/modes/bridge-lists-its-signal-and-is-not-kept",
                    test_bridge_lists_its_signal_and_is_not_kept);
    return g_test_run();
}
