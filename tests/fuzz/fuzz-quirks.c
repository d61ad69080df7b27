/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A quirk file, from its bytes to the wires that it gives a graph. */
#include <stdint.h>

#include "quirks.h"
#include "settings-checks.h"
#include "sketch.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(Quirks) quirks = quirks_new();
    g_autoptr(GError) error = NULL;
    g_autoptr(Graph) graph = sketch("a=o, b=ioo, c=i/node", "a:0>b:0!, b:1>c:0");
    gboolean added = quirks_add(quirks, (const char *)data, size, &error);

    if (!added)
        check_printable(error->message);
    quirks_apply(quirks, graph);
    GRAPH_FOREACH_ENTITY(entity, graph) {
        g_assert(added || (entity->traits == 0 && entity->wiring == WIRING_UNKNOWN));
        if (entity->wiring != WIRING_UNKNOWN)
            WIRES_FOREACH(wire, entity->wires)
                g_assert(entity_can_have_wire(entity, wire));
    }
    return 0;
}
