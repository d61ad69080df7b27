/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reading users' files: dumps in each style, as they are saved and pasted, and JSON graphs. */
#include <glib/gstdio.h>
#include <unistd.h>

#include "decode.h"
#include "graph-file.h"
#include "graph-read.h"
#include "reading.h"

/* @expected has "source:pad>sink:pad=flags " for each data link. */
static void assert_links(const Graph *graph, const char *expected)
{
    g_autoptr(GString) links = g_string_new(NULL);

    GRAPH_FOREACH_LINK(link, graph)
        if (link_is_data(link))
            g_string_append_printf(links, "%u:%u>%u:%u=%u ", link->source->id, link->source_pad->index,
                                   link->sink->id, link->sink_pad->index, link->flags);
    g_assert_cmpstr(links->str, ==, expected);
}

static void test_present_style(void)
{
    g_autoptr(Graph) graph = read_board("dual-camera.txt");
    const Entity *isp = graph_entity(graph, 5), *capture = graph_entity(graph, 9);

    g_assert_cmpstr(graph->info.driver, ==, "duo-isp");
    g_assert_cmpstr(graph->info.model, ==, "Duo ISP (rev. B)");
    g_assert_cmpstr(graph->info.serial, ==, "D-0042");
    g_assert_cmpstr(graph->info.bus_info, ==, "platform:fe100000.isp");
    g_assert_cmphex(graph->info.hw_revision, ==, 0x2b);
    g_assert_cmphex(graph->info.media_version, ==, 0x060e02);
    g_assert_cmphex(graph->info.driver_version, ==, 0x060e02);
    assert_links(graph, "1:2>5:0=3 5:1>9:0=1 5:2>13:0=4 23:0>1:0=1 27:0>1:1=0 ");
    g_assert_cmphex(isp->pads[0]->flags, ==, MEDIA_PAD_FL_SINK | MEDIA_PAD_FL_MUST_CONNECT);
    g_assert_cmphex(isp->pads[2]->id, ==, 0x01000008);
    g_assert_cmphex(capture->flags, ==, MEDIA_ENT_FL_DEFAULT);
    g_assert_cmphex(capture->function, ==, MEDIA_ENT_F_IO_V4L);
    g_assert_cmphex(graph_entity(graph, 23)->function, ==, MEDIA_ENT_F_CAM_SENSOR);
    g_assert_cmphex(graph_entity(graph, 31)->function, ==, MEDIA_ENT_F_LENS);
    g_assert_cmpstr(entity_v4l2_interface(capture)->path, ==, "/dev/video0");
    g_assert_cmphex(entity_v4l2_interface(isp)->type, ==, MEDIA_INTF_T_V4L_SUBDEV);
    g_assert_cmphex(entity_v4l2_interface(isp)->id >> 24, ==, 3);
}

static void test_old_styles(void)
{
    static const char *const names[] = {"style-2011.txt", "style-2010.txt"};

    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(Graph) graph = read_board(names[i]);
        assert_links(graph, "1:1>2:0=1 3:0>1:0=3 ");
        g_assert_cmphex(graph_entity(graph, 1)->pads[0]->flags, ==, MEDIA_PAD_FL_SINK);
        g_assert_cmphex(entity_v4l2_interface(graph_entity(graph, 3))->type, ==, MEDIA_INTF_T_V4L_SUBDEV);
    }
}

static void test_interface_types(void)
{
    g_autoptr(Graph) graph = read_board("tv-stick.txt");

    g_assert_cmpuint(graph->n_interfaces, ==, 3);
    g_assert_cmphex(graph->interfaces[0].type, ==, MEDIA_INTF_T_DVB_FE);
    g_assert_cmphex(graph->interfaces[1].type, ==, MEDIA_INTF_T_DVB_DEMUX);
    g_assert_cmphex(graph->interfaces[2].type, ==, MEDIA_INTF_T_ALSA_PCM_CAPTURE);
    g_assert_cmphex(graph_entity(graph, 2)->function, ==, MEDIA_ENT_F_DTV_DEMOD);
}

static void test_namesakes(void)
{
    g_autoptr(Graph) graph = read_board("namesakes.txt");

    assert_links(graph, "1:0>5:0=1 1:0>9:0=0 3:0>5:0=0 3:0>9:0=0 ");
    g_assert_cmpuint(graph->n_interfaces, ==, 1);
    g_assert_cmpstr(graph_entity(graph, 12)->name, ==, "a \"b\" (2 pads, 1 link)");
}

