/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Plays random grants, releases, streams, set-ups, resets, driver errors and crashes on crossbars and
 * deserializers, and holds the planner to wire-model.h after every ioctl.
 */
#include <errno.h>

#include "ids.h"
#include "match.h"
#include "plan-acquire.h"
#include "plan-setup.h"
#include "route.h"
#include "saved-ledger.h"
#include "seeded.h"
#include "sketch.h"
#include "wire-model.h"

#define MOST_CAMERAS 4

typedef struct {
    guint64 serial; /* 0 if the camera is free */
    const Entity *node;
    GArray *path;
    gboolean streaming;
    gboolean disturbed; /* by an outsider, and not yet repaired */
} Hold;

typedef struct {
    Graph *graph;
    Ledger *ledger;
    Kernel *kernel;
    Kernel *first; /* as the drivers start */
    Kernel *rest;
    guint n_cameras;
    gboolean independent;
    Hold holds[MOST_CAMERAS];
    const Hold *replaced;
    guint64 serial;
    gboolean failing; /* One ioctl of this transaction may fail. */
    int crash_in;     /* ioctls until the daemon dies, or -1 */
} Game;

/* So that a run cannot pass by doing nothing. */
static struct {
    guint grants, beside_a_stream, rewirings, refusals, undos, repairs, crashes;
} seen;

static const Entity *named(const Game *game, const char *kind, guint number)
{
    g_autofree char *name = g_strdup_printf("%s%u", kind, number);

    return match_entity(game->graph, name, NULL);
}

static gboolean is_frozen(const Game *game, const Entity *entity, const Pad *pad)
{
    g_autofree guint8 *pads = g_new0(guint8, game->graph->n_pads);

    for (guint i = 0; i < game->n_cameras; i++)
        if (game->holds[i].streaming)
            kernel_flood(game->kernel, game->holds[i].node, pads);
    for (guint i = 0; i < entity->n_pads; i++)
        if ((!pad || entity->pads[i] == pad) && pads[pad_position(game->graph, entity->pads[i])])
            return TRUE;
    return FALSE;
}

/* Each holder still gets its own camera, by the same way. */
static void check_paths(const Game *game)
{
    for (guint i = 0; i < game->n_cameras; i++) {
        const Hold *hold = &game->holds[i];
        g_autoptr(GArray) path = ids_new();
        if (!hold->serial || hold->disturbed || hold == game->replaced)
            continue;
        g_assert_true(kernel_trace(game->kernel, hold->node, path) == named(game, "c", i));
        g_assert_true(ids_equal(path, hold->path));
    }
}

/* Returns whether the ioctl goes on. Otherwise *@code is its result. */
static gboolean enter_ioctl(Game *game, gboolean frozen, int *code)
{
    *code = game->crash_in == 0 ? 0 : frozen ? EBUSY : game->failing && pick(4) == 0 ? EIO : 0;
    game->failing &= *code == 0;
    if (*code != 0 || game->crash_in == 0)
        return FALSE;
    game->crash_in -= game->crash_in > 0;
    return TRUE;
}

static int set_link(const Link *link, gboolean enable, void *data)
{
    Game *game = data;
    int code;

    if (enter_ioctl(game,
                    is_frozen(game, link->source, link->source_pad) ||
                        is_frozen(game, link->sink, link->sink_pad),
                    &code))
        game->kernel->on[link_position(game->graph, link)] = enable;
    check_paths(game);
    return code;
}

static int set_table(const Rewiring *rewiring, const GArray *table, void *data)
{
    Game *game = data;
    int code;

    g_assert_cmpint(rewiring->entity->wiring, ==, WIRING_TABLE);
    if (enter_ioctl(game, is_frozen(game, rewiring->entity, NULL), &code)) {
        g_assert_cmpint(kernel_set_table(game->kernel, rewiring->entity, table), ==, 0);
        seen.rewirings++;
    }
    check_paths(game);
    return code;
}

static void restart(Game *game, const SavedLedger *saved)
{
    GRAPH_FOREACH_LINK(link, game->graph)
        link_set_enabled(link, game->kernel->on[link_position(game->graph, link)]);
    GRAPH_FOREACH_ENTITY(entity, game->graph)
        if (entity->wiring == WIRING_TABLE)
            entity_set_wires(entity, WIRING_TABLE, kernel_table(game->kernel, entity));
    ledger_free(game->ledger);
    game->ledger = ledger_restore(game->graph, saved);
    seen.crashes++;
}

