/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The numbers in formats and timings, under the names that they have in JSON and, with hyphens, on the bus.
 */
#pragma once

#include "format.h"

/* A member of a struct, which may be packed. A list of them ends with one that has no name. */
typedef struct {
    const char *name;
    gsize offset;
    gsize size;
    gboolean required;
} FormatNumber;

extern const FormatNumber bus_format_numbers[];   /* of a BusFormat */
extern const FormatNumber video_format_numbers[]; /* of a VideoFormat, less its entity and planes */
extern const FormatNumber timing_numbers[];       /* of a v4l2_bt_timings */
extern const FormatNumber timing_cap_numbers[];   /* of a v4l2_bt_timings_cap */
extern const char *const rectangle_names[N_RECTANGLES];

guint64 format_number_get(const FormatNumber *number, const void *from);
void format_number_set(const FormatNumber *number, void *to, guint64 value);

/* The key on the bus for one of the names above. */
char *format_number_key(const char *name);
