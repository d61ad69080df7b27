/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Wires, formats and timings in dumps and in JSON graphs. */
#include <errno.h>
#include <linux/media-bus-format.h>

#include "reading.h"

#define CROSSBAR "hidden-crossbar.txt"
#define LEFT 18
#define LEFT_FORMAT "fmt:UYVY8_1X16/1280x720@1/30"

static Graph *read_edited(const char *name, const char *old, const char *new)
{
    g_autofree char *text = board(name);
    g_autofree char *edited = replaced(text, old, new, 0);

    return read_text(edited);
}

static void assert_wires(const Entity *entity, Wiring wiring, const char *expected)
{
    g_autoptr(GString) text = g_string_new(NULL);

    WIRES_FOREACH(wire, entity->wires)
        g_string_append_printf(text, "%u/%u>%u/%u=%u ", wire->sink_pad, wire->sink_stream, wire->source_pad,
                               wire->source_stream, wire->flags);
    g_assert_cmpint(entity->wiring, ==, wiring);
    g_assert_cmpstr(text->str, ==, expected);
}

static void assert_rectangle(const PadFormat *format, Rectangle which, struct v4l2_rect expected)
{
    g_assert_true(pad_format_has(format, which));
    g_assert_cmpmem(&format->rectangles[which], sizeof(expected), &expected, sizeof(expected));
}

static void test_formats(void)
{
    g_autoptr(Graph) graph = read_board(CROSSBAR);
    const PadFormat *left = formats_pad(graph->formats, LEFT, 0, 0);
    const PadFormat *scaled = formats_pad(graph->formats, 7, 1, 0);

    g_assert_cmpuint(graph->formats->pads->len, ==, 8);
    g_assert_cmphex(left->format.code, ==, MEDIA_BUS_FMT_UYVY8_1X16);
    g_assert_cmpuint(left->format.width, ==, 1280);
    g_assert_cmpuint(left->format.height, ==, 720);
    g_assert_cmpuint(left->format.field, ==, V4L2_FIELD_NONE);
    g_assert_cmpuint(left->interval.numerator, ==, 1);
    g_assert_cmpuint(left->interval.denominator, ==, 30);
    assert_rectangle(left, RECTANGLE_CROP_BOUNDS, (struct v4l2_rect){-4, 0, 2592, 1944});
    assert_rectangle(left, RECTANGLE_CROP, (struct v4l2_rect){16, 250, 2560, 1440});
    g_assert_false(pad_format_has(left, RECTANGLE_COMPOSE));
    assert_rectangle(formats_pad(graph->formats, 7, 0, 0), RECTANGLE_COMPOSE,
                     (struct v4l2_rect){0, 0, 640, 360});
    g_assert_cmpuint(scaled->format.colorspace, ==, V4L2_COLORSPACE_REC709);
    g_assert_cmpuint(scaled->format.xfer_func, ==, V4L2_XFER_FUNC_709);
    g_assert_cmpuint(scaled->format.ycbcr_enc, ==, V4L2_YCBCR_ENC_709);
    g_assert_cmpuint(scaled->format.quantization, ==, V4L2_QUANTIZATION_LIM_RANGE);
}

static void test_streams(void)
{
    g_autoptr(Graph) graph = read_edited("dual-camera.txt", "\t\t-> \"duo-isp\":0",
                                         "[stream:3 fmt:META_10/1920x2]\n[stream:3 fmt:Y8_1X8/1x1]\n"
                                         "[stream:64 fmt:Y8_1X8/1x1]\n-> \"duo-isp\":0");

    g_assert_cmpuint(graph->formats->pads->len, ==, 6);
    g_assert_cmpuint(formats_pad(graph->formats, 1, 2, 0)->format.height, ==, 1080);
    g_assert_cmphex(formats_pad(graph->formats, 1, 2, 3)->format.code, ==, 0x8002);
}

static void test_old_spellings(void)
{
    g_autoptr(Graph) graph = read_board("style-2011.txt");
    g_autoptr(Graph) later = read_edited(CROSSBAR, LEFT_FORMAT, "fmt:YUYV2X8/1280x720");
    const PadFormat *input = formats_pad(graph->formats, 1, 0, 0);

    g_assert_cmphex(input->format.code, ==, MEDIA_BUS_FMT_SGRBG10_1X10);
    assert_rectangle(input, RECTANGLE_CROP, (struct v4l2_rect){0, 0, 640, 480});
    g_assert_cmphex(formats_pad(graph->formats, 1, 1, 0)->format.code, ==, MEDIA_BUS_FMT_UYVY8_1X16);
    g_assert_cmphex(formats_pad(later->formats, LEFT, 0, 0)->format.code, ==, MEDIA_BUS_FMT_YUYV8_2X8);
}

