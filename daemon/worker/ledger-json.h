/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A device's SavedLedger as the members of its state file. docs/architecture.md describes them. */
#pragma once

#include "saved-ledger.h"
#include "state-file.h"

void saved_ledger_to_json(const SavedLedger *saved, json_object *state);
SavedLedger *saved_ledger_from_json(json_object *state, GError **error);
