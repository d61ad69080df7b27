/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Plans a change that a caller spells out: of the resting state, or of a lease's own wires. */
#pragma once

#include "plan.h"

typedef enum {
    ON_RIVAL_REFUSE,
    ON_RIVAL_REPLACE,
    ON_RIVAL_KEEP,
} OnRival;

/* A routing table as a request names it. The entity in each wire is filled in by the planner. */
typedef struct {
    char *entity;
    GArray *wires;
} TableSpec;

/* An empty GArray of TableSpec that frees what they hold. */
GArray *table_specs_new(void);

typedef struct {
    GArray *links; /* of LinkSpec */
    gboolean reset;
    OnRival on_rival;
    GArray *tables; /* of TableSpec, or NULL */
} SetupRequest;

/* Returns the plan that carries out @request, all of it required; NULL with @error set if there is none. */
Plan *plan_setup(const Ledger *ledger, const SetupRequest *request, GError **error);

/*
 * Returns the plan that gives @claim the wires of @tables (of TableSpec) in place of those that it has in
 * these entities, for as long as it lasts. Other leases keep theirs. The plan's claim is the changed one.
 */
Plan *plan_rewire(const Ledger *ledger, const Claim *claim, const GArray *tables, GError **error);