static void test_timings(void)
{
    g_autoptr(Graph) graph = read_board(CROSSBAR);
    g_autoptr(Graph) dark = read_edited(
        CROSSBAR, "dv.detect:BT.656/1120 1280x720p60 (1650x750) stds: flags:", "dv.query:no-lock");
    const PadTimings *timings = formats_timings(graph->formats, 22, 0);

    g_assert_cmpuint(timings->caps.max_pixelclock, ==, 165000000);
    g_assert_cmpuint(timings->caps.min_height, ==, 350);
    g_assert_cmphex(timings->caps.capabilities, ==, V4L2_DV_BT_CAP_PROGRESSIVE | V4L2_DV_BT_CAP_CUSTOM);
    g_assert_cmpuint(timings->detected.pixelclock, ==, 74250000);
    g_assert_cmpuint(V4L2_DV_BT_FRAME_WIDTH(&timings->detected), ==, 1650);
    g_assert_cmpuint(timings->current.height, ==, 480);
    g_assert_cmphex(timings->current.standards, ==, V4L2_DV_BT_STD_CEA861 | V4L2_DV_BT_STD_DMT);
    g_assert_cmphex(timings->current.flags, ==, V4L2_DV_FL_HAS_CEA861_VIC);
    g_assert_false(formats_timings(dark->formats, 22, 0)->has_detected);
    g_assert_cmpint(formats_timings(dark->formats, 22, 0)->query_error, ==, ENOLCK);
}

static void test_wrapped(void)
{
    static const char *const edits[][2] = {
        {" field:", "\nfield:"}, {" fmt:", "\n\n> fmt:"}, {" stds:", "\nstds:"}, {"\n\t\t crop", " crop"}};
    g_autofree char *dump = board(CROSSBAR);
    g_autoptr(Graph) graph = read_text(dump);

    for (gsize i = 0; i < G_N_ELEMENTS(edits); i++) {
        g_autofree char *text = replaced(dump, edits[i][0], edits[i][1], 0);
        assert_reads_as(text, strlen(text), graph);
    }
}

static void test_not_understood(void)
{
    static const char *const lost[] = {"fmt:", "",   "fmt:UYVY8_1X16/1280x", "fmt:Y8_1X8/99999999999x1",
                                       "[",    "..."};
    g_autoptr(Graph) newer = read_edited(CROSSBAR, LEFT_FORMAT, "fmt:NEW_1X99/8x6 glitter:on");

    for (gsize i = 0; i < G_N_ELEMENTS(lost); i++) {
        g_autoptr(Graph) graph = read_edited(CROSSBAR, LEFT_FORMAT, lost[i]);
        g_assert_null(formats_pad(graph->formats, LEFT, 0, 0));
        g_assert_cmpuint(graph->formats->pads->len, ==, 7);
    }
    g_assert_cmpuint(formats_pad(newer->formats, LEFT, 0, 0)->format.code, ==, 0);
    g_assert_cmpuint(formats_pad(newer->formats, LEFT, 0, 0)->format.width, ==, 8);
    g_assert_cmpuint(formats_pad(newer->formats, LEFT, 0, 0)->format.field, ==, V4L2_FIELD_NONE);
}

static void test_prose(void)
{
    g_autoptr(Graph) graph =
        read_edited(CROSSBAR, "pad2: SINK\n", "pad2: SINK\nI tried '[fmt:Y8_1X8/8x8]' here\n");

    g_assert_null(formats_pad(graph->formats, 1, 2, 0));
}

