/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "graph-builder.h"
#include "graph-error.h"
#include "link-syntax.h"

static char *parse_flat(const char *text, LinkSyntaxMode mode)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GArray) specs = link_syntax_parse(text, mode, &error);
    GString *flat = g_string_new("");

    g_assert_no_error(error);
    for (guint i = 0; i < specs->len; i++) {
        const LinkSpec *spec = &g_array_index(specs, LinkSpec, i);
        g_string_append_printf(flat, "%s|%u|%s|%u|%d;", spec->source, spec->source_pad, spec->sink,
                               spec->sink_pad, spec->enable);
    }
    return g_string_free(flat, FALSE);
}

static GStrv refusal(const char *text, LinkSyntaxMode mode)
{
    g_autoptr(GError) error = NULL;

    g_assert_null(link_syntax_parse(text, mode, &error));
    g_assert_error(error, GRAPH_ERROR, GRAPH_ERROR_MALFORMED);

    GStrv lines = g_strsplit(error->message, "\n", -1);
    g_assert_cmpuint(g_strv_length(lines), ==, 3);
    return lines;
}

static void test_reads_what_people_type(void)
{
    static const char *const cases[][2] = {
        {"'cam 2-001a':0->'csi':0 [1]", "cam 2-001a|0|csi|0|1;"},
        {"\"cam 2-001a\":0 -> \"csi\":0[0]", "cam 2-001a|0|csi|0|0;"},
        {"16:0->5:0[1], 5:1->6:0[1]", "16|0|5|0|1;5|1|6|0|1;"},
        {"\"receiver\":1 -> \"back end\":0[5]", "receiver|1|back end|0|1;"},
        {"\"receiver\":1 -> \"back end\":0[4]", "receiver|1|back end|0|0;"},
        {"\"cam\":0->\"mux\":1[1],\n    \"mux\":2->\"csi\":0[1]", "cam|0|mux|1|1;mux|2|csi|0|1;"},
        {"a:0->b:1[1], \\\n\tb:2->c:0[3],\r\n", "a|0|b|1|1;b|2|c|0|1;"},
        {" Debayer A : 1\u00a0->\u00a0ov* : 010 [ 1 ] ", "Debayer A|1|ov*|10|1;"},
        {"\"nxp,vpu->a:0[1]\":0->'say \"hi\"':0[1]", "nxp,vpu->a:0[1]|0|say \"hi\"|0|1;"},
        {"\"Bob’s cam\":0->\"\xff\":4294967295[1]", "Bob’s cam|0|\ufffd|4294967295|1;"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *flat = parse_flat(cases[i][0], LINK_SYNTAX_STRICT);
        g_assert_cmpstr(flat, ==, cases[i][1]);
    }
}

static void test_mistakes_name_the_cause_and_the_place(void)
{
    static const struct {
        const char *text;
        const char *cause;
        gsize column;
    } cases[] = {
        {"\"csi\":1 -", "redirection", 8},
        {"csi:1-", "redirection", 5},
        {"\"${camera}\":0->\"csi\":0[1]", "did not expand", 1},
        {"\"ov5640 $BUS\":0->\"csi\":0[1]", "did not expand", 8},
        {"$camera:0->csi:0[1]", "did not expand", 0},
        {"a:0->b:$pad[1]", "did not expand", 7},
        {"“cam”:0->“csi”:0[1]", "curly quote", 0},
        {"\"cam”:0->\"csi\":0[1]", "curly quote", 4},
        {"'cam':0->‘csi’:0[1]", "curly quote", 9},
        {"\\\"cam\\\":0->\\\"csi\\\":0[1]", "backslash", 0},
        {"\"\":0->b:0[1]", "empty", 0},
        {"a:0->\"b:0[1]", "not closed", 5},
        {"a:0<-b:0[1]", "source first", 3},
        {"a:0 → b:0[1]", "Expected \"->\"", 4},
        {"a:0 -&gt; b:0[1]", "Expected \"->\"", 4},
        {"\"a\"->\"b\"[1]", "pad number after", 3},
        {"a:-1->b:0[1]", "pad number", 2},
        {"a:4294967296->b:0[1]", "too large", 2},
        {"a:0->b:0", "[1] to enable", 8},
        {"a:0->b:0 [ENABLED]", "1 to enable", 10},
        {"a:0->b:0[10]", "Unknown link flags", 9},
        {"a:0->b:0[1", "\"]\"", 10},
        {"a:0->b:0[1] b:1->c:0[1]", "\",\"", 12},
        {"a:0->b:0[1],,", "name or id", 12},
        {"", "name or id", 0},
        {"a:0->b:0[1],\n\tb:x", "pad number", 3},
        {"\"カメラ\":x", "pad number", 9},
        {"\"\033[2J\":x", "pad number", 10},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_test_message("case %zu", i);
        g_auto(GStrv) lines = refusal(cases[i].text, LINK_SYNTAX_STRICT);
        g_assert_nonnull(strstr(lines[0], cases[i].cause));
        g_assert_null(strchr(lines[1], '\033'));
        g_assert_cmpuint(strcspn(lines[2], "^"), ==, 2 + cases[i].column);
    }
}

static void test_a_long_line_is_cut_around_the_place(void)
{
    g_autoptr(GString) text = g_string_new("");

    for (guint i = 0; i < 200; i++)
        g_string_append(text, i == 100 ? "a:?->b:0[1]," : "a:0->b:0[1],");

    g_auto(GStrv) lines = refusal(text->str, LINK_SYNTAX_STRICT);
    g_assert_cmpuint(strlen(lines[1]), <, 120);
    g_assert_cmpuint(strcspn(lines[2], "^"), ==, strcspn(lines[1], "?"));
}

static void test_a_lease_only_enables(void)
{
    g_autofree char *flat = parse_flat("a:0->b:0, b:1->c:0[1]", LINK_SYNTAX_ENABLE_ONLY);
    g_auto(GStrv) lines = refusal("a:0->b:0[0]", LINK_SYNTAX_ENABLE_ONLY);

    g_assert_cmpstr(flat, ==, "a|0|b|0|1;b|1|c|0|1;");
    g_assert_nonnull(strstr(lines[0], "only the links to enable"));
}

static void test_written_links_read_back(void)
{
    static const char *const cases[][2] = {
        {"cam", "\"cam\":0 -> \"sink\":0"}, {"sink", "1:0 -> 2:0"},      {"a\"b", "1:0 -> \"sink\":0"},
        {"${x}", "1:0 -> \"sink\":0"},      {"\n", "1:0 -> \"sink\":0"}, {"", "1:0 -> \"sink\":0"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GraphBuilder) builder = graph_builder_new();
        graph_builder_add_entity(builder, 1, cases[i][0], 0, 0);
        graph_builder_add_entity(builder, 2, "sink", 0, 0);
        graph_builder_add_pad(builder, 3, 1, 0, MEDIA_PAD_FL_SOURCE);
        graph_builder_add_pad(builder, 4, 2, 0, MEDIA_PAD_FL_SINK);
        graph_builder_add_link(builder, 5, 3, 4, 0);

        g_autoptr(Graph) graph = graph_builder_end(builder, GRAPH_BUILD_STRICT, NULL);
        g_autofree char *text = link_syntax_write(graph, graph->links);
        g_assert_cmpstr(text, ==, cases[i][1]);

        g_autoptr(GArray) specs = link_syntax_parse(text, LINK_SYNTAX_ENABLE_ONLY, NULL);
        g_assert_true(match_link(graph, &g_array_index(specs, LinkSpec, 0), NULL) == graph->links);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/link-syntax/reads-what-people-type", test_reads_what_people_type);
    g_test_add_func("/link-syntax/mistakes-name-the-cause-and-the-place",
                    test_mistakes_name_the_cause_and_the_place);
    g_test_add_func("/link-syntax/a-long-line-is-cut-around-the-place",
                    test_a_long_line_is_cut_around_the_place);
    g_test_add_func("/link-syntax/a-lease-only-enables", test_a_lease_only_enables);
    g_test_add_func("/link-syntax/written-links-read-back", test_written_links_read_back);
    return g_test_run();
}
