/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "offers.h"

#include "check.h"
#include "codes.h"
#include "video-node.h"

void offers_read(Driver *driver, const Entity *node, Formats *formats)
{
    const VideoFormat *video = formats_video(formats, node->id);
    const PadFormat *sent = video ? check_find_feed(formats, node) : NULL;

    if (!sent || !sent->format.code)
        return;

    Calls calls = {.driver = driver};
    Stage stage = {.entity = node, .role = ROLE_VIDEO, .buffer_type = video->buffer_type};
    Port port = {.pad = node->pads[0], .stage = &stage};
    g_autoptr(GArray) choices =
        video_node_list_choices(&calls, &port, &(Flow){.format = sent->format, .exact = TRUE});
    NodeOffer offer = {node->id, sent->format.code, MIN(choices->len, NODE_OFFER_MAX)};

    for (guint i = 0; i < offer.count; i++)
        offer.pixel_formats[i] = codes_at(choices, i);
    if (!calls.failure)
        g_array_append_val(formats->offers, offer);
    g_clear_error(&calls.failure);
    g_clear_pointer(&stage.offers, g_hash_table_unref);
}
