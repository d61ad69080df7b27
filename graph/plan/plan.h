/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A plan is the ledger as it will be, and the changes that lead there. Making one changes nothing. */
#pragma once

#include "ledger.h"

typedef struct {
    Link *link;
    gboolean enable;
    gboolean required; /* if not, it is a link going back to rest, which may follow later */
} Change;

/* The writing of one routing table. */
typedef struct {
    Entity *entity;
    GArray *table;
    GArray *previous;
    gboolean required;
    gboolean asked; /* A caller gave the table, and expects it to reset the formats that no lease uses. */
    gboolean done;
} Rewiring;

typedef struct {
    Ledger *next;
    GArray *changes;   /* of Change: disables first */
    GArray *rewirings; /* of Rewiring: made after the changes */
    Claim *claim;      /* in @next, if the plan grants one or changes one */
    gboolean lays_out; /* It also makes a way for cameras that were not asked for. */
} Plan;

/* Each returns 0, or a positive errno if all is as it was. */
typedef struct {
    int (*set_link)(const Link *link, gboolean enable, void *data);
    /* @table is the rewiring's own or, to undo it, its previous one. */
    int (*set_table)(const Rewiring *rewiring, const GArray *table, void *data);
    void *data;
} PlanCalls;

/* A plan with no changes yet, from a copy of @ledger. */
Plan *plan_new(const Ledger *ledger);
void plan_free(Plan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Plan, plan_free)

static inline gboolean plan_is_empty(const Plan *plan)
{
    return plan->changes->len == 0 && plan->rewirings->len == 0;
}

/* Adds the change, if any, that makes @link as the next ledger wants it. */
void plan_add(Plan *plan, Link *link, gboolean required);

/* Likewise for a routing table. One that was @asked for is written even if it is in force. */
void plan_add_table(Plan *plan, Entity *entity, gboolean required, gboolean asked);

/* Adds those for what touches @claim: all required if it is in the next ledger, else none. */
void plan_add_claim(Plan *plan, const Claim *claim);

/* Puts the changes in the order in which they must be made. */
void plan_sort(Plan *plan);

/* Puts back the links and wires of a lease. */
Plan *plan_repair(const Ledger *ledger, const Claim *claim);

/* Takes all that no lease has to its wanted state. */
Plan *plan_settle(const Ledger *ledger);

/*
 * Makes the changes through @calls and notes each in the graph. On success, *@ledger and the plan's next one
 * change places. If a required change fails, the earlier ones are undone, and the error is BUSY, or FAILED
 * with the errno and anything that could not be put back.
 */
gboolean plan_apply(Plan *plan, Ledger **ledger, const PlanCalls *calls, GError **error);

/* Takes back a plan_apply() that succeeded. What the kernel will not put back now is left to plan_settle().
 */
void plan_undo(Plan *plan, Ledger **ledger, const PlanCalls *calls);
