/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A device's Record as the members of its state file. docs/architecture.md describes them. */
#pragma once

#include "ledger.h"
#include "state-file.h"

void record_to_json(const Record *record, json_object *state);
Record *record_from_json(json_object *state, GError **error);
