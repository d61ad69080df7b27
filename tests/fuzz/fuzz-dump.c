/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "read-graphs.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) graphs = graph_read((const char *)data, size, &error);

    if (!graphs) {
        check_error(error);
        return 0;
    }
    g_assert_no_error(error);
    g_assert_cmpuint(graphs->len, >, 0);
    for (guint i = 0; i < graphs->len; i++)
        check_round_trip(graphs->pdata[i]);
    return 0;
}
