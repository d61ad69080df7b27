/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A state file, from its bytes to the links that it makes the daemon change. */
#include <stdint.h>

#include "ledger-json.h"
#include "plan.h"
#include "sketch.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static int set_link(const Link *link, gboolean enable, void *data)
{
    g_assert(link_is_mutable(link));
    return 0;
}

static int set_table(const Rewiring *rewiring, const GArray *table, void *data)
{
    WIRES_FOREACH(wire, table)
        g_assert(entity_can_have_wire(rewiring->entity, wire));
    return 0;
}

static void check_round_trip(const SavedLedger *saved)
{
    g_autoptr(json_object) first = state_new();
    g_autoptr(json_object) second = state_new();

    saved_ledger_to_json(saved, first);

    g_autoptr(SavedLedger) again = saved_ledger_from_json(first, NULL);
    g_assert(again);
    saved_ledger_to_json(again, second);
    g_assert(json_object_equal(first, second));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(json_object) state = state_parse((const char *)data, size, &error);
    g_autoptr(SavedLedger) saved = state ? saved_ledger_from_json(state, &error) : NULL;

    g_assert(!saved != !error);
    if (!saved)
        return 0;
    check_round_trip(saved);

    g_autoptr(Graph) graph = sketch("a=o, b=o, m=iio/mux, v=i/node, c=o, w=i/node, x=iioo",
                                    "a:0>m:0+, b:0>m:1, m:2>v:0!, c:0>x:0, x:2>w:0");
    sketch_wires(graph, "x", WIRING_TABLE, "0>2, 1>3");

    g_autoptr(Ledger) ledger = ledger_restore(graph, saved);
    for (guint i = 0; i <= ledger->claims->len; i++) {
        g_autoptr(Plan) plan =
            i < ledger->claims->len ? plan_repair(ledger, ledger->claims->pdata[i]) : plan_settle(ledger);
        gboolean applied = plan_apply(plan, &ledger, &(PlanCalls){set_link, set_table}, NULL);
        g_assert(applied);
    }
    g_assert(ledger_is_settled(ledger));
    return 0;
}
