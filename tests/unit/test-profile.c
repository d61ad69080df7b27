/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "graph-error.h"
#include "profile-write.h"
#include "setting-write.h"
#include "sketch.h"

#define HEAD "[Profile]\nVersion=1\n[Settings]\n"

static Profile *parse(const char *text, gsize size)
{
    g_autoptr(GError) error = NULL;
    Profile *profile = profile_parse(text, size, &error);

    g_assert_no_error(error);
    return profile;
}

static char *flatten(const Profile *profile)
{
    GString *flat = g_string_new("");

    SETTINGS_FOREACH(setting, profile->settings) {
        g_autofree char *item = setting_write(setting);
        g_string_append_printf(flat, "%u %s %s\n", setting->line, profile_setting_key(setting->kind), item);
    }
    return g_string_free(flat, FALSE);
}

static void test_the_baseline_of_version_1_is_read_as_ever(void)
{
    g_autofree char *text = NULL;
    gsize size;

    g_assert_true(g_file_get_contents(BASELINE, &text, &size, NULL));

    g_autoptr(Profile) profile = parse(text, size);
    g_autofree char *flat = flatten(profile);
    g_assert_true(profile->at_plug && profile->settings->reset);
    g_assert_true(
        profile_check_device(profile, &(DeviceInfo){"cal", "CAL 2", "", "platform:6f03000.cal"}, NULL));
    g_assert_false(
        profile_check_device(profile, &(DeviceInfo){"cal", "CAL", "7", "platform:6f03000.cal"}, NULL));
    g_assert_cmpstr(
        flat, ==,
        "14 Timings \"bridge\":0 [1280x720p clock:74250000 horizontal:110/40/220 vertical:5/5/20 "
        "polarities:3 standards:1 flags:130 vic:4/0]\n"
        "15 Timings \"decoder\":1\n"
        "16 Link \"bridge\":0 -> \"receiver\":0 [1]\n"
        "16 Link \"receiver\":2 -> \"output 1\":0 [0]\n"
        "18 Routes \"receiver\" [0/0 -> 1/0 [1], 0/1 -> 2/0 [0]]\n"
        "19 Format \"sensor *-0010\":0 [fmt:SRGGB10_1X10/640x480 field:none colorspace:raw xfer:none "
        "ycbcr:601 quantization:full-range @1/30]\n"
        "20 Format \"receiver\":0/1 [fmt:UYVY8_1X16/1280x720 crop:(8,4)/640x480 "
        "compose:(0,0)/320x240]\n"
        "21 Video \"output 0\":0 [fmt:RG10/640x480 field:none]\n");
}

static void test_editors_do_not_change_the_meaning(void)
{
    static const char text[] =
        "\ufeff; Grüße\r\n [ profile ] \r\nversion = \"1\"\u00a0\r\n[Settings]\r\n"
        "\treset=Yes\r\nLink = a:0 -> b:0 [1], \\\r\n# c:0 -> d:0 [1], \\\r\n e:0->f:0[0]";
    gsize size;
    g_autofree char *wide = g_convert(text, -1, "UTF-16LE", "UTF-8", NULL, &size, NULL);
    g_autoptr(Profile) narrow_profile = parse(text, strlen(text)), wide_profile = parse(wide, size);
    g_autofree char *narrow_flat = flatten(narrow_profile), *wide_flat = flatten(wide_profile);

    g_assert_true(narrow_profile->settings->reset);
    g_assert_cmpstr(narrow_flat, ==, "6 Link \"a\":0 -> \"b\":0 [1]\n6 Link \"e\":0 -> \"f\":0 [0]\n");
    g_assert_cmpstr(wide_flat, ==, narrow_flat);
}

static void test_a_comment_may_follow_a_value_but_not_stand_in_a_name(void)
{
    static const char text[] = HEAD "Link='a # b':0 -> c:0 [1], \\ # first\n d:0 -> e:0 [1] ; Bob's\n"
                                    "[Device] # this one\nModel=Cam #2 # of three\n";
    g_autoptr(Profile) profile = parse(text, strlen(text));
    g_autofree char *flat = flatten(profile);

    g_assert_cmpstr(flat, ==, "4 Link \"a # b\":0 -> \"c\":0 [1]\n4 Link \"d\":0 -> \"e\":0 [1]\n");
    g_assert_true(profile_check_device(profile, &(DeviceInfo){"", "CAM #2", "", ""}, NULL));
    g_assert_false(profile_check_device(profile, &(DeviceInfo){"", "Cam", "", ""}, NULL));
}

