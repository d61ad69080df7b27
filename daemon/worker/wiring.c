/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "wiring.h"

#include <errno.h>
#include <sys/stat.h>

#include "config-files.h"
#include "graph-error.h"
#include "log.h"
#include "quirks.h"
#include "routing-table.h"
#include "safe-text.h"
#include "v4l2-nodes.h"
#include "wire-probe.h"

static gboolean read_quirks(Quirks *quirks, const char *path, GError **error)
{
    g_autofree char *bytes = NULL;
    struct stat status;
    gsize size;

    /* A link to /dev/null is how a shipped file is turned off. */
    if (stat(path, &status) == 0 && S_ISCHR(status.st_mode))
        return TRUE;
    if (stat(path, &status) == 0 && (!S_ISREG(status.st_mode) || status.st_size > (off_t)QUIRKS_MAX_SIZE))
        return graph_fail(error, GRAPH_ERROR_MALFORMED, "it is not a regular file of at most 64 KiB");
    return g_file_get_contents(path, &bytes, &size, error) && quirks_add(quirks, bytes, size, error);
}

static Quirks *load_quirks(const char *device_id)
{
    g_auto(GStrv) paths = config_files_list("quirks", ".quirks");
    Quirks *quirks = quirks_new();

    for (char **path = paths; *path; path++) {
        g_autoptr(GError) error = NULL;
        if (!read_quirks(quirks, *path, &error))
            log_device(LOG_WARNING, device_id, "Ignoring the quirk file %s: %s", *path, error->message);
    }
    return quirks;
}

static gboolean passes_data_on(const Entity *entity)
{
    guint32 directions = 0;

    for (guint i = 0; i < entity->n_pads; i++)
        directions |= entity->pads[i]->flags;
    return (directions & MEDIA_PAD_FL_SINK) && (directions & MEDIA_PAD_FL_SOURCE) && !entity_is_io(entity);
}

static gboolean find_wires(Entity *entity, const char *device_id)
{
    g_autoptr(Driver) driver = v4l2_nodes_new();
    GArray *wires = NULL;
    int code = routing_table_read(driver, entity, &wires);

    if (code == 0) {
        entity_set_wires(entity, WIRING_TABLE, wires);
    } else if (code == EPROTO) {
        g_autofree char *name = text_quote(entity->name);
        log_device(LOG_WARNING, device_id, "Ignoring the routing table of %s, which makes no sense", name);
    } else if (code == ENOTTY && entity->wiring == WIRING_UNKNOWN && !(entity->traits & TRAIT_NO_PROBE) &&
               (wires = wire_probe(driver, entity))) {
        entity_set_wires(entity, WIRING_PROBE, wires);
    }
    return code == 0 || code == EPROTO || code == ENOTTY;
}

gboolean wiring_find(Graph *graph, const char *device_id)
{
    g_autoptr(Quirks) quirks = load_quirks(device_id);
    gboolean complete = TRUE;

    quirks_apply(quirks, graph);
    GRAPH_FOREACH_ENTITY(entity, graph)
        if (passes_data_on(entity))
            complete &= find_wires(entity, device_id);
    return complete;
}
