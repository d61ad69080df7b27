/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The corners of leases and the resting state, one story each. */
#include <errno.h>

#include "graph-error.h"
#include "ids.h"
#include "match.h"
#include "plan-acquire.h"
#include "plan-setup.h"
#include "saved-ledger.h"
#include "sketch.h"

#define VIMC_ENTITIES "sa=o, sb=o, da=io, db=io, ra=i/node, rb=i/node, in=o, sc=io, out=i/node"
#define VIMC_LINKS                                                                                           \
    "sa:0>da:0!, sa:0>ra:0!, sb:0>db:0!, sb:0>rb:0!, da:1>sc:0+, db:1>sc:0, in:0>sc:0, sc:1>out:0!"

typedef struct {
    Graph *graph;
    Ledger *ledger;
    GString *ioctls;
    guint32 failing; /* a bit for each call from now */
    int code;
    guint64 serial;
    GError *error;
} Rig;

static Rig *rig_new(const char *entities, const char *links)
{
    Rig *rig = g_new0(Rig, 1);

    rig->graph = sketch(entities, links);
    rig->ledger = ledger_new(rig->graph);
    rig->ioctls = g_string_new("");
    return rig;
}

static void rig_free(Rig *rig)
{
    ledger_free(rig->ledger);
    graph_free(rig->graph);
    g_string_free(rig->ioctls, TRUE);
    g_clear_error(&rig->error);
    g_free(rig);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rig, rig_free)

static int set_link(const Link *link, gboolean enable, void *data)
{
    Rig *rig = data;
    gboolean fails = rig->failing & 1;

    rig->failing >>= 1;
    sketch_append_link(rig->ioctls, link);
    g_string_append_c(rig->ioctls, enable ? '+' : '-');
    return fails ? rig->code : 0;
}

static gboolean apply(Rig *rig, Plan *plan)
{
    g_autoptr(Plan) owned = plan;

    g_string_truncate(rig->ioctls, 0);
    return owned && plan_apply(owned, &rig->ledger, &(PlanCalls){set_link, .data = rig}, &rig->error);
}

/* Returns the lease's serial, or 0. */
static guint64 replace(Rig *rig, const char *links, guint64 old)
{
    g_autoptr(GArray) specs = sketch_specs(links);
    AcquireRequest request = {.holder = {.application = "app", .pid = 7}, .links = specs, .replaces = old};

    g_clear_error(&rig->error);

    Plan *plan = plan_acquire(rig->ledger, &request, NULL, &rig->error);
    if (plan)
        plan->claim->serial = ++rig->serial;
    return apply(rig, plan) ? rig->serial : 0;
}

static guint64 acquire(Rig *rig, const char *links)
{
    return replace(rig, links, 0);
}

static void release(Rig *rig, guint64 serial)
{
    ledger_remove(rig->ledger, serial);
    g_assert_true(apply(rig, plan_settle(rig->ledger)));
}

static gboolean set_up(Rig *rig, const char *links, OnRival on_rival, gboolean reset)
{
    g_autoptr(GArray) specs = sketch_specs(links);

    g_clear_error(&rig->error);
    return apply(rig, plan_setup(rig->ledger, &(SetupRequest){specs, reset, on_rival}, &rig->error));
}

static void change_outside(Rig *rig, const char *links)
{
    g_autoptr(GArray) specs = sketch_specs(links);
    g_autofree guint8 *enabled = g_new0(guint8, rig->graph->n_links);

    for (guint i = 0; i < rig->graph->n_links; i++)
        enabled[i] = link_is_enabled(&rig->graph->links[i]);
    for (guint i = 0; i < specs->len; i++) {
        const LinkSpec *spec = &g_array_index(specs, LinkSpec, i);
        enabled[link_position(rig->graph, match_link(rig->graph, spec, NULL))] = spec->enable;
    }
    g_assert_true(ledger_observe(rig->ledger, enabled));
}

#define assert_enabled(rig, expected)                                                                        \
    do {                                                                                                     \
        g_autofree char *enabled = sketch_enabled((rig)->graph);                                             \
        g_assert_cmpstr(enabled, ==, expected);                                                              \
    } while (0)

#define assert_refused(rig, result, cause, text)                                                             \
    do {                                                                                                     \
        g_assert_false(result);                                                                              \
        g_assert_error((rig)->error, GRAPH_ERROR, cause);                                                    \
        g_assert_cmpstr((rig)->error->message, ==, text);                                                    \
    } while (0)

static void test_a_lease_cuts_itself_off(void)
{
    g_autoptr(Rig) rig = rig_new(VIMC_ENTITIES, VIMC_LINKS);
    guint64 raw = acquire(rig, "sa:0>ra:0");
    const Claim *claim = claims_find(rig->ledger->claims, raw);

    g_assert_cmpmem(claim->entities->data, claim->entities->len * sizeof(guint32), ((guint32[]){1, 3, 5}),
                    12);
    assert_enabled(rig, "");

    guint64 scaled = acquire(rig, "db:1>sc:0");
    release(rig, raw);
    assert_enabled(rig, "db:1>sc:0");
    release(rig, scaled);
    g_assert_cmpstr(rig->ioctls->str, ==, "db:1>sc:0-, da:1>sc:0+");
}