static void test_mistakes_name_the_line_and_the_cause(void)
{
    static const char *const cases[][2] = {
        {"", "line 1: The profile ends without*"},
        {"[Settings]\nReset=true", "line 2: *Version=1"},
        {"[Profile]\nVersion=2\nNew=1", "line 2: *version 1, not \"2\""},
        {"Version=1", "line 1: Version= belongs under [Profile]"},
        {HEAD "[Setings]", "line 4: Expected [Profile]*"},
        {HEAD "\nLinks=a:0->b:0[1]", "line 5: There is no key \"Links\"; the nearest are \"Link\"*"},
        {HEAD "media-ctl -r", "line 4: Expected KEY=VALUE*"},
        {HEAD "Reset=maybe", "line 4: Expected true or false*"},
        {HEAD "Reset=1\nReset=0", "line 5: *already given on line 4"},
        {HEAD "Format=a:0 [fmt:Y8_1X8/64", "line 4: Expected a size*"},
        {HEAD "Format=a:0 [field:none]", "line 4: This has no effect*"},
        {HEAD "Link=\"cam\xe9ra\":0->b:0[1]", "line 4: This is not UTF-8*"},
        {"[Profile]\nVersion=1\nAtPlug=true\n[Settings]\nReset=1", "line 3: AtPlug= needs*"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;

        g_assert_null(profile_parse(cases[i][0], strlen(cases[i][0]), &error));
        g_test_message("%s", error->message);
        g_assert_true(g_pattern_match_simple(cases[i][1], error->message));
    }
}

static void test_the_size_is_limited(void)
{
    g_autofree char *text = g_strnfill(PROFILE_MAX_SIZE + 1, '#');
    g_autoptr(GError) error = NULL;

    memcpy(text, HEAD "Reset=1\n#", sizeof(HEAD "Reset=1\n"));
    profile_free(parse(text, PROFILE_MAX_SIZE));
    g_assert_null(profile_parse(text, PROFILE_MAX_SIZE + 1, &error));
    g_assert_error(error, GRAPH_ERROR, GRAPH_ERROR_LIMITS_EXCEEDED);
}

static void rename_entity(Graph *graph, guint32 id, const char *name)
{
    g_free(graph_entity(graph, id)->name);
    graph_entity(graph, id)->name = g_strdup(name);
}

static void test_saved_names_have_bus_numbers_only_where_they_must(void)
{
    static const char *const names[] = {"one 3-0010",  "two 3-0010",   "two 3-0011", "same 1-0010",
                                        "same 2-0010", "say \"hi\"\n", "twin",       "twin"};
    g_autoptr(Graph) graph =
        sketch("a=o,b=i,c=o,d=i,e=o,f=i,g=o,h=i", "a:0>b:0+,c:0>d:0!,e:0>f:0+,g:0>h:0+,a:0>d:0");

    for (guint32 i = 0; i < G_N_ELEMENTS(names); i++)
        rename_entity(graph, i + 1, names[i]);

    g_autofree char *text = profile_write(graph, NULL, FALSE);
    g_autoptr(Profile) profile = parse(text, strlen(text));
    g_assert_cmpstr(strstr(text, "Link="), ==,
                    "Link=\"one\":0 -> \"two *-0010\":0 [1]\n"
                    "Link=\"two *-0011\":0 -> \"same 1-0010\":0 [1]\n"
                    "Link=\"same 2-0010\":0 -> \"say *hi*\":0 [1]\n"
                    "Link=7:0 -> 8:0 [1]\n");
    g_assert_true(settings_resolve(profile->settings, graph, NULL));
}

static void test_a_source_is_saved_before_its_sinks(void)
{
    g_autoptr(Graph) graph = sketch("isp=oi,sensor=o", "sensor:0>isp:1!");
    const PadFormat rows[] = {{1, 0, 0, {2, 2, MEDIA_BUS_FMT_Y8_1X8}},
                              {1, 1, 0, {4, 4, MEDIA_BUS_FMT_Y8_1X8}},
                              {2, 0, 0, {8, 8, MEDIA_BUS_FMT_Y8_1X8}}};

    graph->formats = formats_new();
    g_array_append_vals(graph->formats->pads, rows, G_N_ELEMENTS(rows));

    g_autofree char *text = profile_write(graph, NULL, FALSE);
    g_assert_cmpstr(strstr(text, "Format="), ==,
                    "Format=\"sensor\":0 [fmt:Y8_1X8/8x8]\nFormat=\"isp\":1 [fmt:Y8_1X8/4x4]\n"
                    "Format=\"isp\":0 [fmt:Y8_1X8/2x2]\n");
}

static void test_bus_info_is_asked_for_only_beside_a_twin(void)
{
    g_autoptr(Graph) graph = sketch("a=o", "");
    g_autoptr(GArray) neighbours = g_array_new(FALSE, FALSE, sizeof(DeviceInfo));
    DeviceInfo twin = graph->info;

    twin.bus_info = "elsewhere";
    for (guint count = 0; count < 2; count++) {
        g_autofree char *text = profile_write(graph, neighbours, TRUE);
        g_autoptr(Profile) profile = parse(text, strlen(text));

        g_assert_true(profile->at_plug && profile_check_device(profile, &graph->info, NULL));
        g_assert_cmpint(profile_check_device(profile, &twin, NULL), ==, count == 0);
        g_array_append_val(neighbours, twin);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/profile/the-baseline-of-version-1-is-read-as-ever",
                    test_the_baseline_of_version_1_is_read_as_ever);
    g_test_add_func("/profile/editors-do-not-change-the-meaning", test_editors_do_not_change_the_meaning);
    g_test_add_func("/profile/a-comment-may-follow-a-value-but-not-stand-in-a-name",
                    test_a_comment_may_follow_a_value_but_not_stand_in_a_name);
    g_test_add_func("/profile/mistakes-name-the-line-and-the-cause",
                    test_mistakes_name_the_line_and_the_cause);
    g_test_add_func("/profile/the-size-is-limited", test_the_size_is_limited);
    g_test_add_func("/profile/saved-names-have-bus-numbers-only-where-they-must",
                    test_saved_names_have_bus_numbers_only_where_they_must);
    g_test_add_func("/profile/a-source-is-saved-before-its-sinks", test_a_source_is_saved_before_its_sinks);
    g_test_add_func("/profile/bus-info-is-asked-for-only-beside-a-twin",
                    test_bus_info_is_asked_for_only_beside_a_twin);
    return g_test_run();
}
