/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Plays random grants, releases, set-ups, outside changes, driver errors and crashes against the planner, and
 * compares the outcome with model.h after every step.
 */
#include <errno.h>

#include "graph-builder.h"
#include "graph-file.h"
#include "ids.h"
#include "match.h"
#include "model.h"
#include "plan-acquire.h"
#include "plan-setup.h"
#include "route.h"
#include "saved-ledger.h"
#include "seeded.h"

typedef struct {
    Graph *graph;
    Ledger *ledger;
    Model *model;
    GPtrArray *links; /* the data links */
    guint8 *before;   /* the kernel's flags as this transaction began */
    guint8 *kept;     /* links asked for with "keep" */
    guint64 serial;
    int failure_odds; /* in 100, for each ioctl */
    guint failures;   /* in this transaction */
    int crash_in;     /* ioctls until the daemon dies, or -1 */
} Game;

/* So that a run cannot pass by doing nothing. */
static struct {
    guint grants, refusals, undos, repairs, crashes;
} seen;

static void check_feed(const Game *game, guint position)
{
    const Model *model = game->model;

    for (guint i = 0; i < game->graph->n_links; i++) {
        if (!model->on[i] || !model_feed_together(&game->graph->links[position], &game->graph->links[i]))
            continue;
        if (!game->kept[position] && !(model->rest[position] && model->rest[i]) &&
            !(game->before[position] && game->before[i]))
            g_error("%s is a second feed that nobody asked for",
                    link_describe(&game->graph->links[position]));
    }
}

static int set_link(const Link *link, gboolean enable, void *data)
{
    Game *game = data;
    guint position = link_position(game->graph, link);

    g_assert_false(link->flags & MEDIA_LNK_FL_IMMUTABLE);
    if (game->crash_in == 0)
        return 0;
    if (game->crash_in > 0)
        game->crash_in--;
    if ((int)pick(100) < game->failure_odds) {
        game->failures++;
        return pick(2) ? EBUSY : EIO;
    }
    if (enable)
        check_feed(game, position);
    game->model->on[position] = enable;
    return 0;
}

static void restart(Game *game, const SavedLedger *saved)
{
    for (guint i = 0; i < game->graph->n_links; i++)
        link_set_enabled(&game->graph->links[i], game->model->on[i]);
    ledger_free(game->ledger);
    game->ledger = ledger_restore(game->graph, saved);
    game->crash_in = -1;
    seen.crashes++;
}

static gboolean transact(Game *game, Plan *plan, gboolean may_crash)
{
    g_autoptr(SavedLedger) saved = may_crash && pick(10) == 0 ? ledger_save(game->ledger) : NULL;

    for (guint i = 0; saved && i < plan->changes->len; i++)
        ids_add(saved->journal, g_array_index(plan->changes, Change, i).link->id);
    game->crash_in = saved ? (int)pick(plan->changes->len + 1) : -1;
    game->failures = 0;
    memcpy(game->before, game->model->on, game->graph->n_links);

    gboolean applied = plan_apply(plan, &game->ledger, &(PlanCalls){set_link, .data = game}, NULL);
    if (saved) {
        restart(game, saved);
        return FALSE;
    }
    if (!applied && game->failures == 1) {
        g_assert_cmpmem(game->model->on, game->graph->n_links, game->before, game->graph->n_links);
        seen.undos++;
    }
    return applied;
}

static void end_lease(Game *game, guint64 serial)
{
    ledger_remove(game->ledger, serial);
    model_end(game->model, serial);
}

/* What the daemon does after each read and each request. Returns whether the driver let all links go back. */
static gboolean tidy(Game *game)
{
    g_autoptr(GPtrArray) claims = claims_copy(game->ledger->claims);

    for (guint i = 0; i < claims->len; i++) {
        g_autoptr(Plan) plan = plan_repair(game->ledger, claims->pdata[i]);
        seen.repairs += plan->changes->len > 0;
        if (!transact(game, plan, FALSE))
            end_lease(game, ((Claim *)claims->pdata[i])->serial);
    }

    g_autoptr(Plan) plan = plan_settle(game->ledger);
    g_assert_true(transact(game, plan, FALSE));
    return game->failures == 0;
}

static char *name_of(const Entity *entity)
{
    return g_strdup_printf("%u", entity->id);
}

static Link *pick_link(const Game *game)
{
    return game->links->pdata[pick(game->links->len)];
}

static GArray *pick_specs(const Game *game, GArray *ids)
{
    GArray *specs = link_specs_new();

    for (guint count = 1 + pick(3); count > 0; count--) {
        const Link *link = pick_link(game);
        LinkSpec spec = {name_of(link->source), link->source_pad->index, name_of(link->sink),
                         link->sink_pad->index, pick(3) > 0};
        g_array_append_val(specs, spec);
        ids_add(ids, link->id);
    }
    return specs;
}

