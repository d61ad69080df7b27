/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The model: building, naming and escaping. */
#include "graph-builder.h"
#include "graph-error.h"
#include "kind.h"
#include "match.h"
#include "safe-text.h"
#include "sketch.h"

static void assert_text(char *got, const char *expected)
{
    g_assert_cmpstr(got, ==, expected);
    g_free(got);
}

static void test_text_is_made_fit_for_the_bus(void)
{
    assert_text(text_make_valid("cam\xc3", 4), "cam\xef\xbf\xbd");
    assert_text(text_make_valid("caf\xc3\xa9!", 5), "caf\xc3\xa9");
    assert_text(text_make_valid("a\0b", 3), "a");
    assert_text(text_make_valid("\xef\xbf\xbf\xef\xb7\x90", 6), "\xef\xbf\xbd\xef\xbf\xbd");
}

static void test_text_cannot_steer_a_terminal(void)
{
    assert_text(text_escape("\x1b[2J\n\xc2\x9b\xff caf\xc3\xa9"), "\\x1b[2J\\x0a\\u009b\\xff caf\xc3\xa9");
    assert_text(text_escape((const char[]){'a', '\xe2', '\x80', '\xae', 0}), "a\\u202e");
    assert_text(text_quote("say \"hi\""), "\"say \\\"hi\\\"\"");
}

static void assert_malformed(GraphBuilder *builder, const char *message)
{
    g_autoptr(GError) error = NULL;

    g_assert_null(graph_builder_end(builder, GRAPH_BUILD_STRICT, &error));
    g_assert_error(error, GRAPH_ERROR, GRAPH_ERROR_MALFORMED);
    g_assert_cmpstr(error->message, ==, message);
    graph_builder_free(builder);
}

static GraphBuilder *builder_with_one_entity(void)
{
    GraphBuilder *builder = graph_builder_new();

    graph_builder_add_entity(builder, 1, "cam", MEDIA_ENT_F_CAM_SENSOR, 0);
    return builder;
}

static void test_broken_graphs_are_refused(void)
{
    GraphBuilder *builder = builder_with_one_entity();
    graph_builder_add_entity(builder, 1, "twin", 0, 0);
    assert_malformed(builder, "More than one entity has the id 1");

    builder = builder_with_one_entity();
    graph_builder_add_pad(builder, 2, 9, 0, 0);
    assert_malformed(builder, "Pad 2 belongs to entity 9, which is missing");

    builder = builder_with_one_entity();
    graph_builder_add_pad(builder, 2, 1, 1, 0);
    assert_malformed(builder, "The pads of entity 1 are not numbered 0 to 0: pad 2 has index 1");

    builder = builder_with_one_entity();
    graph_builder_add_link(builder, 2, 7, 8, 0);
    assert_malformed(builder, "Link 2 joins 7 to 8, one of which is missing");
}

static void test_unknown_link_types_pass_and_dangling_links_drop(void)
{
    g_autoptr(GraphBuilder) builder = builder_with_one_entity();

    graph_builder_add_link(builder, 2, 1, 9, LINK_TYPE_ANCILLARY << LINK_TYPE_SHIFT);
    graph_builder_add_link(builder, 3, 70, 80, 0x90000001);

    g_autoptr(Graph) graph = graph_builder_end(builder, GRAPH_BUILD_DROP_DANGLING, NULL);
    g_assert_cmpuint(graph->n_links, ==, 1);
    g_assert_cmphex(graph_link(graph, 3)->flags, ==, 0x90000001);
    g_assert_cmpstr(kind_link_name(0x90000001), ==, "unknown");
}

static void test_kinds_have_names(void)
{
    g_assert_cmpstr(kind_function_name(0x30002), ==, "conn-svideo");
    g_assert_cmpstr(kind_function_name(0x4009), ==, "proc-video-isp");
    g_assert_cmpstr(kind_function_name(0x20001), ==, "cam-sensor");
    g_assert_cmpstr(kind_function_name(0x7777), ==, "unknown");
    g_assert_cmpstr(kind_interface_name(0x102), ==, "dvb-dvr");
    g_assert_cmpstr(kind_interface_name(0x307), ==, "alsa-timer");
    g_assert_cmphex(kind_interface_of_node("/dev/snd/pcmC0D0p"), ==, 0x301);
    g_assert_cmphex(kind_interface_of_node("/dev/tty"), ==, 0);
}

