/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The parts of DV timings that a profile spells out after the size and "clock:". */
#pragma once

#include "v4l2-abi.h"

typedef struct {
    const char *name;
    gsize offset; /* in struct v4l2_bt_timings, which is packed */
    guint count;  /* of numbers that follow each other there */
    gsize size;   /* of each: 1 or 4 */
} TimingField;

#define TIMING_AT(member) offsetof(struct v4l2_bt_timings, member)

/* The three numbers of a blanking are its front porch, sync and back porch. */
static const TimingField timing_fields[] = {
    {"horizontal:", TIMING_AT(hfrontporch), 3, 4},      {"vertical:", TIMING_AT(vfrontporch), 3, 4},
    {"second-field:", TIMING_AT(il_vfrontporch), 3, 4}, {"polarities:", TIMING_AT(polarities), 1, 4},
    {"standards:", TIMING_AT(standards), 1, 4},         {"flags:", TIMING_AT(flags), 1, 4},
    {"aspect:", TIMING_AT(picture_aspect), 2, 4},       {"vic:", TIMING_AT(cea861_vic), 2, 1},
};

static inline guint32 timing_field_get(const TimingField *field, const struct v4l2_bt_timings *timings,
                                       guint index)
{
    const guint8 *place = (const guint8 *)timings + field->offset + index * field->size;
    guint32 number = *place;

    if (field->size > 1)
        memcpy(&number, place, sizeof(number));
    return number;
}

static inline void timing_field_set(const TimingField *field, struct v4l2_bt_timings *timings, guint index,
                                    guint32 number)
{
    guint8 *place = (guint8 *)timings + field->offset + index * field->size;

    if (field->size > 1)
        memcpy(place, &number, sizeof(number));
    else
        *place = (guint8)number;
}
