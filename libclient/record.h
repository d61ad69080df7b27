/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a client knows of the manager, a device or a lease.
 *
 * The client owns the records. An MgDevice or an MgLease is a view of one, made on demand; it keeps the
 * client alive, and the record only points back at it, so there is no cycle.
 *
 * A blocking call can learn of a change before the signal for it is dispatched. So a record holds both what
 * is so (loaded, gone) and what the program has been told (announced, mourned).
 */
#pragma once

#include "mg-private.h"

typedef struct {
    char *path;
    GHashTable *values; /* D-Bus property name to GVariant */
    GObject *view;      /* weak */
    gboolean loaded;
    gboolean gone;
    gboolean announced; /* "added" was emitted, or it was there from the start, and it has not gone since */
    gboolean mourned;   /* "ended" was emitted */
    gboolean claimed;   /* This lease was handed to the program by mg_device_acquire(). */
    const char *end_reason; /* interned */
    guint64 announced_generation;
} Record;

Record *record_new(const char *path);
void record_free(Record *record);

gboolean record_is_device(const Record *record);
gboolean record_is_lease(const Record *record);
gboolean record_is_present(const Record *record);

/* Takes in an a{sv}. Values that did not change keep their addresses. */
void record_update(Record *record, GVariant *properties);

/* Takes in the whole a{sv} of an object that exists. */
void record_load(Record *record, GVariant *properties);

/* A property that is missing or of another type reads as NULL, "" or 0. */
GVariant *record_value(const Record *record, const char *name, const char *type);
const char *record_string(const Record *record, const char *name);
guint32 record_uint32(const Record *record, const char *name);
guint64 record_uint64(const Record *record, const char *name);

/* A read-only GObject property that shows a D-Bus property of type s, u or t. */
typedef struct {
    const char *name;
    const char *remote_name;
    GType type;
} RecordProperty;

/* The property at position N gets the id N + 1. */
void record_install_properties(GObjectClass *klass, const RecordProperty *properties, gsize count);
void record_get_property(const Record *record, const RecordProperty *property, GValue *value);