static void test_loop(void)
{
    g_autoptr(Graph) graph = read_text("- entity 1: echo (2 pads, 2 links)\ntype Node subtype Unknown\n"
                                       "pad0: Sink\n<- \"echo\":1 []\n<- \"echo\":1 []\n"
                                       "pad1: Source\n-> \"echo\":0 []\n-> \"echo\":0 []\n");

    assert_links(graph, "1:1>1:0=0 ");
}

static void test_several_devices(void)
{
    g_autofree char *first = board("tv-stick.txt"), *second = board("style-2011.txt"),
                    *third = board("vimc.txt");
    g_autofree char *text = g_strconcat("Hello,\nmodel X fails:\n", first, "$ media-ctl -p -d 1\n", second,
                                        "driver bug?\n", third, NULL);
    g_autoptr(GPtrArray) graphs = graph_read(text, strlen(text), NULL);

    g_assert_cmpuint(graphs->len, ==, 3);
    g_assert_cmpstr(((Graph *)graphs->pdata[0])->info.model, ==, "TV Stick");
    g_assert_cmpstr(((Graph *)graphs->pdata[1])->info.driver, ==, "");
    g_assert_cmpuint(((Graph *)graphs->pdata[2])->n_entities, ==, 11);
}

/* Wherever a paste ends, it is refused or has every link: only unlinked entities can go unnoticed. */
static void test_every_cut(void)
{
    g_autofree char *text = board("dual-camera.txt");
    gsize topology = (gsize)(strstr(text, "- entity") - text);
    gsize last_link = (gsize)(g_strrstr(text, "[]") - text) + 2;

    for (gsize size = topology + strlen("- entity"); size < last_link; size++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(graph_read(text, size, &error));
        g_assert_true(g_str_has_prefix(error->message, "line "));
    }
    for (const char *p = strchr(text + topology, '\n'); p < text + last_link; p = strchr(p + 1, '\n'))
        g_assert_null(graph_read(p, strlen(p), NULL));
}

static void test_cut_is_named(void)
{
    g_autofree char *text = board("dual-camera.txt"), *old = board("style-2011.txt");

    assert_edit_refused(text, "\tpad2: SOURCE\n\t\t-> \"duo-stats\":0 [DYNAMIC]", "...",
                        "line 28: Entity 5, \"duo-isp\", is incomplete: it shows 2 of its 3 pads");
    assert_edit_refused(text, "<- \"duo-isp\":1 [ENABLED]", "",
                        "line 41: Entity 9, \"duo-main\", is incomplete: it shows 0 of its 1 links");
    assert_edit_refused(
        text, "9: duo-main", "9: other",
        "line 37: The link \"duo-isp\":1 -> \"duo-main\":0 is incomplete: the dump has no entity "
        "\"duo-main\"");
    assert_edit_refused(
        text, "\"duo-isp\":1 [ENABLED]", "\"duo-isp\":1 []",
        "line 37: The link \"duo-isp\":1 -> \"duo-main\":0 is incomplete: \"duo-main\" does not "
        "list it, or gives it other flags");
    assert_edit_refused(text, "[DYNAMIC]", "[\aODD]",
                        "line 39: The flag \"\\x07ODD\" is unknown or incomplete");
    assert_edit_refused(text, "entity 31", "entity 27", "line 67: More than one entity has the id 27");
    assert_edit_refused(old, "Found 3", "Found 4",
                        "line 3: The dump is incomplete: it shows 3 of its 4 entities");
}

static void test_not_a_dump(void)
{
    assert_refused("", GRAPH_ERROR_MALFORMED, "The file is empty");
    assert_refused("Dear list,\n", GRAPH_ERROR_MALFORMED,
                   "This is neither the output of \"media-ctl -p\" nor a JSON graph");
    assert_refused("digraph board {\n}\n", GRAPH_ERROR_MALFORMED,
                   "This is a drawing from \"media-ctl --print-dot\": use \"media-ctl -p\" instead");
}

