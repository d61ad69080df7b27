/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writes one resolved setting of timings or formats, and notes what became of it. */
#pragma once

#include "applied.h"
#include "driver.h"
#include "settings.h"

/* @setting is one of @settings. */
gboolean apply_write(Driver *driver, const Settings *settings, const Setting *setting, Applied *applied,
                     GError **error);

/* Notes a @step that was made in another way. Unless it is a link, its entity is the one `found`. */
void apply_note_step(Applied *applied, Setting step);
