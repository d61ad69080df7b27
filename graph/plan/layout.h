/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Leaves room for the cameras that nobody has asked for yet. No routing table can be written under a stream,
 * so a way that is not there when the first camera starts cannot be made until it stops.
 */
#pragma once

#include "plan.h"

/*
 * For a @plan whose claim is in its next ledger. Each other camera that can share a link with the claim gets
 * a spare. In a crossbar, an input that the claim has pushed off its output gets the one that the claim left.
 */
void layout_add(Plan *plan);