static void assert_savings_read_as(const char *clean, const Graph *expected)
{
    static const char *const edits[][2] = {
        {"\n", "\r\n"},   {"\n", "\r"},    {"\n", "\r\r\n"},  {"\n", "\n> "}, {"\n", "\n> >>\t"},
        {"\n", "\n    "}, {"\n", " \n\n"}, {" ", "\xc2\xa0"}, {" ", "\xa0"},  {"\n", "\033[0m\n\033[1;32m"},
    };
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    g_autofree char *prompted =
        g_strconcat("[me@board ~]$ cat {a,b}\n```\n", clean, "\n```\nme@board:~$ ", NULL);
    g_autofree char *marked = g_strconcat("\xef\xbb\xbf", clean, NULL);
    gsize size;

    assert_reads_as(prompted, strlen(prompted), expected);
    for (gsize i = 0; i < G_N_ELEMENTS(edits); i++) {
        g_autofree char *text = replaced(prompted, edits[i][0], edits[i][1], 0);
        assert_reads_as(text, strlen(text), expected);
    }
    for (gsize i = 0; i < G_N_ELEMENTS(encodings); i++) {
        g_autofree char *bytes = g_convert(marked, -1, encodings[i], "UTF-8", NULL, &size, NULL);
        assert_reads_as(bytes, size, expected);
    }
    g_autofree char *unmarked = g_convert(clean, -1, "UTF-16LE", "UTF-8", NULL, &size, NULL);
    assert_reads_as(unmarked, size, expected);
}

static void test_as_saved(void)
{
    g_autofree char *dump = board("dual-camera.txt");
    g_autoptr(Graph) graph = read_text(dump);
    g_autofree char *json = as_json(graph);

    assert_savings_read_as(dump, graph);
    assert_savings_read_as(json, graph);
}

static void test_as_pasted(void)
{
    static const char *const edits[][2] = {
        {" [ENABLED", "\n[ENABLED"},
        {"\"front 1", "\"front\n1"},
        {"pads, ", "pads,\n"},
        {" subtype", "\nsubtype"},
        {"device node name ", "device node name\n"},
        {"->", "→"},
        {"\"", "”"},
        {"- entity", "* entity"},
        {"- entity", "– entity"},
        {"\t", "        "},
    };
    g_autofree char *dump = board("dual-camera.txt");
    g_autoptr(Graph) graph = read_text(dump);

    for (gsize i = 0; i < G_N_ELEMENTS(edits); i++) {
        g_autofree char *text = replaced(dump, edits[i][0], edits[i][1], 0);
        assert_reads_as(text, strlen(text), graph);
    }
}

static void test_cut_character(void)
{
    g_autofree char *dump = board("dual-camera.txt");
    g_autofree char *text = replaced(dump, "duo-main", "cam\xc3\xa9ra \xe6\xa0", 0);
    g_autoptr(Graph) graph = read_text(text);

    g_assert_cmpstr(graph_entity(graph, 9)->name, ==, "caméra \xef\xbf\xbd");
}

static void test_code_page(void)
{
    g_autofree char *dump = board("dual-camera.txt");
    g_autofree char *mail = g_strconcat("Voil\xe0 le r\xe9sultat\n", dump, NULL);
    g_autoptr(Graph) graph = read_text(dump);
    g_autofree char *json = as_json(graph);

    assert_reads_as(mail, strlen(mail), graph);
    assert_edit_refused(dump, "duo-main", "cam\xe9ra", "line 37: This is not UTF-8: save the file as UTF-8");
    assert_edit_refused(json, "Duo", "D\xfco", "line 6: This is not UTF-8: save the file as UTF-8");
}

static void test_size_limit(void)
{
    g_autofree char *path = NULL;
    g_autoptr(GError) error = NULL;
    int fd = g_file_open_tmp(NULL, &path, NULL);

    g_assert_cmpint(ftruncate(fd, DECODE_MAX_SIZE), ==, 0);
    g_assert_null(graph_file_read(path, &error));
    g_assert_true(g_str_has_suffix(error->message, ": This is not a text file: it holds NUL bytes"));
    g_clear_error(&error);

    g_assert_cmpint(ftruncate(fd, DECODE_MAX_SIZE + 1), ==, 0);
    g_assert_null(graph_file_read(path, &error));
    g_assert_error(error, GRAPH_ERROR, GRAPH_ERROR_LIMITS_EXCEEDED);
    g_clear_error(&error);
    close(fd);
    g_unlink(path);

    g_assert_null(graph_file_read("/dev/zero", &error));
    g_assert_cmpstr(error->message, ==, "/dev/zero: The file is larger than 16 MiB, which no media graph is");
}

