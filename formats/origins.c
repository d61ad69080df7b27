/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "origins.h"

GArray *origins_new(void)
{
    return g_array_new(FALSE, TRUE, sizeof(Origin));
}

gboolean origins_equal(const GArray *a, const GArray *b)
{
    return a->len == b->len && (a->len == 0 || memcmp(a->data, b->data, a->len * sizeof(Origin)) == 0);
}

/* Each part by itself, so that an outsider's new size does not make a leftover code the origin. */
static void adopt(SourceState *home, const SourceState *left, const SourceState *now)
{
    if (now->format.width != left->format.width || now->format.height != left->format.height) {
        home->format.width = now->format.width;
        home->format.height = now->format.height;
    }
    if (now->format.code != left->format.code ||
        memcmp(&now->format.field, &left->format.field,
               G_STRUCT_OFFSET(BusFormat, flags) - G_STRUCT_OFFSET(BusFormat, field)) != 0) {
        BusFormat before = home->format;
        home->format = now->format;
        home->format.width = before.width;
        home->format.height = before.height;
        home->format.code = now->format.code != left->format.code ? now->format.code : before.code;
    }
    if (memcmp(&now->interval, &left->interval, sizeof(now->interval)) != 0)
        home->interval = now->interval;
}

Origin *origins_observe(GArray *origins, guint32 entity, guint32 pad, guint32 stream, const SourceState *now)
{
    for (guint i = 0; i < origins->len; i++) {
        Origin *origin = &g_array_index(origins, Origin, i);
        if (origin->entity != entity || origin->pad != pad || origin->stream != stream)
            continue;
        if (!origin->unsettled)
            adopt(&origin->home, &origin->left, now);
        origin->left = *now;
        origin->unsettled = FALSE;
        return origin;
    }
    g_array_append_vals(origins, &(Origin){entity, pad, stream, .home = *now, .left = *now}, 1);
    return &g_array_index(origins, Origin, origins->len - 1);
}
