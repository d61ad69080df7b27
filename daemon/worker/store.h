/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One device's state file. Trouble with it is logged and never fails a request. Safe from any thread. */
#pragma once

#include "saved-ledger.h"

typedef struct Store Store;

/* State counts only for the same @bus (its id) and the same plug @stamp. */
Store *store_new(const char *directory, const char *device_id, const char *bus, const char *stamp);
void store_free(Store *store);

/* What an earlier daemon left, or NULL. A file that cannot be used is renamed to NAME.rejected. */
SavedLedger *store_load(Store *store);

/* A NULL @saved says that there is nothing to remember. */
void store_save(Store *store, const SavedLedger *saved);

/* Removes the file and ignores later saves, since the next plug of the device will use the same name. */
void store_abandon(Store *store);