/* As the daemon's rewire_prepare(): nothing is begun that needs a table under a stream. */
static gboolean needs_frozen_table(const Game *game, const Plan *plan)
{
    for (guint i = 0; i < plan->rewirings->len; i++) {
        const Rewiring *rewiring = &g_array_index(plan->rewirings, Rewiring, i);
        if (rewiring->required && is_frozen(game, rewiring->entity, NULL))
            return TRUE;
    }
    return FALSE;
}

static gboolean transact(Game *game, Plan *plan, gboolean risky)
{
    g_autoptr(SavedLedger) saved = risky && pick(8) == 0 ? ledger_save(game->ledger) : NULL;
    g_autoptr(Kernel) before = kernel_copy(game->kernel);

    if (needs_frozen_table(game, plan))
        return FALSE;
    for (guint i = 0; saved && i < plan->changes->len; i++)
        ids_add(saved->journal, g_array_index(plan->changes, Change, i).link->id);
    for (guint i = 0; saved && i < plan->rewirings->len; i++)
        saved_ledger_table(saved, g_array_index(plan->rewirings, Rewiring, i).entity->id)->in_doubt = TRUE;
    game->crash_in = saved ? (int)pick(plan->changes->len + plan->rewirings->len + 1) : -1;
    game->failing = risky && pick(6) == 0;

    gboolean applied = plan_apply(plan, &game->ledger, &(PlanCalls){set_link, set_table, game}, NULL);
    if (saved) {
        restart(game, saved);
        return FALSE;
    }
    if (!applied) {
        g_assert_true(kernel_equal(game->kernel, before));
        seen.undos++;
    }
    return applied;
}

static void hold_clear(Hold *hold)
{
    g_clear_pointer(&hold->path, g_array_unref);
    *hold = (Hold){0};
}

static void end_lease(Game *game, guint64 serial)
{
    ledger_remove(game->ledger, serial);
    for (guint i = 0; i < game->n_cameras; i++)
        if (game->holds[i].serial == serial)
            hold_clear(&game->holds[i]);
}

static void check_owners(const Game *game, const Claim *a, const Claim *b)
{
    for (guint i = 0; i < a->pads->len; i++) {
        const Pad *pad = graph_pad(game->graph, ids_at(a->pads, i));
        g_assert_false(ids_contain(b->pads, pad->id));
        WIRES_FOREACH(wire, b->wires)
            g_assert_false(wire->entity == pad->entity_id &&
                           (wire->sink_pad == pad->index || wire->source_pad == pad->index));
    }
    WIRES_FOREACH(wire, a->wires)
        g_assert_false(wires_contain(b->wires, wire));
}

static void check_apart(const Game *game, const Hold *a, const Hold *b)
{
    g_autofree guint8 *pads = g_new0(guint8, game->graph->n_pads);

    for (guint i = 0; i < a->path->len; i++)
        g_assert_false(ids_contain(b->path, ids_at(a->path, i)));
    kernel_flood(game->kernel, a->node, pads);
    g_assert_true(game->independent || !pads[pad_position(game->graph, b->node->pads[0])]);
    check_owners(game, claims_find(game->ledger->claims, a->serial),
                 claims_find(game->ledger->claims, b->serial));
}

/* What the daemon does after each read and each request, and then all that must hold. */
static void tidy(Game *game)
{
    g_autoptr(GPtrArray) claims = claims_copy(game->ledger->claims);

    for (guint i = 0; i < claims->len; i++) {
        g_autoptr(Plan) plan = plan_repair(game->ledger, claims->pdata[i]);
        seen.repairs += !plan_is_empty(plan);
        g_assert_true(transact(game, plan, FALSE));
    }

    g_autoptr(Plan) plan = plan_settle(game->ledger);
    g_assert_true(transact(game, plan, FALSE));
    game->replaced = NULL;
    for (guint i = 0; i < game->n_cameras; i++)
        game->holds[i].disturbed = FALSE;
    check_paths(game);

    for (const Hold *a = game->holds; a < game->holds + game->n_cameras; a++) {
        if (a->serial)
            g_assert_cmpstr(kernel_validate(game->kernel, a->node), ==, NULL);
        for (const Hold *b = game->holds; a->serial && b < game->holds + game->n_cameras; b++)
            if (b->serial && b->serial != a->serial)
                check_apart(game, a, b);
    }
    if (game->ledger->claims->len == 0)
        g_assert_true(kernel_equal(game->kernel, game->rest));
}

