/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <stdint.h>

#include "settings-checks.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autofree char *text = g_strndup((const char *)data, size);

    for (SettingKind kind = 0; kind < N_SETTING_KINDS; kind++) {
        g_autoptr(Settings) settings = settings_new();
        g_autoptr(GError) error = NULL;

        if (setting_syntax_parse(settings, kind, text, 0, &error))
            check_settings(settings);
        else
            check_printable(error->message);
    }
    return 0;
}