static const char small_json[] =
    "{\"format\": \"mediagraph-graph\", \"version\": 1, \"device\": {\"driver\": \"d\"}, \"later\": [1],\n"
    " \"entities\": [{\"id\": 1, \"name\": \"a\xc2\xa0\xef\xbb\xbf\\u001b\", \"function\": 7.0, \"flags\": "
    "0, "
    "\"x\": {}}],\n"
    " \"pads\": [{\"id\": 2, \"entity\": 1, \"index\": 0, \"flags\": 2},\n"
    "          {\"id\": 3, \"entity\": 1, \"index\": 1, \"flags\": 1}],\n"
    " \"links\": [{\"id\": 4, \"source\": 2, \"sink\": 3, \"flags\": 4, \"enabled\": true}], \"interfaces\": "
    "[]}\n";

static void test_json(void)
{
    g_autoptr(Graph) graph = read_text(small_json);
    g_autofree char *written = as_json(graph);
    g_autofree char *several = g_strconcat("[", small_json, ",", small_json, "]\n", small_json, NULL);
    g_autoptr(GPtrArray) graphs = graph_read(several, strlen(several), NULL);

    g_assert_cmpstr(graph->entities[0].name, ==, "a\xc2\xa0\xef\xbb\xbf\033");
    g_assert_cmpuint(graph->entities[0].function, ==, 7);
    assert_links(graph, "1:0>1:1=5 ");
    assert_reads_as(written, strlen(written), graph);
    g_assert_cmpuint(graphs->len, ==, 3);
}

static void test_bad_json(void)
{
    g_autofree char *newer = replaced(small_json, "\"version\": 1, \"device\"", "\"version\": 2, \"x\"", 1);

    assert_refused(newer, GRAPH_ERROR_NOT_SUPPORTED,
                   "The graph has format version 2, and this mediagraph reads up to 1: use a newer one");
    assert_edit_refused(small_json, "\"index\": 1,", "", "\"pads[1].index\" is missing");
    assert_edit_refused(small_json, "\"id\": 4", "\"id\": \"4\"",
                        "\"links[0].id\" must have the JSON type int, not string");
    assert_edit_refused(small_json, "\"id\": 4", "\"id\": -4", "\"links[0].id\" is out of range: -4");
    assert_edit_refused(small_json, "\"id\": 4", "\"id\": 4294967296",
                        "\"links[0].id\" is out of range: 4294967296");
    assert_edit_refused(small_json, "\"sink\": 3", "\"sink\": 9",
                        "Link 4 joins 2 to 9, one of which is missing");
    assert_edit_refused(small_json, "[]}\n", "[", "line 5: The JSON is incomplete");
    assert_edit_refused(small_json, "\"pads\":", "\"pads\"",
                        "line 3: The JSON is not valid: object property name separator ':' expected");
    assert_refused("{}", GRAPH_ERROR_MALFORMED,
                   "This JSON is not a graph from \"mediagraphctl show --json\": \"format\" is not "
                   "\"mediagraph-graph\"");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/dump/present-style", test_present_style);
    g_test_add_func("/dump/old-styles", test_old_styles);
    g_test_add_func("/dump/interface-type-comes-from-the-node", test_interface_types);
    g_test_add_func("/dump/namesakes-are-told-apart", test_namesakes);
    g_test_add_func("/dump/link-to-itself-counts-once", test_loop);
    g_test_add_func("/dump/several-devices-in-one-mail", test_several_devices);
    g_test_add_func("/dump/every-cut-is-refused", test_every_cut);
    g_test_add_func("/dump/what-is-missing-is-named", test_cut_is_named);
    g_test_add_func("/dump/wrapped-and-prettified", test_as_pasted);
    g_test_add_func("/dump/name-cut-inside-a-character", test_cut_character);
    g_test_add_func("/file/as-people-save-it", test_as_saved);
    g_test_add_func("/file/code-page-is-not-guessed", test_code_page);
    g_test_add_func("/file/of-another-kind", test_not_a_dump);
    g_test_add_func("/file/over-16-mib", test_size_limit);
    g_test_add_func("/json/keeps-names-and-ignores-unknown-members", test_json);
    g_test_add_func("/json/faults-are-named", test_bad_json);
    return g_test_run();
}
