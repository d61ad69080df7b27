/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A graph of fake drivers, all of it leased, and the calls that tests of formats/ make on it. */
#pragma once

#include "fake-v4l2.h"
#include "graph-error.h"
#include "ports.h"

#define RGGB8 MEDIA_BUS_FMT_SRGGB8_1X8
#define RGGB10 MEDIA_BUS_FMT_SRGGB10_1X10
#define YUYV MEDIA_BUS_FMT_YUYV8_2X8
#define UYVY MEDIA_BUS_FMT_UYVY8_2X8
#define YUV420 MEDIA_BUS_FMT_YUYV8_1_5X8

/* clang-format off */
#define SENSOR(...) {"sensor", FAKE_SUBDEV, MEDIA_ENT_F_CAM_SENSOR, "o", __VA_ARGS__}
#define BRIDGE(...) {"bridge", FAKE_SUBDEV, MEDIA_ENT_F_VID_IF_BRIDGE, "io", __VA_ARGS__}
#define SCALER(...) {"scaler", FAKE_SUBDEV, MEDIA_ENT_F_PROC_VIDEO_SCALER, "io", .free_size = TRUE, __VA_ARGS__}
#define VIDEO(flags, ...) {"video", FAKE_VIDEO, 0, "i", .capabilities = (flags), __VA_ARGS__}
#define CAPTURE(...) VIDEO(V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_IO_MC, __VA_ARGS__)
#define TAKES_YUYV .pixel_formats = {{V4L2_PIX_FMT_YUYV, YUYV}}
/* clang-format on */

typedef struct {
    guint source, source_pad, sink, sink_pad; /* Entities count from 1, so that 0 ends a list. */
} FakeLink;

typedef struct {
    Driver driver;
    Fake *fakes;
    Graph *graph;
    Holding holding;
    GArray *origins;
    guint writes; /* to the active state, by the last call */
    guint calls;  /* likewise */
} Board;

/* @fakes ends with one that has no name. Every link is enabled; with no @links, they are a chain. */
Board *board_new(Fake *fakes, const FakeLink *links);

/* Shaped like rkisp1: a sensor, an ISP, a resizer, a capture node, and nodes for statistics and parameters.
 */
Board *board_new_with_isp(void);

void board_free(Board *board);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Board, board_free)

/* Sets the board up, and checks every link as the kernel does when streaming starts. */
Delivery board_set_up(Board *board, Wish wish);

/* Checks that @wish is refused in this way, and that nothing has changed. */
void board_assert_refuses(Board *board, Wish wish, GraphError code, const char *message);

#define assert_picture(delivery, columns, rows, format)                                                      \
    do {                                                                                                     \
        VideoFormat got = (delivery).video;                                                                  \
        g_assert_cmpuint(got.width, ==, columns);                                                            \
        g_assert_cmpuint(got.height, ==, rows);                                                              \
        g_assert_cmphex(got.pixel_format, ==, V4L2_PIX_FMT_##format);                                        \
    } while (0)

#define assert_area(area, ...)                                                                               \
    do {                                                                                                     \
        struct v4l2_rect got = (area), expected = {__VA_ARGS__};                                             \
        g_assert_cmpint(got.left, ==, expected.left);                                                        \
        g_assert_cmpint(got.top, ==, expected.top);                                                          \
        g_assert_cmpuint(got.width, ==, expected.width);                                                     \
        g_assert_cmpuint(got.height, ==, expected.height);                                                   \
    } while (0)
