/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Of the places where a search for formats got stuck, the one worth telling the user about. */
#pragma once

#include "ports.h"

typedef struct {
    Size sent;
    Size needed;
} Resize;

typedef struct {
    char *message; /* NULL until there is one */
    guint rank;
    Resize resize; /* of the latest case, whatever its rank, in which only the size was wrong */
} Mismatch;

void mismatch_clear(Mismatch *mismatch);

/* Each keeps its case if the search got further with it than with any before, and returns FALSE. */
gboolean mismatch_at_pad(Mismatch *mismatch, const Port *sink, const BusFormat *sent,
                         const BusFormat *needed);

/* @needed has no planes if it is the pixel format that cannot be had. */
gboolean mismatch_at_video(Mismatch *mismatch, const Port *node, const BusFormat *sent,
                           const VideoFormat *needed);

gboolean mismatch_at_source(Mismatch *mismatch, const Port *source, guint32 wanted, const GArray *offered);

/* @text follows the name of @port's entity. */
gboolean mismatch_at(Mismatch *mismatch, const Port *port, const char *text, ...) G_GNUC_PRINTF(3, 4);

/* Such as YUYV/640x480. */
char *video_format_describe(const VideoFormat *format);
