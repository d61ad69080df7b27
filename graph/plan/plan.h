/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A plan is the ledger as it will be, and the link changes that lead there. Making one changes nothing. */
#pragma once

#include "ledger.h"

typedef struct {
    Link *link;
    gboolean enable;
    gboolean required; /* if not, it is a link going back to rest, which may follow later */
} Change;

typedef struct {
    Ledger *next;
    GArray *changes; /* of Change: disables first */
    Claim *claim;    /* in @next, if the plan grants one */
} Plan;

/* Changes one link. Returns 0, or a positive errno if the link is as it was. */
typedef int (*SetLinkFunc)(const Link *link, gboolean enable, void *data);

/* A plan with no changes yet, from a copy of @ledger. */
Plan *plan_new(const Ledger *ledger);
void plan_free(Plan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Plan, plan_free)

/* Adds the change, if any, that makes @link as the next ledger wants it. */
void plan_add(Plan *plan, Link *link, gboolean required);

/* Adds those changes for the links that touch @claim: all required if it is in the next ledger, else none. */
void plan_add_claim(Plan *plan, const Claim *claim);

/* Puts the changes in the order in which they must be made. */
void plan_sort(Plan *plan);

/* Puts back the links of a lease. */
Plan *plan_repair(const Ledger *ledger, const Claim *claim);

/* Takes every link that touches no lease to its resting state. */
Plan *plan_settle(const Ledger *ledger);

/*
 * Makes the changes through @set_link and notes each in the graph's flags. On success, *@ledger becomes the
 * plan's next one. If a required change fails, the earlier ones are undone, and the error is BUSY, or FAILED
 * with the errno and any link that could not be put back.
 */
gboolean plan_apply(Plan *plan, Ledger **ledger, SetLinkFunc set_link, void *data, GError **error);