static void test_second_lease_names_the_holder(void)
{
    g_autoptr(Rig) rig = rig_new(VIMC_ENTITIES, VIMC_LINKS);

    acquire(rig, "db:1>sc:0");
    assert_refused(rig, acquire(rig, "in:0>sc:0"), GRAPH_ERROR_CONFLICT,
                   "\"sc\" is held by \"app\" (pid 7, uid 0) under lease 1");
}

static void test_an_unsound_lease_is_refused(void)
{
    g_autoptr(Rig) rig =
        rig_new("a=o, b=o, m=iio/mux, p=IO, v=i/node", "a:0>m:0, b:0>m:1, b:0>m:0, m:2>p:0, p:1>v:0");

    assert_refused(rig, acquire(rig, "a:0>m:0, b:0>m:0"), GRAPH_ERROR_CONFLICT,
                   "\"a\":0 -> \"m\":0 and \"b\":0 -> \"m\":0 would feed the same sink pad");
    assert_refused(rig, acquire(rig, "a:0>m:0, b:0>m:1"), GRAPH_ERROR_CONFLICT,
                   "\"a\":0 -> \"m\":0 and \"b\":0 -> \"m\":1 would feed the same multiplexer");
    assert_refused(rig, acquire(rig, "m:2>p:0"), GRAPH_ERROR_NOT_CONNECTED,
                   "Pad \"p\":1 must be connected; add one of its links, such as \"p\":1 -> \"v\":0");
}

static void test_going_back_adds_no_second_feed(void)
{
    g_autoptr(Rig) rig = rig_new(VIMC_ENTITIES, VIMC_LINKS);
    guint64 lease = acquire(rig, "sa:0>ra:0");

    g_assert_true(set_up(rig, "in:0>sc:0", ON_RIVAL_REFUSE, FALSE));
    release(rig, lease);
    assert_enabled(rig, "in:0>sc:0");
}

static void test_several_feeds_at_rest_all_come_back(void)
{
    g_autoptr(Rig) rig = rig_new("a=o, b=o, c=o, isp=i", "a:0>isp:0+, b:0>isp:0+, c:0>isp:0+");
    guint64 lease = acquire(rig, "b:0>isp:0");

    assert_enabled(rig, "b:0>isp:0");
    release(rig, lease);
    assert_enabled(rig, "a:0>isp:0, b:0>isp:0, c:0>isp:0");
}

static void test_an_outside_change_is_repaired_and_becomes_the_rest(void)
{
    g_autoptr(Rig) rig = rig_new(VIMC_ENTITIES, VIMC_LINKS);
    guint64 lease = acquire(rig, "in:0>sc:0");

    change_outside(rig, "in:0>sc:0-, db:1>sc:0");
    g_assert_true(apply(rig, plan_repair(rig->ledger, claims_find(rig->ledger->claims, lease))));
    assert_enabled(rig, "in:0>sc:0");
    release(rig, lease);
    assert_enabled(rig, "db:1>sc:0");
}

static void test_a_busy_link_holds_back_its_rival(void)
{
    g_autoptr(Rig) rig = rig_new(VIMC_ENTITIES, VIMC_LINKS);
    guint64 lease = acquire(rig, "db:1>sc:0");

    rig->failing = 1;
    rig->code = EBUSY;
    release(rig, lease);
    assert_enabled(rig, "db:1>sc:0");
    g_assert_true(apply(rig, plan_settle(rig->ledger)));
    assert_enabled(rig, "da:1>sc:0");
}

static void test_a_failed_replacement_keeps_the_old_lease(void)
{
    g_autoptr(Rig) rig = rig_new(VIMC_ENTITIES, VIMC_LINKS);
    guint64 old = acquire(rig, "db:1>sc:0");

    rig->failing = 2;
    rig->code = EBUSY;
    g_assert_false(replace(rig, "in:0>sc:0", old));
    g_assert_error(rig->error, GRAPH_ERROR, GRAPH_ERROR_BUSY);
    g_assert_cmpstr(rig->ioctls->str, ==, "db:1>sc:0-, in:0>sc:0+, db:1>sc:0+");
    g_assert_nonnull(claims_find(rig->ledger->claims, old));

    g_assert_true(replace(rig, "in:0>sc:0", old));
    g_assert_null(claims_find(rig->ledger->claims, old));
    assert_enabled(rig, "in:0>sc:0");
}

static void test_a_failed_undo_names_the_link(void)
{
    g_autoptr(Rig) rig = rig_new(VIMC_ENTITIES, VIMC_LINKS);

    rig->failing = 2 | 4;
    rig->code = EPIPE;
    assert_refused(rig, acquire(rig, "db:1>sc:0"), GRAPH_ERROR_FAILED,
                   "Cannot enable \"db\":1 -> \"sc\":0: Broken pipe (EPIPE, errno 32); could not put back "
                   "\"da\":1 -> \"sc\":0");
    g_assert_false(ledger_is_settled(rig->ledger));
}

