/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "ids.h"
#include "match.h"
#include "route.h"
#include "sketch.h"

/* Returns the links and then any wires in brackets, or the error's message. */
static char *find(const Graph *graph, const char *wanted, const char *taken_name)
{
    g_autoptr(GArray) specs = sketch_routes(wanted);
    g_autoptr(GPtrArray) taken = claims_new();
    Claim *other = claim_new(&(Holder){0});
    const Entity *held = taken_name ? match_entity(graph, taken_name, NULL) : NULL;
    g_autoptr(GError) error = NULL;

    g_ptr_array_add(taken, other);
    for (guint i = 0; held && i < held->n_pads; i++)
        ids_add(other->pads, held->pads[i]->id);

    g_autoptr(Routes) routes = route_find(graph, specs, &(ChainLimits){.taken = taken}, &error);
    if (!routes)
        return g_strdup(error->message);

    GString *list = g_string_new("");
    g_autofree char *wires = sketch_describe_wires(routes->wires, NULL);
    for (guint i = 0; i < routes->links->len; i++)
        sketch_append_link(list, routes->links->pdata[i]);
    if (routes->links->len == 0)
        g_string_append(list, graph_entity(graph, g_array_index(routes->ends, RouteEnds, 0).sink)->name);
    if (*wires)
        g_string_append_printf(list, " [%s]%s", wires, routes->rewires ? " rewired" : "");
    return g_string_free(list, FALSE);
}

typedef struct {
    const char *name;
    const char *entities, *links;
    const char *routes, *taken;
    const char *expected;
    Wiring wiring; /* of the entities x and y */
    const char *x, *y;
} Case;

#define FORK "s=oo, a=io, b=io, v=i/node, w=i/node"
#define CROSSBAR "s=o, t=o, x=iioo/mux, v=i/node, w=i/node", "s:0>x:0, t:0>x:1, x:2>v:0!, x:3>w:0!"
#define SERDES "s=o, t=o, x=iio, y=ioo, v=i/node, w=i/node", "s:0>x:0!, t:0>x:1!, x:2>y:0!, y:1>v:0, y:2>w:0"
#define GREEDY "s=o, t=o, a=io, b=io, v=i/node, w=i/node", "s:0>a:0, s:0>b:0, t:0>a:0+, a:1>v:0+, b:1>w:0"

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
    {"an-earlier-route-gives-way", GREEDY, "s>, t>", NULL, "s:0>b:0, b:1>w:0, t:0>a:0, a:1>v:0"},
    {"the-other-order-gets-the-same", GREEDY, "t>, s>", NULL, "t:0>a:0, a:1>v:0, s:0>b:0, b:1>w:0"},
    {"two-cameras-get-two-nodes", "s=o, t=o, a=iioo, v=i/node, w=i/node",
     "s:0>a:0!, t:0>a:1!, a:2>v:0!, a:3>w:0!", "s>, t>", NULL, "s:0>a:0, a:2>v:0, t:0>a:1, a:3>w:0"},
    {"a-composer-may-have-only-one", "s=o, t=o, a=iio, v=i/node", "s:0>a:0, t:0>a:1, a:2>v:0", "s>, t>", NULL,
     "s:0>a:0, a:2>v:0, t:0>a:1"},
    {"follows-the-table", CROSSBAR, "t>", NULL, "t:0>x:1, x:3>w:0 [1>3]", WIRING_TABLE, "0>2, 1>3"},
    {"a-wired-mux-takes-two-feeds", CROSSBAR, "s>, t>", NULL, "s:0>x:0, x:3>w:0, t:0>x:1, x:2>v:0 [0>3, 1>2]",
     WIRING_PROBE, "0>3, 1>2"},
    {"rewires-for-a-named-sink", CROSSBAR, "s>w", NULL, "s:0>x:0, x:3>w:0 [0>3] rewired", WIRING_TABLE,
     "0>2, 1>3"},
    {"rewires-round-what-is-taken", CROSSBAR, "s>", "v", "s:0>x:0, x:3>w:0 [0>3] rewired", WIRING_TABLE,
     "0>2"},
    {"a-new-wire-spares-one-in-force", CROSSBAR, "t>", NULL, "t:0>x:1, x:3>w:0 [1>3] rewired", WIRING_TABLE,
     "0>2"},
    {"a-hidden-table-is-the-cause", CROSSBAR, "s>w", NULL,
     "No route leads from \"s\" to \"w\": \"x\" has no wire from pad 0 to pad 3, and its routing table "
     "cannot be changed, since the kernel's streams API is off",
     WIRING_PROBE, "0>2, 1>3"},
    {"follows-a-stream", SERDES, "t>", NULL, "t:0>x:1, x:2>y:0, y:2>w:0 [1>2/1, 0/1>2]", WIRING_TABLE,
     "0>2, 1>2/1", "0>1, 0/1>2"},
    {"a-camera-alone-takes-stream-0", SERDES, "t>", NULL, "t:0>x:1, x:2>y:0, y:1>v:0 [1>2, 0>1] rewired",
     WIRING_TABLE, "0>2", "0>1"},
    {"two-cameras-get-two-streams", SERDES, "s>, t>", NULL,
     "s:0>x:0, x:2>y:0, y:1>v:0, t:0>x:1, y:2>w:0 [0>2, 0>1, 1>2/1, 0/1>2] rewired", WIRING_TABLE, "0>2",
     "0>1"},
    {"only-stream-0-enters-a-plain-receiver", SERDES, "t>", NULL, "t:0>x:1, x:2>y:0, y:1>v:0 [1>2] rewired",
     WIRING_TABLE, "0>2, 1>2/1"},
};

static void test_case(const void *data)
{
    const Case *c = data;
    g_autoptr(Graph) graph = sketch(c->entities, c->links);
    if (c->x)
        sketch_wires(graph, "x", c->wiring, c->x);
    if (c->y)
        sketch_wires(graph, "y", c->wiring, c->y);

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
