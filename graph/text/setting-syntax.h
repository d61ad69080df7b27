/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads settings in media-ctl's syntax. Each kind is a list with commas between its items:
 *
 *     LINK     as in link-syntax.h
 *     TABLE    entity "[" { index "/" stream "->" index "/" stream "[" 0 | 1 "]" "," } "]"
 *     FORMAT   pad [ "/" stream ] "[" { property } "]"
 *     VIDEO    the same, with a pixel format for the code, and no rectangle or interval
 *     TIMINGS  pad [ "[" size ( "p" | "i" ) { timing } "]" ]
 *
 *     property  = "fmt:" code "/" size | "field:" name | "colorspace:" name | "xfer:" name | "ycbcr:" name
 *               | "quantization:" name | "crop:" rectangle | "compose:" rectangle | "@" number "/" number
 *     rectangle = "(" left "," top ")/" size
 *     timing    = a name, ":" and numbers with "/" between them; see timing-fields.h
 *
 * As in old scripts, a first property may be `code size`, and a bare rectangle is a crop. VIDEO and the
 * bracket of TIMINGS are ours: media-ctl can set neither.
 */
#pragma once

#include "settings.h"

#define SETTINGS_MOST_ITEMS 4096

/* Adds at least one item to @settings. Fails as scanner.h says, and then leaves them fit only to be freed. */
gboolean setting_syntax_parse(Settings *settings, SettingKind kind, const char *text, guint line,
                              GError **error);

/* Reads a whole @text of the form pad [ "/" stream ]. The caller frees *@entity, even after a failure. */
gboolean setting_syntax_parse_pad(const char *text, char **entity, guint32 *pad, guint32 *stream,
                                  GError **error);
