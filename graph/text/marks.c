/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "marks.h"

#include "ids.h"

gboolean share_is_partial(const Share *share, const Entity *entity)
{
    /* An older daemon tells of no pads or wires. */
    for (guint i = 0; entity->wires && share->wires->len > 0 && i < entity->n_pads; i++)
        if (!ids_contain(share->pads, entity->pads[i]->id))
            return TRUE;
    return FALSE;
}

const Share *marks_find_pad(const Marks *marks, const Pad *pad)
{
    for (guint i = 0; i < marks->n_shares; i++) {
        const Share *share = &marks->shares[i];
        if (ids_contain(share->entities, pad->entity_id) &&
            (ids_contain(share->pads, pad->id) || !share_is_partial(share, pad->entity)))
            return share;
    }
    return NULL;
}

const Share *marks_find_wire(const Marks *marks, const Wire *wire)
{
    for (guint i = 0; wire_is_active(wire) && i < marks->n_shares; i++)
        if (wires_contain(marks->shares[i].wires, wire))
            return &marks->shares[i];
    return NULL;
}