static guint64 pick_lease(const Game *game)
{
    const GArray *leases = game->model->leases;

    return leases->len ? g_array_index(leases, ModelLease, pick(leases->len)).serial : 0;
}

/* The links of a granted route lead from its source to its sink. */
static void check_chain(const Game *game, const GArray *ids, const Entity *source, const Entity *sink)
{
    g_autoptr(GArray) reached = ids_new();
    gboolean arrives = FALSE;

    ids_add(reached, source->id);
    for (guint i = 0; i < ids->len * ids->len; i++) {
        const Link *link = graph_link(game->graph, ids_at(ids, i % ids->len));
        if (!ids_contain(reached, link->source->id))
            continue;
        ids_add(reached, link->sink->id);
        arrives |= sink ? link->sink == sink : link->sink->function == MEDIA_ENT_F_IO_V4L;
    }
    g_assert_true(arrives);
}

static void play_acquire(Game *game)
{
    g_autoptr(GArray) ids = ids_new();
    g_autoptr(GArray) links = pick(2) ? pick_specs(game, ids) : NULL;
    g_autoptr(GArray) routes = route_specs_new();
    const Entity *source = pick_link(game)->source, *sink = pick(2) ? pick_link(game)->sink : NULL;
    RouteSpec route = {name_of(source), sink ? name_of(sink) : g_strdup("")};
    g_array_append_val(routes, route);

    AcquireRequest request = {
        .links = links, .routes = links ? NULL : routes, .replaces = pick(4) ? 0 : pick_lease(game)};
    g_autoptr(Plan) plan = plan_acquire(game->ledger, &request, NULL, NULL);
    if (!plan) {
        seen.refusals++;
        return;
    }
    plan->claim->serial = ++game->serial;
    if (!transact(game, plan, TRUE))
        return;
    if (!links)
        check_chain(game, plan->claim->links, source, sink);
    model_end(game->model, request.replaces);
    model_grant(game->model, game->serial, links ? ids : plan->claim->links);
    model_check_leases(game->model);
    seen.grants++;
}

static void play_set_up(Game *game)
{
    const Graph *graph = game->graph;
    Model *model = game->model;
    g_autoptr(GArray) ids = ids_new();
    g_autoptr(GArray) links = pick_specs(game, ids);
    SetupRequest request = {.links = links, .reset = pick(8) == 0, .on_rival = (OnRival)pick(3)};
    g_autoptr(Plan) plan = plan_setup(game->ledger, &request, NULL);

    for (guint i = 0; i < graph->n_links; i++)
        game->kept[i] = request.on_rival == ON_RIVAL_KEEP && ids_contain(ids, graph->links[i].id);

    gboolean applied = plan && transact(game, plan, TRUE);
    memset(game->kept, 0, graph->n_links);
    if (!applied)
        return;

    model_check_leases(model);
    for (guint i = 0; i < links->len; i++) {
        const LinkSpec *spec = &g_array_index(links, LinkSpec, i);
        g_assert_cmpint(model->on[link_position(graph, match_link(graph, spec, NULL))], ==, spec->enable);
    }

    g_autofree guint8 *asked = g_new0(guint8, graph->n_links);
    for (guint i = 0; i < graph->n_links; i++) {
        const Link *link = &graph->links[i];
        if (!link_is_mutable(link) || model_touches_lease(model, link))
            continue;
        if (request.reset && !ids_contain(ids, link->id))
            g_assert_false(model->on[i]);
        asked[i] = model->on[i] != game->before[i] ||
                   ((request.reset || ids_contain(ids, link->id)) && model->on[i] != model->rest[i]);
    }
    model_rest(model, asked);
}

static void play_outsider(Game *game)
{
    g_autofree guint8 *flipped = g_new0(guint8, game->graph->n_links);

    for (guint count = 1 + pick(3); count > 0; count--) {
        const Link *link = pick_link(game);
        guint position = link_position(game->graph, link);
        game->model->on[position] ^= link_is_mutable(link);
        flipped[position] ^= link_is_mutable(link);
    }
    model_rest(game->model, flipped);
    ledger_observe(game->ledger, game->model->on);
}

static void play_step(Game *game)
{
    guint move = pick(10);

    game->failure_odds = pick(4) ? 0 : 30;
    if (move < 5)
        play_acquire(game);
    else if (move < 7)
        end_lease(game, pick_lease(game));
    else if (move < 9)
        play_set_up(game);
    else
        play_outsider(game);

    gboolean settled = tidy(game);
    g_assert_cmpuint(game->ledger->claims->len, ==, game->model->leases->len);
    model_check_leases(game->model);
    if (settled)
        model_check_rest(game->model);
}