static void test_table(void)
{
    static const char *const faults[] = {"...", "1/0 -> 7/0 []", "2/0 -> 1/0 []", "1/64 -> 2/0 []"};
    g_autoptr(Graph) graph = read_board("dual-camera.txt");
    g_autoptr(Graph) newer = read_edited("dual-camera.txt", "[ACTIVE]", "[ACTIVE,IMMUTABLE]");
    g_autoptr(Graph) spelled = read_edited("dual-camera.txt", "2/0 []", "2/0 [INACTIVE]");

    assert_wires(graph_entity(graph, 1), WIRING_TABLE, "0/0>2/0=1 1/0>2/0=0 ");
    assert_wires(graph_entity(spelled, 1), WIRING_TABLE, "0/0>2/0=1 1/0>2/0=0 ");
    assert_wires(graph_entity(newer, 1), WIRING_TABLE, "0/0>2/0=3 1/0>2/0=0 ");
    assert_wires(graph_entity(graph, 5), WIRING_UNKNOWN, "");
    for (gsize i = 0; i < G_N_ELEMENTS(faults); i++) {
        g_autoptr(Graph) faulty = read_edited("dual-camera.txt", "1/0 -> 2/0 []", faults[i]);
        assert_wires(graph_entity(faulty, 1), WIRING_UNKNOWN, "");
    }
}

static void test_hidden_table(void)
{
    g_autoptr(Graph) graph = read_board(CROSSBAR);
    g_autoptr(Graph) alike = read_edited(CROSSBAR, "RGB888_1X24/640x480", "UYVY8_1X16/1280x720");
    g_autoptr(Graph) full = read_edited(CROSSBAR, "pad2: SINK", "pad2: SINK [fmt:Y8_1X8/8x8]");
    g_autoptr(Graph) older = read_edited(CROSSBAR, ", 0 routes", "");

    assert_wires(graph_entity(graph, 1), WIRING_PROBE, "0/0>3/0=1 1/0>4/0=1 ");
    assert_wires(graph_entity(alike, 1), WIRING_PROBE, "0/0>3/0=1 1/0>4/0=1 ");
    assert_wires(graph_entity(graph, 7), WIRING_UNKNOWN, "");
    assert_wires(graph_entity(full, 1), WIRING_UNKNOWN, "");
    assert_wires(graph_entity(older, 1), WIRING_UNKNOWN, "");
}

static void test_json(void)
{
    g_autoptr(Graph) graph = read_board(CROSSBAR);
    VideoFormat video = {10,
                         V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE,
                         V4L2_PIX_FMT_NV12M,
                         640,
                         360,
                         1,
                         2,
                         3,
                         4,
                         1,
                         2,
                         {640, 320},
                         {230400, 115200}};

    g_array_append_val(graph->formats->videos, video);
    graph_entity(graph, 1)->wiring = WIRING_QUIRK;

    g_autofree char *json = as_json(graph);
    g_autoptr(Graph) again = read_text(json);
    GArray *written[] = {graph->formats->pads, graph->formats->videos, graph->formats->timings};
    GArray *read[] = {again->formats->pads, again->formats->videos, again->formats->timings};

    assert_wires(graph_entity(again, 1), WIRING_QUIRK, "0/0>3/0=1 1/0>4/0=1 ");
    for (gsize i = 0; i < G_N_ELEMENTS(read); i++) {
        gsize size = g_array_get_element_size(read[i]);
        g_assert_cmpmem(read[i]->data, read[i]->len * size, written[i]->data, written[i]->len * size);
    }
    assert_edit_refused(json, "\"source_pad\": 3", "\"source_pad\": 2",
                        "Entity 1 cannot have the wire 0/0 -> 2/0");
    assert_edit_refused(json, "\"left\": -4", "\"left\": -4294967296",
                        "\"pad_formats[6].crop_bounds.left\" is out of range: -4294967296");
    assert_edit_refused(json, "\"xfer_func\": 0", "\"xfer_func\": 65536",
                        "\"pad_formats[0].xfer_func\" is out of range: 65536");
    assert_edit_refused(json, "\"code\"", "\"kode\"", "\"pad_formats[0].code\" is missing");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/formats/every-property-is-read", test_formats);
    g_test_add_func("/formats/one-for-each-stream", test_streams);
    g_test_add_func("/formats/old-spellings", test_old_spellings);
    g_test_add_func("/formats/timings", test_timings);
    g_test_add_func("/formats/wrapped-anywhere", test_wrapped);
    g_test_add_func("/formats/what-is-not-understood-is-passed-over", test_not_understood);
    g_test_add_func("/formats/prose-is-no-format", test_prose);
    g_test_add_func("/wires/a-table-is-whole-or-unknown", test_table);
    g_test_add_func("/wires/formats-give-a-hidden-table-away", test_hidden_table);
    g_test_add_func("/json/keeps-wires-and-formats", test_json);
    return g_test_run();
}