static void test_entities_match_by_the_first_rule_that_fits(void)
{
    static const struct {
        const char *name;
        guint32 id;
    } cases[] = {{"ov5640 4-004c", 1}, {"ov5640", 1}, {"1", 2},   {"01", 1},     {"3", 3},
                 {"gc*", 3},           {"ap1302", 4}, {"imx", 6}, {"gs1662", 7}, {"isp [0]", 9},
                 {"ov2680", 10}};
    g_autoptr(Graph) graph =
        sketch("ov5640 4-004c=o, 1=i, gc2145 4-003c=o, ap1302.3-003c=o, imx 1-0010=o, imx=o,"
               "gs1662 spi0.1=o, ar1335 0=o, isp [0]=i, ov2680 i2c-OVTI2680:00=o",
               "");

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        const Entity *entity = match_entity(graph, cases[i].name, &error);
        g_assert_no_error(error);
        g_assert_cmpuint(entity->id, ==, cases[i].id);
    }
    g_assert_null(match_entity(graph, "ar1335", NULL));
}

static void assert_link_error(const Graph *graph, const char *link, GraphError code, const char *message)
{
    g_autoptr(GArray) specs = sketch_specs(link);
    g_autoptr(GError) error = NULL;

    g_assert_null(match_link(graph, &g_array_index(specs, LinkSpec, 0), &error));
    g_assert_error(error, GRAPH_ERROR, (int)code);
    g_assert_cmpstr(error->message, ==, message);
}

static void test_a_wrong_link_is_explained(void)
{
    g_autoptr(Graph) graph = sketch("Sensor A=o, Sensor B=o, Scaler=io, Capture=i", "Sensor A:0>Scaler:0");

    assert_link_error(
        graph, "scalr:1>Capture:0", GRAPH_ERROR_NOT_FOUND,
        "No entity matches \"scalr\"; the nearest names are \"Scaler\", \"Capture\", \"Sensor A\"");
    assert_link_error(graph, "Sensor*:0>Scaler:0", GRAPH_ERROR_AMBIGUOUS,
                      "\"Sensor*\" matches 2 entities: \"Sensor A\" (id 1), \"Sensor B\" (id 2)");
    assert_link_error(graph, "1:0>Scaler:2", GRAPH_ERROR_NOT_FOUND,
                      "\"Scaler\" has no pad 2; its last is pad 1");
    assert_link_error(graph, "1:0>Scaler:1", GRAPH_ERROR_NOT_FOUND,
                      "There is no link \"Sensor A\":0 -> \"Scaler\":1: it ends at a source pad, and a link "
                      "runs from a source pad to a sink pad");
    assert_link_error(graph, "Scaler:0>1:0", GRAPH_ERROR_NOT_FOUND,
                      "There is no link \"Scaler\":0 -> \"Sensor A\":0: the link runs the other way, and its "
                      "source must come first");
    assert_link_error(
        graph, "1:0>Capture:0", GRAPH_ERROR_NOT_FOUND,
        "There is no link \"Sensor A\":0 -> \"Capture\":0: that source pad links to \"Scaler\":0");
}

static void test_namesakes_are_named_by_id(void)
{
    g_autoptr(Graph) graph = sketch("twin=o, twin=i, 2=i", "");

    assert_text(match_name_for(graph, graph_entity(graph, 1)), "1");
    assert_text(match_name_for(graph, graph_entity(graph, 2)), "02");
    assert_text(match_name_for(graph, graph_entity(graph, 3)), "2");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/text/is-made-fit-for-the-bus", test_text_is_made_fit_for_the_bus);
    g_test_add_func("/text/cannot-steer-a-terminal", test_text_cannot_steer_a_terminal);
    g_test_add_func("/graph/broken-graphs-are-refused", test_broken_graphs_are_refused);
    g_test_add_func("/graph/unknown-link-types-pass-and-dangling-links-drop",
                    test_unknown_link_types_pass_and_dangling_links_drop);
    g_test_add_func("/graph/kinds-have-names", test_kinds_have_names);
    g_test_add_func("/match/entities-match-by-the-first-rule-that-fits",
                    test_entities_match_by_the_first_rule_that_fits);
    g_test_add_func("/match/a-wrong-link-is-explained", test_a_wrong_link_is_explained);
    g_test_add_func("/match/namesakes-are-named-by-id", test_namesakes_are_named_by_id);
    return g_test_run();
}
