/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "route.h"
#include "sketch.h"

/* @routes is SOURCE>SINK, split by commas. Returns the links, or the error's message. */
static char *find(const Graph *graph, const char *routes, const char *taken_name)
{
    g_autoptr(GArray) specs = route_specs_new();
    g_auto(GStrv) items = g_strsplit(routes, ",", -1);
    g_autoptr(Claim) other = claim_new(&(Holder){0});
    g_autofree Claim **taken = g_new0(Claim *, graph->n_entities);
    g_autoptr(GPtrArray) loners = g_ptr_array_new();
    g_autoptr(GError) error = NULL;

    for (char **item = items; *item; item++) {
        g_auto(GStrv) ends = g_strsplit(g_strstrip(*item), ">", 2);
        RouteSpec spec = {g_strdup(ends[0]), g_strdup(ends[1])};
        g_array_append_val(specs, spec);
    }
    for (guint i = 0; i < graph->n_entities; i++)
        taken[i] = g_strcmp0(graph->entities[i].name, taken_name) == 0 ? other : NULL;

    g_autoptr(GPtrArray) links = route_find(graph, specs, taken, loners, &error);
    GString *list = g_string_new(error ? error->message : "");
    for (guint i = 0; links && i < links->len; i++)
        sketch_append_link(list, links->pdata[i]);
    for (guint i = 0; i < loners->len; i++)
        g_string_append(list, ((Entity *)loners->pdata[i])->name);
    return g_string_free(list, FALSE);
}

typedef struct {
    const char *name;
    const char *entities, *links;
    const char *routes, *taken;
    const char *expected;
} Case;

#define FORK "s=oo, a=io, b=io, v=i/node, w=i/node"

static const Case cases[] = {
    {"shortest-beats-enabled", "s=oo, a=io, v=i/node", "s:0>a:0+, a:1>v:0+, s:1>v:0", "s>v", NULL, "s:1>v:0"},
    {"fewest-changes-beat-lowest-pads", FORK, "s:0>a:0, s:1>b:0+, a:1>v:0, b:1>w:0", "s>", NULL,
     "s:1>b:0, b:1>w:0"},
    {"links-to-disable-count-as-changes", FORK ", x=o", "s:0>a:0, s:1>b:0, a:1>v:0, b:1>w:0, x:0>a:0+", "s>",
     NULL, "s:1>b:0, b:1>w:0"},
    {"lowest-pads-beat-link-order", FORK, "s:1>a:0, s:0>b:0, a:1>v:0, b:1>w:0", "s>", NULL,
     "s:0>b:0, b:1>w:0"},
    {"the-first-pad-that-differs-decides", "s=oo, a=ioo, b=io, v=i/node",
     "s:0>a:0, s:1>b:0, a:2>v:0, b:1>v:0", "s>v", NULL, "s:0>a:0, a:2>v:0"},
    {"goes-round-what-is-taken", FORK, "s:0>a:0+, s:1>b:0, a:1>v:0+, b:1>w:0", "s>", "a", "s:1>b:0, b:1>w:0"},
    {"a-blocked-chain-is-still-told", FORK, "s:0>a:0, a:1>v:0", "s>", "a", "s:0>a:0, a:1>v:0"},
    {"never-passes-through-a-node", "s=o, m=io/node, v=i/node", "s:0>m:0, m:1>v:0", "s>v", NULL,
     "No chain of links leads from \"s\" to \"v\""},
    {"never-runs-backwards", FORK, "s:0>a:0, a:1>v:0", "v>s", NULL,
     "No chain of links leads from \"v\" to \"s\""},
    {"statistics-are-no-capture", "s=oo, isp_stats=i/node, a=io, v=i/node",
     "s:0>isp_stats:0!, s:1>a:0, a:1>v:0", "s>", NULL, "s:1>a:0, a:1>v:0"},
    {"avoids-a-pad-with-an-immutable-feed", FORK ", x=o", "s:0>a:0, s:1>b:0, a:1>v:0, b:1>w:0, x:0>a:0!",
     "s>", NULL, "s:1>b:0, b:1>w:0"},
    {"two-routes-share-a-trunk", "s=o, a=ioo, v=i/node, w=i/node", "s:0>a:0, a:1>v:0, a:2>w:0", "s>v, s>w",
     NULL, "s:0>a:0, a:1>v:0, a:2>w:0"},
    {"two-routes-do-not-share-a-mux", "s=o, t=oo, m=iio/mux, b=io, v=i/node, w=i/node",
     "s:0>m:0, t:0>m:1, m:2>v:0, t:1>b:0, b:1>w:0", "s>, t>", NULL, "s:0>m:0, m:2>v:0, t:1>b:0, b:1>w:0"},
    {"survives-a-loop", "s=o, a=io, b=io", "s:0>a:0, a:1>b:0, b:1>a:0", "s>", NULL,
     "No chain of links leads from \"s\" to a video capture node"},
    {"a-lone-node-is-its-own-route", "v=i/node", "", "v>v", NULL, "v"},
    {"a-linked-entity-is-not", FORK, "s:0>a:0", "s>s", NULL, "No chain of links leads from \"s\" to itself"},
};

static void test_case(const void *data)
{
    const Case *c = data;
    g_autoptr(Graph) graph = sketch(c->entities, c->links);
    g_autofree char *found = find(graph, c->routes, c->taken);

    g_assert_cmpstr(found, ==, c->expected);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = g_strconcat("/route/", cases[i].name, NULL);
        g_test_add_data_func(path, &cases[i], test_case);
    }
    return g_test_run();
}
