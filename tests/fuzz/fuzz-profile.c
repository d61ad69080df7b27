/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <stdint.h>

#include "profile.h"
#include "settings-checks.h"
#include "sketch.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Profile) profile = profile_parse((const char *)data, size, &error);

    if (profile) {
        g_autoptr(Graph) graph = sketch("a=o,b=ioo,c=i/node", "a:0>b:0!,b:1>c:0");

        check_settings(profile->settings);
        if (profile_check_device(profile, &graph->info, &error))
            settings_resolve(profile->settings, graph, &error);
    }
    if (error)
        check_printable(error->message);
    return 0;
}
