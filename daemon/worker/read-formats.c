/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "read-formats.h"

#include "offers.h"
#include "snapshot.h"
#include "v4l2-nodes.h"

Formats *read_formats(const Graph *graph)
{
    Formats *formats = formats_new();

    /* Video nodes come last, since what they offer depends on their pads. One node is open at a time. */
    for (int videos = FALSE; videos <= TRUE; videos++) {
        GRAPH_FOREACH_ENTITY(entity, graph) {
            if (entity_is_io(entity) != videos)
                continue;

            g_autoptr(Driver) driver = v4l2_nodes_new();
            snapshot_read(driver, entity, formats);
            snapshot_read_timings(driver, entity, formats);
            offers_read(driver, entity, formats);
        }
    }
    return formats;
}
