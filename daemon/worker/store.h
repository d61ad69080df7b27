/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One device's state file. Trouble with it is logged and never fails a request. Safe from any thread. */
#pragma once

#include "saved-ledger.h"
#include "state-file.h"

typedef struct Store Store;

/* State counts only for the same @bus (its id) and the same plug @stamp. */
Store *store_new(const char *directory, const char *device_id, const char *bus, const char *stamp);
void store_free(Store *store);

/* What an earlier daemon left, or NULL. A file that cannot be used is renamed to NAME.rejected. */
SavedLedger *store_load(Store *store);

/* A NULL @saved says that there is nothing to remember. */
void store_save(Store *store, const SavedLedger *saved);

/* Further files, which outlast leases and the bus, but not the plug. */
typedef enum {
    NOTE_ORIGINS,
    NOTE_PROFILES,
    N_NOTES,
} Note;

/* Loading gives NULL if there is none. */
json_object *store_load_note(Store *store, Note note);
void store_save_note(Store *store, Note note, json_object *state);

/* Removes the files and ignores later saves, since the next plug of the device will use the same name. */
void store_abandon(Store *store);
