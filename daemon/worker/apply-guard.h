/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Keeps explicit formats and timings off what belongs to others. The planner does so for links and tables. */
#pragma once

#include "ledger.h"
#include "settings.h"

/*
 * For each pad position, the lease other than @own (which may be NULL) whose pipeline the pad is in. The
 * kernel validates all of that at the lease's STREAMON, even what the lease does not use. Free the array.
 */
const Claim **apply_guard_find_holders(const Ledger *ledger, const Claim *own);

/* Whether @own has what a resolved @setting of formats or timings is about. */
gboolean apply_guard_owns(const Claim *own, const Setting *setting);

/* Fails with ACCESS_DENIED if there is an @own that lacks it, or with CONFLICT if it has another holder. */
gboolean apply_guard_check(const Graph *graph, const Claim *const *holders, const Claim *own,
                           const Setting *setting, GError **error);

/* Fails with CONFLICT if a pad with a holder has changed, as when a driver spreads a format in an entity. */
gboolean apply_guard_compare(const Graph *graph, const Claim *const *holders, const Formats *before,
                             const Formats *after, GError **error);