static gboolean any_streams(const Game *game)
{
    for (guint i = 0; i < game->n_cameras; i++)
        if (game->holds[i].streaming)
            return TRUE;
    return FALSE;
}

static guint count_holds(const Game *game, guint64 serial)
{
    guint count = 0;

    for (guint i = 0; i < game->n_cameras; i++)
        count += game->holds[i].serial == serial;
    return count;
}

static void play_acquire(Game *game)
{
    g_assert(game->n_cameras > 0);

    guint cameras[2] = {pick(game->n_cameras)};
    guint n_routes = pick(5) ? 1 : 2, sink = pick(game->n_cameras);
    Hold *own = &game->holds[cameras[0]];
    g_autoptr(GString) text = g_string_new("");

    cameras[1] = (cameras[0] + 1) % game->n_cameras;
    g_string_printf(text, "c%u>", cameras[0]);
    if (pick(3) == 0)
        g_string_append_printf(text, "v%u", sink);
    if (n_routes == 2)
        g_string_append_printf(text, ", c%u>", cameras[1]);

    g_autoptr(GArray) routes = sketch_routes(text->str);
    gboolean replaces = own->serial && !own->streaming && count_holds(game, own->serial) == 1 && pick(2);
    AcquireRequest request = {.routes = routes, .replaces = replaces ? own->serial : 0};
    g_autoptr(Plan) plan = plan_acquire(game->ledger, &request, NULL, NULL);
    seen.refusals += !plan;
    if (!plan)
        return;

    game->replaced = replaces ? own : NULL;
    plan->claim->serial = ++game->serial;
    if (!transact(game, plan, TRUE))
        return;
    if (replaces)
        hold_clear(own);
    for (guint i = 0; i < n_routes; i++) {
        Hold *hold = &game->holds[cameras[i]];
        g_assert_cmpuint(hold->serial, ==, 0);
        *hold = (Hold){game->serial,
                       graph_entity(game->graph, g_array_index(plan->claim->routes, RouteEnds, i).sink),
                       ids_new()};
        g_assert_true(kernel_trace(game->kernel, hold->node, hold->path) == named(game, "c", cameras[i]));
    }
    g_assert_true(!strchr(text->str, 'v') || own->node == named(game, "v", sink));
    seen.grants++;
    seen.beside_a_stream += any_streams(game);
}

/* Any wires that the driver would take, dangling ones too. */
static GArray *random_table(const Entity *entity)
{
    GArray *table = wires_new();

    for (guint32 source = 0; source < entity->n_pads; source++) {
        for (guint32 stream = 0; stream < 2; stream++) {
            Wire wire = {entity->id, pick(entity->n_pads), pick(4) == 0, source, stream, WIRE_ACTIVE};
            if (entity_can_have_wire(entity, &wire) && (stream == 0 || *entity->name == 'd'))
                g_array_append_val(table, wire);
        }
    }
    return table;
}

static Entity *pick_table(const Game *game)
{
    Entity *entity =
        match_entity(game->graph, pick(2) ? "d0" : "x0", NULL) ?: match_entity(game->graph, "x0", NULL);

    return entity->wiring == WIRING_TABLE ? entity : NULL;
}

static void play_set_up(Game *game, const Entity *entity)
{
    g_autoptr(GArray) links = link_specs_new();
    g_autoptr(GArray) tables = table_specs_new();
    TableSpec spec = {g_strdup(entity->name), random_table(entity)};

    g_array_append_val(tables, spec);

    g_autoptr(Plan) plan = plan_setup(game->ledger, &(SetupRequest){links, .tables = tables}, NULL);
    if (plan && transact(game, plan, TRUE))
        kernel_set_table(game->rest, entity, spec.wires);
}

/* As libcamera does while it lists cameras. */
static void play_reset(Game *game, Entity *entity)
{
    g_autoptr(GArray) first = kernel_table(game->first, entity);
    g_autoptr(GArray) now = kernel_table(game->kernel, entity);

    if (any_streams(game) || wires_equal(first, now))
        return;
    kernel_set_table(game->kernel, entity, first);
    kernel_set_table(game->rest, entity, first);
    ledger_observe_table(game->ledger, entity, first);
    for (guint i = 0; i < game->n_cameras; i++)
        game->holds[i].disturbed = TRUE;
}

