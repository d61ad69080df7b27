/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sets the formats of a lease's pipeline so that it streams. docs/picture-formats.md has the rules. */
#pragma once

#include "ports.h"

typedef struct {
    const Holding *holding;
    Driver *driver;
    Wish wish;
    GArray *origins; /* of Origin, which it keeps up to date; may be NULL */
    gboolean
        keeps_size;    /* With no size asked for, sources keep the present one rather than their origin's. */
    gboolean *rounded; /* If not NULL, another size than was asked for is a failure, which sets this. */

    /* Called once, if at all, before the first write. @before has what may be written. May be NULL. */
    void (*announce)(const Formats *before, void *data);
    void *data;
} SetupJob;

/*
 * Returns what each route, or the one picture of a lease of links, now delivers (of Delivery). On failure the
 * formats are as they were. The error is FORMAT_MISMATCH, BUSY, NO_SIGNAL, NOT_SUPPORTED or a driver's. It is
 * FAILED if it is only a branch that nobody holds that cannot be set.
 */
GArray *formats_set_up(const SetupJob *job, GError **error);

/* The same answer for the pipeline as it stands, sound or not. It writes nothing. */
GArray *formats_read_deliveries(const Holding *holding, Driver *driver, GError **error);

/* Tells @origins that whatever the pipeline's sources are next found to have is the broker's doing. */
void formats_expect_writes(const Holding *holding, Driver *driver, GArray *origins);
