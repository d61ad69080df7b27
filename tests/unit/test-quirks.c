/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "graph-error.h"
#include "match.h"
#include "quirks.h"
#include "sketch.h"

#define HEAD "[Quirks]\nVersion=1\n"
#define ENTRY "[entry]\nDriver=*\nEntity=x\nEvidence=probe\n"

static Graph *apply(const char *first, const char *second)
{
    Graph *graph = sketch("s=o, x=iioo, v=i/node, w=i/node", "s:0>x:0, x:2>v:0, x:3>w:0");
    g_autoptr(Quirks) quirks = quirks_new();

    quirks_add(quirks, first, strlen(first), NULL);
    quirks_add(quirks, second, strlen(second), NULL);
    quirks_apply(quirks, graph);
    return graph;
}

static void test_every_shipped_file_is_valid(void)
{
    g_autoptr(GDir) dir = g_dir_open(QUIRKS_DIR, 0, NULL);
    g_autofree char *installed = NULL;
    guint count = 0;

    g_assert_true(g_file_get_contents(QUIRKS_DIR "/meson.build", &installed, NULL, NULL));
    for (const char *name; (name = g_dir_read_name(dir));) {
        g_autofree char *path = g_build_filename(QUIRKS_DIR, name, NULL), *bytes = NULL;
        g_autoptr(Quirks) quirks = quirks_new();
        g_autoptr(GError) error = NULL;
        gsize size;

        if (g_str_equal(name, "meson.build"))
            continue;
        g_test_message("%s", name);
        g_assert_true(g_str_has_suffix(name, ".quirks"));
        g_assert_nonnull(strstr(installed, name));
        g_assert_true(g_file_get_contents(path, &bytes, &size, NULL));
        quirks_add(quirks, bytes, size, &error);
        g_assert_no_error(error);
        count++;
    }
    g_assert_cmpuint(count, >, 0);
}

static void test_every_key_reaches_the_graph(void)
{
    g_autoptr(Graph) graph =
        apply("\xef\xbb\xbf" HEAD ENTRY "Pads = 4 \r\nWires=0 -> 2, 1/3->3/1;\nRequiredPads=1\n"
              "DeadLinks=q; w*\nNeedsParameters=True\nNoProbe=true\n",
              "");
    const Entity *entity = match_entity(graph, "x", NULL);
    g_autofree char *wires = sketch_describe_wires(entity->wires, entity);

    g_assert_cmpint(entity->wiring, ==, WIRING_QUIRK);
    g_assert_cmpstr(wires, ==, "0>2, 1/3>3/1");
    g_assert_cmpuint(entity->traits, ==, TRAIT_NEEDS_PARAMETERS | TRAIT_NO_PROBE);
    g_assert_true(entity->pads[1]->required && !entity->pads[0]->required);
    g_assert_true(graph->links[2].dead && !graph->links[1].dead && !graph->links[0].dead);
    g_assert_cmpuint(match_entity(graph, "s", NULL)->traits, ==, 0);
}

static void test_a_later_entry_wins_key_by_key(void)
{
    g_autoptr(Graph) graph = apply(HEAD ENTRY "Wires=0->2\nNoProbe=true\nNeedsParameters=true\n",
                                   HEAD ENTRY "Wires=\nNoProbe=false\n");
    const Entity *entity = match_entity(graph, "x", NULL);

    g_assert_cmpint(entity->wiring, ==, WIRING_UNKNOWN);
    g_assert_cmpuint(entity->traits, ==, TRAIT_NEEDS_PARAMETERS);
}

static void test_what_does_not_fit_is_not_applied(void)
{
    static const char *const files[] = {
        HEAD ENTRY "Pads=5\nWires=0->2\n",
        HEAD ENTRY "Model=other\nWires=0->2\n",
        HEAD ENTRY "Wires=0->2, 1->7\n",
        HEAD ENTRY "Wires=2->0\n",
        HEAD ENTRY "Wires=0->2\n[broken]\nDriver=*\n",
    };

    for (gsize i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autoptr(Graph) graph = apply(files[i], "");
        g_assert_cmpint(match_entity(graph, "x", NULL)->wiring, ==, WIRING_UNKNOWN);
    }
}

static void test_a_mistake_is_named(void)
{
    static const char *const cases[][2] = {
        {ENTRY, "it needs a group [Quirks] with Version=1"},
        {"[Quirks]\nVersion=2\n", "version 2 is unknown to this release"},
        {HEAD "[e]\nDriver=a\nEntity=b\n", "[e]: an entry needs Driver, Entity and Evidence"},
        {HEAD ENTRY "Wire=0->2\n", "[entry]: the key \"Wire\" is unknown"},
        {HEAD ENTRY "NoProbe=yes\n", "[entry]: the key \"NoProbe\" needs true or false"},
        {HEAD ENTRY "Entity=y\n", "[entry]: the key \"Entity\" is given twice"},
        {HEAD ENTRY "RequiredPads=-1\n", "[entry]: the key \"RequiredPads\" needs a list of pad numbers"},
        {HEAD ENTRY "Wires=0/64->2\n",
         "[entry]: the key \"Wires\" needs a list such as 0/0 -> 1/0, 0/1 -> 2/0"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Quirks) quirks = quirks_new();
        g_autoptr(GError) error = NULL;
        g_assert_false(quirks_add(quirks, cases[i][0], strlen(cases[i][0]), &error));
        g_assert_cmpstr(error->message, ==, cases[i][1]);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/quirks/every-shipped-file-is-valid", test_every_shipped_file_is_valid);
    g_test_add_func("/quirks/every-key-reaches-the-graph", test_every_key_reaches_the_graph);
    g_test_add_func("/quirks/a-later-entry-wins-key-by-key", test_a_later_entry_wins_key_by_key);
    g_test_add_func("/quirks/what-does-not-fit-is-not-applied", test_what_does_not_fit_is_not_applied);
    g_test_add_func("/quirks/a-mistake-is-named", test_a_mistake_is_named);
    return g_test_run();
}
