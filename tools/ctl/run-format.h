/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The format that `run` is asked for. */
#pragma once

#include "ctl.h"

/* Each part is 0 if it was not given. */
typedef struct {
    guint32 width;
    guint32 height;
    guint32 bus_code;
    guint32 pixel_format;
    struct v4l2_fract interval;
    struct v4l2_rect crop;
} RunFormat;

/* The options' values, each NULL if it was not given. */
typedef struct {
    char *size;
    char *bus_code;
    char *pixel_format;
    char *fps;
    char *crop;
} RunFormatWords;

void run_format_words_clear(RunFormatWords *words);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RunFormatWords, run_format_words_clear)

gboolean run_format_parse(const Ctl *ctl, const RunFormatWords *words, RunFormat *format, GError **error);

gboolean run_format_is_asked(const RunFormat *format);
void run_format_ask(const RunFormat *format, MgRequest *request);

/* Warns of each part of @wanted that the hardware has rounded. */
void run_format_compare(const RunFormat *wanted, MgFormat *set);

/* Whether @error says that the formats, and not the lease, could not be had. */
gboolean run_format_is_cause(const GError *error);

/* Warns that the formats could not be mended, unless the device simply has none. */
void run_format_warn_unmended(const GError *error);
