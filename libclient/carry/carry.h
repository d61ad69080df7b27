/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <gio/gio.h>

#include "picture.h"
#include "stages.h"

/*
 * Sets every format in @pipeline, whose nodes are open, so that it can stream. @picture says what is wanted,
 * and then what the capture node delivers. On failure the formats are put back as they were. It blocks, and
 * may run in any thread.
 */
gboolean carry_format(const Pipeline *pipeline, Picture *picture, GCancellable *cancellable, GError **error);
