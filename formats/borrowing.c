/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "borrowing.h"

#include "graph-error.h"
#include "safe-text.h"

static const Entity *lender_of(const Graph *graph, const Entity *entity)
{
    for (const Entity *next = entity + 1; entity->borrows_above && next < graph->entities + graph->n_entities;
         next++)
        if (next->borrows_above && next->n_pads > 0)
            return next;
    return NULL;
}

static Tenure tenure_of(const Holding *holding, const Entity *entity)
{
    return entity && entity->n_pads > 0 ? holding->tenure(entity->pads[0], 0, holding->data) : TENURE_FREE;
}

guint32 borrowing_limit(const Holding *holding, const Entity *entity)
{
    return tenure_of(holding, lender_of(holding->graph, entity)) == TENURE_FREE ? 0 : entity->borrows_above;
}

gboolean borrowing_check(const Holding *holding, Driver *driver, GError **error)
{
    GRAPH_FOREACH_ENTITY(entity, holding->graph) {
        const Entity *lender = lender_of(holding->graph, entity);
        struct v4l2_subdev_format sink = {V4L2_SUBDEV_FORMAT_ACTIVE};

        if (tenure_of(holding, lender) != TENURE_OWN || tenure_of(holding, entity) != TENURE_OTHER ||
            driver_ioctl(driver, entity, VIDIOC_SUBDEV_G_FMT, &sink) != 0 ||
            sink.format.width <= entity->borrows_above)
            continue;

        g_autofree char *name = text_quote(entity->name), *lender_name = text_quote(lender->name);
        g_autofree char *holder = holding->describe_holder(entity->pads[0], 0, holding->data);
        return graph_fail(error, GRAPH_ERROR_BUSY,
                          "%s is in use: %s has set %s to a picture wider than %u, which takes both",
                          lender_name, holder, name, entity->borrows_above);
    }
    return TRUE;
}
