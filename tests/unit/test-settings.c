/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "graph-error.h"
#include "setting-syntax.h"
#include "setting-write.h"
#include "sketch.h"

static Settings *parse(SettingKind kind, const char *text)
{
    g_autoptr(GError) error = NULL;
    Settings *settings = settings_new();

    setting_syntax_parse(settings, kind, text, 0, &error);
    g_assert_no_error(error);
    return settings;
}

static char *rewrite(SettingKind kind, const char *text)
{
    g_autoptr(Settings) settings = parse(kind, text);
    GString *written = g_string_new("");

    SETTINGS_FOREACH(setting, settings) {
        g_autofree char *item = setting_write(setting);
        g_string_append_printf(written, "%s%s", written->len ? ", " : "", item);
    }
    return g_string_free(written, FALSE);
}

static void test_every_property_has_the_kernels_value(void)
{
    g_autoptr(Settings) settings = parse(
        SETTING_FORMAT, "'isp 0':2/5[fmt:UYVY8_1X16/1920x1080@1001/30000 field:interlaced-tb colorspace:raw "
                        "xfer:srgb ycbcr:709 quantization:lim-range crop:(-8,4)/64x32 compose:(1,2)/3x4]");
    const Setting *setting = settings_after(settings, NULL);
    const PadFormat *value = &setting->value;
    PadFormat expected = {
        .pad = 2,
        .stream = 5,
        .format = {1920, 1080, MEDIA_BUS_FMT_UYVY8_1X16, V4L2_FIELD_INTERLACED_TB, V4L2_COLORSPACE_RAW,
                   .ycbcr_enc = V4L2_YCBCR_ENC_709, .quantization = V4L2_QUANTIZATION_LIM_RANGE,
                   .xfer_func = V4L2_XFER_FUNC_SRGB},
        .interval = {1001, 30000},
        .has_rectangle = 1U << RECTANGLE_CROP | 1U << RECTANGLE_COMPOSE,
        .rectangles = {[RECTANGLE_CROP] = {-8, 4, 64, 32}, [RECTANGLE_COMPOSE] = {1, 2, 3, 4}},
    };

    g_assert_cmpstr(setting->entity, ==, "isp 0");
    g_assert_cmpmem(value, sizeof(*value), &expected, sizeof(expected));
}

static void test_every_timing_has_its_place(void)
{
    g_autoptr(Settings) settings =
        parse(SETTING_TIMINGS, "hdmi:0 [1920x1080i clock:5000000000 horizontal:1/2/3 vertical:4/5/6 "
                               "second-field:7/8/9 polarities:3 standards:10 flags:11 aspect:16/9 vic:5/1]");
    struct v4l2_bt_timings expected = {1920, 1080, 1, 3, 5000000000, 1,  2,       3, 4, 5,
                                       6,    7,    8, 9, 10,         11, {16, 9}, 5, 1};

    g_assert_cmpmem(&settings_after(settings, NULL)->timings, sizeof(expected), &expected, sizeof(expected));
}