static void test_rivals_are_refused_replaced_or_kept(void)
{
    g_autoptr(Rig) rig = rig_new(VIMC_ENTITIES, VIMC_LINKS);

    assert_refused(
        rig, set_up(rig, "db:1>sc:0", ON_RIVAL_REFUSE, FALSE), GRAPH_ERROR_CONFLICT,
        "Cannot enable \"db\":1 -> \"sc\":0: the same sink pad is already fed by \"da\":1 -> \"sc\":0");
    g_assert_true(set_up(rig, "db:1>sc:0", ON_RIVAL_KEEP, FALSE));
    assert_enabled(rig, "da:1>sc:0, db:1>sc:0");
    g_assert_true(set_up(rig, "db:1>sc:0, sa:0>ra:0", ON_RIVAL_REFUSE, FALSE));
    g_assert_cmpstr(rig->ioctls->str, ==, "");
    g_assert_true(set_up(rig, "in:0>sc:0", ON_RIVAL_REPLACE, FALSE));
    g_assert_cmpstr(rig->ioctls->str, ==, "da:1>sc:0-, db:1>sc:0-, in:0>sc:0+");
    g_assert_true(set_up(rig, "da:1>sc:0", ON_RIVAL_REFUSE, TRUE));
    assert_enabled(rig, "da:1>sc:0");
}

static void test_set_up_respects_leases_and_immutable_links(void)
{
    g_autoptr(Rig) rig = rig_new(VIMC_ENTITIES, VIMC_LINKS);

    assert_refused(rig, set_up(rig, "sa:0>ra:0-", ON_RIVAL_REFUSE, FALSE), GRAPH_ERROR_IMMUTABLE,
                   "Cannot disable \"sa\":0 -> \"ra\":0: the link is immutable");
    assert_refused(rig, set_up(rig, "da:1>sc:0-, da:1>sc:0", ON_RIVAL_REFUSE, FALSE),
                   GRAPH_ERROR_INVALID_ARGS, "The request both enables and disables \"da\":1 -> \"sc\":0");
    acquire(rig, "db:1>sc:0");
    g_assert_false(set_up(rig, "db:1>sc:0-", ON_RIVAL_REFUSE, FALSE));
    g_assert_error(rig->error, GRAPH_ERROR, GRAPH_ERROR_CONFLICT);
    g_assert_true(set_up(rig, "", ON_RIVAL_REFUSE, TRUE));
    assert_enabled(rig, "db:1>sc:0");
}

static void test_a_new_shape_grows_or_ends_leases(void)
{
    g_autoptr(Rig) rig = rig_new("a=o, b=io, c=io, d=i, e=o, f=i", "a:0>b:0, c:1>d:0, e:0>f:0");
    g_autoptr(Graph) joined = sketch("a=o, b=io, c=io, d=i, e=o", "a:0>b:0+, c:1>d:0+, b:1>c:0!");

    acquire(rig, "a:0>b:0");
    acquire(rig, "c:1>d:0");
    acquire(rig, "e:0>f:0");

    g_autoptr(SavedLedger) saved = ledger_save(rig->ledger);
    g_autoptr(Ledger) ledger = ledger_restore(joined, saved);
    g_assert_cmpuint(ledger->claims->len, ==, 1);
    g_assert_true(ids_contain(claims_find(ledger->claims, 1)->entities, 3));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/plan/a-lease-cuts-itself-off", test_a_lease_cuts_itself_off);
    g_test_add_func("/plan/second-lease-names-the-holder", test_second_lease_names_the_holder);
    g_test_add_func("/plan/an-unsound-lease-is-refused", test_an_unsound_lease_is_refused);
    g_test_add_func("/plan/going-back-adds-no-second-feed", test_going_back_adds_no_second_feed);
    g_test_add_func("/plan/several-feeds-at-rest-all-come-back", test_several_feeds_at_rest_all_come_back);
    g_test_add_func("/plan/an-outside-change-is-repaired-and-becomes-the-rest",
                    test_an_outside_change_is_repaired_and_becomes_the_rest);
    g_test_add_func("/plan/a-busy-link-holds-back-its-rival", test_a_busy_link_holds_back_its_rival);
    g_test_add_func("/plan/a-failed-replacement-keeps-the-old-lease",
                    test_a_failed_replacement_keeps_the_old_lease);
    g_test_add_func("/plan/a-failed-undo-names-the-link", test_a_failed_undo_names_the_link);
    g_test_add_func("/plan/rivals-are-refused-replaced-or-kept", test_rivals_are_refused_replaced_or_kept);
    g_test_add_func("/plan/set-up-respects-leases-and-immutable-links",
                    test_set_up_respects_leases_and_immutable_links);
    g_test_add_func("/plan/a-new-shape-grows-or-ends-leases", test_a_new_shape_grows_or_ends_leases);
    return g_test_run();
}
