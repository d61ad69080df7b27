/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Plans a change of the resting state. */
#pragma once

#include "plan.h"

typedef enum {
    ON_RIVAL_REFUSE,
    ON_RIVAL_REPLACE,
    ON_RIVAL_KEEP,
} OnRival;

typedef struct {
    GArray *links; /* of LinkSpec */
    gboolean reset;
    OnRival on_rival;
} SetupRequest;

/* Returns the plan that carries out @request, all of it required; NULL with @error set if there is none. */
Plan *plan_setup(const Ledger *ledger, const SetupRequest *request, GError **error);
