/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds the code and size for a source that bring its pipeline nearest to a wish. */
#pragma once

#include "calls.h"
#include "mismatch.h"

typedef struct {
    Calls *calls;
    Mismatch *mismatch;
    Port *source;   /* Nothing feeds it. */
    BusFormat home; /* what it sends where the wish does not say; for a video node, code is a pixel format */
    Size signal;    /* the size that a bridge will send once it has its timings; empty for other sources */
    gboolean crops; /* in: its own crop is ours from last time. Out: it is ours now. */

    /* As search_for_wish() leaves them. */
    gboolean has_scaler;
    guint calls_made;
} Search;

/* The port whose format stands for @source's: its own, or the first after it that has one. May be NULL. */
Port *search_find_head(Port *source);

/* Each appends the steps that it takes, and leaves the result in the ports. On failure it appends none. */
gboolean search_for_wish(Search *search, const Wish *wish);

/* Keeps the source's format and all that agrees with it, and rewrites the rest. */
gboolean search_to_mend(Search *search);

/* Changes nothing but video nodes. Succeeds only if that meets the size, code and pixel format of @wish. */
gboolean search_as_it_stands(Search *search, const Wish *wish);