static void play(Graph *graph, guint steps)
{
    g_autoptr(GPtrArray) links = g_ptr_array_new();
    g_autofree guint8 *before = g_new0(guint8, graph->n_links + 1);
    g_autofree guint8 *kept = g_new0(guint8, graph->n_links + 1);
    Game game = {graph, ledger_new(graph), model_new(graph), links, before, kept};

    GRAPH_FOREACH_LINK(link, graph)
        if (link_is_data(link))
            g_ptr_array_add(links, link);
    for (guint i = 0; links->len > 0 && i < steps; i++)
        play_step(&game);

    game.failure_odds = 0;
    while (game.model->leases->len > 0) {
        end_lease(&game, pick_lease(&game));
        tidy(&game);
    }
    tidy(&game);
    model_check_rest(game.model);
    ledger_free(game.ledger);
    model_free(game.model);
}

/* Each entity has two sink pads and two source pads. Loops and several feeds at rest are left in. */
static Graph *random_graph(void)
{
    static const guint32 functions[] = {MEDIA_ENT_F_IO_V4L, MEDIA_ENT_F_VID_MUX, 0, 0, 0};
    static const guint32 flags[] = {0,
                                    0,
                                    0,
                                    MEDIA_LNK_FL_ENABLED,
                                    MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_DYNAMIC,
                                    MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE};
    g_autoptr(GraphBuilder) builder = graph_builder_new();
    g_autoptr(GArray) used = ids_new();
    guint count = 2 + pick(18);

    for (guint id = 1; id <= count; id++) {
        g_autofree char *name = g_strdup_printf("e%u", id);
        graph_builder_add_entity(builder, id, name, functions[pick(G_N_ELEMENTS(functions))], 0);
        for (guint i = 0; i < 4; i++)
            graph_builder_add_pad(builder, id * 4 + i, id, i,
                                  (i < 2 ? MEDIA_PAD_FL_SINK : MEDIA_PAD_FL_SOURCE) |
                                      (pick(30) ? 0 : MEDIA_PAD_FL_MUST_CONNECT));
    }
    for (guint left = count + pick(count); left > 0; left--) {
        guint32 source = (1 + pick(count)) * 4 + 2 + pick(2), sink = (1 + pick(count)) * 4 + (pick(4) == 0);
        if (!ids_contain(used, source << 8 | sink))
            graph_builder_add_link(builder, source << 8 | sink, source, sink,
                                   flags[pick(G_N_ELEMENTS(flags))]);
        ids_add(used, source << 8 | sink);
    }
    return graph_builder_end(builder, GRAPH_BUILD_STRICT, NULL);
}

static void check_coverage(void)
{
    g_test_message("%u grants, %u refusals, %u undos, %u repairs, %u crashes", seen.grants, seen.refusals,
                   seen.undos, seen.repairs, seen.crashes);
    g_assert_cmpuint(MIN(MIN(seen.grants, seen.refusals), MIN(MIN(seen.undos, seen.repairs), seen.crashes)),
                     >, 20);
    memset(&seen, 0, sizeof(seen));
}

static void test_random_graphs(void)
{
    for (guint i = 0; i < scaled(1000); i++) {
        g_autoptr(Graph) graph = random_graph();
        play(graph, 200);
    }
    check_coverage();
}

static void play_folder(const char *folder)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GDir) dir = g_dir_open(folder, 0, &error);
    g_autoptr(GSList) names = NULL;

    g_assert_no_error(error);
    for (const char *name; (name = g_dir_read_name(dir));)
        if (g_str_has_suffix(name, ".txt"))
            names = g_slist_insert_sorted(names, (char *)g_intern_string(name), (GCompareFunc)strcmp);
    for (const GSList *name = names; name; name = name->next) {
        g_autofree char *path = g_build_filename(folder, name->data, NULL);
        g_autoptr(GPtrArray) graphs = graph_file_read(path, &error);
        g_assert_no_error(error);
        g_test_message("%s", (char *)name->data);

        /* This model knows links alone. test-wire-properties.c plays with wires. */
        GRAPH_FOREACH_ENTITY(entity, (Graph *)graphs->pdata[0])
            entity_set_wires(entity, WIRING_UNKNOWN, NULL);
        play(graphs->pdata[0], scaled(3000));
    }
}

static void test_boards(void)
{
    const char *extra = g_getenv("MEDIAGRAPH_BOARDS");

    play_folder(DATA_DIR);
    if (extra && *extra)
        play_folder(extra);
    check_coverage();
}

int main(int argc, char **argv)
{
    G_GNUC_UNUSED g_autofree char **words = seeded_test_init(argc, argv);

    g_test_add_func("/properties/hold-on-random-graphs", test_random_graphs);
    g_test_add_func("/properties/hold-on-the-boards", test_boards);
    return g_test_run();
}
