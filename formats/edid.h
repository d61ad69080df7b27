/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The EDID that a bridge with none is given. */
#pragma once

#include "driver.h"

#define EDID_BLOCK_SIZE 128
#define EDID_BLOCKS 2

/*
 * An HDMI sink with no sound, which prefers 1280x720 at 60 Hz and takes up to 1920x1080 at 30 Hz. Both have a
 * pixel clock of 74.25 MHz, which two CSI-2 lanes can carry.
 */
void edid_make(guint8 bytes[EDID_BLOCKS * EDID_BLOCK_SIZE]);

/* Gives ours to each input of @bridge that could have an EDID and has none. Returns whether any took it. */
gboolean edid_offer(Driver *driver, const Entity *bridge);