static void test_reads_what_scripts_write_and_writes_it_plainly(void)
{
    static const struct {
        SettingKind kind;
        const char *text;
        const char *plain;
    } cases[] = {
        {SETTING_FORMAT, "\"mt9p031\":0 [SGRBG10 864x656]", "\"mt9p031\":0 [fmt:SGRBG10_1X10/864x656]"},
        {SETTING_FORMAT, "16:0[UYVY2X8 640x480 (1,2)/320x240 @ 1 / 30],\n 5:1 [fmt:Y8/8x8],",
         "16:0 [fmt:UYVY8_2X8/640x480 crop:(1,2)/320x240 @1/30], 5:1 [fmt:Y8_1X8/8x8]"},
        {SETTING_FORMAT, "a:0/1 [ crop: (0,0)/4x4 \\\n fmt: 0x7777/4x4 xfer:0x63 ]",
         "\"a\":0/1 [fmt:0x7777/4x4 xfer:0x63 crop:(0,0)/4x4]"},
        {SETTING_FORMAT, "a:0 [field:top fmt:Y8_1X8/4x4]", "\"a\":0 [fmt:Y8_1X8/4x4]"},
        {SETTING_FORMAT, "a:0 []", "\"a\":0 []"},
        {SETTING_TABLE, "'des 0-003d'[0/0->4/0[1],1/0 -> 4/1 [0]], 7 []",
         "\"des 0-003d\" [0/0 -> 4/0 [1], 1/0 -> 4/1 [0]], 7 []"},
        {SETTING_TIMINGS, "'hdmi':0, b:1 [8x4p clock:9 vic:4/0]",
         "\"hdmi\":0, \"b\":1 [8x4p clock:9 vic:4/0]"},
        {SETTING_VIDEO, "v:0 [fmt:pRAA/8x4 field:none], w:0 [fmt:Y16 -BE/8x4], x:0 [fmt:Y10/8x4]",
         "\"v\":0 [fmt:pRAA/8x4 field:none], \"w\":0 [fmt:Y16 -BE/8x4], \"x\":0 [fmt:Y10/8x4]"},
        {SETTING_LINK, "a:0->4:1[5]", "\"a\":0 -> 4:1 [1]"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *plain = rewrite(cases[i].kind, cases[i].text);
        g_autofree char *again = rewrite(cases[i].kind, plain);

        g_assert_cmpstr(plain, ==, cases[i].plain);
        g_assert_cmpstr(again, ==, plain);
    }
}

static void test_mistakes_name_the_cause_and_the_place(void)
{
    static const struct {
        SettingKind kind;
        const char *text;
        const char *cause;
        gsize column;
    } cases[] = {
        {SETTING_FORMAT, "a:0 [fmt:SRGB10_1X10/4x4]", "\"SRGGB10_1X10\"", 9},
        {SETTING_FORMAT, "a:0 [fmt:$FORMAT/4x4]", "did not expand", 9},
        {SETTING_FORMAT, "a:0 [fmt:/4x4]", "a bus code", 9},
        {SETTING_FORMAT, "a:0 [fmt:Y8_1X8/4*4]", "640x480", 17},
        {SETTING_FORMAT, "a:0 [fmt:Y8_1X8/4x4 field:non]", "interlaced-tb", 26},
        {SETTING_FORMAT, "a:0 [fmt:Y8_1X8/4x4, field:none]", "not commas", 19},
        {SETTING_FORMAT, "a:0 [fmt:Y8_1X8/4x4", "\"]\"", 19},
        {SETTING_FORMAT, "a:0 [crop:0,0/4x4]", "rectangle", 10},
        {SETTING_FORMAT, "a:0 [@30]", "@1/30", 8},
        {SETTING_FORMAT, "a:0/64 []", "at most 63", 4},
        {SETTING_FORMAT, "a:0 [] b:0 []", "\",\"", 7},
        {SETTING_FORMAT, "", "entity", 0},
        {SETTING_VIDEO, "a:0 [fmt:YUYV8_2X8/4x4]", "pixel format", 9},
        {SETTING_TABLE, "a [0/0 -> 1/0]", "[1]", 13},
        {SETTING_TABLE, "a [0/0 -> 1/0 [2]]", "at most 1", 15},
        {SETTING_TABLE, "a [0 -> 1 [1]]", "stream", 5},
        {SETTING_TABLE, "a [0/0 -", "redirection", 7},
        {SETTING_TIMINGS, "a:0 [4x4p vic:256/0]", "at most 255", 14},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Settings) settings = settings_new();
        g_autoptr(GError) error = NULL;

        g_assert_false(setting_syntax_parse(settings, cases[i].kind, cases[i].text, 0, &error));
        g_assert_error(error, GRAPH_ERROR, GRAPH_ERROR_MALFORMED);
        g_test_message("%s", error->message);

        g_auto(GStrv) lines = g_strsplit(error->message, "\n", -1);
        g_assert_nonnull(strstr(lines[0], cases[i].cause));
        g_assert_cmpuint(strlen(lines[2]) - strlen("  ^"), ==, cases[i].column);
    }
}

static void test_lists_are_bounded(void)
{
    g_autoptr(Settings) settings = settings_new();
    g_autoptr(GString) text = g_string_new("");
    g_autoptr(GError) error = NULL;

    for (guint i = 0; i < SETTINGS_MOST_ITEMS; i++)
        g_string_append(text, "a:0[],");
    g_assert_true(setting_syntax_parse(settings, SETTING_FORMAT, text->str, 0, NULL));
    g_assert_false(setting_syntax_parse(settings, SETTING_LINK, "a:0->b:0[1]", 0, &error));
    g_assert_error(error, GRAPH_ERROR, GRAPH_ERROR_LIMITS_EXCEEDED);
}

static void test_names_are_found_as_media_ctl_finds_them(void)
{
    g_autoptr(Graph) graph = sketch("twin=o,twin=o,a-name-of-more-than-thirty-one-bytes=io", "");
    g_autoptr(Settings) settings = parse(SETTING_FORMAT, "twin:0[], a-name-of-more-than-thirty-one-:1[]");
    g_autoptr(GError) error = NULL;

    g_assert_true(settings_resolve(settings, graph, NULL));
    g_assert_cmpuint(g_array_index(settings->items, Setting, 0).found->id, ==, 1);
    g_assert_cmpuint(g_array_index(settings->items, Setting, 1).found->id, ==, 3);

    settings->is_profile = TRUE;
    g_assert_false(settings_resolve(settings, graph, &error));
    g_assert_error(error, GRAPH_ERROR, GRAPH_ERROR_AMBIGUOUS);
}

static void test_a_route_must_run_from_a_sink_to_a_source(void)
{
    g_autoptr(Graph) graph = sketch("mux=io", "");
    g_autoptr(Settings) settings = parse(SETTING_TABLE, "mux [1/0 -> 0/0 [1]]");
    g_autoptr(GError) error = NULL;

    g_assert_false(settings_resolve(settings, graph, &error));
    g_assert_error(error, GRAPH_ERROR, GRAPH_ERROR_INVALID_ARGS);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/settings/every-property-has-the-kernels-value",
                    test_every_property_has_the_kernels_value);
    g_test_add_func("/settings/every-timing-has-its-place", test_every_timing_has_its_place);
    g_test_add_func("/settings/reads-what-scripts-write-and-writes-it-plainly",
                    test_reads_what_scripts_write_and_writes_it_plainly);
    g_test_add_func("/settings/mistakes-name-the-cause-and-the-place",
                    test_mistakes_name_the_cause_and_the_place);
    g_test_add_func("/settings/lists-are-bounded", test_lists_are_bounded);
    g_test_add_func("/settings/names-are-found-as-media-ctl-finds-them",
                    test_names_are_found_as_media_ctl_finds_them);
    g_test_add_func("/settings/a-route-must-run-from-a-sink-to-a-source",
                    test_a_route_must_run_from_a_sink_to_a_source);
    return g_test_run();
}
