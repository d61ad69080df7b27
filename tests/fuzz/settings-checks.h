/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What holds for any settings that were read, and for any refusal. */
#pragma once

#include "safe-text.h"
#include "scanner.h"
#include "setting-syntax.h"
#include "setting-write.h"

static inline void check_printable(const char *message)
{
    g_auto(GStrv) lines = g_strsplit(message, "\n", -1);

    for (char **line = lines; *line; line++) {
        g_autofree char *escaped = text_escape(*line);
        g_assert_cmpstr(escaped, ==, *line);
    }
}

/* What is written reads back as itself, if its names can be quoted. */
static inline void check_settings(const Settings *settings)
{
    SETTINGS_FOREACH(setting, settings) {
        g_autoptr(Settings) again = settings_new();
        g_autofree char *text = setting_write(setting);

        check_printable(text);
        if (!scanner_reads_back(setting->entity ?: setting->link.source) ||
            !scanner_reads_back(setting->entity ?: setting->link.sink))
            continue;
        g_assert_true(setting_syntax_parse(again, setting->kind, text, 0, NULL));
        g_assert_cmpuint(again->items->len, ==, 1);

        g_autofree char *rewritten = setting_write(settings_after(again, NULL));
        g_assert_cmpstr(rewritten, ==, text);
    }
}