static void play_step(Game *game)
{
    guint move = pick(20);
    Hold *hold = &game->holds[pick(game->n_cameras)];
    Entity *table = pick_table(game);

    if (move < 9)
        play_acquire(game);
    else if (move < 13 && hold->serial)
        end_lease(game, hold->serial);
    else if (move < 17)
        hold->streaming = hold->serial && !hold->streaming;
    else if (move < 19 && table)
        play_set_up(game, table);
    else if (table)
        play_reset(game, table);
    tidy(game);
}

/* Cameras cN reach nodes vN through the crossbar x0; or through serializers, the deserializer d0, and x0. */
static Graph *random_board(guint count, gboolean serdes, Wiring wiring)
{
    g_autoptr(GString) entities = g_string_new(""), links = g_string_new(""), wires = g_string_new("");
    g_autofree char *ins = g_strnfill(count, pick(2) ? 'i' : 'I'), *outs = g_strnfill(count, 'o');
    const char *feed = pick(2) ? "!" : pick(2) ? "+" : "";
    gboolean mesh = serdes && pick(2);

    g_string_printf(entities, serdes ? "d0=%so, x0=I%s" : "x0=%s%s/mux", ins, outs);
    g_string_printf(links, serdes ? "d0:%u>x0:0!" : "x0:%u>v0:0!", count);
    for (guint i = 0; i < count; i++) {
        g_string_append_printf(entities, ", c%u=o/sensor, s%u=Io, v%u=I/node", i, i, i);
        g_string_append_printf(links, ", c%u:0>s%u:0!, s%u:1>%s:%u%s", i, i, i, serdes ? "d0" : "x0", i,
                               feed);
        for (guint j = 0; j < count; j++)
            if (serdes ? mesh || i == j : i == j && i > 0)
                g_string_append_printf(links, ", x0:%u>v%u:0%s", i + (serdes ? 1 : count), j,
                                       !serdes      ? "!"
                                       : i + j == 0 ? "+"
                                                    : "");
    }

    Graph *graph = sketch(entities->str, links->str);
    for (guint i = 0; i < (serdes ? 1 : count); i++)
        g_string_append_printf(wires, "%s%u>%u", i ? "," : "", i, count + i);
    sketch_wires(graph, serdes ? "d0" : "x0", wiring, wires->str);
    if (serdes)
        sketch_wires(graph, "x0", wiring, "0>1");
    GRAPH_FOREACH_ENTITY(entity, graph)
        if (*entity->name == 's' && wiring == WIRING_TABLE && serdes)
            sketch_wires(graph, entity->name, wiring, "0>1");
    return graph;
}

static void play(void)
{
    guint count = 2 + pick(MOST_CAMERAS - 1);
    gboolean serdes = pick(3) > 0;
    g_autoptr(Graph) graph = random_board(count, serdes, pick(5) ? WIRING_TABLE : WIRING_PROBE);
    g_autoptr(Kernel) kernel = kernel_new(graph), first = kernel_new(graph), rest = kernel_new(graph);
    Game game = {graph, ledger_new(graph), kernel, first, rest, count, serdes && pick(2)};

    GRAPH_FOREACH_ENTITY(entity, graph)
        entity->traits = game.independent ? TRAIT_INDEPENDENT_STREAMS : 0;
    for (guint i = 0; i < 100; i++)
        play_step(&game);
    for (guint i = 0; i < count; i++) {
        if (game.holds[i].serial)
            end_lease(&game, game.holds[i].serial);
        tidy(&game);
    }
    g_assert_cmpuint(game.ledger->claims->len + game.ledger->spares->len, ==, 0);
    ledger_free(game.ledger);
}

static void test_random_boards(void)
{
    for (guint i = 0; i < scaled(400); i++)
        play();
    g_test_message(
        "%u grants, %u beside a stream, %u rewirings, %u refusals, %u undos, %u repairs, %u crashes",
        seen.grants, seen.beside_a_stream, seen.rewirings, seen.refusals, seen.undos, seen.repairs,
        seen.crashes);
    g_assert_cmpuint(
        MIN(MIN(seen.beside_a_stream, seen.rewirings), MIN(MIN(seen.undos, seen.repairs), seen.crashes)), >,
        20);
}

int main(int argc, char **argv)
{
    G_GNUC_UNUSED g_autofree char **words = seeded_test_init(argc, argv);

    g_test_add_func("/wire-properties/hold-on-random-boards", test_random_boards);
    return g_test_run();
}
