/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Each picture goes through the real Graphviz, and the test reads the SVG that comes out. */
#include <glib/gstdio.h>

#include "dot.h"
#include "graph-builder.h"
#include "ids.h"

static Graph *sensor_and_node(const char *name, guint32 link_flags)
{
    g_autoptr(GraphBuilder) builder = graph_builder_new();
    DeviceInfo info = {.model = (char *)name};

    graph_builder_set_info(builder, &info, 0);
    graph_builder_add_entity(builder, 1, name, MEDIA_ENT_F_CAM_SENSOR, 0);
    graph_builder_add_entity(builder, 2, "capture", MEDIA_ENT_F_IO_V4L, 0);
    graph_builder_add_entity(builder, 3, "lens", MEDIA_ENT_F_LENS, 0);
    graph_builder_add_pad(builder, 4, 1, 0, MEDIA_PAD_FL_SOURCE);
    graph_builder_add_pad(builder, 5, 2, 0, MEDIA_PAD_FL_SINK);
    graph_builder_add_interface(builder, 6, MEDIA_INTF_T_V4L_VIDEO, 0, 81, 0, name);
    graph_builder_add_link(builder, 7, 4, 5, link_flags);
    graph_builder_add_link(builder, 8, 6, 2, LINK_TYPE_INTERFACE << LINK_TYPE_SHIFT);
    graph_builder_add_link(builder, 9, 1, 3, LINK_TYPE_ANCILLARY << LINK_TYPE_SHIFT);
    return graph_builder_end(builder, GRAPH_BUILD_STRICT, NULL);
}

static char *render(const Graph *graph, const Marks *marks)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *dot = dot_write(graph, marks ?: &(Marks){0}), *path = NULL, *complaints = NULL;
    char *svg = NULL;

    g_close(g_file_open_tmp("graph-XXXXXX.dot", &path, NULL), NULL);
    g_assert_true(g_file_set_contents(path, dot, -1, NULL));
    g_spawn_sync(NULL, (char *[]){"dot", "-Tsvg", path, NULL}, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &svg,
                 &complaints, NULL, &error);
    g_unlink(path);
    g_assert_no_error(error);
    g_assert_null(strstr(complaints, "Error"));
    g_assert_null(strstr(complaints, "Warning"));
    return svg;
}

static void collect_text(GMarkupParseContext *context, const char *text, gsize length, gpointer lines,
                         GError **error)
{
    if (g_str_equal(g_markup_parse_context_get_element(context), "text"))
        g_ptr_array_add(lines, g_strndup(text, length));
}

static guint times_drawn(const char *svg, const char *text)
{
    static const GMarkupParser parser = {.text = collect_text};
    g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, lines, NULL);
    guint count = 0;

    g_assert_true(g_markup_parse_context_parse(context, svg, -1, NULL));
    for (guint i = 0; i < lines->len; i++)
        count += g_str_equal(lines->pdata[i], text);
    return count;
}

static void test_names_stay_text(void)
{
    static const char *const cases[][2] = {
        {"\"]; evil [label=\"x"},           {"</b><img src=\"x\"/>"}, {"{a|<p0> b}"}, {"\\N \\G \\l \\\\ \\"},
        {"&amp; &lt; &#65; &x;"},           {"]]> -- <!--"},          {"]"},          {"kaméra カメラ"},
        {"a\033[2J\nb", "a\\x1b[2J\\x0ab"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        const char *name = cases[i][0];
        g_test_message("case %zu", i);
        g_autoptr(Graph) graph = sensor_and_node(name, 0);
        g_autoptr(GArray) owned = ids_new();
        g_autoptr(GArray) none = ids_new();

        ids_add(owned, 1);

        g_autofree char *svg = render(graph, &(Marks){&(Share){(char *)name, owned, none, none}, 1});

        /* As the model, the entity, the node and the holder. */
        g_assert_cmpuint(times_drawn(svg, cases[i][1] ? cases[i][1] : name), ==, 4);
    }
}

static void test_an_empty_name_is_drawn(void)
{
    g_autoptr(Graph) graph = sensor_and_node("", 0);
    g_autofree char *svg = render(graph, NULL);

    g_assert_cmpuint(times_drawn(svg, "capture"), ==, 1);
    g_assert_nonnull(strstr(svg, "<title>e1</title>"));
}

static void test_link_states_look_different(void)
{
    static const struct {
        guint32 flags;
        const char *look;
    } states[] = {
        {0, "stroke-dasharray=\"5,2\""},
        {MEDIA_LNK_FL_ENABLED, "stroke-width=\"1.5\""},
        {MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE, "stroke-width=\"3\""},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(states); i++) {
        g_autoptr(Graph) graph = sensor_and_node("cam", states[i].flags);
        g_autofree char *svg = render(graph, NULL);

        for (gsize j = 0; j < G_N_ELEMENTS(states); j++)
            g_assert_cmpint(strstr(svg, states[j].look) != NULL, ==, i == j);
        g_assert_nonnull(strstr(svg, "<title>e3&#45;&gt;e1</title>"));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/dot/names-stay-text", test_names_stay_text);
    g_test_add_func("/dot/an-empty-name-is-drawn", test_an_empty_name_is_drawn);
    g_test_add_func("/dot/link-states-look-different", test_link_states_look_different);
    return g_test_run();
}
